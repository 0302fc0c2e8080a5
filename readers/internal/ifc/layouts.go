package ifc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/step"
)

// transitions maps the names of the shapes that plan and cant share, in all their spellings.
var transitions = map[string]alignment.Kind{
	"CLOTHOID": alignment.Clothoid, "CLOTHOIDCURVE": alignment.Clothoid, "LINEARTRANSITION": alignment.Clothoid,
	"BLOSSCURVE": alignment.Bloss, "COSINECURVE": alignment.Cosine, "SINECURVE": alignment.Sine,
	"HELMERTCURVE": alignment.Helmert, "BIQUADRATICPARABOLA": alignment.Helmert, "VIENNESEBEND": alignment.Viennese,
}

// kind looks a segment's type up in its layout's own names, and then in shared ones.
func (n node) kind(i int, names ...map[string]alignment.Kind) alignment.Kind {
	for _, kinds := range names {
		if kind, ok := kinds[n.text(i)]; ok {
			return kind
		}
	}
	n.fail(fmt.Sprintf("has the segment type %q, whose geometry IFC does not define", n.text(i)))
	return ""
}

// header reads the tags, which begin at attribute i.
func (n node) header(i int) alignment.Segment {
	s := alignment.Segment{Entity: n.ID, StartTag: n.text(i), EndTag: n.text(i + 1)}
	if i > 0 { // the older generation has TangentialContinuity before them
		if tangential, known := n.flag(0); tangential {
			s.Joint = alignment.Tangential
		} else if known {
			s.Joint = alignment.Angled
		}
	}
	return s
}

// segmentsOf returns the design parameters of a layout's segments. They are listed in an attribute up to RC2, and nested
// from RC3 on.
func (m *mapper) segmentsOf(layout node) []node {
	ids := m.sortOutReferents(layout.ID, new([]int64))
	for i, v := range layout.Attributes().All() {
		if v.Len() > 0 {
			ids = layout.ids(i)
		}
	}
	if !m.spend(len(ids) * segmentBytes) {
		return nil
	}
	segments := make([]node, 0, len(ids))
	for _, segment := range layout.all(ids) {
		if segment.is("IFCALIGNMENTSEGMENT") {
			segment = segment.ref(productAttributes, "DesignParameters")
		}
		if strings.HasPrefix(segment.Type, "IFCALIGNMENT") { // other things may be nested there too
			segments = append(segments, segment)
		}
	}
	return segments
}

// layoutNumber returns the one number that a layout may have: StartDistAlong or RailHeadDistance.
func layoutNumber(layout node) (float64, bool) {
	for _, v := range layout.Attributes().All() {
		if v = v.Plain(); v.Kind() == step.Number {
			return v.Number(), true
		}
	}
	return 0, false
}

func (m *mapper) readLayouts(d *draft, p parts) {
	start, _ := layoutNumber(p.plan)
	d.StartStation = m.metres(start)
	plan, profile, cant := m.segmentsOf(p.plan), m.segmentsOf(p.profile), m.segmentsOf(p.cant)
	d.Plan, d.Profile, d.Cant = slices.Grow(d.Plan, len(plan)), slices.Grow(d.Profile, len(profile)), slices.Grow(d.Cant, len(cant))
	for _, n := range plan {
		var segment alignment.PlanSegment
		switch fault := m.attempt(func() { segment = m.planSegment(n) }); {
		case fault == nil:
			d.Plan = append(d.Plan, segment)
		case n.is("IFCALIGNMENTHORIZONTALSEGMENT") && n.At(6).Kind() == step.Number && n.At(6).Number() == 0:
			m.reportFault(alignment.Warning, d.Entity, "a segment of no length was skipped", fault)
		default:
			m.fault = cmp.Or(m.fault, fault)
		}
	}
	d.Plan = dropEmpty(d.Plan, planHeader)

	for _, n := range profile {
		segment, byRadius := m.profileSegment(n, d.Profile)
		d.Profile, d.ByRadius = append(d.Profile, segment), d.ByRadius || byRadius
	}
	d.Profile = dropEmpty(d.Profile, profileHeader)

	for _, n := range cant {
		d.Cant = append(d.Cant, m.cantSegment(n))
	}
	d.Cant = dropEmpty(d.Cant, cantHeader)
	if width, stated := layoutNumber(p.cant); stated && width != 0 {
		d.RailHeadDistance = m.metres(width)
	} else if d.Cant != nil {
		d.RailHeadDistance = m.RailHeadDistance
		m.report(alignment.Warning, "cant-range", d.Entity, p.cant.ID,
			fmt.Sprintf("the cant layout has no RailHeadDistance, so %g m is used; set it with --rail-head-distance", d.RailHeadDistance))
	}
	// Segments state their own distances, so their order in the list carries nothing.
	slices.SortStableFunc(d.Profile, func(a, b alignment.ProfileSegment) int { return byDistance(a.Distance, b.Distance, a.Length, b.Length) })
	slices.SortStableFunc(d.Cant, func(a, b alignment.CantSegment) int { return byDistance(a.Distance, b.Distance, a.Length, b.Length) })
}

// byDistance orders segments, with the one that only states the end last.
func byDistance(a, b, lengthA, lengthB float64) int {
	if lengthA == 0 || lengthB == 0 {
		return cmp.Compare(lengthB, lengthA)
	}
	return cmp.Compare(a, b)
}

func planHeader(s *alignment.PlanSegment) *alignment.Segment       { return &s.Segment }
func profileHeader(s *alignment.ProfileSegment) *alignment.Segment { return &s.Segment }
func cantHeader(s *alignment.CantSegment) *alignment.Segment       { return &s.Segment }

// dropEmpty removes segments of no or slightly negative length, but for a last one, which states the end.
func dropEmpty[S alignment.PlanSegment | alignment.ProfileSegment | alignment.CantSegment](segments []S, common func(*S) *alignment.Segment) []S {
	kept := segments[:0]
	for i := range segments {
		if s := common(&segments[i]); s.Length > 0 || i == len(segments)-1 && len(kept) > 0 {
			s.Length = max(s.Length, 0)
			kept = append(kept, segments[i])
		}
	}
	if len(kept) == 0 {
		return nil
	}
	return kept
}

// length reads a segment's length, which may be negative only by rounding.
func (m *mapper) length(n node, i int, name string) float64 {
	length := m.metres(n.number(i, name))
	if length < -0.1 {
		n.fail(fmt.Sprintf("has a negative %s, %g m", name, length))
	}
	return length
}

var planKinds = map[string]alignment.Kind{
	"LINE": alignment.Line, "CIRCULARARC": alignment.Arc,
	"CUBIC": alignment.Cubic, "CUBICPARABOLA": alignment.Cubic, "CUBICSPIRAL": alignment.CubicSpiral,
}

func (m *mapper) planSegment(n node) (s alignment.PlanSegment) {
	switch n.Type {
	case "IFCALIGNMENTHORIZONTALSEGMENT":
		s.Segment = n.header(0)
		m.start(&s, n, 2)
		s.StartCurvature, s.EndCurvature = m.curvature(n.numberOr(4, 0)), m.curvature(n.numberOr(5, 0))
		s.Length, s.GravityHeight = m.length(n, 6, "SegmentLength"), m.metres(n.numberOr(7, 0))
		switch s.Kind = n.kind(8, planKinds, transitions); s.Kind {
		case alignment.Line:
			s.StartCurvature, s.EndCurvature = 0, 0
		case alignment.Arc:
			s.StartCurvature = cmp.Or(s.StartCurvature, s.EndCurvature)
			s.EndCurvature = s.StartCurvature
		}
	case "IFCALIGNMENT2DHORIZONTALSEGMENT":
		s = m.curveSegment2D(n.ref(3, "CurveGeometry"), n.header(1))
	default:
		n.unusable("a horizontal segment")
	}
	return s
}

// start reads StartPoint and StartDirection, which begin at attribute i.
func (m *mapper) start(s *alignment.PlanSegment, n node, i int) {
	point := m.point(n.ref(i, "StartPoint"))
	s.X, s.Y, s.Heading = point.X, point.Y, n.number(i+1, "StartDirection")*m.angle
}

// sided reads an unsigned radius and the flag that makes it turn anticlockwise.
func (m *mapper) sided(n node, radius, isCCW int) float64 {
	if n.isTrue(isCCW) {
		return m.curvature(math.Abs(n.numberOr(radius, 0)))
	}
	return -m.curvature(math.Abs(n.numberOr(radius, 0)))
}

// curveSegment2D reads the geometry of a horizontal segment up to RC1.
func (m *mapper) curveSegment2D(n node, header alignment.Segment) alignment.PlanSegment {
	s := alignment.PlanSegment{Segment: header}
	m.start(&s, n, 0)
	s.Length = m.length(n, 2, "SegmentLength")
	switch n.Type {
	case "IFCLINESEGMENT2D":
		s.Kind = alignment.Line
	case "IFCCIRCULARARCSEGMENT2D":
		n.number(3, "Radius")
		s.Kind, s.StartCurvature, s.EndCurvature = alignment.Arc, m.sided(n, 3, 4), m.sided(n, 3, 4)
	case "IFCTRANSITIONCURVESEGMENT2D":
		s.Kind, s.StartCurvature, s.EndCurvature = n.kind(7, planKinds, transitions), m.sided(n, 3, 5), m.sided(n, 4, 6)
	case "IFCCLOTHOIDALARCSEGMENT2D":
		constant := m.metres(n.number(6, "ClothoidConstant"))
		change := s.Length / (constant * constant)
		if n.isTrue(4) != n.isTrue(5) { // IsCCW and IsEntry
			change = -change
		}
		s.Kind, s.StartCurvature = alignment.Clothoid, m.sided(n, 3, 4)
		s.EndCurvature = s.StartCurvature + change
	default:
		n.unusable("the geometry of a horizontal segment")
	}
	return s
}

var cantKinds = map[string]alignment.Kind{"CONSTANTCANT": alignment.Constant, "CUBICPARABOLA": alignment.Linear}

func (m *mapper) cantSegment(n node) (s alignment.CantSegment) {
	i := 2
	switch n.Type {
	case "IFCALIGNMENTCANTSEGMENT":
		s.Segment = n.header(0)
		s.Kind = n.kind(n.count()-1, cantKinds, transitions) // RC2 and RC3 have a SmoothingLength before it
	case "IFCALIGNMENT2DCANTSEGLINE", "IFCALIGNMENT2DCANTSEGMENT":
		s.Segment, i = n.header(1), 3
	case "IFCALIGNMENT2DCANTSEGTRANSITION":
		s.Segment, i = n.header(1), 3
		s.Kind = n.kind(13, cantKinds, transitions)
	default:
		n.unusable("a cant segment")
	}
	s.Distance, s.Length = m.metres(n.number(i, "StartDistAlong")), m.length(n, i+1, "HorizontalLength")
	left, right := n.number(i+2, "StartCantLeft"), n.number(i+4, "StartCantRight")
	s.StartLeft, s.EndLeft = m.metres(left), m.metres(n.numberOr(i+3, left))
	s.StartRight, s.EndRight = m.metres(right), m.metres(n.numberOr(i+5, right))
	switch {
	case s.Kind == "":
		s.Kind = rampOrConstant(s)
	case s.Kind == alignment.Clothoid:
		s.Kind = alignment.Linear
	}
	return s
}

func rampOrConstant(s alignment.CantSegment) alignment.Kind {
	if s.StartLeft == s.EndLeft && s.StartRight == s.EndRight {
		return alignment.Constant
	}
	return alignment.Linear
}
