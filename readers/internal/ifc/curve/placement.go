package curve

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
	"github.com/chainage/chainage/readers/internal/schema"
)

// LinearPlacements are the types of a placement along a curve.
var LinearPlacements = []string{"IFCLINEARPLACEMENT", "IFCLINEARPLACEMENTWITHINCLINATION"}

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
	return chain.Frame.Within(r.frameOf(at)).Within(r.Absolute(at.RelativeTo))
}

// frameOf returns the frame of a linear placement in the coordinates of its curve.
func (r *Reader) frameOf(at Linear) *alignment.Frame {
	track, err := alignment.NewTrack(r.Read(at.Along))
	if err != nil {
		at.Along.Fail("cannot carry a placement: " + err.Error())
		return nil
	}
	return at.Turn.Within(track.Frame(at.Position))
}

// Linear is an IfcLinearPlacement of any generation.
type Linear struct {
	alignment.Position
	Along      graph.Node       // the curve
	RelativeTo graph.Node       // an object placement, or absent
	Turn       *alignment.Frame // the object's axes within the frame on the curve
	Copy       graph.Node       // the CartesianPosition, or absent
}

// Linear reads a linear placement. Exporters mix the orders of its attributes, so its parts are told by their types.
func (r *Reader) Linear(n graph.Node) (at Linear) {
	for _, part := range n.Referred() {
		switch part.Type {
		case "IFCALIGNMENT2DCANT", "IFCALIGNMENTCANT":
		case "IFCLOCALPLACEMENT", "IFCLINEARPLACEMENT", "IFCLINEARPLACEMENTWITHINCLINATION":
			at.RelativeTo = part
		case "IFCAXIS2PLACEMENT3D":
			at.Copy = part
		case "IFCAXIS2PLACEMENTLINEAR":
			at.Turn = part.Turned(alignment.Vector{})
			r.readExpression(part.Ref(schema.Location), &at)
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
	at.Basis = basisOf(at.Along)
	if n.Is("IFCLINEARPLACEMENTWITHINCLINATION") {
		at.Basis = alignment.OnCant
	}
	return at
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
	if !n.Refers(schema.BasisCurve) {
		return
	}
	at.Along = n.Maybe(schema.BasisCurve)
	along := measureOf(n, schema.DistanceAlong)
	if along.isParameter && at.Along.Is("IFCPOLYLINE") { // which counts the edges
		plan := r.Read(at.Along).Plan
		if whole := int(min(max(along.value, 0), float64(len(plan)-1))); whole >= 0 {
			at.Distance = layout.Length(plan[:whole]) + (along.value-float64(whole))*plan[whole].Length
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
