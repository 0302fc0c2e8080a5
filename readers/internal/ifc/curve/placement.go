package curve

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

// LinearPlacements are the types of a placement along a curve.
var LinearPlacements = []string{"IFCLINEARPLACEMENT", "IFCLINEARPLACEMENTWITHINCLINATION", "IFCLINEARSPANPLACEMENT"}

// Chain is a chain of object placements: a frame, within the linear placement at which the chain ends, if any.
type Chain struct {
	Frame  *alignment.Frame // nil for none
	Linear graph.Node
}

// Chain follows an object placement, which may be absent, outwards.
func (r *Reader) Chain(n graph.Node) (chain Chain) {
	if known, ok := r.chains[n.ID]; ok {
		return known
	}
	if !n.Exists() || !r.graph.Descend(n) {
		return chain
	}
	defer r.graph.Ascend()
	if n.Is(LinearPlacements...) {
		return Chain{Linear: n}
	}
	if !n.Is("IFCLOCALPLACEMENT") {
		n.Unusable("a placement")
		return chain
	}
	outer := n.Maybe(schema.PlacementRelTo)
	chain = r.Chain(outer)
	if r.graph.OK() && outer.Is("IFCLOCALPLACEMENT") { // only those that others hang on are worth keeping
		r.chains[outer.ID] = chain
	}
	own := n.Maybe(schema.RelativePlacement).Frame()
	if *own != graph.Identity {
		chain.Frame = own.Within(chain.Frame)
	}
	return chain
}

// Absolute returns the frame of an object placement in the file's local coordinates.
func (r *Reader) Absolute(n graph.Node) *alignment.Frame {
	chain := r.Chain(n)
	if !chain.Linear.Exists() || !r.graph.Descend(chain.Linear) {
		return chain.Frame
	}
	defer r.graph.Ascend()
	at := r.Linear(chain.Linear)
	return chain.Frame.Within(r.FrameOf(at)).Within(r.Absolute(at.RelativeTo))
}

// FrameOf returns the frame of a linear placement in the coordinates of its curve, or nil after a fault.
func (r *Reader) FrameOf(at Linear) *alignment.Frame {
	along := r.slopeOf(at.Along)
	if along == nil {
		return nil
	}
	return at.Turn.Within(along.track.Frame(at.Position))
}

// Linear is an IfcLinearPlacement of any generation.
type Linear struct {
	alignment.Position
	Along      graph.Node       // the curve
	RelativeTo graph.Node       // an object placement, or absent
	Turn       *alignment.Frame // the object's axes within the frame on the curve
	Copy       graph.Node       // the CartesianPosition, or absent

	stated measure // the DistanceAlong
	// IsSloping says that it was measured along the slope, and MaySlope that the file does not say.
	IsSloping, MaySlope bool
	// Doubt is set for a parameter that an exporter may have meant as a plain length, which would be another place.
	Doubt *Doubt
}

// Doubt describes a parameter as a plain length.
type Doubt struct {
	Distance float64
	// IsProof says that only as a length does it lie on its curve.
	IsProof bool
	// IsUsual says that the curve is of a kind on which exporters do write lengths.
	IsUsual bool
}

// Linear reads a linear placement. Exporters mix the orders of its attributes, so its parts are told by their types.
func (r *Reader) Linear(n graph.Node) (at Linear) {
	for _, part := range n.Referred() {
		switch part.Type {
		case "IFCALIGNMENT2DCANT", "IFCALIGNMENTCANT":
		case "IFCLOCALPLACEMENT", "IFCLINEARPLACEMENT", "IFCLINEARPLACEMENTWITHINCLINATION", "IFCLINEARSPANPLACEMENT":
			at.RelativeTo = part
		case "IFCAXIS2PLACEMENT3D":
			at.Copy = part
		case "IFCAXIS2PLACEMENTLINEAR":
			r.readAxes(part, &at)
		case "IFCORIENTATIONEXPRESSION":
			up := part.Direction(schema.VerticalAxisDirection, graph.ZAxis)
			left := part.Direction(schema.LateralAxisDirection, graph.YAxis)
			at.Turn = graph.Axes(alignment.Vector{}, up, left.Cross(up))
		case "IFCDISTANCEEXPRESSION", "IFCPOINTBYDISTANCEEXPRESSION":
			r.readExpression(part, &at)
		default:
			at.Along = part
		}
	}
	if !at.Along.Exists() {
		n.Fail("names no curve to measure along")
		at.Along = n.Maybe(schema.BasisCurve) // absent, but of this file
	}
	r.resolve(&at)
	if n.Is("IFCLINEARPLACEMENTWITHINCLINATION") {
		at.Basis = alignment.OnCant
	}
	return at
}

// readAxes reads an IfcAxis2PlacementLinear.
func (r *Reader) readAxes(n graph.Node, at *Linear) {
	at.Turn = n.Turned(alignment.Vector{})
	r.readExpression(n.Ref(schema.Location), at)
}

// readExpression reads a distance along a curve, and the offsets from there.
func (r *Reader) readExpression(n graph.Node, at *Linear) {
	if !n.Has(schema.DistanceAlong) {
		n.Unusable("a distance along a curve")
	}
	at.Distance = n.Metres(schema.DistanceAlong)
	at.Lateral = n.MetresOrZero(schema.OffsetLateral)
	at.Vertical = n.MetresOrZero(schema.OffsetVertical)
	at.Longitudinal = n.MetresOrZero(schema.OffsetLongitudinal)
	largest := max(math.Abs(at.Distance), math.Abs(at.Lateral), math.Abs(at.Vertical), math.Abs(at.Longitudinal))
	if !(largest <= 1e9) {
		n.Fail("has a distance or an offset beyond the limit of 1e9 m")
	}
	// The older expression measures its vertical offset straight up, the newer one at right angles to the curve.
	at.Plumb = n.Is("IFCDISTANCEEXPRESSION")
	at.stated = measureOf(n, schema.DistanceAlong)
	at.IsSloping = n.IsFalse(schema.AlongHorizontal)
	at.MaySlope = n.Has(schema.AlongHorizontal) && !n.IsTrue(schema.AlongHorizontal) && !at.IsSloping
	if n.Refers(schema.BasisCurve) {
		at.Along = n.Maybe(schema.BasisCurve)
	}
}

// resolve turns the stated distance into one in plan, once the curve is known.
func (r *Reader) resolve(at *Linear) {
	at.Basis = basisOf(at.Along)
	switch {
	case !r.graph.OK():
	case at.IsSloping:
		at.Distance = r.InPlan(at.Along, at.Distance)
	case at.stated.isParameter && !r.ParametersAreLengths:
		const same = 0.001
		plain := at.Distance
		ruler := r.rulerOf(at.Along)
		at.Distance = ruler.distance(at.stated.value)
		if math.Abs(at.Distance-plain) > same {
			isOn := func(d float64) bool { return d > -same && d < ruler.length*(1+same) }
			// Where lengths are not usual, a parameter a little beyond the end is only a product beyond the end.
			isOff := !isOn(at.Distance) && (ruler.isDisputed || at.Distance > 2*ruler.length)
			at.Doubt = &Doubt{Distance: plain, IsProof: isOn(plain) && isOff, IsUsual: ruler.isDisputed}
		}
	}
}

func basisOf(curve graph.Node) alignment.Basis {
	switch curve.Type {
	case "IFCSEGMENTEDREFERENCECURVE", "IFCLINEARAXISWITHINCLINATION":
		return alignment.OnCant
	case "IFCCOMPOSITECURVE":
		return alignment.OnPlan
	}
	return alignment.OnProfile
}
