// Package check compares what an alignment states with what follows from it. It changes nothing.
package check

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// Kink is the least change of direction, in radians or in gradient, that is a finding: 0.2 mm in a metre.
const Kink = 2e-4

type checker struct {
	*alignment.Alignment
	track     *alignment.Track
	tolerance float64
	findings  []alignment.Finding
	kinks     map[*finding.Kind]int // the number of those that are mere information
}

// maxKinks is how many kinks that are mere information are listed for one layout. A profile of the ground has
// thousands.
const maxKinks = 20

// Alignment returns the findings on an alignment's layouts. Gaps up to tolerance are none.
func Alignment(a *alignment.Alignment, track *alignment.Track, tolerance float64) []alignment.Finding {
	c := &checker{Alignment: a, track: track, tolerance: tolerance, kinks: map[*finding.Kind]int{}}
	c.plan()
	c.profile()
	c.cant()
	c.cantAgainstPlan()
	c.coverage()
	c.restated()
	c.unlistedKinks(finding.HorizontalKink)
	c.unlistedKinks(finding.VerticalKink)
	return c.findings
}

// add reports a finding on an entity, at a distance and with a value.
func (c *checker) add(f alignment.Finding, entity int64, distance, value float64) {
	f.Alignment = new(c.Entity)
	f.Entity = &entity
	f.Distance = &distance
	f.Value = &value
	c.findings = append(c.findings, f)
}

const (
	bridged    = "; it is bridged, so check the design or the export"
	intended   = "; check that this is intended"
	onlyCloses = "; it has no length and only states the end, so the computed end stands, but check the export"
)

// effectOfGap says what becomes of a gap before a segment.
func effectOfGap(next alignment.Segment) string {
	if next.Length <= 0 {
		return onlyCloses
	}
	return bridged
}

// A measure is a kind of kink, and the unit in which its message gives the change.
type measure struct {
	kind   *finding.Kind
	unit   string
	factor float64 // from radians or gradient to that unit
}

var (
	inPlan    = measure{kind: finding.HorizontalKink, unit: "°", factor: 180 / math.Pi}
	inProfile = measure{kind: finding.VerticalKink, unit: " ‰", factor: 1000}
)

func (m measure) describe(next alignment.Segment, change float64) string {
	size := math.Abs(change) * m.factor
	return fmt.Sprintf("segment #%d starts %.4f%s off the direction in which the one before it ends",
		next.Entity, size, m.unit)
}

// kink reports a change of direction before a segment, with the severity that the source's own word on it calls for.
func (c *checker) kink(m measure, next alignment.Segment, distance, change float64) {
	if math.Abs(change) <= Kink || next.Joint == alignment.Corner {
		return
	}
	if next.Joint == alignment.Tangential {
		message := m.describe(next, change) + ", though it is declared tangential; check the design or the export"
		f := m.kind.New(message)
		f.Severity = alignment.Warning
		c.add(f, next.Entity, distance, change)
		return
	}
	c.kinks[m.kind]++
	if c.kinks[m.kind] <= maxKinks {
		message := m.describe(next, change) + intended
		c.add(m.kind.New(message), next.Entity, distance, change)
	}
}

// unlistedKinks reports how many kinks of a kind were only counted.
func (c *checker) unlistedKinks(kind *finding.Kind) {
	more := c.kinks[kind] - maxKinks
	if more <= 0 {
		return
	}
	message := fmt.Sprintf("%d further changes of direction are not listed", more)
	f := kind.New(message + intended)
	f.Alignment = new(c.Entity)
	f.Entity = new(c.Entity)
	c.findings = append(c.findings, f)
}

// Joint returns how far the start of a plan segment is from a computed end, and by how much it turns to the left there.
func Joint(end alignment.Pose, next alignment.PlanSegment) (gap, turn float64) {
	gap = math.Hypot(next.X-end.X, next.Y-end.Y)
	turn = math.Remainder(next.Heading-end.Heading, 2*math.Pi)
	return gap, turn
}

func (c *checker) plan() {
	distance := 0.0
	for i, next := range c.Plan[1:] {
		distance += max(c.Plan[i].Length, 0)
		if distance == 0 {
			continue
		}
		gap, turn := Joint(c.track.Before(distance), next)
		if !(gap <= c.tolerance) {
			message := fmt.Sprintf("segment #%d starts %.4f m from the end of the one before it", next.Entity, gap)
			c.add(finding.HorizontalGap.New(message+effectOfGap(next.Segment)), next.Entity, distance, gap)
		}
		const wildest = 1e4 // radians
		if !(math.Abs(next.Heading) < wildest) && next.Length <= 0 {
			message := fmt.Sprintf("segment #%d has the direction %.4g, which is none", next.Entity, next.Heading)
			c.add(finding.HorizontalKink.New(message+onlyCloses), next.Entity, distance, math.NaN())
			continue
		}
		c.kink(inPlan, next.Segment, distance, turn)
	}
}

// apart reports two segments of a profile or of cant that do not meet in distance.
func (c *checker) apart(kind *finding.Kind, end float64, next alignment.Segment, start float64) {
	gap := math.Abs(start - end)
	if gap <= c.tolerance {
		return
	}
	how := "after"
	if start < end {
		how = "before"
	}
	message := fmt.Sprintf("segment #%d starts %.4f m %s the end of the one before it", next.Entity, gap, how)
	c.add(kind.New(message+effectOfGap(next)), next.Entity, start, gap)
}

func (c *checker) profile() {
	for i := 1; i < len(c.Profile); i++ {
		c.profileJoint(c.Profile[i-1], c.Profile[i])
	}
}

func (c *checker) profileJoint(before, next alignment.ProfileSegment) {
	height, gradient, _, _ := before.End() // it has compiled
	end := before.Distance + before.Length
	c.apart(finding.VerticalGap, end, next.Segment, next.Distance)

	// Across a gap in distance, a start that lies on the end's tangent makes no step.
	rise := next.Height - height
	step := math.Abs(rise)
	offTangent := math.Abs(rise - gradient*(next.Distance-end))
	if min(offTangent, step) > c.tolerance {
		message := fmt.Sprintf("segment #%d starts %.4f m above or below the end of the one before it",
			next.Entity, step)
		c.add(finding.VerticalGap.New(message+effectOfGap(next.Segment)), next.Entity, next.Distance, step)
	}
	c.kink(inProfile, next.Segment, next.Distance, next.StartGradient-gradient)
}
