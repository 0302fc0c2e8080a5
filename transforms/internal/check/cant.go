package check

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// The rail head distances of real tracks lie between these, in metres.
const (
	narrowestTrack = 0.3
	widestTrack    = 3.5
)

func (c *checker) cant() {
	if len(c.Cant) == 0 {
		return
	}
	for i, s := range c.Cant {
		if s.Length > 0 {
			c.cantRange(s)
		}
		if i == len(c.Cant)-1 {
			c.lastCant(s)
		}
		if i > 0 {
			c.cantJoint(c.Cant[i-1], s)
		}
	}
	c.trackWidth()
}

// cantRange reports a segment that is banked by more than a third of the track's width.
func (c *checker) cantRange(s alignment.CantSegment) {
	atStart := math.Abs(s.StartRight - s.StartLeft)
	atEnd := math.Abs(s.EndRight - s.EndLeft)
	most := max(atStart, atEnd)
	if most > c.RailHeadDistance/3 {
		message := fmt.Sprintf("segment #%d has a cant of %.3f m, which no track %.3f m wide can have; check its unit",
			s.Entity, most, c.RailHeadDistance)
		c.add(finding.CantRange.New(message), s.Entity, s.Distance, most)
	}
}

// lastCant reports a last segment that is constant but states another end, which no joint would show.
func (c *checker) lastCant(s alignment.CantSegment) {
	leftChange := math.Abs(s.EndLeft - s.StartLeft)
	rightChange := math.Abs(s.EndRight - s.StartRight)
	unused := max(leftChange, rightChange)
	if s.Kind == alignment.Constant && s.Length > 0 && unused > c.tolerance {
		message := fmt.Sprintf("segment #%d is constant and is drawn so, but states an end that is %.4f m off; "+
			"check its type", s.Entity, unused)
		c.add(finding.CantJump.New(message), s.Entity, s.Distance+s.Length, unused)
	}
}

func (c *checker) cantJoint(before, next alignment.CantSegment) {
	c.apart(finding.CantJump, before.Distance+before.Length, next.Segment, next.Distance)
	left, right := before.End()
	leftStep := math.Abs(next.StartLeft - left)
	rightStep := math.Abs(next.StartRight - right)
	jump := max(leftStep, rightStep)
	if jump > c.tolerance {
		message := fmt.Sprintf("a rail steps by %.4f m at the start of segment #%d; check the design or the export",
			jump, next.Entity)
		if next.Length <= 0 {
			message = fmt.Sprintf("segment #%d is %.4f m off the cant before it", next.Entity, jump) + onlyCloses
		}
		c.add(finding.CantJump.New(message), next.Entity, next.Distance, jump)
	}
}

func (c *checker) trackWidth() {
	width := c.RailHeadDistance
	if width < narrowestTrack || width > widestTrack {
		message := fmt.Sprintf("the rail heads are %.4g m apart, which no track's are; "+
			"check the unit of RailHeadDistance", width)
		c.add(finding.CantRange.New(message), c.Entity, 0, width)
	}
}
