// Package layout maps the design parameters of every IFC generation to a plan, a profile and cant. It reads them
// literally; the package repair weighs other readings.
package layout

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// Reader reads the layouts of one file.
type Reader struct {
	Graph            *graph.Graph
	RailHeadDistance float64 // for cant that states none
	// Holders, if not nil, gains for the design parameters of each segment the IfcAlignmentSegment that has them.
	Holders map[int64]int64
}

// Read gives an alignment the layouts of its parts, and the start station that its plan states. It reports whether
// the end gradients of the profile had to be derived from radii.
func (r Reader) Read(p Parts, a *alignment.Alignment) (byRadius bool) {
	a.StartStation = p.Plan.MetresOrZero(schema.StartDistAlong)
	a.Plan = r.plan(r.segmentsOf(p.Plan), a.Entity)
	a.Profile, byRadius = r.profile(r.segmentsOf(p.Profile), a.Entity)
	a.Cant = r.cant(r.segmentsOf(p.Cant), a.Entity)
	a.RailHeadDistance = p.Cant.MetresOrZero(schema.RailHeadDistance)
	if a.RailHeadDistance == 0 && a.Cant != nil {
		a.RailHeadDistance = r.RailHeadDistance
		const format = "the cant layout has no RailHeadDistance, so %g m is used; set it with --rail-head-distance"
		r.Graph.Report(finding.CantRange.On(a.Entity, p.Cant.ID, fmt.Sprintf(format, a.RailHeadDistance)))
	}
	return byRadius
}

// segmentsOf returns the design parameters of a layout's segments. They are listed in an attribute up to RC2, and
// nested from RC3 on.
func (r Reader) segmentsOf(layout graph.Node) []graph.Node {
	ids := layout.Targets(schema.Segments)
	if len(ids) == 0 {
		_, ids = r.Graph.Children(layout.ID)
	}
	if !r.Graph.SpendSegments(len(ids)) {
		return nil
	}
	listed := layout.FollowAll(ids)
	segments := listed[:0]
	for _, segment := range listed {
		if segment.Is("IFCALIGNMENTSEGMENT") {
			if r.Holders != nil {
				r.Holders[segment.Target(schema.DesignParameters)] = segment.ID
			}
			segment = segment.Ref(schema.DesignParameters)
		}
		if strings.HasPrefix(segment.Type, "IFCALIGNMENT") { // other things may be nested there too
			segments = append(segments, segment)
		}
	}
	return segments
}

// readSegment runs the reading of one segment of the alignment owner, and reports whether that succeeded. A fault in a
// segment of no length costs only that one.
func (r Reader) readSegment(n graph.Node, owner int64, read func()) bool {
	fault := r.Graph.Attempt(read)
	switch {
	case fault == nil:
		return true
	case hasNoLength(n):
		r.Graph.ReportFault(alignment.Warning, owner, "a segment of no length was skipped", fault)
	default:
		r.Graph.Raise(fault)
	}
	return false
}

func hasNoLength(n graph.Node) bool {
	isZero := func(a schema.Attribute) bool { return n.Value(a).Kind() == step.Number && n.Value(a).Number() == 0 }
	return isZero(schema.SegmentLength) || isZero(schema.HorizontalLength)
}

// remark reports something about a segment of the alignment owner. The message is the rest of a sentence about it.
func (r Reader) remark(kind *finding.Kind, owner int64, n graph.Node, message string) {
	r.Graph.Report(kind.On(owner, n.ID, fmt.Sprintf("segment #%d %s", n.ID, message)))
}

// noticeable is the least that a contradiction within a segment must move the line, in metres, to be reported.
const noticeable = 0.01

// transitions maps the names of the shapes that plan and cant share, in all their spellings.
var transitions = map[string]alignment.Kind{
	"CLOTHOID": alignment.Clothoid, "CLOTHOIDCURVE": alignment.Clothoid, "LINEARTRANSITION": alignment.Clothoid,
	"BLOSSCURVE": alignment.Bloss, "COSINECURVE": alignment.Cosine, "SINECURVE": alignment.Sine,
	"HELMERTCURVE": alignment.Helmert, "BIQUADRATICPARABOLA": alignment.Helmert, "VIENNESEBEND": alignment.Viennese,
}

// kindOf looks a segment's type up in some tables of names.
func kindOf(n graph.Node, a schema.Attribute, tables ...map[string]alignment.Kind) alignment.Kind {
	name := n.Text(a)
	for _, kinds := range tables {
		if kind, ok := kinds[name]; ok {
			return kind
		}
	}
	n.Fail(fmt.Sprintf("has the segment type %q, whose geometry IFC does not define", name))
	return ""
}

// headerOf reads what the segments of all layouts share, but for their kind and length.
func headerOf(n graph.Node) alignment.Segment {
	s := alignment.Segment{Entity: n.ID, StartTag: n.Text(schema.StartTag), EndTag: n.Text(schema.EndTag)}
	if n.IsTrue(schema.TangentialContinuity) {
		s.Joint = alignment.Tangential
	} else if n.IsFalse(schema.TangentialContinuity) {
		s.Joint = alignment.Angled
	}
	return s
}

// lengthOf reads a segment's length, which may be negative only by rounding.
func lengthOf(n graph.Node, a schema.Attribute) float64 {
	const rounding = 0.1
	length := n.Metres(a)
	if length < -rounding {
		n.Fail(fmt.Sprintf("has a negative %s, %g m", a, length))
	}
	return length
}

// sided returns the curvature that an unsigned radius has with the flag that makes it turn anticlockwise.
func (r Reader) sided(n graph.Node, radius, isCCW schema.Attribute) float64 {
	curvature := r.Graph.Curvature(math.Abs(n.NumberOr(radius, 0)))
	if n.IsTrue(isCCW) {
		return curvature
	}
	return -curvature
}

// byDistance orders segments, with the one that only states the end last. Those of a profile and of cant state their
// own distances, so their order in the list carries nothing.
func byDistance(a, b, lengthA, lengthB float64) int {
	if lengthA == 0 || lengthB == 0 {
		return cmp.Compare(lengthB, lengthA)
	}
	return cmp.Compare(a, b)
}

type segment interface {
	alignment.PlanSegment | alignment.ProfileSegment | alignment.CantSegment
}

// trim removes segments of no or slightly negative length, but for a last one, which states the end.
func trim[S segment](segments []S, length func(*S) *float64) []S {
	kept := segments[:0]
	for i := range segments {
		own := length(&segments[i])
		statesTheEnd := i == len(segments)-1 && len(kept) > 0
		if *own > 0 || statesTheEnd {
			*own = max(*own, 0)
			kept = append(kept, segments[i])
		}
	}
	if len(kept) == 0 {
		return nil
	}
	return kept
}

// TrimPlan removes, in place, the segments of no length but a last one.
func TrimPlan(plan []alignment.PlanSegment) []alignment.PlanSegment {
	return trim(plan, func(s *alignment.PlanSegment) *float64 { return &s.Length })
}

// TrimProfile is like TrimPlan.
func TrimProfile(profile []alignment.ProfileSegment) []alignment.ProfileSegment {
	return trim(profile, func(s *alignment.ProfileSegment) *float64 { return &s.Length })
}

// TrimCant is like TrimPlan.
func TrimCant(cant []alignment.CantSegment) []alignment.CantSegment {
	return trim(cant, func(s *alignment.CantSegment) *float64 { return &s.Length })
}

// Length returns the length of a plan.
func Length(plan []alignment.PlanSegment) (length float64) {
	for _, s := range plan {
		length += s.Length
	}
	return length
}
