package graph

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// The axes, and the frame that changes nothing.
var (
	XAxis = alignment.Vector{X: 1}
	YAxis = alignment.Vector{Y: 1}
	ZAxis = alignment.Vector{Z: 1}

	Identity = alignment.Frame{X: XAxis, Y: YAxis, Z: ZAxis}
)

// Triple reads a list of two or three numbers that stands in an attribute, and reports whether there were three.
func (n Node) Triple(list step.Value, a schema.Attribute) (v alignment.Vector, is3D bool) {
	x := list.At(0).Plain()
	y := list.At(1).Plain()
	z := list.At(2).Plain()
	is3D = z.Kind() == step.Number
	if x.Kind() != step.Number || y.Kind() != step.Number || !is3D && z.Kind() != step.Unset {
		n.Fail("has no two or three numbers as " + a.String())
	}
	if list.Len() > 3 {
		n.Fail("has more than three numbers as " + a.String() + ", " + DecimalComma)
	}
	return alignment.Vector{X: x.Number(), Y: y.Number(), Z: z.Number()}, is3D
}

// Point reads an IfcCartesianPoint, in metres.
func (n Node) Point() alignment.Vector {
	point, _ := n.Point3D()
	return point
}

// Point3D is like Point, and reports whether the point has a height.
func (n Node) Point3D() (point alignment.Vector, is3D bool) {
	if !n.Is("IFCCARTESIANPOINT") {
		n.Unusable("a point")
	}
	point, is3D = n.Triple(n.Value(schema.Coordinates), schema.Coordinates)
	return point.Scale(n.graph.Metre), is3D
}

// Direction returns the optional IfcDirection in an attribute, at length 1.
func (n Node) Direction(a schema.Attribute, otherwise alignment.Vector) alignment.Vector {
	direction := n.Maybe(a).As(schema.Direction)
	if !direction.Exists() {
		return otherwise
	}
	v, _ := direction.Triple(direction.Value(schema.DirectionRatios), schema.DirectionRatios)
	norm := v.Norm()
	if !(norm > 0) || math.IsInf(norm, 0) {
		direction.Fail("points nowhere")
		return otherwise
	}
	return v.Scale(1 / norm)
}

// Axes builds a frame from a z axis and a direction towards x, which need not be at right angles.
func Axes(origin, z, x alignment.Vector) *alignment.Frame {
	for _, towards := range []alignment.Vector{x, XAxis, YAxis} {
		x = towards.Sub(z.Scale(towards.Dot(z)))
		if x.Norm() > 1e-9 {
			break
		}
	}
	x = x.Scale(1 / x.Norm())
	return &alignment.Frame{Origin: origin, X: x, Y: z.Cross(x), Z: z}
}

// Turned returns the frame at an origin that has the Axis and RefDirection of a placement.
func (n Node) Turned(origin alignment.Vector) *alignment.Frame {
	z := n.Direction(schema.Axis, ZAxis)
	x := n.Direction(schema.RefDirection, XAxis)
	return Axes(origin, z, x)
}

// Frame reads an IfcAxis2Placement2D or 3D. An absent one is the identity.
func (n Node) Frame() *alignment.Frame {
	if n.Is("IFCAXIS2PLACEMENT2D", "IFCAXIS2PLACEMENT3D") {
		return n.Turned(n.Ref(schema.Location).Point())
	}
	if n.Exists() {
		n.Unusable("a position")
	}
	return new(Identity)
}

// Representations returns the shape representations of a product.
func (n Node) Representations() []Node {
	shape := n.Maybe(schema.Representation).As(schema.ProductShape)
	representations := shape.Refs(schema.Representations)
	for i, representation := range representations {
		representations[i] = representation.As(schema.ShapeRepresentation)
	}
	return representations
}
