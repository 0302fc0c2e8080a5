package check

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
)

func (c *checker) coverage() {
	if n := len(c.Profile); n > 0 {
		from, to, _ := c.track.ProfileRange()
		last := c.Profile[n-1]
		c.cover("profile-coverage", "profile", alignment.Warning, "heights there hold the nearest known value",
			from, to, c.Profile[0].Distance, last.Distance+last.Length)
	}
	if n := len(c.Cant); n > 0 {
		from, to, _ := c.track.CantRange()
		// Many designs state cant only where there is some. That is sound unless a rail then has to step.
		severity := alignment.Info
		start, end := c.track.At(from), c.track.Before(to)
		if to == 0 || from > 0 && c.isCanted(start) || to < c.track.Length() && c.isCanted(end) {
			severity = alignment.Warning
		}
		last := c.Cant[n-1]
		c.cover("cant-coverage", "cant layout", severity, "cant there is 0", from, to, c.Cant[0].Distance, last.Distance+last.Length)
	}
}

func (c *checker) isCanted(p alignment.Pose) bool {
	return max(math.Abs(p.CantLeft), math.Abs(p.CantRight)) > c.tolerance
}

// cover reports a layout that leaves some of the plan out or runs beyond it. It covers from..to, and states first..last.
func (c *checker) cover(code, layout string, severity alignment.Severity, effect string, from, to, first, last float64) {
	length := c.track.Length()
	extent := fmt.Sprintf("the %s runs from %.3f m to %.3f m of a plan of %.3f m", layout, first, last, length)
	if missing := length - (to - from); missing > c.tolerance {
		at := to
		if from > length-to {
			at = from
		}
		c.add(code, severity, c.Entity, at, missing, fmt.Sprintf("%s and leaves %.3f m out; %s, so extend it if that matters", extent, missing, effect))
	} else if excess := max(-first, 0) + max(last-length, 0); excess > max(c.tolerance, 0.01) {
		at := length
		if -first > last-length {
			at = 0
		}
		c.add(code, alignment.Info, c.Entity, at, excess, fmt.Sprintf("%s; the %.3f m beyond the plan are not drawn", extent, excess)+intended)
	}
}

// restated compares the curve that a source also gives with its layouts, within each segment of those and at the end.
func (c *checker) restated() {
	if c.Restated == nil {
		return
	}
	curve, err := alignment.NewTrack(c.Restated)
	if err != nil {
		c.add("curve-mismatch", alignment.Warning, c.Entity, 0, c.track.Length(),
			fmt.Sprintf("the curve that the file also gives cannot be drawn (%v); the layouts are used, but other programs may show the curve", err))
		return
	}
	worst, at, what := math.Abs(curve.Length()-c.track.Length()), c.track.Length(), "length"
	compare := func(poseOf func(*alignment.Track, float64) alignment.Pose, d float64) {
		a, b := poseOf(c.track, d), poseOf(curve, d)
		consider := func(difference float64, name string) {
			if difference > worst {
				worst, at, what = difference, d, name
			}
		}
		consider(math.Hypot(a.X-b.X, a.Y-b.Y), "plan")
		both := func(rangeOf func(*alignment.Track) (float64, float64, bool)) bool {
			from, to, _ := rangeOf(c.track)
			curveFrom, curveTo, _ := rangeOf(curve)
			return d > max(from, curveFrom) && d < min(to, curveTo)
		}
		if both((*alignment.Track).ProfileRange) {
			consider(math.Abs(a.Z-b.Z), "height")
		}
		if both((*alignment.Track).CantRange) { // by the bank, since a curve states no rail head distance
			consider(math.Abs(math.Sin(a.Bank)-math.Sin(b.Bank))*c.RailHeadDistance, "cant")
		}
	}
	plan, others := c.track.Breaks()
	along := func(breaks []float64, poseOf func(*alignment.Track, float64) alignment.Pose) {
		from := 0.0
		for _, to := range append(breaks, c.track.Length()) {
			if to-from > 0.1 { // nearer to a break, rounding could set two different segments against each other
				compare(poseOf, (from+to)/2)
				compare(poseOf, to-0.02)
			}
			from = to
		}
	}
	along(plan, (*alignment.Track).At)
	along(others, (*alignment.Track).Section)
	if worst > c.tolerance {
		c.add("curve-mismatch", alignment.Warning, c.Entity, at, worst, fmt.Sprintf(
			"the curve that the file also gives differs from the layouts by %.4f m in %s; the layouts are used, but other programs may show the curve", worst, what))
	}
}
