package layout

import (
	"cmp"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

var planKinds = map[string]alignment.Kind{
	"LINE": alignment.Line, "CIRCULARARC": alignment.Arc,
	"CUBIC": alignment.Cubic, "CUBICPARABOLA": alignment.Cubic, "CUBICSPIRAL": alignment.CubicSpiral,
}

// plan reads the horizontal segments of the alignment owner. A fault in one of no length costs only that one.
func (r Reader) plan(segments []graph.Node, owner int64) []alignment.PlanSegment {
	plan := make([]alignment.PlanSegment, 0, len(segments))
	for _, n := range segments {
		var segment alignment.PlanSegment
		fault := r.Graph.Attempt(func() { segment = r.planSegment(n) })
		switch {
		case fault == nil:
			plan = append(plan, segment)
		case hasNoLength(n):
			r.Graph.ReportFault(alignment.Warning, owner, "a segment of no length was skipped", fault)
		default:
			r.Graph.Raise(fault)
		}
	}
	return TrimPlan(plan)
}

func hasNoLength(n graph.Node) bool {
	length := n.Value(schema.SegmentLength)
	return length.Kind() == step.Number && length.Number() == 0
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
