package layout

import (
	"cmp"
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

var planKinds = map[string]alignment.Kind{
	"LINE": alignment.Line, "CIRCULARARC": alignment.Arc,
	"CUBIC": alignment.Cubic, "CUBICPARABOLA": alignment.Cubic, "CUBICSPIRAL": alignment.CubicSpiral,
}

// plan reads the horizontal segments of the alignment owner.
func (r Reader) plan(segments []graph.Node, owner int64) []alignment.PlanSegment {
	plan := make([]alignment.PlanSegment, 0, len(segments))
	for i, n := range segments {
		var s alignment.PlanSegment
		if !r.readSegment(n, owner, func() { s = r.planSegment(n) }) {
			continue
		}
		plan = append(plan, s)
		if i == len(segments)-1 { // for any other, the next start shows whether it was read right
			r.checkRadii(n, s, owner)
		}
	}
	return TrimPlan(plan)
}

// checkRadii reports a line or an arc that states a radius which it is not drawn with.
func (r Reader) checkRadii(n graph.Node, s alignment.PlanSegment, owner int64) {
	for _, a := range []schema.Attribute{schema.StartRadiusOfCurvature, schema.EndRadiusOfCurvature} {
		stated := r.Graph.Curvature(n.Value(a).Plain().Number())
		effect := math.Abs(stated-s.StartCurvature) * s.Length * s.Length / 2
		if stated != 0 && effect > noticeable && (s.Kind == alignment.Line || s.Kind == alignment.Arc) {
			message := fmt.Sprintf("is drawn as the %s that its type names, which its %s contradicts; "+
				"check its type", s.Kind, a)
			r.remark(finding.SegmentMismatch, owner, n, message)
			return
		}
	}
}

func (r Reader) planSegment(n graph.Node) (s alignment.PlanSegment) {
	if n.Is("IFCALIGNMENT2DHORIZONTALSEGMENT") {
		return r.CurveSegment2D(n.Ref(schema.CurveGeometry), headerOf(n))
	}
	if !n.Is("IFCALIGNMENTHORIZONTALSEGMENT") {
		n.Unusable("a horizontal segment")
		return s
	}
	s = r.started(n, headerOf(n))
	s.StartCurvature = r.Graph.Curvature(n.NumberOr(schema.StartRadiusOfCurvature, 0))
	s.EndCurvature = r.Graph.Curvature(n.NumberOr(schema.EndRadiusOfCurvature, 0))
	s.GravityHeight = n.MetresOrZero(schema.GravityCenterLineHeight)
	s.Kind = kindOf(n, schema.PredefinedType, planKinds, transitions)
	switch s.Kind {
	case alignment.Line:
		s.StartCurvature, s.EndCurvature = 0, 0
	case alignment.Arc:
		s.StartCurvature = cmp.Or(s.StartCurvature, s.EndCurvature)
		s.EndCurvature = s.StartCurvature
	}
	return s
}

// started returns a segment with the start and the length that n states.
func (r Reader) started(n graph.Node, header alignment.Segment) alignment.PlanSegment {
	s := alignment.PlanSegment{Segment: header}
	point := n.Ref(schema.StartPoint).Point()
	s.X, s.Y = point.X, point.Y
	s.Heading = n.Number(schema.StartDirection) * r.Graph.Radian
	s.Length = lengthOf(n, schema.SegmentLength)
	return s
}

// CurveSegment2D reads the geometry of a horizontal segment up to RC1.
func (r Reader) CurveSegment2D(n graph.Node, header alignment.Segment) alignment.PlanSegment {
	if !n.Has(schema.StartDirection) {
		n.Unusable("the geometry of a horizontal segment")
		return alignment.PlanSegment{}
	}
	s := r.started(n, header)
	switch n.Type {
	case "IFCLINESEGMENT2D":
		s.Kind = alignment.Line
	case "IFCCIRCULARARCSEGMENT2D":
		n.Number(schema.Radius) // which is required here
		s.Kind = alignment.Arc
		s.StartCurvature = r.sided(n, schema.Radius, schema.IsCCW)
		s.EndCurvature = s.StartCurvature
	case "IFCTRANSITIONCURVESEGMENT2D":
		s.Kind = kindOf(n, schema.TransitionCurveType, planKinds, transitions)
		s.StartCurvature = r.sided(n, schema.StartRadius, schema.IsStartRadiusCCW)
		s.EndCurvature = r.sided(n, schema.EndRadius, schema.IsEndRadiusCCW)
	case "IFCCLOTHOIDALARCSEGMENT2D":
		constant := n.Metres(schema.ClothoidConstant)
		change := s.Length / (constant * constant)
		if n.IsTrue(schema.IsCCW) != n.IsTrue(schema.IsEntry) {
			change = -change
		}
		s.Kind = alignment.Clothoid
		s.StartCurvature = r.sided(n, schema.StartRadius, schema.IsCCW)
		s.EndCurvature = s.StartCurvature + change
	default:
		n.Unusable("the geometry of a horizontal segment")
	}
	return s
}
