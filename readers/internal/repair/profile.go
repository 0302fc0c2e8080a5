package repair

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// Heights repairs the profiles and cant layouts of one file, whose lengths were read in the given unit. It comes before
// [Plan], because a Viennese bend depends on its cant.
func Heights(drafts []Draft, length alignment.Unit) []alignment.Finding {
	cants := trial{choices: [][]*reading{{rampsCalledConstant}}, misses: cantMisses}
	profiles := trial{choices: [][]*reading{{invertedConvexity}, {radiusInHundreds}}, misses: profileMisses}

	findings := origins(drafts)
	findings = append(findings, cantOrigins(drafts)...)
	findings = append(findings, cantUnit(drafts, length)...)
	findings = append(findings, cants.run(drafts)...)
	return append(findings, profiles.run(drafts)...)
}

func profileMisses(a *alignment.Alignment) []float64 {
	misses := make([]float64, max(len(a.Profile)-1, 0))
	for i := range misses {
		height, _, _, err := a.Profile[i].End()
		if err != nil {
			misses[i] = math.Inf(1)
			continue
		}
		misses[i] = math.Abs(height-a.Profile[i+1].Height) / closure
	}
	return misses
}

// eachCurveByRadius makes a reading of a change to the vertical curves that are stated by a radius.
func eachCurveByRadius(change func(profile []alignment.ProfileSegment, i int)) func(Draft) alignment.Alignment {
	return func(d Draft) alignment.Alignment {
		a := *d.Alignment
		if !d.ByRadius {
			return a
		}
		a.Profile = slices.Clone(a.Profile)
		for i, s := range a.Profile {
			if s.Kind == alignment.Parabola || s.Kind == alignment.Arc {
				change(a.Profile, i)
			}
		}
		return a
	}
}

var invertedConvexity = &reading{
	kind:    finding.ConvexFlag,
	message: "the profile closes only with IsConvex inverted",
	apply:   eachCurveByRadius(invertConvexity),
}

func invertConvexity(profile []alignment.ProfileSegment, i int) {
	s := &profile[i]
	if s.Kind == alignment.Parabola {
		s.EndGradient = 2*s.StartGradient - s.EndGradient
		return
	}
	// Along an arc it is the sine of the slope that changes evenly.
	startSine := math.Sin(math.Atan(s.StartGradient))
	endSine := math.Sin(math.Atan(s.EndGradient))
	invertedSine := 2*startSine - endSine
	if math.Abs(invertedSine) < 1 {
		s.EndGradient = math.Tan(math.Asin(invertedSine))
	}
}

var radiusInHundreds = &reading{
	kind:    finding.VerticalRadius,
	message: "the profile closes only with ParabolaConstant read as a hundredth of the radius",
	apply:   eachCurveByRadius(widenHundredfold),
}

func widenHundredfold(profile []alignment.ProfileSegment, i int) {
	s := &profile[i]
	if s.Kind != alignment.Parabola {
		return
	}
	change := (s.EndGradient - s.StartGradient) / 100
	s.EndGradient = s.StartGradient + change
	if i+1 == len(profile) {
		return
	}
	// Such a constant is often rounded, so a next gradient that agrees with it is the better figure.
	rounding := math.Abs(change) / 20
	nextGradient := profile[i+1].StartGradient
	if math.Abs(nextGradient-s.EndGradient) <= rounding {
		s.EndGradient = nextGradient
	}
}

func cantMisses(a *alignment.Alignment) []float64 {
	misses := make([]float64, max(len(a.Cant)-1, 0))
	for i := range misses {
		left, right := a.Cant[i].End()
		leftStep := math.Abs(left - a.Cant[i+1].StartLeft)
		rightStep := math.Abs(right - a.Cant[i+1].StartRight)
		misses[i] = max(leftStep, rightStep) / closure
	}
	return misses
}

var rampsCalledConstant = &reading{
	kind:    finding.CantType,
	message: "the cant closes only with CONSTANTCANT segments whose end values differ read as linear ramps",
	apply:   withLinearRamps,
}

func withLinearRamps(d Draft) alignment.Alignment {
	a := *d.Alignment
	a.Cant = slices.Clone(a.Cant)
	for i, s := range a.Cant {
		endsDiffer := s.StartLeft != s.EndLeft || s.StartRight != s.EndRight
		if s.Kind == alignment.Constant && endsDiffer {
			a.Cant[i].Kind = alignment.Linear
		}
	}
	return a
}
