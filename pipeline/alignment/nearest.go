package alignment

import "math"

// A cell is a piece of one plan segment that turns so little that it has at most one foot point for all but the
// places near its centre of curvature, where every point of it is about equally near.
type cell struct {
	segment    int
	from, to   float64 // within the segment
	start, end Pose
}

const (
	// cellTurn is the most radians that a cell turns through.
	cellTurn = 0.1
	// boundSlack keeps rounding from ruling out the nearest cell, in metres.
	boundSlack = 1e-6

	// The search for a foot point ends after so many steps, or with one shorter than so many metres.
	footSteps     = 60
	footPrecision = 1e-8
)

func (t *Track) cut() []cell {
	var cells []cell
	for i := range t.plan {
		curve := &t.plan[i]
		length := t.length - t.starts.at[i]
		if i+1 < len(t.plan) {
			length = t.starts.at[i+1] - t.starts.at[i]
		}
		sharpest := 0.0
		for j := range 5 {
			sharpest = max(sharpest, math.Abs(curve.curvature(length*float64(j)/4)))
		}
		count := 1 + int(min(sharpest*length, maxTurn)/cellTurn)
		for j := range count {
			from := length * float64(j) / float64(count)
			to := length * float64(j+1) / float64(count)
			cells = append(cells, cell{segment: i, from: from, to: to, start: curve.at(from), end: curve.at(to)})
		}
	}
	return cells
}

// Nearest returns the distance along the track of the point nearest to (x, y) in plan, and how far away (x, y) is:
// positive to the left, negative to the right. It works on the true curve.
func (t *Track) Nearest(x, y float64) (distance, offset float64) {
	cells := t.cells()
	away := func(p Pose) float64 { return math.Sqrt((x-p.X)*(x-p.X) + (y-p.Y)*(y-p.Y)) }
	bound := math.Inf(1)
	for i := range cells {
		bound = min(bound, away(cells[i].start), away(cells[i].end))
	}
	offset = math.Inf(1)
	for i := range cells {
		c := &cells[i]
		nearestPossible := (away(c.start) + away(c.end) - (c.to - c.from)) / 2
		if nearestPossible > bound+boundSlack {
			continue
		}
		s, foot := c.foot(&t.plan[c.segment], x, y)
		gap := away(foot)
		if gap < math.Abs(offset) {
			_, across := foot.relative(x, y)
			distance = t.starts.at[c.segment] + s
			offset = math.Copysign(gap, across)
			bound = min(bound, gap)
		}
	}
	return min(distance, t.length), offset
}

// relative returns how far (x, y) lies ahead of the pose and to its left.
func (p Pose) relative(x, y float64) (ahead, left float64) {
	sin, cos := math.Sincos(p.Heading)
	dx, dy := x-p.X, y-p.Y
	return dx*cos + dy*sin, dy*cos - dx*sin
}

// foot finds the cell's nearest point by Newton's method, kept inside a shrinking bracket.
func (c *cell) foot(curve *planCurve, x, y float64) (float64, Pose) {
	afterStart, _ := c.start.relative(x, y)
	afterEnd, _ := c.end.relative(x, y)
	if afterStart <= 0 || afterEnd >= 0 {
		toStart := math.Hypot(x-c.start.X, y-c.start.Y)
		toEnd := math.Hypot(x-c.end.X, y-c.end.Y)
		if toStart <= toEnd {
			return c.from, c.start
		}
		return c.to, c.end
	}
	low, high := c.from, c.to
	s := low + (high-low)*afterStart/(afterStart-afterEnd)
	for range footSteps {
		pose := curve.at(s)
		ahead, left := pose.relative(x, y)
		if ahead > 0 {
			low = s
		} else {
			high = s
		}
		next := s + ahead/(1-pose.Curvature*left)
		isInBracket := next >= low && next <= high // false for NaN too
		if !isInBracket {
			next = (low + high) / 2
		}
		settled := math.Abs(next-s) < footPrecision
		s = next
		if settled {
			break
		}
	}
	return s, curve.at(s)
}
