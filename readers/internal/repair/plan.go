package repair

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Plan repairs the horizontal layouts of one file, whose directions were read in the given unit.
func Plan(drafts []Draft, declared alignment.Unit) []alignment.Finding {
	var units []*reading
	for _, unit := range []alignment.Unit{{Name: "radians", Size: 1}, {Name: "degrees", Size: math.Pi / 180}, {Name: "gradians", Size: math.Pi / 200}} {
		if factor := unit.Size / declared.Size; math.Abs(factor-1) > 1e-12 {
			units = append(units, &reading{
				"angle-unit", "the plan closes only with its directions read as " + unit.Name + ", not in the unit as declared", new(unit.Size),
				eachPlanSegment(func(s, _ *alignment.PlanSegment) { s.Heading *= factor }),
			})
		}
	}
	isSigned := slices.ContainsFunc(drafts, func(d Draft) bool { return slices.ContainsFunc(d.Plan, turnsRight) })
	findings := trial{[][]*reading{units, {invertedRadii, unsignedRadii}, {nationalCubics(drafts)}}, planMisses}.run(drafts)
	if isSigned || !slices.ContainsFunc(findings, func(f alignment.Finding) bool { return f.Code == invertedRadii.code }) {
		return findings
	}
	for _, d := range drafts {
		if last := d.Plan[len(d.Plan)-1]; last.Length > 0 && last.Kind != alignment.Line {
			f := finding(d, invertedRadii.code, "the file has no negative radius, and nothing after the last curve confirms its side, so check that")
			f.Entity = new(last.Entity)
			findings = append(findings, f)
		}
	}
	return findings
}

func turnsRight(s alignment.PlanSegment) bool { return s.StartCurvature < 0 || s.EndCurvature < 0 }

// eachPlanSegment makes a reading of a change to one segment. next is nil for the last.
func eachPlanSegment(change func(s, next *alignment.PlanSegment)) func(Draft) alignment.Alignment {
	return func(d Draft) alignment.Alignment {
		a := *d.Alignment
		a.Plan = slices.Clone(a.Plan)
		for i := range a.Plan {
			var next *alignment.PlanSegment
			if i+1 < len(a.Plan) {
				next = &a.Plan[i+1]
			}
			change(&a.Plan[i], next)
		}
		return a
	}
}

// gap returns the distance from the end of s to the start of next.
func gap(s, next *alignment.PlanSegment) float64 {
	end, err := s.End()
	if err != nil {
		return math.Inf(1)
	}
	return math.Hypot(end.X-next.X, end.Y-next.Y)
}

// cubicClosure is tighter than closure, because the cubics in use differ by only millimetres.
const cubicClosure = 0.001

func planMisses(a *alignment.Alignment) []float64 {
	misses := make([]float64, max(len(a.Plan)-1, 0))
	for i := range misses {
		limit := closure
		if a.Plan[i].Kind == alignment.Cubic {
			limit = cubicClosure
		}
		misses[i] = gap(&a.Plan[i], &a.Plan[i+1]) / limit
	}
	return misses
}

func mirror(s *alignment.PlanSegment) {
	if s.Kind != alignment.Line {
		s.StartCurvature, s.EndCurvature = -s.StartCurvature, -s.EndCurvature
	}
}

var invertedRadii = &reading{
	"radius-sign", "the plan closes only with a positive radius read as a turn to the right", nil,
	eachPlanSegment(func(s, _ *alignment.PlanSegment) { mirror(s) }),
}

var unsignedRadii = &reading{
	"radius-sign", "every radius is positive, and the plan closes only with the side of each curve taken from the next start", nil,
	func(d Draft) alignment.Alignment {
		if slices.ContainsFunc(d.Plan, turnsRight) {
			return *d.Alignment
		}
		var before float64 // the curvature on which the previous segment ends
		return eachPlanSegment(func(s, next *alignment.PlanSegment) {
			mirrored := *s
			mirror(&mirrored)
			if next != nil && gap(&mirrored, next) < gap(s, next) || next == nil && before < 0 && s.StartCurvature != 0 {
				*s = mirrored
			}
			before = s.EndCurvature
		})(d)
	},
}
