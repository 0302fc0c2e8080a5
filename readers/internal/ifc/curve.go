package ifc

import (
	"cmp"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// curve maps a curve of any kind to the layouts of an alignment. Results are shared, and must not be modified.
func (m *mapper) curve(n node) *alignment.Alignment {
	if known := m.curves[n.ID]; known != nil {
		return known
	}
	a := &alignment.Alignment{}
	if !m.descend(n) {
		return a
	}
	defer m.ascend()
	switch n.Type {
	case "IFCGRADIENTCURVE":
		segments, base, end := layered(n)
		a.Plan = m.curve(base).Plan
		a.Profile = m.gradientSegments(segments, end, a.Plan)
	case "IFCSEGMENTEDREFERENCECURVE":
		segments, base, end := layered(n)
		*a = *m.curve(base)
		a.RailHeadDistance = m.RailHeadDistance
		a.Cant = m.referenceSegments(segments, end, a.RailHeadDistance)
	case "IFCALIGNMENTCURVE", "IFCLINEARAXISWITHINCLINATION":
		p := parts{plan: m.none(), profile: m.none(), cant: m.none()}
		m.addPart(&p, n)
		d := &draft{}
		d.Alignment, m.builtOnLayouts = a, true
		m.readLayouts(d, p)
	default:
		t := &tracer{mapper: m, out: a}
		t.trace(n)
		t.finish()
	}
	if m.ok() {
		m.curves[n.ID] = a
	}
	return a
}

// layered splits a curve that adds heights or cant to a base curve. RC2 has the base first.
func layered(n node) (segments []node, base, end node) {
	if n.isReference(0) {
		return n.refs(1), n.maybe(0), n.maybe(2)
	}
	return n.refs(0), n.ref(2, "BaseCurve"), n.maybe(3)
}

// baseOf returns the curve that another is built on, if any.
func baseOf(curve node) node {
	switch {
	case curve.is("IFCOFFSETCURVEBYDISTANCES", "IFCLINEARAXISWITHINCLINATION"):
		return curve.maybe(0)
	case !curve.is("IFCGRADIENTCURVE", "IFCSEGMENTEDREFERENCECURVE"):
		return curve.g.none()
	case curve.isReference(0):
		return curve.maybe(0)
	}
	return curve.maybe(2)
}

// A tracer strings the pieces of a curve together into a plan and, where they have heights, a profile.
type tracer struct {
	*mapper
	out    *alignment.Alignment
	length float64
}

func (t *tracer) add(s alignment.PlanSegment) {
	if t.spend(segmentBytes) {
		t.out.Plan, t.length = append(t.out.Plan, s), t.length+max(s.Length, 0)
	}
}

// addWithHeights adds a segment and the parabola through its heights at the start, the middle and the end.
func (t *tracer) addWithHeights(s alignment.PlanSegment, start, middle, end float64) {
	p := alignment.ProfileSegment{Segment: s.Segment, Distance: t.length, Height: start}
	p.Kind, p.StartGradient = alignment.Line, (end-start)/s.Length
	p.EndGradient = p.StartGradient
	if sag := (start+end)/2 - middle; math.Abs(sag) > 1e-9 {
		p.Kind, p.StartGradient, p.EndGradient = alignment.Parabola, p.StartGradient-4*sag/s.Length, p.StartGradient+4*sag/s.Length
	}
	if t.spend(segmentBytes) {
		t.out.Profile = append(t.out.Profile, p)
		t.add(s)
	}
}

func (t *tracer) finish() {
	t.out.Plan = dropEmpty(t.out.Plan, planHeader)
}

func (t *tracer) trace(n node) {
	if !t.descend(n) {
		return
	}
	defer t.ascend()
	switch n.Type {
	case "IFCCOMPOSITECURVE":
		joint := alignment.Unstated
		for _, segment := range n.refs(0) {
			first := len(t.out.Plan)
			if t.compositeSegment(segment); first < len(t.out.Plan) {
				t.out.Plan[first].Joint = cmp.Or(joint, t.out.Plan[first].Joint)
			}
			joint = jointAfter(segment)
		}
	case "IFCPOLYLINE":
		t.polyline(n)
	case "IFCINDEXEDPOLYCURVE":
		t.indexedPolyCurve(n)
	case "IFCTRIMMEDCURVE":
		t.trimmedCurve(n)
	case "IFCOFFSETCURVEBYDISTANCES":
		t.offsetCurve(n)
	case "IFCCURVESEGMENT":
		t.add(t.curveSegment(n).PlanSegment)
	case "IFCLINESEGMENT2D", "IFCCIRCULARARCSEGMENT2D", "IFCTRANSITIONCURVESEGMENT2D":
		t.add(t.curveSegment2D(n, alignment.Segment{Entity: n.ID}))
	default:
		n.unusable("the curve of an alignment")
	}
}

// jointAfter reads a segment's Transition, which speaks of the joint at its end.
func jointAfter(segment node) alignment.Joint {
	switch segment.text(0) {
	case "CONTSAMEGRADIENT", "CONTSAMEGRADIENTSAMECURVATURE":
		return alignment.Tangential
	}
	return alignment.Unstated
}

func (t *tracer) compositeSegment(n node) {
	if !n.is("IFCCOMPOSITECURVESEGMENT", "IFCREPARAMETRISEDCOMPOSITECURVESEGMENT") {
		t.trace(n)
		return
	}
	if !n.isFalse(1) { // SameSense
		t.trace(n.ref(2, "ParentCurve"))
		return
	}
	parent := t.curve(n.ref(2, "ParentCurve"))
	track, err := alignment.NewTrack(parent)
	if err != nil {
		n.fail("cannot be reversed: " + err.Error())
		return
	}
	breaks := smoothPieces(track)
	slices.Reverse(breaks)
	for i := 1; i < len(breaks); i++ {
		t.fit(n.ID, len(parent.Profile) > 0, along(track, breaks[i-1], breaks[i], func(d float64) alignment.Position {
			return alignment.Position{Distance: d, Basis: alignment.OnProfile}
		}))
	}
}
