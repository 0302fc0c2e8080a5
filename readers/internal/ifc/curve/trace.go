package curve

import (
	"cmp"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

// A tracer strings the pieces of a curve together into a plan and, where they have heights, a profile.
type tracer struct {
	*Reader
	out    *alignment.Alignment
	length float64
	next   graph.Node // the segment of a composite curve after the one being traced, if any
}

func (t *tracer) trace(n graph.Node) {
	if !t.graph.Descend(n) {
		return
	}
	defer t.graph.Ascend()
	switch n.Type {
	case "IFCCOMPOSITECURVE":
		t.composite(n)
	case "IFCPOLYLINE", "IFCINDEXEDPOLYCURVE":
		t.eachEdge(n, func(e edge) { t.addEdge(n.ID, e) })
	case "IFCTRIMMEDCURVE":
		t.trimmedCurve(n)
	case "IFCOFFSETCURVEBYDISTANCES":
		t.offsetCurve(n)
	case "IFCCURVESEGMENT":
		t.planSegment(n)
	case "IFCCIRCLE":
		t.circle(n, 0, 2*math.Pi, n.ID)
	case "IFCLINESEGMENT2D", "IFCCIRCULARARCSEGMENT2D", "IFCTRANSITIONCURVESEGMENT2D":
		t.add(t.layouts.CurveSegment2D(n, alignment.Segment{Entity: n.ID}))
	default:
		n.Unusable("the curve of an alignment")
	}
}

func (t *tracer) add(s alignment.PlanSegment) {
	if t.graph.SpendSegments(1) {
		t.out.Plan = append(t.out.Plan, s)
		t.length += max(s.Length, 0)
	}
}

// addWithHeights adds a segment and the parabola through its heights at the start, the middle and the end.
func (t *tracer) addWithHeights(s alignment.PlanSegment, start, middle, end float64) {
	slope := (end - start) / s.Length
	p := alignment.ProfileSegment{Segment: s.Segment, Distance: t.length, Height: start}
	p.Kind = alignment.Line
	p.StartGradient, p.EndGradient = slope, slope
	if sag := (start+end)/2 - middle; math.Abs(sag) > 1e-9 {
		p.Kind = alignment.Parabola
		p.StartGradient = slope - 4*sag/s.Length
		p.EndGradient = slope + 4*sag/s.Length
	}
	if t.graph.SpendSegments(1) {
		t.out.Profile = append(t.out.Profile, p)
		t.add(s)
	}
}

// addLevel adds a segment whose height changes evenly, if it has heights at all.
func (t *tracer) addLevel(s alignment.PlanSegment, from, to float64, is3D bool) {
	switch {
	case !(s.Length > 1e-9): // a repeated point
	case is3D:
		t.addWithHeights(s, from, (from+to)/2, to)
	default:
		t.add(s)
	}
}

func (t *tracer) composite(n graph.Node) {
	joint := alignment.Unstated
	segments := n.Refs(schema.Segments)
	for i, segment := range segments {
		t.next = after(segments, i)
		first := len(t.out.Plan)
		t.compositeSegment(segment)
		if first < len(t.out.Plan) {
			t.out.Plan[first].Joint = cmp.Or(joint, t.out.Plan[first].Joint)
		}
		joint = jointAfter(segment)
	}
}

// after returns the segment after the ith, or an absent one.
func after(segments []graph.Node, i int) graph.Node {
	if i+1 < len(segments) {
		return segments[i+1]
	}
	return graph.Node{}
}

// planSegment adds an IfcCurveSegment. One whose placement has a height lies level at that height.
func (t *tracer) planSegment(n graph.Node) {
	c, ok := t.cutOrSkip(n, t.next)
	switch {
	case !ok:
	case c.Kind != alignment.Line && c.frame.Z.Z < 1-1e-6:
		n.Fail("leaves the plane of its curve, or is upside down in it")
	case math.Abs(c.frame.Origin.Z) > 1e-6 && c.Length > 0:
		t.addLevel(c.PlanSegment, c.frame.Origin.Z, c.frame.Origin.Z, true)
	default:
		t.add(c.PlanSegment)
	}
}

// jointAfter reads a segment's Transition, which speaks of the joint at its end.
func jointAfter(segment graph.Node) alignment.Joint {
	switch segment.Text(schema.Transition) {
	case "CONTSAMEGRADIENT", "CONTSAMEGRADIENTSAMECURVATURE":
		return alignment.Tangential
	}
	return alignment.Unstated
}

func (t *tracer) compositeSegment(n graph.Node) {
	switch {
	case !n.Has(schema.SameSense): // an IfcCurveSegment, or a bare curve
		t.trace(n)
	case n.IsFalse(schema.SameSense):
		t.reversed(n)
	default:
		t.trace(n.Ref(schema.ParentCurve))
	}
}

// reversed adds the parent curve of a composite curve's segment from its end to its start.
func (t *tracer) reversed(n graph.Node) {
	parent := t.Read(n.Ref(schema.ParentCurve))
	track, err := alignment.NewTrack(parent)
	if err != nil {
		n.Fail("cannot be reversed: " + err.Error())
		return
	}
	onLine := func(d float64) alignment.Position { return alignment.Position{Distance: d, Basis: alignment.OnProfile} }
	breaks := smoothPieces(track)
	slices.Reverse(breaks)
	for i := 1; i < len(breaks); i++ {
		t.fit(n.ID, len(parent.Profile) > 0, along(track, breaks[i-1], breaks[i], onLine))
	}
}
