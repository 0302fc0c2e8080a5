package layout

import (
	"fmt"

	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

// Parts are the entities that state an alignment's geometry, wherever its generation hangs them. Any may be absent.
type Parts struct {
	Plan, Profile, Cant graph.Node
	Axis                graph.Node // the curve in the attribute of that name
	Tag                 string
	Referents           []int64 // in list order
}

// PartsOf finds the parts of an IfcAlignment.
func (r Reader) PartsOf(alignment graph.Node) (p Parts) {
	for _, attribute := range []schema.Attribute{schema.Axis, schema.Horizontal, schema.Vertical} {
		part := alignment.Maybe(attribute)
		if part.Exists() && !r.add(&p, part) {
			p.Axis = part
		}
	}
	referents, others := r.Graph.Children(alignment.ID)
	p.Referents = referents
	for _, child := range alignment.FollowAll(others) {
		r.add(&p, child)
	}
	for _, layout := range []graph.Node{p.Plan, p.Profile, p.Cant} {
		referents, _ := r.Graph.Children(layout.ID)
		p.Referents = append(p.Referents, referents...)
	}
	return p
}

// PartsOfCurve finds the parts of an IfcAlignmentCurve or an IfcLinearAxisWithInclination.
func (r Reader) PartsOfCurve(curve graph.Node) (p Parts) {
	r.add(&p, curve)
	return p
}

// add notes a layout, or those that a curve is made of. It reports whether n was such a thing.
func (r Reader) add(p *Parts, n graph.Node) bool {
	switch n.Type {
	case "IFCALIGNMENTHORIZONTAL", "IFCALIGNMENT2DHORIZONTAL":
		r.fill(&p.Plan, n)
	case "IFCALIGNMENTVERTICAL", "IFCALIGNMENT2DVERTICAL":
		r.fill(&p.Profile, n)
	case "IFCALIGNMENTCANT", "IFCALIGNMENT2DCANT":
		r.fill(&p.Cant, n)
	case "IFCLINEARAXISWITHINCLINATION":
		if r.Graph.Descend(n) {
			r.add(p, n.Maybe(schema.Inclinating))
			r.add(p, n.Maybe(schema.Directrix))
			r.Graph.Ascend()
		}
	case "IFCALIGNMENTCURVE":
		r.addCurve(p, n)
	default:
		return false
	}
	return true
}

func (r Reader) fill(slot *graph.Node, layout graph.Node) {
	if !slot.Exists() {
		*slot = layout
	}
	if slot.ID != layout.ID {
		const format = "#%d is a second %s of its alignment, and only #%d is used; export it as a child alignment"
		message := fmt.Sprintf(format, layout.ID, graph.ClassName(layout.Type), slot.ID)
		r.Graph.Report(finding.ExtraLayout.On(r.Graph.Parent(layout.ID), layout.ID, message))
	}
}

// addCurve notes the layouts of an IfcAlignmentCurve, and the cant that RC1 ties to it from outside.
func (r Reader) addCurve(p *Parts, curve graph.Node) {
	if r.Graph.Descend(curve) {
		r.add(p, curve.Ref(schema.Horizontal))
		r.add(p, curve.Maybe(schema.Vertical))
		r.Graph.Ascend()
	}
	p.Axis = curve
	p.Tag = curve.Text(schema.Tag)
	ties := r.Graph.Mentioning("IFCLINEARAXISWITHINCLINATION", map[int64]bool{curve.ID: true})
	for _, tie := range curve.FollowAll(ties) {
		if tie.Target(schema.Directrix) == curve.ID && !p.Cant.Exists() {
			p.Cant = tie.Maybe(schema.Inclinating)
		}
	}
}
