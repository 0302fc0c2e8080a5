package ifc

import (
	"cmp"
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/step"
)

// hasHeights reports whether a polyline or an indexed curve has three coordinates.
func (m *mapper) hasHeights(n node) bool {
	if ids := n.ids(0); n.is("IFCPOLYLINE") && len(ids) > 0 {
		_, is3D := m.point3D(m.follow(ids[0], n))
		return is3D
	}
	return n.maybe(0).is("IFCCARTESIANPOINTLIST3D")
}

// lineBetween returns the straight from one point to another in plan.
func lineBetween(entity int64, from, to alignment.Vector) alignment.PlanSegment {
	return alignment.PlanSegment{
		Segment: alignment.Segment{Entity: entity, Kind: alignment.Line, Length: math.Hypot(to.X-from.X, to.Y-from.Y), Joint: alignment.Corner},
		X:       from.X, Y: from.Y, Heading: math.Atan2(to.Y-from.Y, to.X-from.X),
	}
}

// arcThrough returns the arc through three points in plan, or the straight if they are in line.
func arcThrough(entity int64, from, via, to alignment.Vector) alignment.PlanSegment {
	s, first, second := lineBetween(entity, from, to), via.Sub(from), to.Sub(via)
	// The two chords meet at half the angle through which the arc turns.
	half := math.Atan2(first.Cross(second).Z, first.X*second.X+first.Y*second.Y)
	if math.Abs(math.Sin(half))*s.Length > 1e-8 {
		s.Kind, s.Heading, s.StartCurvature = alignment.Arc, s.Heading-half, 2*math.Sin(half)/s.Length
		s.Length, s.EndCurvature = 2*half/s.StartCurvature, s.StartCurvature
	}
	return s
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

func (t *tracer) polyline(n node) {
	var from alignment.Vector
	is3D := t.hasHeights(n)
	for i, id := range n.ids(0) {
		to := t.point(t.follow(id, n))
		if i > 0 {
			t.addLevel(lineBetween(n.ID, from, to), from.Z, to.Z, is3D)
		}
		from = to
	}
}

func (t *tracer) indexedPolyCurve(n node) {
	list := n.ref(0, "Points")
	is3D := list.is("IFCCARTESIANPOINTLIST3D")
	points := make([]alignment.Vector, list.At(0).Len())
	for i, coordinates := range list.At(0).All() {
		point, _ := list.triple(coordinates, "CoordList")
		points[i] = point.Scale(t.mapper.out.LengthUnit.Size)
	}
	straights := func(points []alignment.Vector) {
		for i := 1; i < len(points); i++ {
			t.addLevel(lineBetween(n.ID, points[i-1], points[i]), points[i-1].Z, points[i].Z, is3D)
		}
	}
	if n.At(1).Len() == 0 {
		straights(points)
	}
	for _, segment := range n.At(1).All() {
		var chosen []alignment.Vector
		for _, index := range n.numbers(segment.Plain(), "Segments") {
			if !(index >= 1 && index <= float64(len(points))) {
				n.fail(fmt.Sprintf("uses point %g of only %d", index, len(points)))
				return
			}
			chosen = append(chosen, points[int(index)-1])
		}
		if segment.Kind() == step.Typed && segment.Text() == "IFCARCINDEX" && len(chosen) == 3 {
			t.arc(n.ID, chosen[0], chosen[1], chosen[2], is3D)
		} else {
			straights(chosen)
		}
	}
}

// arc adds the circular arc through three points. Unless it is level, it is an ellipse in plan.
func (t *tracer) arc(entity int64, from, via, to alignment.Vector, is3D bool) {
	normal := via.Sub(from).Cross(to.Sub(from))
	if from.Z == via.Z && via.Z == to.Z || normal.Norm() < 1e-9 {
		t.addLevel(arcThrough(entity, from, via, to), from.Z, to.Z, is3D)
		return
	}
	plane := axes(from, normal.Scale(1/normal.Norm()), to.Sub(from))
	inPlane := plane.Inverse()
	flat := arcThrough(entity, alignment.Vector{}, inPlane.Apply(via), inPlane.Apply(to))
	t.fit(entity, true, func(u float64) alignment.Vector {
		part := flat
		part.Length *= u
		end, _ := part.End()
		return plane.Apply(alignment.Vector{X: end.X, Y: end.Y})
	})
}

// trimmedCurve adds a piece of a line or a circle.
func (t *tracer) trimmedCurve(n node) {
	basis := n.ref(0, "BasisCurve")
	// trim returns the point of a trim, or else its parameter.
	trim := func(i int) (point *alignment.Vector, parameter float64) {
		for _, v := range n.At(i).All() {
			if v.Kind() == step.Reference {
				return new(t.point(t.follow(v.ID(), n))), 0
			}
			parameter = v.Plain().Number()
		}
		return nil, parameter
	}
	switch basis.Type {
	case "IFCLINE":
		origin, is3D := t.point3D(basis.ref(0, "Pnt"))
		vector := basis.ref(1, "Dir")
		stride := direction(vector.ref(0, "Orientation"), xAxis).Scale(t.metres(vector.number(1, "Magnitude")))
		end := func(i int) alignment.Vector {
			point, parameter := trim(i)
			return *cmp.Or(point, new(origin.Add(stride.Scale(parameter))))
		}
		from, to := end(1), end(2)
		t.addLevel(lineBetween(n.ID, from, to), from.Z, to.Z, is3D)
	case "IFCCIRCLE":
		position := basis.ref(0, "Position")
		frame, radius := t.frame(position), t.metres(basis.number(1, "Radius"))
		angle := func(i int) float64 {
			point, parameter := trim(i)
			if point == nil {
				return parameter * t.angle
			}
			local := frame.Inverse().Apply(*point)
			return math.Atan2(local.Y, local.X)
		}
		from, sense := angle(1), 1.0
		if n.isFalse(3) { // SenseAgreement
			sense = -1
		}
		sweep := sense * cmp.Or(math.Mod(math.Mod(sense*(angle(2)-from), 2*math.Pi)+2*math.Pi, 2*math.Pi), 2*math.Pi)
		at := func(share float64) alignment.Vector {
			sin, cos := math.Sincos(from + share*sweep)
			return frame.Apply(alignment.Vector{X: radius * cos, Y: radius * sin})
		}
		halves := 1 + math.Floor(math.Abs(sweep)/6) // three points do not fix a whole circle
		for i := 0.0; i < halves; i++ {
			t.arc(n.ID, at(i/halves), at((i+0.5)/halves), at((i+1)/halves), position.is("IFCAXIS2PLACEMENT3D"))
		}
	default:
		basis.unusable("the basis of a trimmed curve")
	}
}
