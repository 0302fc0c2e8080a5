package compare

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// A sample is how one place of a line differs from the nearest place of another, which is its foot.
type sample struct {
	distance, foot float64
	Figures
	isBeyond bool // the other's end
}

// A walker measures its own line against another.
type walker struct {
	own, other Line
	threshold  float64
	sense      float64 // -1 if the two run in opposite directions
	samples    []sample
}

const (
	longestStep = 10.0 // metres
	mostSteps   = 50_000
	// Steps are halved until the figures run straight within the precision, or down to the shortest.
	shortestStep = 0.02
	precision    = 0.0001
	mostSamples  = 1_000_000
)

// walk returns samples along a line, in order.
func walk(own, other Line, threshold float64) []sample {
	const searchEvery = 16 // steps
	w := &walker{own: own, other: other, threshold: threshold, sense: 1}
	last := w.measure(0, 0, true)
	w.samples = append(w.samples, last)
	for i, distance := range stopsOf(own) {
		guess := last.foot + w.sense*(distance-last.distance)
		next := w.measure(distance, guess, i%searchEvery == 0)
		w.fill(last, next)
		w.samples = append(w.samples, next)
		last = next
	}
	return w.samples
}

// stopsOf returns the distances at which to look first: at even steps, and at every break.
func stopsOf(l Line) []float64 {
	length := l.Track.Length()
	plan, others := l.Track.Breaks()
	stops := slices.Concat(plan, others, l.Stations.Equations())
	steps := int(min(math.Ceil(length/longestStep), mostSteps))
	for i := range steps {
		stops = append(stops, length*float64(i+1)/float64(steps))
	}
	slices.Sort(stops)
	return slices.Compact(stops)
}

// fill adds the samples that are needed between two.
func (w *walker) fill(a, b sample) {
	if b.distance-a.distance < 2*shortestStep || len(w.samples) > mostSamples {
		return
	}
	middle := w.measure((a.distance+b.distance)/2, (a.foot+b.foot)/2, false)
	bow := func(ofA, ofMiddle, ofB float64) float64 { return math.Abs(ofMiddle - (ofA+ofB)/2) }
	crookedness := max(
		bow(a.Plan, middle.Plan, b.Plan),
		bow(a.Height, middle.Height, b.Height),
		bow(a.Cant, middle.Cant, b.Cant),
		bow(a.Station, middle.Station, b.Station),
	)
	kind := middle.kind(w.threshold, true)
	isUniform := a.kind(w.threshold, true) == kind && b.kind(w.threshold, true) == kind
	if isUniform && crookedness < precision {
		w.samples = append(w.samples, middle)
		return
	}
	w.fill(a, middle)
	w.samples = append(w.samples, middle)
	w.fill(middle, b)
}

func centreOf(p alignment.Pose) alignment.Vector { return alignment.Vector{X: p.X, Y: p.Y, Z: p.Z} }

func gapTo(p alignment.Pose, point alignment.Vector) float64 {
	return math.Hypot(point.X-p.X, point.Y-p.Y)
}

// measure compares the place at a distance with the other line, near a guess for its foot. With search set it also
// looks along the whole of that line, and takes a place that is much nearer. Following on from the guess keeps to the
// right branch where a line crosses itself.
func (w *walker) measure(distance, guess float64, search bool) sample {
	pose := w.own.Track.At(distance)
	point := w.own.ToOther(centreOf(pose))
	track := w.other.Track
	foot := footNear(track, point, guess)
	there := track.At(foot)
	if search && gapTo(there, point) > w.threshold {
		nearest, _ := track.Nearest(point.X, point.Y)
		rival := track.At(nearest)
		rises := math.Abs(rival.Z-point.Z) - math.Abs(there.Z-point.Z)
		if gapTo(rival, point)+max(rises, 0)/10 < gapTo(there, point)/2 {
			foot, there = nearest, rival
		}
	}
	if search {
		w.sense = w.senseAt(pose, there)
	}

	s := sample{distance: distance, foot: foot}
	s.Plan = gapTo(there, point)
	ahead, _ := relative(there, point)
	s.isBeyond = foot == 0 && ahead < -w.threshold || foot == track.Length() && ahead > w.threshold
	if !s.isBeyond {
		w.compareSections(&s, pose, point.Z, there)
	}
	return s
}

func (w *walker) senseAt(pose, there alignment.Pose) float64 {
	sin, cos := math.Sincos(pose.Heading)
	here := centreOf(pose)
	onwards := here.Add(alignment.Vector{X: cos, Y: sin})
	direction := w.own.ToOther(onwards).Sub(w.own.ToOther(here))
	sin, cos = math.Sincos(there.Heading)
	return math.Copysign(1, direction.X*cos+direction.Y*sin)
}

// compareSections fills in all but the plan. Where a value jumps, two exports may round the place of the jump
// differently, so it is not compared just there.
func (w *walker) compareSections(s *sample, pose alignment.Pose, height float64, there alignment.Pose) {
	slack := max(w.threshold, 0.005)
	own, other := w.own.Track, w.other.Track
	before := other.Section(s.foot - slack)
	after := other.Section(s.foot + slack)

	if hasHeights(own, s.distance, 0) {
		s.Profile = !hasHeights(other, s.foot, 2*slack)
		if hasHeights(other, s.foot, 0) && math.Abs(after.Z-before.Z) < slack/2 {
			s.Height = math.Abs(height - there.Z)
		}
	}
	left, right := pose.CantLeft, pose.CantRight
	if w.sense < 0 {
		left, right = right, left
	}
	if cantChange(before.CantLeft-after.CantLeft, before.CantRight-after.CantRight) < slack/2 {
		s.Cant = cantChange(left-there.CantLeft, right-there.CantRight)
	}
	isNear := func(equation float64) bool { return math.Abs(equation-s.foot) <= slack }
	if !slices.ContainsFunc(w.other.Stations.Equations(), isNear) {
		ahead, _ := relative(there, w.own.ToOther(centreOf(pose))) // which is not 0 at a corner or an end
		s.Station = max(0, math.Abs(w.own.Stations.At(s.distance)-w.other.Stations.At(s.foot))-math.Abs(ahead))
	}
}

func cantChange(ofLeft, ofRight float64) float64 {
	return max(math.Abs(ofLeft), math.Abs(ofRight), math.Abs(ofRight-ofLeft))
}

func hasHeights(track *alignment.Track, distance, slack float64) bool {
	from, to, ok := track.ProfileRange()
	return ok && distance >= from-slack && distance <= to+slack
}

// relative returns how far a point lies ahead of a pose, and to its left.
func relative(p alignment.Pose, point alignment.Vector) (ahead, left float64) {
	sin, cos := math.Sincos(p.Heading)
	dx, dy := point.X-p.X, point.Y-p.Y
	return dx*cos + dy*sin, dy*cos - dx*sin
}

// footNear returns the distance of the nearest place on a track that lies downhill from a guess. It takes Newton's
// steps, and halves the bracket where those would leave it, as at a corner.
func footNear(track *alignment.Track, point alignment.Vector, guess float64) float64 {
	const (
		mostTries = 50
		settled   = 1e-6 // metres
	)
	low := math.Inf(-1)
	high := math.Inf(1)
	foot := min(max(guess, 0), track.Length())
	for range mostTries {
		pose := track.At(foot)
		ahead, left := relative(pose, point)
		if ahead > 0 {
			low = foot
		} else {
			high = foot
		}
		next := foot + ahead/max(1-pose.Curvature*left, 0.5)
		if math.Abs(ahead) > settled && (next <= low || next >= high) {
			next = (low + high) / 2
		}
		next = min(max(next, 0), track.Length())
		if !(math.Abs(next-foot) > settled) { // also for NaN
			break
		}
		foot = next
	}
	return foot
}
