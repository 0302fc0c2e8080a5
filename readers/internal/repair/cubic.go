package repair

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// National cubics are all y = m·x³, and differ in how m follows from the radius R. With X the length along the tangent
// and θ the whole turn, they set tan θ·cosᵖθ = X/2R for some power p: 0, 1 (Italy) or 3 (exact curvature at the end).
var cubicPowers = []float64{0, 1, 3}

// nationalCubics is the reading in which the next segment's direction fixes each cubic. One that is last in its layout
// takes the power that fits the file's other cubics.
func nationalCubics(drafts []Draft) *reading {
	power, known := fitPower(drafts)
	fit := func(s, next *alignment.PlanSegment) {
		if !isPlainCubic(s) {
			return
		}
		switch {
		case next != nil:
			fitted := cubicWithTurn(*s, turnTo(s, next))
			if gap(&fitted, next) < gap(s, next) {
				*s = fitted
			}
		case known:
			*s = cubicWithTurn(*s, turnByPower(s, power))
		}
	}
	return &reading{
		kind: finding.CubicVariant,
		message: "the plan closes only with its cubic parabolas fitted to the next direction, " +
			"as national rules define them",
		apply: eachPlanSegment(fit),
	}
}

// isPlainCubic reports whether s is a cubic between a straight and a curve.
func isPlainCubic(s *alignment.PlanSegment) bool {
	startsStraight := s.StartCurvature == 0
	endsStraight := s.EndCurvature == 0
	return s.Kind == alignment.Cubic && s.Length > 0 && startsStraight != endsStraight
}

func turnTo(s, next *alignment.PlanSegment) float64 {
	return math.Remainder(next.Heading-s.Heading, 2*math.Pi)
}

// cubic returns the curve y = m·x³.
func cubic(m float64) alignment.Polynomial {
	return alignment.Polynomial{X: []float64{0, 1}, Y: []float64{0, 0, 0, m}}
}

// reach returns X for the cubic of this length and turn.
func reach(length, turn float64) float64 {
	unitCubic := cubic(math.Tan(turn) / 3)
	return length / unitCubic.ArcLength(1)
}

func cubicWithTurn(s alignment.PlanSegment, turn float64) alignment.PlanSegment {
	x := reach(s.Length, turn)
	m := math.Tan(turn) / (3 * x * x)
	from := 0.0
	if s.StartCurvature != 0 { // it leaves the curve, along the other branch
		m = -m
		from = -s.Length
	}
	s.Polynomial = new(cubic(m))
	s.Polynomial.From = from
	return s
}

// turnByPower solves tan θ·cosᵖθ = X/2R for the turn θ, by iteration.
func turnByPower(s *alignment.PlanSegment, power float64) (turn float64) {
	const iterations = 20
	curvature := s.StartCurvature + s.EndCurvature // one of them is 0
	for range iterations {
		x := reach(s.Length, turn)
		tangent := x * curvature / 2 / math.Pow(math.Cos(turn), power)
		turn = math.Atan(tangent)
	}
	return turn
}

// A followedCubic is a plain cubic, and the turn that the segment after it asks of it.
type followedCubic struct {
	segment *alignment.PlanSegment
	turn    float64
}

// plainCubics returns the plain cubics that have a segment after them, and whether any other is last in its layout.
func plainCubics(drafts []Draft) (followed []followedCubic, hasLast bool) {
	for _, d := range drafts {
		for i := range d.Plan {
			s := &d.Plan[i]
			if !isPlainCubic(s) {
				continue
			}
			if i+1 == len(d.Plan) {
				hasLast = true
				continue
			}
			turn := turnTo(s, &d.Plan[i+1])
			followed = append(followed, followedCubic{segment: s, turn: turn})
		}
	}
	return followed, hasLast
}

// fitPower returns the power that closes a file's cubics best, if one does and a cubic that is last needs it.
func fitPower(drafts []Draft) (power float64, known bool) {
	followed, hasLast := plainCubics(drafts)
	if !hasLast || len(followed) == 0 {
		return 0, false
	}
	least := cubicClosure
	for _, candidate := range cubicPowers {
		worst := 0.0
		for _, c := range followed {
			turnError := math.Abs(turnByPower(c.segment, candidate) - c.turn)
			// An error in the turn moves the end by a third of the length times that.
			worst = max(worst, turnError*c.segment.Length/3)
		}
		if worst < least {
			power, known = candidate, true
			least = worst
		}
	}
	return power, known
}

// CubicTo returns a cubic between a straight and a curve as the national one that ends with a heading. It returns any
// other segment as it is.
func CubicTo(s alignment.PlanSegment, heading float64) alignment.PlanSegment {
	if !isPlainCubic(&s) {
		return s
	}
	return cubicWithTurn(s, turnTo(&s, &alignment.PlanSegment{Heading: heading}))
}
