package layout

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

var profileKinds = map[string]alignment.Kind{
	"CONSTANTGRADIENT": alignment.Line,
	"PARABOLICARC":     alignment.Parabola,
	"CIRCULARARC":      alignment.Arc,
	"CLOTHOID":         alignment.Clothoid,
}

// olderProfileKinds are told by the type of the entity.
var olderProfileKinds = map[string]alignment.Kind{
	"IFCALIGNMENT2DVERSEGLINE":         alignment.Line,
	"IFCALIGNMENT2DVERSEGPARABOLICARC": alignment.Parabola,
	"IFCALIGNMENT2DVERSEGCIRCULARARC":  alignment.Arc,
	"IFCALIGNMENT2DVERSEGTRANSITION":   alignment.Clothoid,
}

// profile reads vertical segments. It reports whether an end gradient had to be derived from a radius.
func (r Reader) profile(segments []graph.Node) (profile []alignment.ProfileSegment, byRadius bool) {
	profile = make([]alignment.ProfileSegment, 0, len(segments))
	for _, n := range segments {
		s := straightOf(n)
		switch {
		case s.Kind == alignment.Line || s.Length <= 0:
		case n.Has(schema.StartRadius):
			s.StartCurvature = r.sided(n, schema.StartRadius, schema.IsStartRadiusCCW)
			s.EndGradient = clothoidEndGradient(s, r.sided(n, schema.EndRadius, schema.IsEndRadiusCCW))
		case n.IsSet(schema.EndGradient) || n.Is("IFCALIGNMENTVERTICALSEGMENT"):
			s.EndGradient = n.Number(schema.EndGradient)
			if s.Kind == alignment.Clothoid {
				s.StartCurvature = endCurvature(profile)
			}
		default:
			s.EndGradient = r.endGradientByRadius(n, s)
			byRadius = true
		}
		profile = append(profile, s)
	}
	profile = TrimProfile(profile)
	slices.SortStableFunc(profile, func(a, b alignment.ProfileSegment) int {
		return byDistance(a.Distance, b.Distance, a.Length, b.Length)
	})
	return profile, byRadius
}

// straightOf reads all of a vertical segment but how it bends.
func straightOf(n graph.Node) alignment.ProfileSegment {
	s := alignment.ProfileSegment{Segment: headerOf(n)}
	if n.Is("IFCALIGNMENTVERTICALSEGMENT") {
		s.Kind = kindOf(n, schema.PredefinedType, profileKinds)
	} else {
		s.Kind = olderProfileKinds[n.Type]
	}
	if s.Kind == "" {
		n.Unusable("a vertical segment")
	}
	s.Distance = n.Metres(schema.StartDistAlong)
	s.Length = lengthOf(n, schema.HorizontalLength)
	s.Height = n.Metres(schema.StartHeight)
	s.StartGradient = n.Number(schema.StartGradient)
	s.EndGradient = s.StartGradient
	return s
}

// endGradientByRadius serves for the generation that states a vertical curve by a radius and IsConvex.
func (r Reader) endGradientByRadius(n graph.Node, s alignment.ProfileSegment) float64 {
	radius := schema.ParabolaConstant
	if s.Kind == alignment.Arc {
		radius = schema.Radius
	}
	curvature := r.Graph.Curvature(math.Abs(n.Number(radius)))
	if n.IsTrue(schema.IsConvex) { // a crest
		curvature = -curvature
	}
	gradient := s.StartGradient + curvature*s.Length
	if s.Kind == alignment.Arc {
		endSine := math.Sin(math.Atan(s.StartGradient)) + curvature*s.Length
		gradient = math.Tan(math.Asin(endSine))
	}
	if math.IsNaN(gradient) {
		n.Fail("has a radius too small to span its length")
	}
	return gradient
}

// endCurvature returns the curvature on which a profile ends so far.
func endCurvature(profile []alignment.ProfileSegment) float64 {
	for _, s := range slices.Backward(profile) {
		if s.Length > 0 {
			_, _, curvature, _ := s.End()
			return curvature
		}
	}
	return 0
}

// clothoidEndGradient finds the gradient at which a vertical clothoid ends on the given curvature.
func clothoidEndGradient(s alignment.ProfileSegment, endCurvature float64) float64 {
	arc := alignment.PlanSegment{
		Segment: alignment.Segment{Kind: alignment.Clothoid, Length: s.Length},
		Heading: math.Atan(s.StartGradient), StartCurvature: s.StartCurvature, EndCurvature: endCurvature,
	}
	var end alignment.Pose
	for range 20 { // lengthen the arc until it spans the segment
		var err error
		end, err = arc.End()
		if err != nil {
			return math.NaN()
		}
		arc.Length *= s.Length / end.X
	}
	return math.Tan(end.Heading)
}
