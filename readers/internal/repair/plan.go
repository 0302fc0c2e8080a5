package repair

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// Plan repairs the horizontal layouts of one file, whose directions were read in the given unit.
func Plan(drafts []Draft, declared alignment.Unit) []alignment.Finding {
	isSigned := slices.ContainsFunc(drafts, hasRightTurn)
	plans := trial{
		choices: [][]*reading{
			otherAngleUnits(declared),
			{invertedRadii, unsignedRadii},
			{nationalCubics(drafts)},
		},
		misses: planMisses,
	}
	findings := plans.run(drafts)
	if !isSigned && slices.ContainsFunc(findings, finding.RadiusSign.Is) {
		findings = append(findings, unconfirmedSides(drafts)...)
	}
	return findings
}

var angleUnits = []alignment.Unit{
	{Name: "radians", Size: 1},
	{Name: "degrees", Size: math.Pi / 180},
	{Name: "gradians", Size: math.Pi / 200},
}

// otherAngleUnits returns a reading for each unit of angle but the declared one.
func otherAngleUnits(declared alignment.Unit) (readings []*reading) {
	const rounding = 1e-12
	for _, unit := range angleUnits {
		factor := unit.Size / declared.Size
		if math.Abs(factor-1) > rounding {
			readings = append(readings, angleUnitReading(unit, factor))
		}
	}
	return readings
}

func angleUnitReading(unit alignment.Unit, factor float64) *reading {
	return &reading{
		kind:    finding.AngleUnit,
		message: "the plan closes only with its directions read as " + unit.Name + ", not in the unit as declared",
		value:   new(unit.Size),
		apply:   eachPlanSegment(func(s, _ *alignment.PlanSegment) { s.Heading *= factor }),
	}
}

// unconfirmedSides reports the plans that end in a curve, whose side no later start can confirm.
func unconfirmedSides(drafts []Draft) (findings []alignment.Finding) {
	const message = "the file has no negative radius, and nothing after the last curve confirms its side, so check that"
	for _, d := range drafts {
		last := d.Plan[len(d.Plan)-1]
		if last.Length > 0 && last.Kind != alignment.Line {
			f := repairOf(d, finding.RadiusSign, message)
			f.Entity = new(last.Entity)
			findings = append(findings, f)
		}
	}
	return findings
}

func hasRightTurn(d Draft) bool { return slices.ContainsFunc(d.Plan, turnsRight) }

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
	kind:    finding.RadiusSign,
	message: "the plan closes only with a positive radius read as a turn to the right",
	apply:   eachPlanSegment(func(s, _ *alignment.PlanSegment) { mirror(s) }),
}

var unsignedRadii = &reading{
	kind:    finding.RadiusSign,
	message: "every radius is positive, and the plan closes only with the side of each curve taken from the next start",
	apply:   withSidesFromNextStart,
}

// withSidesFromNextStart turns each curve to the side on which it ends nearer to the next start. A last segment that
// starts curved keeps to the side of the one before it.
func withSidesFromNextStart(d Draft) alignment.Alignment {
	if hasRightTurn(d) {
		return *d.Alignment
	}
	var before float64 // the curvature on which the previous segment ends
	chooseSide := func(s, next *alignment.PlanSegment) {
		mirrored := *s
		mirror(&mirrored)
		closesBetter := next != nil && gap(&mirrored, next) < gap(s, next)
		continuesRightTurn := next == nil && before < 0 && s.StartCurvature != 0
		if closesBetter || continuesRightTurn {
			*s = mirrored
		}
		before = s.EndCurvature
	}
	return eachPlanSegment(chooseSide)(d)
}
