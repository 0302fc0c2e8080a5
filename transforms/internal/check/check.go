// Package check compares what an alignment states with what follows from it. It changes nothing.
package check

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Kink is the least change of direction, in radians or in gradient, that is a finding: 0.2 mm in a metre.
const Kink = 2e-4

type checker struct {
	*alignment.Alignment
	track     *alignment.Track
	tolerance float64
	findings  []alignment.Finding
	kinks     map[string]int // the number of those that are mere information, by code
}

// maxKinks is how many kinks that are mere information are listed for one layout. A profile of the ground has thousands.
const maxKinks = 20

// Alignment returns the findings on an alignment's layouts. Gaps up to tolerance are none.
func Alignment(a *alignment.Alignment, track *alignment.Track, tolerance float64) []alignment.Finding {
	c := &checker{Alignment: a, track: track, tolerance: tolerance, kinks: map[string]int{}}
	c.plan()
	c.profile()
	c.cant()
	c.coverage()
	c.restated()
	for _, code := range []string{"horizontal-kink", "vertical-kink"} {
		if more := c.kinks[code] - maxKinks; more > 0 {
			c.findings = append(c.findings, alignment.Finding{
				Code: code, Severity: alignment.Info, Alignment: new(c.Entity), Entity: new(c.Entity),
				Message: fmt.Sprintf("%d further changes of direction are not listed", more) + intended,
			})
		}
	}
	return c.findings
}

func (c *checker) add(code string, severity alignment.Severity, entity int64, distance, value float64, message string) {
	c.findings = append(c.findings, alignment.Finding{
		Code: code, Severity: severity, Message: message,
		Alignment: new(c.Entity), Entity: &entity, Distance: &distance, Value: &value,
	})
}

const (
	bridged  = "; it is bridged, so check the design or the export"
	intended = "; check that this is intended"
)

// kink reports a change of direction before a segment, with the severity that the source's own word on it calls for.
func (c *checker) kink(code string, next alignment.Segment, distance, change float64, unit string, perUnit float64) {
	message := func() string {
		return fmt.Sprintf("segment #%d starts %.4f%s off the direction in which the one before it ends", next.Entity, math.Abs(change)*perUnit, unit)
	}
	switch {
	case math.Abs(change) <= Kink || next.Joint == alignment.Corner:
	case next.Joint == alignment.Tangential:
		c.add(code, alignment.Warning, next.Entity, distance, change, message()+", though it is declared tangential; check the design or the export")
	case c.kinks[code] >= maxKinks:
		c.kinks[code]++
	default:
		c.kinks[code]++
		c.add(code, alignment.Info, next.Entity, distance, change, message()+intended)
	}
}

// Joint returns how far the start of a plan segment is from a computed end, and by how much it turns to the left there.
func Joint(end alignment.Pose, next alignment.PlanSegment) (gap, turn float64) {
	return math.Hypot(next.X-end.X, next.Y-end.Y), math.Remainder(next.Heading-end.Heading, 2*math.Pi)
}

func (c *checker) plan() {
	distance := 0.0
	for i, next := range c.Plan[1:] {
		if distance += max(c.Plan[i].Length, 0); distance == 0 {
			continue
		}
		gap, turn := Joint(c.track.Before(distance), next)
		if gap > c.tolerance {
			c.add("horizontal-gap", alignment.Warning, next.Entity, distance, gap,
				fmt.Sprintf("segment #%d starts %.4f m from the end of the one before it", next.Entity, gap)+bridged)
		}
		c.kink("horizontal-kink", next.Segment, distance, turn, "°", 180/math.Pi)
	}
}

// apart reports two segments of a profile or of cant that do not meet in distance.
func (c *checker) apart(code string, end float64, next alignment.Segment, start float64) bool {
	gap, how := start-end, "after"
	if math.Abs(gap) <= c.tolerance {
		return false
	} else if gap < 0 {
		how = "before"
	}
	c.add(code, alignment.Warning, next.Entity, start, math.Abs(gap),
		fmt.Sprintf("segment #%d starts %.4f m %s the end of the one before it", next.Entity, math.Abs(gap), how)+bridged)
	return true
}

func (c *checker) profile() {
	for i := 1; i < len(c.Profile); i++ {
		before, next := c.Profile[i-1], c.Profile[i]
		height, gradient, _, _ := before.End() // it has compiled
		end := before.Distance + before.Length
		c.apart("vertical-gap", end, next.Segment, next.Distance)
		if step := math.Abs(next.Height - height - gradient*(next.Distance-end)); min(step, math.Abs(next.Height-height)) > c.tolerance {
			step = math.Abs(next.Height - height)
			c.add("vertical-gap", alignment.Warning, next.Entity, next.Distance, step,
				fmt.Sprintf("segment #%d starts %.4f m above or below the end of the one before it", next.Entity, step)+bridged)
		}
		change := next.StartGradient - gradient
		c.kink("vertical-kink", next.Segment, next.Distance, change, " ‰", 1000)
	}
}

func (c *checker) cant() {
	for i, next := range c.Cant {
		if most := max(math.Abs(next.StartRight-next.StartLeft), math.Abs(next.EndRight-next.EndLeft)); most > c.RailHeadDistance/3 {
			c.add("cant-range", alignment.Warning, next.Entity, next.Distance, most,
				fmt.Sprintf("segment #%d has a cant of %.3f m, which no track %.3f m wide can have; check its unit", next.Entity, most, c.RailHeadDistance))
		}
		unused := max(math.Abs(next.EndLeft-next.StartLeft), math.Abs(next.EndRight-next.StartRight))
		if i == len(c.Cant)-1 && next.Kind == alignment.Constant && next.Length > 0 && unused > c.tolerance {
			c.add("cant-jump", alignment.Warning, next.Entity, next.Distance+next.Length, unused,
				fmt.Sprintf("segment #%d is constant and is drawn so, but states an end that is %.4f m off; check its type", next.Entity, unused))
		}
		if i == 0 {
			continue
		}
		before := c.Cant[i-1]
		c.apart("cant-jump", before.Distance+before.Length, next.Segment, next.Distance)
		left, right := before.End()
		if jump := max(math.Abs(next.StartLeft-left), math.Abs(next.StartRight-right)); jump > c.tolerance {
			c.add("cant-jump", alignment.Warning, next.Entity, next.Distance, jump,
				fmt.Sprintf("a rail steps by %.4f m at the start of segment #%d; check the design or the export", jump, next.Entity))
		}
	}
	if width := c.RailHeadDistance; len(c.Cant) > 0 && (width < 0.3 || width > 3.5) {
		c.add("cant-range", alignment.Warning, c.Entity, 0, width, fmt.Sprintf("the rail heads are %.4g m apart, which no track's are; check the unit of RailHeadDistance", width))
	}
}
