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

const (
	shortestPiece = 1e-9  // metres; a piece below it is not divided
	evenSpread    = 1.01  // the greatest ratio between the chords of a piece that counts as evenly curved
	rounding      = 1e-12 // relative
	quarterCircle = math.Pi / 2
)

// divide returns the vertices strictly between two distances, between which the track is smooth.
func (o Options) divide(track *alignment.Track, from, to, allowed float64, limit int) ([]float64, error) {
	if limit < 1 {
		return nil, ErrLimit
	}
	length := to - from
	if length < shortestPiece {
		return nil, nil
	}
	// longest[i] is the longest chord that may touch cell i.
	var room [manyCells]float64
	longest := o.longestChords(room[:fewCells], track, from, to, allowed)
	shortest := slices.Min(longest)
	if shortest >= 2*length {
		return nil, nil
	}
	isEven := slices.Max(longest) <= evenSpread*shortest
	if !isEven {
		longest = o.longestChords(room[:], track, from, to, allowed)
		shortest = slices.Min(longest)
	}
	distances, err := layChords(longest, from, length, limit)
	if err != nil {
		return nil, err
	}
	// Where equal chords do as well, as on an arc, they are tidier than a remnant at the end.
	chords := float64(len(distances) + 1)
	if length/chords <= shortest*(1+rounding) {
		for i := range distances {
			distances[i] = from + length*float64(i+1)/chords
		}
	}
	return distances, nil
}

// layChords lays chords end to end along a piece, each as long as the cells that it touches allow. It returns the
// distances at which they meet.
func layChords(longest []float64, from, length float64, limit int) ([]float64, error) {
	cells := len(longest)
	width := length / float64(cells)
	needed := 0.0
	for _, chord := range longest {
		needed += width / chord
	}
	isWithinLimit := needed < float64(limit) // false for NaN too
	if !isWithinLimit {
		return nil, ErrLimit
	}

	var distances []float64
	if needed > 1 {
		distances = make([]float64, 0, int(needed)+2)
	}
	start := 0.0
	for {
		end := length
		firstCell := min(int(start/width), cells-1)
		for i := firstCell; i < cells && float64(i)*width < end; i++ {
			// A chord that is too long for a cell may still run up to it.
			farthest := max(start+longest[i], float64(i)*width)
			end = min(end, farthest)
		}
		if end >= length*(1-rounding) {
			return distances, nil
		}
		distances = append(distances, from+end)
		if len(distances) >= limit {
			return nil, ErrLimit
		}
		start = end
	}
}

// samples holds a value at each edge of the cells.
type samples [manyCells + 1]float64

// longestChords fills in the longest chord for each of so many cells.
func (o Options) longestChords(longest []float64, track *alignment.Track, from, to, allowed float64) []float64 {
	const hair = 1e-6 // of the length
	cells := len(longest)
	length := to - from
	// The samples stay a hair inside, so that none belongs to a neighbouring segment.
	inset := length * hair
	step := (length - 2*inset) / float64(cells)
	var curvature, height, left, right, halfWidth samples
	for i := range cells + 1 {
		pose := track.Section(from + inset + float64(i)*step)
		curvature[i] = math.Abs(pose.Curvature)
		height[i] = pose.Z
		if o.RailHeadDistance <= 0 {
			continue
		}
		left[i] = pose.Z + pose.CantLeft
		right[i] = pose.Z + pose.CantRight
		cant := pose.CantRight - pose.CantLeft
		widthSquared := o.RailHeadDistance*o.RailHeadDistance - cant*cant // in plan
		halfWidth[i] = math.Sqrt(max(widthSquared, 0)) / 2
	}
	// second returns the size of the second derivative at a sample. At the ends it is extrapolated.
	second := func(v *samples, i int) float64 {
		switch i {
		case 0:
			return math.Abs(2*v[0]-5*v[1]+4*v[2]-v[3]) / (step * step)
		case cells:
			return math.Abs(2*v[i]-5*v[i-1]+4*v[i-2]-v[i-3]) / (step * step)
		}
		return math.Abs(v[i-1]-2*v[i]+v[i+1]) / (step * step)
	}

	var chords samples
	for i, k := range curvature[:cells+1] {
		plan := k
		profile := second(&height, i)
		outerRail := 1 + k*o.RailHeadDistance/2 // its length for each metre of the centre line
		if o.RailHeadDistance > 0 {             // the outer rail is longer, and both rise and draw in with the cant
			plan = k*outerRail + second(&halfWidth, i)
			profile = max(profile, second(&left, i), second(&right, i))
		}
		bend := max(plan*o.Stretch+o.Bend, profile*o.Stretch)
		if o.Tilted {
			bend = (plan+profile)*o.Stretch + o.Bend
		}
		withinTolerance := math.Sqrt(8 * allowed / bend)
		// However coarse the tolerance, a chord spans no more than a quarter of a circle.
		chords[i] = min(withinTolerance, quarterCircle/k, 2*length)
		if o.MaxChord > 0 {
			chords[i] = min(chords[i], o.MaxChord/(o.Stretch*outerRail))
		}
	}
	for i := range longest {
		longest[i] = min(chords[i], chords[i+1])
	}
	return longest
}
