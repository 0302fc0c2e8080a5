package repair

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
)

// National cubics are all y = m·x³, and differ in how m follows from the radius R. With X the length along the tangent
// and θ the whole turn, they set tan θ·cosᵖθ = X/2R for some power p: 0, 1 (Italy) or 3 (exact curvature at the end).
var cubicPowers = []float64{0, 1, 3}

// nationalCubics is the reading in which the next segment's direction fixes each cubic. One that is last in its layout
// takes the power that fits the file's other cubics.
func nationalCubics(drafts []Draft) *reading {
	power, known := fitPower(drafts)
	return &reading{
		"cubic-variant", "the plan closes only with its cubic parabolas fitted to the next direction, as national rules define them", nil,
		eachPlanSegment(func(s, next *alignment.PlanSegment) {
			switch {
			case !isPlainCubic(s):
			case next != nil:
				if fitted := cubicWithTurn(*s, turnTo(s, next)); gap(&fitted, next) < gap(s, next) {
					*s = fitted
				}
			case known:
				*s = cubicWithTurn(*s, turnByPower(s, power))
			}
		}),
	}
}

// isPlainCubic reports whether s is a cubic between a straight and a curve.
func isPlainCubic(s *alignment.PlanSegment) bool {
	return s.Kind == alignment.Cubic && s.Length > 0 && (s.StartCurvature == 0) != (s.EndCurvature == 0)
}

func turnTo(s, next *alignment.PlanSegment) float64 {
	return math.Remainder(next.Heading-s.Heading, 2*math.Pi)
}

// reach returns X for the cubic of this length and turn.
func reach(length, turn float64) float64 {
	return length / alignment.Polynomial{X: []float64{0, 1}, Y: []float64{0, 0, 0, math.Tan(turn) / 3}}.ArcLength(1)
}

func cubicWithTurn(s alignment.PlanSegment, turn float64) alignment.PlanSegment {
	x := reach(s.Length, turn)
	s.Polynomial = &alignment.Polynomial{X: []float64{0, 1}, Y: []float64{0, 0, 0, math.Tan(turn) / (3 * x * x)}}
	if s.StartCurvature != 0 { // it leaves the curve, along the other branch
		s.Polynomial.Y[3], s.Polynomial.From = -s.Polynomial.Y[3], -s.Length
	}
	return s
}

func turnByPower(s *alignment.PlanSegment, power float64) (turn float64) {
	for range 20 {
		turn = math.Atan(reach(s.Length, turn) * (s.StartCurvature + s.EndCurvature) / 2 / math.Pow(math.Cos(turn), power))
	}
	return turn
}

func fitPower(drafts []Draft) (power float64, known bool) {
	var pairs [][2]*alignment.PlanSegment
	hasLast := false
	for _, d := range drafts {
		for i := range d.Plan {
			if s := &d.Plan[i]; isPlainCubic(s) && i+1 < len(d.Plan) {
				pairs = append(pairs, [2]*alignment.PlanSegment{s, &d.Plan[i+1]})
			} else if isPlainCubic(s) {
				hasLast = true
			}
		}
	}
	if !hasLast || len(pairs) == 0 {
		return 0, false
	}
	least := cubicClosure
	for _, p := range cubicPowers {
		worst := 0.0
		for _, pair := range pairs {
			// An error in the turn moves the end by a third of the length times that.
			worst = max(worst, math.Abs(turnByPower(pair[0], p)-turnTo(pair[0], pair[1]))*pair[0].Length/3)
		}
		if worst < least {
			power, known, least = p, true, worst
		}
	}
	return power, known
}
