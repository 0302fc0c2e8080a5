package check

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

const layoutsUsed = "; the layouts are used, but other programs may show the curve"

// restated compares the curve that a source also gives with its layouts, within each segment of those and at the end.
func (c *checker) restated() {
	if c.Restated == nil {
		return
	}
	length := c.track.Length()
	curve, err := alignment.NewTrack(c.Restated)
	if err != nil {
		message := fmt.Sprintf("the curve that the file also gives cannot be drawn (%v)", err)
		c.add(finding.CurveMismatch.New(message+layoutsUsed), c.Entity, 0, length)
		return
	}
	both := comparison{layouts: c.track, curve: curve, railHeadDistance: c.RailHeadDistance}
	both.worst = difference{size: math.Abs(curve.Length() - length), at: length, in: "length"}
	plan, others := c.track.Breaks()
	both.along(plan, (*alignment.Track).At)
	both.along(others, (*alignment.Track).Section)

	worst := both.worst
	if worst.size > c.tolerance {
		message := fmt.Sprintf("the curve that the file also gives differs from the layouts by %.4f m in %s",
			worst.size, worst.in)
		c.add(finding.CurveMismatch.New(message+layoutsUsed), c.Entity, worst.at, worst.size)
	}
}

// A comparison looks for the greatest difference between two statements of one alignment.
type comparison struct {
	layouts, curve   *alignment.Track
	railHeadDistance float64
	worst            difference
}

// A difference is by how many metres two tracks differ, at what distance, and in what.
type difference struct {
	size, at float64
	in       string
}

type (
	poseFunc  func(*alignment.Track, float64) alignment.Pose
	rangeFunc func(*alignment.Track) (from, to float64, ok bool)
)

// along compares the tracks in the middle and near the end of each piece between breaks.
func (c *comparison) along(breaks []float64, poseOf poseFunc) {
	// Nearer to a break, rounding could set two different segments against each other.
	const (
		shortestPiece = 0.1
		clearance     = 0.02
	)
	from := 0.0
	for _, to := range append(breaks, c.layouts.Length()) {
		if to-from > shortestPiece {
			c.at((from+to)/2, poseOf)
			c.at(to-clearance, poseOf)
		}
		from = to
	}
}

func (c *comparison) at(d float64, poseOf poseFunc) {
	a := poseOf(c.layouts, d)
	b := poseOf(c.curve, d)
	c.consider(math.Hypot(a.X-b.X, a.Y-b.Y), d, "plan")
	if c.bothCover(d, (*alignment.Track).ProfileRange) {
		c.consider(math.Abs(a.Z-b.Z), d, "height")
	}
	if c.bothCover(d, (*alignment.Track).CantRange) { // by the bank, since a curve states no rail head distance
		tilt := math.Abs(math.Sin(a.Bank) - math.Sin(b.Bank))
		c.consider(tilt*c.railHeadDistance, d, "cant")
	}
}

func (c *comparison) bothCover(d float64, rangeOf rangeFunc) bool {
	from, to, _ := rangeOf(c.layouts)
	curveFrom, curveTo, _ := rangeOf(c.curve)
	return d > max(from, curveFrom) && d < min(to, curveTo)
}

func (c *comparison) consider(size, at float64, in string) {
	if size > c.worst.size {
		c.worst = difference{size: size, at: at, in: in}
	}
}
