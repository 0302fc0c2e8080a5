package check

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// leastExcess is how many metres a layout may run beyond the plan unreported, whatever the tolerance.
const leastExcess = 0.01

// An extent is how far a profile or a cant layout reaches, and how to report that it is not as far as the plan.
type extent struct {
	from, to    float64 // what it covers of the plan
	first, last float64 // what it states

	kind      *finding.Kind
	layout    string
	effect    string // of leaving some of the plan out
	makesStep bool   // a rail steps where the layout stops
}

func (c *checker) coverage() {
	if len(c.Profile) > 0 {
		c.cover(c.profileExtent())
	}
	if len(c.Cant) > 0 {
		c.cover(c.cantExtent())
	}
}

func (c *checker) profileExtent() extent {
	e := extent{kind: finding.ProfileCoverage, layout: "profile", effect: "heights there hold the nearest known value"}
	e.from, e.to, _ = c.track.ProfileRange()
	last := c.Profile[len(c.Profile)-1]
	if last.Length <= 0 && len(c.Profile) > 1 { // a closing segment may stand anywhere
		last = c.Profile[len(c.Profile)-2]
	}
	e.first = c.Profile[0].Distance
	e.last = last.Distance + last.Length
	return e
}

func (c *checker) cantExtent() extent {
	e := extent{kind: finding.CantCoverage, layout: "cant layout", effect: "cant there is 0"}
	e.from, e.to, _ = c.track.CantRange()
	last := c.Cant[len(c.Cant)-1]
	if last.Length <= 0 && len(c.Cant) > 1 {
		last = c.Cant[len(c.Cant)-2]
	}
	e.first = c.Cant[0].Distance
	e.last = last.Distance + last.Length

	// Many designs state cant only where there is some. That is sound unless a rail then has to step.
	missesPlan := e.to == 0
	startsCanted := e.from > 0 && c.isCanted(c.track.At(e.from))
	endsCanted := e.to < c.track.Length() && c.isCanted(c.track.Before(e.to))
	e.makesStep = missesPlan || startsCanted || endsCanted
	return e
}

func (c *checker) isCanted(p alignment.Pose) bool {
	return max(math.Abs(p.CantLeft), math.Abs(p.CantRight)) > c.tolerance
}

// cover reports a layout that leaves some of the plan out or runs beyond it.
func (c *checker) cover(e extent) {
	length := c.track.Length()
	missing := length - (e.to - e.from)
	excess := max(-e.first, 0) + max(e.last-length, 0)
	switch {
	case missing > c.tolerance:
		c.tooShort(e, missing)
	case excess > max(c.tolerance, leastExcess):
		c.tooLong(e, excess)
	}
}

func (e extent) describe(planLength float64) string {
	return fmt.Sprintf("the %s runs from %.3f m to %.3f m of a plan of %.3f m", e.layout, e.first, e.last, planLength)
}

// tooShort puts its finding at the end of the layout that leaves more out.
func (c *checker) tooShort(e extent, missing float64) {
	length := c.track.Length()
	at := e.to
	if e.from > length-e.to {
		at = e.from
	}
	message := fmt.Sprintf("%s and leaves %.3f m out; %s, so extend it if that matters",
		e.describe(length), missing, e.effect)
	f := e.kind.New(message)
	if e.makesStep {
		f.Severity = alignment.Warning
	}
	c.add(f, c.Entity, at, missing)
}

// tooLong puts its finding at the end of the plan that is overrun by more.
func (c *checker) tooLong(e extent, excess float64) {
	length := c.track.Length()
	at := length
	if -e.first > e.last-length {
		at = 0
	}
	message := fmt.Sprintf("%s; the %.3f m beyond the plan are not drawn", e.describe(length), excess)
	f := e.kind.New(message + intended)
	f.Severity = alignment.Info
	c.add(f, c.Entity, at, excess)
}
