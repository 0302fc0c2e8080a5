package densify

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// The second derivatives of a smooth piece are bounded separately in equal cells: first in a few, which is enough for
// the many pieces that are short or evenly curved, and otherwise in more.
const (
	fewCells  = 4
	manyCells = 32
)

// divide returns the vertices strictly between two distances, between which the track is smooth.
func (o Options) divide(track *alignment.Track, from, to, allowed float64, limit int) ([]float64, error) {
	length := to - from
	if limit < 1 {
		return nil, ErrLimit
	} else if length < 1e-9 {
		return nil, nil
	}
	// longest[i] is the longest chord that may touch cell i.
	var room [manyCells]float64
	longest := o.longestChords(room[:fewCells], track, from, to, allowed)
	if shortest := slices.Min(longest); shortest >= 2*length {
		return nil, nil
	} else if !(slices.Max(longest) <= 1.01*shortest) {
		longest = o.longestChords(room[:], track, from, to, allowed)
	}
	cells, needed, shortest := len(longest), 0.0, slices.Min(longest)
	width := length / float64(cells)
	for _, chord := range longest {
		needed += width / chord
	}
	if !(needed < float64(limit)) {
		return nil, ErrLimit
	}

	var distances []float64
	for at := 0.0; ; {
		end := length
		for i := min(int(at/width), cells-1); i < cells && float64(i)*width < end; i++ {
			end = min(end, max(at+longest[i], float64(i)*width))
		}
		if end >= length*(1-1e-12) {
			break
		}
		if at, distances = end, append(distances, from+end); len(distances) >= limit {
			return nil, ErrLimit
		}
	}
	// Where equal chords do as well, as on an arc, they are tidier than a remnant at the end.
	if chords := float64(len(distances) + 1); length/chords <= shortest*(1+1e-12) {
		for i := range distances {
			distances[i] = from + length*float64(i+1)/chords
		}
	}
	return distances, nil
}

// longestChords fills in the longest chord for each of so many cells.
func (o Options) longestChords(longest []float64, track *alignment.Track, from, to, allowed float64) []float64 {
	cells := len(longest)
	// The samples stay a hair inside, so that none belongs to a neighbouring segment.
	inset := (to - from) * 1e-6
	step := (to - from - 2*inset) / float64(cells)
	var curvature, height, left, right, halfWidth [manyCells + 1]float64
	for i := range cells + 1 {
		pose := track.Section(from + inset + float64(i)*step)
		curvature[i], height[i], left[i], right[i] = math.Abs(pose.Curvature), pose.Z, pose.Z+pose.CantLeft, pose.Z+pose.CantRight
		cant := pose.CantRight - pose.CantLeft
		halfWidth[i] = math.Sqrt(max(o.RailHeadDistance*o.RailHeadDistance-cant*cant, 0)) / 2
	}
	// second returns the size of the second derivative at a sample. At the ends it is extrapolated.
	second := func(v *[manyCells + 1]float64, i int) float64 {
		switch i {
		case 0:
			return math.Abs(2*v[0]-5*v[1]+4*v[2]-v[3]) / (step * step)
		case cells:
			return math.Abs(2*v[i]-5*v[i-1]+4*v[i-2]-v[i-3]) / (step * step)
		}
		return math.Abs(v[i-1]-2*v[i]+v[i+1]) / (step * step)
	}

	var chords [manyCells + 1]float64
	for i, k := range curvature[:cells+1] {
		plan, profile := k, second(&height, i)
		if o.RailHeadDistance > 0 { // the outer rail is longer, and both rise and draw in with the cant
			plan = k*(1+k*o.RailHeadDistance/2) + second(&halfWidth, i)
			profile = max(profile, second(&left, i), second(&right, i))
		}
		bend := max(plan*o.Stretch+o.Bend, profile*o.Stretch)
		if o.Tilted {
			bend = (plan+profile)*o.Stretch + o.Bend
		}
		// However coarse the tolerance, a chord spans no more than a quarter of a circle.
		chords[i] = min(math.Sqrt(8*allowed/bend), math.Pi/2/k, 2*(to-from))
		if o.MaxChord > 0 {
			chords[i] = min(chords[i], o.MaxChord/(o.Stretch*(1+k*o.RailHeadDistance/2)))
		}
	}
	for i := range longest {
		longest[i] = min(chords[i], chords[i+1])
	}
	return longest
}
