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
	sense float64 // 1, or -1 where the two run in opposite directions
	// overshoot is the metres past the other's end, and isBeyond says that they exceed the threshold.
	overshoot float64
	isBeyond  bool
}

// A walker measures its own line against another.
type walker struct {
	own, other Line
	threshold  float64
	// joints and equations are the distances at which the other line's plan and stations may jump.
	joints, equations []float64
	ownEquations      []float64
	samples           []sample
}

func newWalker(own, other Line, threshold float64) *walker {
	joints, _ := other.Track.Breaks()
	return &walker{
		own: own, other: other, threshold: threshold,
		joints: joints, equations: other.Stations.Equations(), ownEquations: own.Stations.Equations(),
	}
}

const (
	longestStep = 10.0 // metres
	mostSteps   = 50_000
	// Steps are halved until the figures run straight within the precision, or down to the shortest.
	shortestStep = 0.002
	precision    = 0.0001
	mostSamples  = 1_000_000
)

// walk returns samples along a line, in order.
func walk(own, other Line, threshold float64) []sample {
	const leastBetweenSearches, mostSearches = 16, 256
	w := newWalker(own, other, threshold)
	stops := stopsOf(own)
	searchEvery := max(leastBetweenSearches, len(stops)/mostSearches)
	last := w.measure(0, lead{})
	w.samples = append(w.samples, last)
	for i, distance := range stops {
		from := lead{foot: last.foot + last.sense*(distance-last.distance), sense: last.sense, gap: last.Plan}
		if i%searchEvery == 0 {
			from.gap = 0
		}
		next := w.measure(distance, from)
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
	from := lead{foot: (a.foot + b.foot) / 2, sense: a.sense, gap: min(a.Plan, b.Plan)}
	middle := w.measure((a.distance+b.distance)/2, from)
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

// A lead is what the neighbours of a place suggest for it. Its sense is 0 if there are none.
type lead struct{ foot, sense, gap float64 }

// measure compares the place at a distance with the other line. It follows a lead, which keeps to the right branch
// where a line crosses itself, and searches the whole line only if the gap is much wider than the lead's.
func (w *walker) measure(distance float64, from lead) sample {
	pose := w.own.Track.At(distance)
	point := w.own.ToOther(centreOf(pose))
	heading := w.headingOnOther(pose, point)
	track := w.other.Track
	foot, there := w.follow(point, from.foot)
	if gapTo(there, point) > 2*from.gap+w.threshold {
		nearest, _ := track.Nearest(point.X, point.Y)
		nearest, rival := w.settle(point, nearest)
		if isBetterFoot(rival, there, point, heading, from.sense) {
			foot, there = nearest, rival
		}
	}

	s := sample{distance: distance, foot: foot, sense: math.Copysign(1, math.Cos(heading-there.Heading))}
	s.Plan = gapTo(there, point)
	ahead, _ := relative(there, point)
	if foot == 0 && ahead < 0 || foot == track.Length() && ahead > 0 {
		s.overshoot = math.Abs(ahead)
	}
	s.isBeyond = s.overshoot > w.threshold
	if !s.isBeyond {
		w.compareSections(&s, pose, point, there)
	}
	return s
}

// atJoint is the metres by which two exports may round one joint differently.
const atJoint = 0.001

// follow returns the foot of a point near a guess, with its pose. A joint that fits the guess is kept, since the
// segments that meet there may overlap.
func (w *walker) follow(point alignment.Vector, guess float64) (float64, alignment.Pose) {
	joint, ok := oneNear(w.joints, guess, atJoint)
	if ok {
		foot, there := w.settle(point, joint)
		if gapTo(there, point) < precision {
			return foot, there
		}
	}
	return w.settle(point, footNear(w.other.Track, point, guess))
}

// settle returns a foot with its pose. Beside a joint, where the plan may have a gap, it takes the nearer side.
func (w *walker) settle(point alignment.Vector, foot float64) (float64, alignment.Pose) {
	track := w.other.Track
	there := track.At(foot)
	joint, ok := oneNear(w.joints, foot, atJoint)
	if !ok {
		return foot, there
	}
	for _, side := range [...]alignment.Pose{track.At(joint), track.Before(joint)} {
		if gapTo(side, point) < gapTo(there, point) {
			foot, there = joint, side
		}
	}
	return foot, there
}

// oneNear returns one of some ordered distances that is within reach of another.
func oneNear(distances []float64, distance, reach float64) (float64, bool) {
	i, _ := slices.BinarySearch(distances, distance-reach)
	if i == len(distances) || distances[i] > distance+reach {
		return 0, false
	}
	return distances[i], true
}

// isBetterFoot reports whether a rival is much nearer to a point than its present foot, and is not just a branch that
// crosses there or lies on another level.
func isBetterFoot(rival, present alignment.Pose, point alignment.Vector, heading, sense float64) bool {
	const (
		alongside = 10.0 // metres
		parallel  = 0.99 // the cosine of 8 degrees
	)
	follows := func(p alignment.Pose) bool { return sense*math.Cos(heading-p.Heading) > parallel }
	ahead, left := relative(present, point)
	isAlongside := math.Abs(left) < alongside && math.Abs(ahead) < precision
	if isAlongside && follows(present) && !follows(rival) {
		return false
	}
	rises := math.Abs(rival.Z-point.Z) - math.Abs(present.Z-point.Z)
	return gapTo(rival, point)+max(rises, 0)/10 < gapTo(present, point)/2
}

// headingOnOther returns the heading of a pose in the other line's coordinates, in which it lies at a point.
func (w *walker) headingOnOther(pose alignment.Pose, point alignment.Vector) float64 {
	sin, cos := math.Sincos(pose.Heading)
	onwards := centreOf(pose).Add(alignment.Vector{X: cos, Y: sin})
	direction := w.own.ToOther(onwards).Sub(point)
	return math.Atan2(direction.Y, direction.X)
}

// compareSections fills in all but the plan. Where a value jumps, two exports may round the place of the jump
// differently, so it is not compared just there.
func (w *walker) compareSections(s *sample, pose alignment.Pose, point alignment.Vector, there alignment.Pose) {
	slack := max(w.threshold, 0.005)
	own, other := w.own.Track, w.other.Track
	before := other.Section(s.foot - slack)
	after := other.Section(s.foot + slack)

	if hasHeights(own, s.distance, 0) {
		s.Profile = !hasHeights(other, s.foot, 2*slack)
		step := after.Z - before.Z - (before.Gradient+after.Gradient)*slack
		if hasHeights(other, s.foot, 0) && math.Abs(step) < slack/2 {
			s.Height = math.Abs(point.Z - there.Z)
		}
	}
	left, right := pose.CantLeft, pose.CantRight
	if s.sense < 0 {
		left, right = right, left
	}
	if cantChange(before.CantLeft-after.CantLeft, before.CantRight-after.CantRight) < slack/2 {
		s.Cant = cantChange(left-there.CantLeft, right-there.CantRight)
	}
	_, isAtEquation := oneNear(w.equations, s.foot, slack)
	if !isAtEquation && !w.isPassedByEquation(s) {
		ahead, _ := relative(there, point) // which is not 0 at a corner or an end
		s.Station = max(0, math.Abs(w.own.Stations.At(s.distance)-w.other.Stations.At(s.foot))-math.Abs(ahead))
	}
}

// isPassedByEquation reports whether an equation has moved with the line from one side of a place to the other. The
// station of that place changes by the whole jump, which says nothing of the design.
func (w *walker) isPassedByEquation(s *sample) bool {
	own, hasOwn := oneNear(w.ownEquations, s.distance, nearly)
	other, hasOther := oneNear(w.equations, s.foot, nearly)
	if !hasOwn || !hasOther {
		return false
	}
	isTheSame := math.Abs(w.own.Stations.At(own)-w.other.Stations.At(other)) <= w.threshold
	return isTheSame && (s.distance < own) != (s.foot < other)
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
