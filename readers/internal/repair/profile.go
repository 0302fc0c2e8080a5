package repair

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Heights repairs the profiles and cant layouts of one file, whose lengths were read in the given unit. It comes before
// [Plan], because a Viennese bend depends on its cant.
func Heights(drafts []Draft, length alignment.Unit) []alignment.Finding {
	return slices.Concat(
		origins(drafts),
		cantUnit(drafts, length),
		trial{[][]*reading{{rampsCalledConstant}}, cantMisses}.run(drafts),
		trial{[][]*reading{{invertedConvexity}, {radiusInHundreds}}, profileMisses}.run(drafts),
	)
}

func profileMisses(a *alignment.Alignment) []float64 {
	misses := make([]float64, max(len(a.Profile)-1, 0))
	for i := range misses {
		height, _, _, err := a.Profile[i].End()
		if misses[i] = math.Abs(height-a.Profile[i+1].Height) / closure; err != nil {
			misses[i] = math.Inf(1)
		}
	}
	return misses
}

// eachCurveByRadius makes a reading of a change to the vertical curves that are stated by a radius.
func eachCurveByRadius(change func(profile []alignment.ProfileSegment, i int)) func(Draft) alignment.Alignment {
	return func(d Draft) alignment.Alignment {
		a := *d.Alignment
		if d.ByRadius {
			a.Profile = slices.Clone(a.Profile)
			for i, s := range a.Profile {
				if s.Kind == alignment.Parabola || s.Kind == alignment.Arc {
					change(a.Profile, i)
				}
			}
		}
		return a
	}
}

var invertedConvexity = &reading{
	"convex-flag", "the profile closes only with IsConvex inverted", nil,
	eachCurveByRadius(func(profile []alignment.ProfileSegment, i int) {
		if s := &profile[i]; s.Kind == alignment.Parabola {
			s.EndGradient = 2*s.StartGradient - s.EndGradient
		} else if sin := 2*math.Sin(math.Atan(s.StartGradient)) - math.Sin(math.Atan(s.EndGradient)); math.Abs(sin) < 1 {
			s.EndGradient = math.Tan(math.Asin(sin))
		}
	}),
}

var radiusInHundreds = &reading{
	"vertical-radius", "the profile closes only with ParabolaConstant read as a hundredth of the radius", nil,
	eachCurveByRadius(func(profile []alignment.ProfileSegment, i int) {
		s := &profile[i]
		if s.Kind != alignment.Parabola {
			return
		}
		change := (s.EndGradient - s.StartGradient) / 100
		s.EndGradient = s.StartGradient + change
		// Such a constant is often rounded, so a next gradient that agrees with it is the better figure.
		if i+1 < len(profile) && math.Abs(profile[i+1].StartGradient-s.EndGradient) <= math.Abs(change)/20 {
			s.EndGradient = profile[i+1].StartGradient
		}
	}),
}

func cantMisses(a *alignment.Alignment) []float64 {
	misses := make([]float64, max(len(a.Cant)-1, 0))
	for i := range misses {
		left, right := a.Cant[i].End()
		misses[i] = max(math.Abs(left-a.Cant[i+1].StartLeft), math.Abs(right-a.Cant[i+1].StartRight)) / closure
	}
	return misses
}

var rampsCalledConstant = &reading{
	"cant-type", "the cant closes only with CONSTANTCANT segments whose end values differ read as linear ramps", nil,
	func(d Draft) alignment.Alignment {
		a := *d.Alignment
		a.Cant = slices.Clone(a.Cant)
		for i, s := range a.Cant {
			if s.Kind == alignment.Constant && (s.StartLeft != s.EndLeft || s.StartRight != s.EndRight) {
				a.Cant[i].Kind = alignment.Linear
			}
		}
		return a
	},
}
