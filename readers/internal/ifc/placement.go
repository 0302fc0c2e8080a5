package ifc

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/step"
)

// triple reads two or three numbers, and reports whether there were three.
func (n node) triple(list step.Value, name string) (v alignment.Vector, is3D bool) {
	x, y, z := list.At(0).Plain(), list.At(1).Plain(), list.At(2).Plain()
	if x.Kind() != step.Number || y.Kind() != step.Number || z.Kind() != step.Number && z.Kind() != step.Unset {
		n.fail("has no two or three numbers as " + name)
	}
	return alignment.Vector{X: x.Number(), Y: y.Number(), Z: z.Number()}, z.Kind() == step.Number
}

func (m *mapper) point(n node) alignment.Vector {
	point, _ := m.point3D(n)
	return point
}

func (m *mapper) point3D(n node) (point alignment.Vector, is3D bool) {
	if !n.is("IFCCARTESIANPOINT") {
		n.unusable("a point")
	}
	point, is3D = n.triple(n.At(0), "Coordinates")
	return point.Scale(m.out.LengthUnit.Size), is3D
}

// direction returns an optional IfcDirection at length 1.
func direction(n node, otherwise alignment.Vector) alignment.Vector {
	if !n.exists() {
		return otherwise
	}
	v, _ := n.triple(n.At(0), "DirectionRatios")
	if norm := v.Norm(); norm > 0 && !math.IsInf(norm, 0) {
		return v.Scale(1 / norm)
	}
	n.fail("points nowhere")
	return otherwise
}

var (
	xAxis = alignment.Vector{X: 1}
	yAxis = alignment.Vector{Y: 1}
	zAxis = alignment.Vector{Z: 1}

	identity = alignment.Frame{X: xAxis, Y: yAxis, Z: zAxis}
)

// axes builds a frame from a z axis and a direction towards x, which need not be at right angles.
func axes(origin, z, x alignment.Vector) *alignment.Frame {
	for _, towards := range []alignment.Vector{x, xAxis, yAxis} {
		if x = towards.Sub(z.Scale(towards.Dot(z))); x.Norm() > 1e-9 {
			break
		}
	}
	x = x.Scale(1 / x.Norm())
	return &alignment.Frame{Origin: origin, X: x, Y: z.Cross(x), Z: z}
}

// frame reads an IfcAxis2Placement2D or 3D. An absent one is the identity.
func (m *mapper) frame(n node) *alignment.Frame {
	switch n.Type {
	case "IFCAXIS2PLACEMENT2D":
		return axes(m.point(n.ref(0, "Location")), zAxis, direction(n.maybe(1), xAxis))
	case "IFCAXIS2PLACEMENT3D":
		return axes(m.point(n.ref(0, "Location")), direction(n.maybe(1), zAxis), direction(n.maybe(2), xAxis))
	case "":
	default:
		n.unusable("a position")
	}
	return new(identity)
}

// A placement is a chain of object placements: a frame, within the linear placement at which the chain ends, if any.
type placement struct {
	frame  *alignment.Frame // nil for none
	linear node
}

func (m *mapper) placement(n node) placement {
	if known := m.frames[n.ID]; known != nil {
		return *known
	}
	p := placement{linear: m.none()}
	if !n.exists() || !m.descend(n) {
		return p
	}
	defer m.ascend()
	switch n.Type {
	case "IFCLINEARPLACEMENT", "IFCLINEARPLACEMENTWITHINCLINATION":
		p.linear = n
	case "IFCLOCALPLACEMENT":
		outer := n.maybe(0)
		p = m.placement(outer)
		if m.ok() && outer.is("IFCLOCALPLACEMENT") { // only those that others hang on are worth keeping
			m.frames[outer.ID] = new(p)
		}
		if own := m.frame(n.maybe(1)); *own != identity {
			p.frame = own.Within(p.frame)
		}
	default:
		n.unusable("a placement")
	}
	return p
}

// absolute returns the frame of an object placement in the file's local coordinates.
func (m *mapper) absolute(n node) *alignment.Frame {
	p := m.placement(n)
	if !p.linear.exists() || !m.descend(p.linear) {
		return p.frame
	}
	defer m.ascend()
	at := m.linear(p.linear)
	track, err := alignment.NewTrack(m.curve(at.curve))
	if err != nil {
		at.curve.fail("cannot carry a placement: " + err.Error())
		return nil
	}
	return p.frame.Within(at.turn.Within(track.Frame(at.Position))).Within(m.absolute(at.relativeTo))
}

// A linear is an IfcLinearPlacement of any generation.
type linear struct {
	alignment.Position
	curve      node
	relativeTo node             // an object placement, or absent
	turn       *alignment.Frame // the object's axes within the frame on the curve
	cached     node
}

func (m *mapper) linear(n node) linear {
	at := linear{curve: m.none(), relativeTo: m.none(), cached: m.none()}
	for i := range n.count() {
		switch part := n.maybe(i); part.Type {
		case "", "IFCALIGNMENT2DCANT", "IFCALIGNMENTCANT":
		case "IFCLOCALPLACEMENT", "IFCLINEARPLACEMENT", "IFCLINEARPLACEMENTWITHINCLINATION":
			at.relativeTo = part
		case "IFCAXIS2PLACEMENT3D":
			at.cached = part
		case "IFCAXIS2PLACEMENTLINEAR":
			at.turn = axes(alignment.Vector{}, direction(part.maybe(1), zAxis), direction(part.maybe(2), xAxis))
			m.distanceExpression(part.ref(0, "Location"), &at)
		case "IFCORIENTATIONEXPRESSION":
			up := direction(part.maybe(1), zAxis)
			at.turn = axes(alignment.Vector{}, up, direction(part.maybe(0), yAxis).Cross(up))
		case "IFCDISTANCEEXPRESSION", "IFCPOINTBYDISTANCEEXPRESSION":
			m.distanceExpression(part, &at)
		default:
			at.curve = part
		}
	}
	if !at.curve.exists() {
		n.fail("names no curve to measure along")
	}
	at.Basis = basisOf(at.curve)
	if n.is("IFCLINEARPLACEMENTWITHINCLINATION") {
		at.Basis = alignment.OnCant
	}
	return at
}

func (m *mapper) distanceExpression(n node, at *linear) {
	if !n.is("IFCDISTANCEEXPRESSION", "IFCPOINTBYDISTANCEEXPRESSION") {
		n.unusable("a distance along a curve")
	}
	at.Distance = m.metres(n.number(0, "DistanceAlong"))
	at.Lateral, at.Vertical, at.Longitudinal = m.metres(n.numberOr(1, 0)), m.metres(n.numberOr(2, 0)), m.metres(n.numberOr(3, 0))
	const farthest = 1e9
	if !(max(math.Abs(at.Distance), math.Abs(at.Lateral), math.Abs(at.Vertical), math.Abs(at.Longitudinal)) <= farthest) {
		n.fail("has a distance or an offset beyond the limit of 1e9 m")
	}
	// The older expression measures its vertical offset straight up, the newer one at right angles to the curve.
	if at.Plumb = n.is("IFCDISTANCEEXPRESSION"); n.isReference(4) {
		at.curve = n.maybe(4)
	}
	if isParameter(n.At(0)) && n.isReference(4) && at.curve.is("IFCPOLYLINE") { // which counts the edges
		edges, plan := n.number(0, "DistanceAlong"), m.curve(at.curve).Plan
		if whole := int(min(max(edges, 0), float64(len(plan)-1))); whole >= 0 {
			at.Distance = lengthOf(plan[:whole]) + (edges-float64(whole))*plan[whole].Length
		}
	}
}

func basisOf(curve node) alignment.Basis {
	switch curve.Type {
	case "IFCSEGMENTEDREFERENCECURVE", "IFCLINEARAXISWITHINCLINATION":
		return alignment.OnCant
	case "IFCCOMPOSITECURVE":
		return alignment.OnPlan
	}
	return alignment.OnProfile
}
