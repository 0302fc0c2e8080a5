package layout

import (
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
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

// profile reads the vertical segments of the alignment owner. It reports whether an end gradient had to be derived
// from a radius.
func (r Reader) profile(segments []graph.Node, owner int64) (profile []alignment.ProfileSegment, byRadius bool) {
	profile = make([]alignment.ProfileSegment, 0, len(segments))
	opening := -1 // the first segment that has a length
	for i, n := range segments {
		var s alignment.ProfileSegment
		read := func() {
			s = straightOf(n)
			byRadius = r.bend(n, &s, profile, owner) || byRadius
		}
		if !r.readSegment(n, owner, read) {
			continue
		}
		profile = append(profile, s)
		r.checkBend(n, s, i == len(segments)-1, owner)
		if opening < 0 && s.Length > 0 {
			opening = len(profile) - 1
		} else if opening >= 0 && len(profile) == opening+2 && !segments[opening].Has(schema.StartRadius) {
			fitOpeningClothoid(&profile[opening], &profile[opening+1])
		}
	}
	profile = TrimProfile(profile)
	slices.SortStableFunc(profile, func(a, b alignment.ProfileSegment) int {
		return byDistance(a.Distance, b.Distance, a.Length, b.Length)
	})
	return profile, byRadius
}

// bend completes a segment that follows those in before. It reports whether it went by a radius.
func (r Reader) bend(n graph.Node, s *alignment.ProfileSegment, before []alignment.ProfileSegment, owner int64) bool {
	switch {
	case s.Kind == alignment.Line || s.Length <= 0:
	case n.Has(schema.StartRadius):
		s.StartCurvature = r.sided(n, schema.StartRadius, schema.IsStartRadiusCCW)
		s.EndGradient = clothoidEndGradient(*s, r.sided(n, schema.EndRadius, schema.IsEndRadiusCCW))
		if shape := n.Text(schema.TransitionCurveType); shape != "" && transitions[shape] != alignment.Clothoid {
			r.remark(finding.NotApplied, owner, n, "is drawn as a clothoid, not as a "+shape+"; check its heights")
		}
	case n.IsSet(schema.EndGradient) || n.Is("IFCALIGNMENTVERTICALSEGMENT"):
		s.EndGradient = n.Number(schema.EndGradient)
		if s.Kind == alignment.Clothoid {
			s.StartCurvature = endCurvature(before)
		}
	default:
		s.EndGradient = r.endGradientByRadius(n, *s)
		return true
	}
	return false
}

// checkBend reports a radius that does not fit a curve's gradients, by size alone since its sign is unreliable. It also
// reports a last straight that states a second gradient, which no joint would show.
func (r Reader) checkBend(n graph.Node, s alignment.ProfileSegment, isLast bool, owner int64) {
	if s.Kind == alignment.Line {
		end := n.Value(schema.EndGradient).Plain()
		if isLast && end.Number() != 0 && math.Abs(end.Number()-s.StartGradient)*s.Length/2 > noticeable {
			const message = "is drawn with a constant gradient, which its EndGradient contradicts; check its type"
			r.remark(finding.SegmentMismatch, owner, n, message)
		}
		return
	}
	stated := math.Abs(r.Graph.Curvature(n.Value(schema.RadiusOfCurvature).Plain().Number()))
	if stated == 0 || s.Kind == alignment.Clothoid || s.Length <= 0 {
		return
	}
	const leastShare = 0.1 // radii are rounded, and some are measured at an end
	_, _, drawn, err := s.End()
	difference := math.Abs(stated - math.Abs(drawn))
	bow := difference * s.Length * s.Length / 8 // between two curves with the same ends
	if err == nil && difference > leastShare*stated && bow > noticeable {
		message := fmt.Sprintf("states a radius of %.6g m, but its length and gradients give %.6g m, "+
			"and the heights follow those; check the design or the export", 1/stated, 1/math.Abs(drawn))
		r.remark(finding.SegmentMismatch, owner, n, message)
	}
}

// fitOpeningClothoid gives a clothoid with no segment before it the curvature at which it ends on the next one's
// height. A height that only a clothoid bending both ways could reach is a gap, and is left to be reported.
func fitOpeningClothoid(s, next *alignment.ProfileSegment) {
	const (
		closed = 1e-4 // metres
		slack  = 0.05 // of the mean curvature, for rounded heights
	)
	if s.Kind != alignment.Clothoid || s.Length <= 0 {
		return
	}
	fitted := *s
	height, _, _, err := fitted.End()
	if err != nil || math.Abs(next.Height-height) < closed {
		return
	}
	var end float64
	for range 8 {
		// The end rises by L²/6 for each unit of curvature that moves from the end to the start.
		fitted.StartCurvature += (next.Height - height) * 6 / (s.Length * s.Length)
		height, _, end, err = fitted.End()
	}
	mean := (fitted.StartCurvature + end) / 2
	if err != nil || !(min(fitted.StartCurvature/mean, end/mean) > -slack) {
		return
	}
	*s = fitted
	if next.Kind == alignment.Clothoid {
		next.StartCurvature = end
	}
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
