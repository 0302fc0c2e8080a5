package curve

import (
	"cmp"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
	"github.com/chainage/chainage/readers/internal/schema"
)

// cant maps the segments of an IfcSegmentedReferenceCurve. Each placement gives the lift and the roll at a segment's
// start; the parent curve only names the shape of the way to the next.
func (r *Reader) cant(curve graph.Node, railHeadDistance float64) (cant []alignment.CantSegment) {
	segments := curve.Refs(schema.Segments)
	if !r.graph.SpendSegments(len(segments)) {
		return nil
	}
	isHalf := false // the segment before is the first half of a Helmert curve
	for _, n := range segments {
		c := r.cutOf(n)
		if c.isLinear || c.frame.Origin.Y != 0 && math.Abs(c.frame.Origin.Z) > 0.001 {
			n.Fail("is not placed in the plane of distance and height")
		}
		s := cantAt(c.frame, railHeadDistance)
		s.Segment = c.Segment
		if !c.parent.Is("IFCLINE", "IFCPOLYLINE", "IFCCIRCLE", "IFCPOLYNOMIALCURVE", "IFCCLOTHOID") {
			s.Kind, _ = r.spiral(c.parent, c.Length)
		}
		last := len(cant) - 1
		if isHalf && s.Kind == alignment.Helmert && math.Abs(cant[last].Length-s.Length) < 0.001 {
			cant[last].Length += s.Length
			isHalf = false
			continue
		}
		cant = append(cant, s)
		isHalf = s.Kind == alignment.Helmert
	}
	end := curve.Maybe(schema.EndPoint)
	if end.Exists() && len(cant) > 0 && cant[len(cant)-1].Length > 0 {
		cant = append(cant, cantAt(end.Frame(), railHeadDistance))
	}
	for i := range cant {
		s := &cant[i]
		if i+1 < len(cant) {
			s.EndLeft, s.EndRight = cant[i+1].StartLeft, cant[i+1].StartRight
		}
		if s.Kind == "" {
			s.Kind = layout.RampOrConstant(*s)
		}
	}
	return layout.TrimCant(cant)
}

// cantAt returns a constant segment of no length with the lift and the roll of a frame.
func cantAt(f *alignment.Frame, railHeadDistance float64) alignment.CantSegment {
	roll := f.Z.Y
	if math.Abs(f.Z.Y) > math.Abs(f.Z.Z) { // the axis is up the plane of distance and height, not across it
		roll = -f.Z.Z
	}
	lift := cmp.Or(f.Origin.Y, f.Origin.Z) // some exporters count it upwards, not within that plane
	left := lift - roll*railHeadDistance/2
	right := lift + roll*railHeadDistance/2
	return alignment.CantSegment{
		Distance: f.Origin.X, StartLeft: left, EndLeft: left, StartRight: right, EndRight: right,
	}
}
