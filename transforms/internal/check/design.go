package check

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// The checks in this file hold the cant against the plan, as a track engineer would. A sound design may have ramps that
// are longer than their transitions or straddle a tangent point, and a turnout that leans against its curve.

const (
	leastCant      = 0.001  // metres; less is none
	leastCurvature = 1.0e-4 // a radius above 10 km needs no cant, and counts as straight
	meeting        = 0.01   // metres within which two joints meet
)

// A slice is a stretch within one segment of the plan and one of the cant.
type slice struct {
	from, length    float64
	curvature, cant float64 // in its middle; the cant is right minus left, so a sound one has the curvature's sign
}

func (s slice) area() float64 { return math.Abs(s.cant) * s.length }

func (s slice) isCurved() bool { return math.Abs(s.curvature) > leastCurvature }

func (s slice) isCanted() bool { return math.Abs(s.cant) >= leastCant }

func (c *checker) cantAgainstPlan() {
	if _, _, covers := c.track.CantRange(); !covers {
		return
	}
	plan, _ := c.track.Breaks()
	plan = slices.Concat([]float64{0}, plan, []float64{c.track.Length()})
	all := c.slicesAlong(plan)
	if c.cantIsTooSmall(all) || c.raisesInnerRail(all, plan) || c.rampsAreShifted(plan) || c.cantStartsLate() {
		return // one cause is one finding
	}
	c.cantOnStraight(all)
}

func (c *checker) slicesAlong(plan []float64) (all []slice) {
	cuts := slices.Clone(plan)
	for _, s := range c.Cant {
		cuts = append(cuts, min(max(s.Distance, 0), c.track.Length()))
	}
	slices.Sort(cuts)
	for i := 1; i < len(cuts); i++ {
		if length := cuts[i] - cuts[i-1]; length > meeting {
			pose := c.track.Section(cuts[i-1] + length/2)
			cant := pose.CantRight - pose.CantLeft
			all = append(all, slice{from: cuts[i-1], length: length, curvature: pose.Curvature, cant: cant})
		}
	}
	return all
}

func mostCanted(all []slice) (most slice) {
	for _, s := range all {
		if math.Abs(s.cant) > math.Abs(most.cant) {
			most = s
		}
	}
	return most
}

func (c *checker) cantIsTooSmall(all []slice) bool {
	const rounding = 5e-6 // a thousandth of the least cant that anybody designs
	most := mostCanted(all)
	size := math.Abs(most.cant)
	if size < rounding || size >= leastCant || !most.isCurved() {
		return false
	}
	const format = "the largest cant is %.3g m, on a radius of %.0f m, and may be a thousandth of what was meant; " +
		"check its unit"
	message := fmt.Sprintf(format, size, 1/math.Abs(most.curvature))
	c.add(finding.CantRange.New(message), c.Entity, most.from+most.length/2, size)
	return true
}

func (c *checker) raisesInnerRail(all []slice, plan []float64) bool {
	const (
		longestTurnout = 200 // metres
		nearlyAll      = 0.95
	)
	var adverse []slice
	var adverseLength, adverseArea, area float64
	for _, s := range all {
		if !s.isCurved() || !s.isCanted() {
			continue
		}
		area += s.area()
		if s.cant*s.curvature < 0 {
			adverse = append(adverse, s)
			adverseLength += s.length
			adverseArea += s.area()
		}
	}
	if area == 0 || adverseArea < nearlyAll*area {
		return false
	}
	// A turnout has the cant of the track that it leaves, and so no ramp on a transition of its own.
	isOwnRamp := func(s alignment.CantSegment) bool { return c.isRampOnTransition(s, plan) }
	if adverseLength < longestTurnout && !slices.ContainsFunc(c.Cant, isOwnRamp) && !c.rampsFollowCurve() {
		return false
	}
	most := mostCanted(adverse)
	const format = "the cant raises the inner rail in every canted curve, by up to %.3f m, and is drawn so; " +
		"check whether left and right, or the axes, are swapped"
	message := fmt.Sprintf(format, math.Abs(most.cant))
	c.add(finding.CantSide.New(message), c.Entity, most.from+most.length/2, math.Abs(most.cant))
	return true
}

func isRamp(s alignment.CantSegment) bool {
	left, right := s.End()
	return s.Length > 0 && math.Abs(right-left-(s.StartRight-s.StartLeft)) >= leastCant
}

func (c *checker) isRampOnTransition(s alignment.CantSegment, plan []float64) bool {
	if !isRamp(s) || !meets(plan, s.Distance) || !meets(plan, s.Distance+s.Length) {
		return false
	}
	early := c.track.Section(s.Distance + s.Length/4)
	late := c.track.Section(s.Distance + 3*s.Length/4)
	return math.Abs(early.Curvature-late.Curvature) > leastCurvature
}

// rampsFollowCurve reports whether the cant both rises from nothing where a curve begins, and falls so where one ends.
func (c *checker) rampsFollowCurve() bool {
	isBare := func(p alignment.Pose) bool {
		return math.Abs(p.Curvature) <= leastCurvature && math.Abs(p.CantRight-p.CantLeft) < leastCant
	}
	var rises, falls bool
	for _, s := range c.Cant {
		if !isRamp(s) {
			continue
		}
		before := c.track.Section(s.Distance - meeting)
		after := c.track.Section(s.Distance + s.Length + meeting)
		rises = rises || isBare(before) && math.Abs(after.Curvature) > leastCurvature
		falls = falls || isBare(after) && math.Abs(before.Curvature) > leastCurvature
	}
	return rises && falls
}

// cantStartsLate reports a cant layout that is exactly as long as the plan, but does not start with it.
func (c *checker) cantStartsLate() bool {
	const least = 0.5 // metres
	from := math.Inf(1)
	to := math.Inf(-1)
	for _, s := range c.Cant {
		if s.Length > 0 {
			from = min(from, s.Distance)
			to = max(to, s.Distance+s.Length)
		}
	}
	if math.Abs(from) < least || math.Abs(to-from-c.track.Length()) > meeting {
		return false
	}
	const format = "the cant is exactly as long as the plan, but starts at %.3f m, and may count from a station; " +
		"it is drawn as stated, so check the cant's distances"
	c.add(finding.CantPosition.New(fmt.Sprintf(format, from)), c.Entity, max(from, 0), -from)
	return true
}

// meets reports whether a distance is one of some joints, which are in order.
func meets(joints []float64, distance float64) bool {
	i := sort.SearchFloat64s(joints, distance-meeting)
	return i < len(joints) && joints[i] <= distance+meeting
}

// rampsAreShifted reports a run of ramps whose ends miss the plan's joints, and would all meet them after one shift.
// Ramps that are longer than their transitions miss them to either side in turn, and so make no run.
func (c *checker) rampsAreShifted(plan []float64) bool {
	const (
		fewest   = 4   // ends: those of the two ramps of a curve
		least    = 0.5 // metres of shift
		farthest = 2000
	)
	var ends []float64
	for _, s := range c.Cant {
		if isRamp(s) {
			ends = append(ends, s.Distance, s.Distance+s.Length)
		}
	}
	ends = slices.CompactFunc(ends, func(a, b float64) bool { return math.Abs(a-b) <= meeting })
	for i := 0; i+fewest <= len(ends); i++ {
		run := ends[i : i+fewest]
		if slices.ContainsFunc(run, func(end float64) bool { return meets(plan, end) }) {
			continue
		}
		for _, joint := range plan[sort.SearchFloat64s(plan, run[0]-farthest):] {
			shift := joint - run[0]
			if shift > farthest {
				break
			}
			misses := func(end float64) bool { return !meets(plan, end+shift) }
			if math.Abs(shift) < least || slices.ContainsFunc(run, misses) {
				continue
			}
			const format = "the cant's ramps from %.3f m on would meet the joints of the plan only if shifted by " +
				"%.3f m, which the others do not bear out; they are drawn as stated, so check the cant's distances"
			c.add(finding.CantPosition.New(fmt.Sprintf(format, run[0], shift)), c.Entity, run[0], shift)
			return true
		}
	}
	return false
}

// cantOnStraight reports a cant that rises from nothing and falls again mostly on a straight, while a curve has none.
func (c *checker) cantOnStraight(all []slice) {
	const sharp = 1.0 / 3000
	isBare := func(s slice) bool { return math.Abs(s.curvature) > sharp && !s.isCanted() }
	if !slices.ContainsFunc(all, isBare) {
		return
	}
	for first := 0; first < len(all); first++ {
		last := first
		var onStraight, area float64
		for ; last < len(all) && all[last].isCanted() && all[last].cant*all[first].cant > 0; last++ {
			area += all[last].area()
			if all[last].curvature == 0 {
				onStraight += all[last].area()
			}
		}
		if first > 0 && last < len(all) && onStraight > area/2 {
			most := mostCanted(all[first:last])
			const format = "a cant of %.3f m lies mostly on a straight, while a curve has none; " +
				"it is drawn as stated, so check the cant's distances"
			message := fmt.Sprintf(format, math.Abs(most.cant))
			c.add(finding.CantPosition.New(message), c.Entity, most.from+most.length/2, math.Abs(most.cant))
			return
		}
		first = max(first, last-1)
	}
}
