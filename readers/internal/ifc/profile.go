package ifc

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/step"
)

var profileKinds = map[string]alignment.Kind{
	"CONSTANTGRADIENT": alignment.Line, "PARABOLICARC": alignment.Parabola, "CIRCULARARC": alignment.Arc, "CLOTHOID": alignment.Clothoid,

	"IFCALIGNMENT2DVERSEGLINE": alignment.Line, "IFCALIGNMENT2DVERSEGPARABOLICARC": alignment.Parabola,
	"IFCALIGNMENT2DVERSEGCIRCULARARC": alignment.Arc, "IFCALIGNMENT2DVERSEGTRANSITION": alignment.Clothoid,
}

// profileSegment reads a vertical segment that follows those in before. It also reports whether the end gradient had to
// be derived from a radius.
func (m *mapper) profileSegment(n node, before []alignment.ProfileSegment) (s alignment.ProfileSegment, byRadius bool) {
	// RC2 kept the older names but gave them the newer order, in which the third attribute is already a number.
	isOld := n.At(2).Plain().Kind() != step.Number && !n.is("IFCALIGNMENTVERTICALSEGMENT")
	i := 2
	if s.Segment = n.header(0); isOld {
		s.Segment, i = n.header(1), 3
	}
	if s.Kind = profileKinds[n.Type]; n.is("IFCALIGNMENTVERTICALSEGMENT") {
		s.Kind = n.kind(8, profileKinds)
	} else if s.Kind == "" {
		n.unusable("a vertical segment")
	}
	s.Distance, s.Length = m.metres(n.number(i, "StartDistAlong")), m.length(n, i+1, "HorizontalLength")
	s.Height, s.StartGradient = m.metres(n.number(i+2, "StartHeight")), n.number(i+3, "StartGradient")
	s.EndGradient = s.StartGradient

	switch radius := n.count() - 2; {
	case s.Kind == alignment.Line || s.Length <= 0:
	case isOld && s.Kind == alignment.Clothoid:
		s.StartCurvature = m.sided(n, 7, 9)
		s.EndGradient = clothoidEndGradient(s, m.sided(n, 8, 10))
	case !isOld && (n.At(6).Kind() != step.Unset || n.is("IFCALIGNMENTVERTICALSEGMENT")):
		s.EndGradient = n.number(6, "EndGradient")
		if s.Kind == alignment.Clothoid {
			s.StartCurvature = endCurvature(before)
		}
	default:
		curvature := m.curvature(math.Abs(n.number(radius, "its radius")))
		if n.isTrue(radius + 1) { // IsConvex: a crest
			curvature = -curvature
		}
		if s.EndGradient, byRadius = s.StartGradient+curvature*s.Length, true; s.Kind == alignment.Arc {
			s.EndGradient = math.Tan(math.Asin(math.Sin(math.Atan(s.StartGradient)) + curvature*s.Length))
		}
		if math.IsNaN(s.EndGradient) {
			n.fail("has a radius too small to span its length")
		}
	}
	return s, byRadius
}

// endCurvature returns the curvature on which a profile ends so far.
func endCurvature(profile []alignment.ProfileSegment) float64 {
	for i := len(profile) - 1; i >= 0; i-- {
		if profile[i].Length > 0 {
			_, _, curvature, _ := profile[i].End()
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
	for range 20 {
		var err error
		if end, err = arc.End(); err != nil {
			return math.NaN()
		}
		arc.Length *= s.Length / end.X
	}
	return math.Tan(end.Heading)
}
