package curve

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// lineBetween returns the straight from one point to another in plan.
func lineBetween(entity int64, from, to alignment.Vector) alignment.PlanSegment {
	run := to.Sub(from)
	s := alignment.PlanSegment{X: from.X, Y: from.Y, Heading: math.Atan2(run.Y, run.X)}
	s.Segment = alignment.Segment{Entity: entity, Kind: alignment.Line, Joint: alignment.Corner}
	s.Length = math.Hypot(run.X, run.Y)
	return s
}

// arcThrough returns the arc through three points in plan, or the straight if they are in line.
func arcThrough(entity int64, from, via, to alignment.Vector) alignment.PlanSegment {
	s := lineBetween(entity, from, to)
	// The two chords meet at half the angle through which the arc turns.
	first := via.Sub(from)
	second := to.Sub(via)
	half := math.Atan2(first.Cross(second).Z, first.X*second.X+first.Y*second.Y)
	if !(math.Abs(math.Sin(half))*s.Length > 1e-8) {
		return s
	}
	curvature := 2 * math.Sin(half) / s.Length
	s.Kind = alignment.Arc
	s.Heading -= half
	s.Length = 2 * half / curvature
	s.StartCurvature, s.EndCurvature = curvature, curvature
	return s
}

func (t *tracer) straight(entity int64, from, to alignment.Vector, is3D bool) {
	t.addLevel(lineBetween(entity, from, to), from.Z, to.Z, is3D)
}

// An edge is a straight or an arc of a polyline or an indexed curve.
type edge struct {
	from, via, to alignment.Vector
	isArc, is3D   bool
}

func (t *tracer) addEdge(entity int64, e edge) {
	if e.isArc {
		t.arc(entity, e.from, e.via, e.to, e.is3D)
	} else {
		t.straight(entity, e.from, e.to, e.is3D)
	}
}

// eachEdge visits the edges of a polyline or an indexed curve, in order.
func (r *Reader) eachEdge(n graph.Node, visit func(edge)) {
	is3D := HasHeights(n)
	straights := func(points []alignment.Vector) {
		for i := 1; i < len(points); i++ {
			visit(edge{from: points[i-1], to: points[i], is3D: is3D})
		}
	}
	points := r.pointsOf(n)
	segments := n.Value(schema.Segments)
	if segments.Len() == 0 {
		straights(points)
	}
	for _, segment := range segments.All() {
		chosen := choose(n, points, segment)
		isArc := segment.Kind() == step.Typed && segment.Text() == "IFCARCINDEX"
		if isArc && len(chosen) == 3 {
			visit(edge{from: chosen[0], via: chosen[1], to: chosen[2], isArc: true, is3D: is3D})
		} else {
			straights(chosen)
		}
	}
}

// pointsOf returns the points of a polyline, or the list that an indexed curve chooses from.
func (r *Reader) pointsOf(n graph.Node) (points []alignment.Vector) {
	if n.Is("IFCPOLYLINE") {
		for _, id := range n.Targets(schema.Points) {
			points = append(points, n.Follow(id).Point())
		}
		return points
	}
	list := n.Ref(schema.PointList)
	attribute := schema.CoordPairs
	if list.Has(schema.CoordTriples) {
		attribute = schema.CoordTriples
	}
	for _, member := range list.Value(attribute).All() {
		point, _ := list.Triple(member, attribute)
		points = append(points, point.Scale(r.graph.Metre))
	}
	return points
}

// choose returns the points that a segment of an indexed curve lists.
func choose(curve graph.Node, points []alignment.Vector, segment step.Value) (chosen []alignment.Vector) {
	for _, index := range curve.Numbers(segment.Plain(), schema.Segments) {
		if !(index >= 1 && index <= float64(len(points))) {
			curve.Fail(fmt.Sprintf("uses point %g of only %d", index, len(points)))
			return nil
		}
		chosen = append(chosen, points[int(index)-1])
	}
	return chosen
}

// arc adds the circular arc through three points. Unless it is level, it is an ellipse in plan.
func (t *tracer) arc(entity int64, from, via, to alignment.Vector, is3D bool) {
	normal := via.Sub(from).Cross(to.Sub(from))
	isLevel := from.Z == via.Z && via.Z == to.Z
	if isLevel || normal.Norm() < 1e-9 {
		t.addLevel(arcThrough(entity, from, via, to), from.Z, to.Z, is3D)
		return
	}
	plane := graph.Axes(from, normal.Scale(1/normal.Norm()), to.Sub(from))
	inPlane := plane.Inverse()
	flat := arcThrough(entity, alignment.Vector{}, inPlane.Apply(via), inPlane.Apply(to))
	t.fit(entity, true, func(u float64) alignment.Vector {
		part := flat
		part.Length *= u
		end, _ := part.End()
		return plane.Apply(alignment.Vector{X: end.X, Y: end.Y})
	})
}
