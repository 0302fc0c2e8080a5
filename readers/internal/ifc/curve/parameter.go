package curve

import (
	"math"
	"sort"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
	"github.com/chainage/chainage/readers/internal/schema"
)

// A ruler relates a curve's parameter, which runs from 0 to span, to the distance in plan along it.
type ruler struct {
	span, length float64
	// at returns the distance at a share of the span. If it is nil, the distance grows evenly.
	at func(share float64) float64
	// isDisputed says that the curve has segments on which exporters count plain length instead.
	isDisputed bool
}

func (r ruler) distance(parameter float64) float64 {
	if !(r.span > 0) {
		return 0
	}
	share := parameter / r.span
	if r.at == nil || share < 0 || share > 1 {
		return share * r.length
	}
	return r.at(share)
}

// joined returns the ruler of some curves in a row, whose parameters add up.
func joined(pieces []ruler) (whole ruler) {
	parameters := make([]float64, len(pieces))
	distances := make([]float64, len(pieces))
	for i, piece := range pieces {
		parameters[i], distances[i] = whole.span, whole.length
		whole.span += piece.span
		whole.length += piece.length
		whole.isDisputed = whole.isDisputed || piece.isDisputed
	}
	span := whole.span
	whole.at = func(share float64) float64 {
		i := max(sort.SearchFloat64s(parameters, share*span)-1, 0)
		return distances[i] + pieces[i].distance(share*span-parameters[i])
	}
	return whole
}

// rulerOf returns the ruler of any curve.
func (r *Reader) rulerOf(n graph.Node) ruler {
	known, ok := r.rulers[n.ID]
	if ok || !r.graph.Descend(n) {
		return known
	}
	defer r.graph.Ascend()
	measured := r.measure(n)
	if r.graph.OK() {
		r.rulers[n.ID] = measured
	}
	return measured
}

func (r *Reader) measure(n graph.Node) ruler {
	switch n.Type {
	case "IFCGRADIENTCURVE", "IFCSEGMENTEDREFERENCECURVE":
		return r.rulerOf(BaseOf(n))
	case "IFCOFFSETCURVEBYDISTANCES":
		return r.measureOffset(n)
	case "IFCCOMPOSITECURVE":
		return r.measureComposite(n)
	case "IFCPOLYLINE", "IFCINDEXEDPOLYCURVE":
		return r.measureEdges(n)
	case "IFCCIRCLE":
		return r.measureConic(n, n)
	case "IFCTRIMMEDCURVE":
		return r.measureConic(n, n.Ref(schema.BasisCurve))
	}
	length := layout.Length(r.Read(n).Plan) // layouts have no parameter but their length
	return ruler{span: length / r.graph.Metre, length: length}
}

// measureConic measures a piece of a line, whose parameter counts its vector, or of a circle, where it is the angle.
func (r *Reader) measureConic(n, basis graph.Node) ruler {
	s := r.slopeOf(n)
	if s == nil {
		return ruler{}
	}
	step := magnitudeOf(basis) * r.graph.Metre
	if basis.Is("IFCCIRCLE") {
		step = basis.Metres(schema.Radius) * r.graph.Radian
	}
	return evenInSpace(s, s.length()/step)
}

// evenInSpace returns the ruler of a parameter that grows evenly along the slope.
func evenInSpace(s *slope, span float64) ruler {
	at := func(share float64) float64 { return s.inPlan(share * s.length()) }
	return ruler{span: span, length: s.track.Length(), at: at}
}

// measureEdges measures a polyline or an indexed curve, whose parameter counts its edges and arcs.
func (r *Reader) measureEdges(n graph.Node) ruler {
	var pieces []ruler
	r.eachEdge(n, func(e edge) {
		alone := &tracer{Reader: r, out: &alignment.Alignment{}}
		alone.addEdge(n.ID, e)
		piece := ruler{span: 1, length: alone.length}
		if len(alone.out.Plan) > 1 { // an arc that is not level
			if track, err := alignment.NewTrack(alone.out); err == nil {
				piece = evenInSpace(newSlope(track), 1)
			}
		}
		pieces = append(pieces, piece)
	})
	return joined(pieces)
}

func (r *Reader) measureComposite(n graph.Node) ruler {
	segments := n.Refs(schema.Segments)
	pieces := make([]ruler, len(segments))
	for i, segment := range segments {
		switch {
		case segment.Is("IFCCURVESEGMENT"):
			if c, ok := r.cutOrSkip(segment, after(segments, i)); ok {
				pieces[i] = r.measureCut(c, segment)
			}
		case segment.Has(schema.SameSense):
			pieces[i] = r.measurePiece(segment)
		default:
			pieces[i] = r.rulerOf(segment)
		}
	}
	return joined(pieces)
}

// measurePiece measures an IfcCompositeCurveSegment, which may reverse its parent and give it another span.
func (r *Reader) measurePiece(n graph.Node) ruler {
	parent := r.rulerOf(n.Ref(schema.ParentCurve))
	piece := parent
	piece.span = n.NumberOr(schema.ParamLength, parent.span)
	if n.IsFalse(schema.SameSense) {
		piece.at = func(share float64) float64 { return parent.length - parent.distance((1-share)*parent.span) }
	}
	return piece
}

// measureCut measures an IfcCurveSegment: by the parameter that it states, or else by that of its parent.
func (r *Reader) measureCut(c cut, n graph.Node) ruler {
	piece := ruler{span: c.Length / r.graph.Metre, length: c.Length}
	switch stated := measureOf(n, schema.SegmentLength); {
	case stated.isParameter:
		piece.span = math.Abs(stated.value)
	case c.Kind == alignment.Line:
		piece.span /= magnitudeOf(c.parent)
	case c.Kind == alignment.Arc:
		piece.span = c.Length * math.Abs(c.StartCurvature) / r.graph.Radian
	case c.Kind == alignment.Clothoid:
		piece.span = c.Length / metresPerParameter(c.parent)
	}
	if p := c.Polynomial; p != nil && c.length.isParameter {
		from := math.Copysign(1, c.length.value) * c.start.value // along the polynomial as it was mirrored
		span := piece.span
		piece.at = func(share float64) float64 { return p.ArcLength(from+share*span) - p.From }
	}
	piece.isDisputed = true
	return piece
}

// measureOffset measures an offset curve, which has the parameter of its basis.
func (r *Reader) measureOffset(n graph.Node) ruler {
	basis := n.Ref(schema.BasisCurve)
	base := r.rulerOf(basis)
	inner := r.slopeOf(basis)
	outer := r.slopeOf(n)
	stated := r.offsetsOf(n)
	if !r.graph.OK() {
		return ruler{}
	}
	at := func(share float64) float64 {
		point := inner.track.Frame(stated.at(base.distance(share * base.span))).Origin
		d, _ := outer.track.Nearest(point.X, point.Y)
		return d
	}
	return ruler{span: base.span, length: outer.track.Length(), at: at, isDisputed: base.isDisputed}
}
