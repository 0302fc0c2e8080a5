package curve

import (
	"cmp"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// A cut is an IfcCurveSegment: a piece of a parent curve, with its start moved onto a placement.
type cut struct {
	alignment.PlanSegment
	frame         *alignment.Frame
	isLinear      bool // its placement is along another curve
	parent        graph.Node
	start, length measure // along the parent; a negative length runs backwards
}

// A measure is a length in the file's unit, or a value of a curve's parameter.
type measure struct {
	value       float64
	isParameter bool
}

func measureOf(n graph.Node, a schema.Attribute) measure {
	v := n.Value(a)
	isParameter := v.Kind() == step.Typed && v.Text() == "IFCPARAMETERVALUE"
	return measure{value: n.NumberOr(a, 0), isParameter: isParameter}
}

// cutOf reads where an IfcCurveSegment stands and what its parent is, but not yet its shape.
func (r *Reader) cutOf(n graph.Node) (c cut) {
	if !n.Is("IFCCURVESEGMENT") {
		n.Unusable("a curve segment")
	}
	placement := n.Ref(schema.Placement)
	c.frame = r.segmentFrame(placement)
	c.isLinear = placement.Is("IFCAXIS2PLACEMENTLINEAR")
	c.PlanSegment = startingAt(c.frame, n.ID)
	c.Length = math.Abs(n.Metres(schema.SegmentLength))
	c.parent = n.Ref(schema.ParentCurve)
	c.start = measureOf(n, schema.SegmentStart)
	c.length = measureOf(n, schema.SegmentLength)
	return c
}

// segmentFrame reads the placement of a segment. A linear one gives a place and a heading in plan.
func (r *Reader) segmentFrame(placement graph.Node) *alignment.Frame {
	if !placement.Is("IFCAXIS2PLACEMENTLINEAR") {
		return placement.Frame()
	}
	var at Linear
	r.readAxes(placement, &at)
	if !at.Along.Exists() {
		placement.Fail("names no curve to measure along")
		return new(graph.Identity)
	}
	r.resolve(&at)
	at.Basis = alignment.OnPlan
	return cmp.Or(r.FrameOf(at), new(graph.Identity))
}

// startingAt returns a segment of no length at the origin of a frame, heading along its x axis.
func startingAt(frame *alignment.Frame, entity int64) alignment.PlanSegment {
	return alignment.PlanSegment{
		Segment: alignment.Segment{Entity: entity},
		X:       frame.Origin.X, Y: frame.Origin.Y, Heading: math.Atan2(frame.X.Y, frame.X.X),
	}
}

// cutOrSkip is like curveSegment, but passes over a faulty segment of no length, which would only state the end.
func (r *Reader) cutOrSkip(n, next graph.Node) (c cut, ok bool) {
	fault := r.graph.Attempt(func() { c = r.curveSegment(n, next) })
	length := n.Value(schema.SegmentLength).Plain()
	if fault != nil && length.Kind() == step.Number && length.Number() == 0 {
		r.graph.ReportFault(alignment.Info, 0, "a curve segment of no length was skipped", fault)
	} else {
		r.graph.Raise(fault)
	}
	return c, fault == nil
}

// curveSegment reads an IfcCurveSegment of a plane curve. next is the segment or the placement after it, if any.
func (r *Reader) curveSegment(n, next graph.Node) cut {
	c := r.cutOf(n)
	if math.Abs(c.frame.X.Z) > 1e-6 {
		n.Fail("leaves the plane of its curve")
	}
	standard := r.shaped(c)
	if !c.start.isParameter && !c.length.isParameter || c.Length == 0 {
		return standard
	}
	c.start.isParameter, c.length.isParameter = false, false
	plain := r.shaped(c)
	if r.meansPlainLengths(standard, plain, next) {
		return plain
	}
	return standard
}

// meansPlainLengths chooses between the two readings of a segment that is cut by parameters: the standard's, and the
// plain lengths that many exporters write. The one that meets the next placement wins; failing that, the one that did
// for the file's last parent of this type.
func (r *Reader) meansPlainLengths(standard, plain cut, next graph.Node) bool {
	if standard.PlanSegment == plain.PlanSegment {
		return false
	}
	const (
		closure = 0.01
		// The length of a piece of a profile may be along the arc or horizontal.
		slopeShare = 0.002
	)
	kind := standard.parent.Type
	if target, ok := r.startOf(next); ok {
		standardMiss := standard.miss(target)
		plainMiss := plain.miss(target)
		chord := math.Hypot(target.X-plain.X, target.Y-plain.Y)
		isTelling := math.Abs(standardMiss-plainMiss) > closure
		if isTelling && min(standardMiss, plainMiss) < closure+slopeShare*chord {
			r.habits[kind] = plainMiss < standardMiss
		}
	}
	if habit, known := r.habits[kind]; known {
		return habit
	}
	// With no evidence, it goes by size. A line's parameter counts vectors, and at 2 a clothoid has turned full circle.
	size := max(math.Abs(standard.start.value), math.Abs(standard.start.value+standard.length.value))
	return kind == "IFCLINE" && size > 1 || kind == "IFCCLOTHOID" && size > 2
}

// startOf returns the place of a segment or a placement, if that can be read.
func (r *Reader) startOf(n graph.Node) (start alignment.Vector, ok bool) {
	if !n.Exists() {
		return start, false
	}
	fault := r.graph.Attempt(func() {
		if n.Has(schema.Placement) {
			n = n.Ref(schema.Placement)
		}
		start = r.segmentFrame(n).Origin
	})
	return start, fault == nil
}

// miss returns how far from a place the segment ends.
func (c cut) miss(target alignment.Vector) float64 {
	if isCoil(c.PlanSegment) {
		x, y := coilEnd(c.PlanSegment)
		return math.Hypot(x-target.X, y-target.Y)
	}
	end, err := c.End()
	if err != nil {
		return math.Inf(1)
	}
	return math.Hypot(end.X-target.X, end.Y-target.Y)
}
