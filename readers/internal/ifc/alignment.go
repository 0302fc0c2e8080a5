package ifc

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/repair"
)

// parts are the entities that state an alignment's geometry, wherever its generation hangs them.
type parts struct {
	plan, profile, cant node
	axis                node
	tag                 string
	referents           []int64
}

// alignment reads an IfcAlignment once, after its parent. It returns nil if there is no geometry to be had.
func (m *mapper) alignment(id int64, generation int) *draft {
	if d, seen := m.byID[id]; seen {
		return d
	}
	m.byID[id] = nil
	var parent *draft
	d := &draft{Draft: repair.Draft{Alignment: &alignment.Alignment{}}}
	if outer := m.parents[id]; outer != 0 && generation < maxDepth {
		if m.attempt(func() { d.node = m.node(outer) }) == nil && d.node.is("IFCALIGNMENT") {
			parent, d.Parent = m.alignment(outer, generation+1), outer
		}
	}
	fault := m.attempt(func() { m.readAlignment(d, m.node(id), parent) })
	switch {
	case fault != nil:
		m.out.Unread++
		m.reportFault(alignment.Error, id, fmt.Sprintf("alignment #%d was not read", id), fault)
	case len(d.Plan) == 0:
		m.report(alignment.Warning, "no-geometry", id, id,
			fmt.Sprintf("alignment #%d has neither a horizontal layout with segments nor a curve; export it with its geometry", id))
	default:
		m.byID[id], m.drafts = d, append(m.drafts, d)
	}
	return m.byID[id]
}

func (m *mapper) readAlignment(d *draft, n node, parent *draft) {
	d.node, d.Identity, d.Description = n, n.identity(), n.text(descriptionAttribute)
	d.Type = n.text(objectTypeAttribute)
	for i := productAttributes; i < n.count(); i++ {
		if kind := n.text(i); kind != "NOTDEFINED" {
			d.Type = cmp.Or(d.Type, kind)
		}
	}
	if d.Placement = m.absolute(n.maybe(placementAttribute)); !n.isReference(placementAttribute) && parent != nil {
		d.Placement = parent.Placement
	}

	p := m.partsOf(n)
	d.Tag, d.referents = p.tag, p.referents
	m.readLayouts(d, p)
	hasLength := func(s alignment.PlanSegment) bool { return s.Length > 0 }
	if !slices.ContainsFunc(d.Plan, hasLength) {
		d.Plan = nil
	}
	// Layouts win over curves, so a fault in the curves matters only where there are none.
	d.axis, d.curves, d.ownProfile, d.ownCant = p.axis, []node{m.none()}, d.Profile != nil, d.Cant != nil
	fault := m.attempt(func() { d.curves = m.mainCurves(n, p.axis) })
	curve := d.curves[0]
	switch {
	case d.Plan != nil:
		d.fromLayouts = true
	case parent != nil && (p.profile.exists() || p.cant.exists() || !curve.exists() && fault == nil):
		d.Plan, d.StartStation, d.fromLayouts, d.lender = slices.Clone(parent.Plan), parent.StartStation, parent.fromLayouts, parent
		if d.Placement = cmp.Or(d.Placement, parent.Placement); d.Profile == nil && d.Cant != nil { // cant lies on a profile
			d.Profile, d.ByRadius = slices.Clone(parent.Profile), parent.ByRadius
		}
		m.spend((len(d.Plan) + len(d.Profile)) * segmentBytes)
	case fault != nil:
		m.fault = cmp.Or(m.fault, fault)
	case curve.exists():
		m.adoptCurves(d)
	case d.Parent != 0 && (p.profile.exists() || p.cant.exists()):
		n.fail(fmt.Sprintf("borrows the horizontal layout of #%d, which has none that could be read", d.Parent))
	}
	if !m.ok() || !slices.ContainsFunc(d.Plan, hasLength) {
		d.Plan = nil
		return
	}
	if d.fromLayouts && fault == nil {
		fault = m.attempt(func() { m.restate(d, curve) })
	}
	if fault != nil {
		m.reportFault(alignment.Info, d.Entity, "the curve was not compared with the layouts", fault)
	}
	m.attempt(func() { m.claimCurves(d, curve, p) })
}

func (m *mapper) partsOf(n node) parts {
	p := parts{plan: m.none(), profile: m.none(), cant: m.none(), axis: m.none()}
	for i := productAttributes; i < n.count(); i++ {
		if part := n.maybe(i); part.exists() && !m.addPart(&p, part) {
			p.axis = part
		}
	}
	for _, child := range n.all(m.sortOutReferents(n.ID, &p.referents)) {
		m.addPart(&p, child)
	}
	for _, layout := range []node{p.plan, p.profile, p.cant} {
		m.sortOutReferents(layout.ID, &p.referents)
	}
	return p
}

// sortOutReferents adds an entity's referents to a list, and returns its other children. They are told apart without
// being parsed, so that a faulty referent costs only itself.
func (m *mapper) sortOutReferents(parent int64, referents *[]int64) (others []int64) {
	for _, child := range m.children[parent] {
		if contains(m.referents, child) {
			*referents = append(*referents, child)
		} else {
			others = append(others, child)
		}
	}
	return others
}

// addPart notes a layout. It reports whether n was one.
func (m *mapper) addPart(p *parts, n node) bool {
	first := func(slot *node) {
		if !slot.exists() {
			*slot = n
		} else if slot.ID != n.ID {
			m.report(alignment.Warning, "extra-layout", m.parents[n.ID], n.ID, fmt.Sprintf(
				"#%d is a second %s of its alignment, and only #%d is used; export it as a child alignment", n.ID, className(n.Type), slot.ID))
		}
	}
	switch n.Type {
	case "IFCALIGNMENTHORIZONTAL", "IFCALIGNMENT2DHORIZONTAL":
		first(&p.plan)
	case "IFCALIGNMENTVERTICAL", "IFCALIGNMENT2DVERTICAL":
		first(&p.profile)
	case "IFCALIGNMENTCANT", "IFCALIGNMENT2DCANT":
		first(&p.cant)
	case "IFCLINEARAXISWITHINCLINATION":
		if m.descend(n) {
			m.addPart(p, n.maybe(1))
			m.addPart(p, n.maybe(0))
			m.ascend()
		}
	case "IFCALIGNMENTCURVE":
		if m.descend(n) {
			m.addPart(p, n.ref(0, "Horizontal"))
			m.addPart(p, n.maybe(1))
			m.ascend()
		}
		p.axis, p.tag = n, n.text(2)
		inclinations, err := m.file.Mentioning("IFCLINEARAXISWITHINCLINATION", map[int64]bool{n.ID: true})
		if err != nil {
			m.abort(err)
		}
		for _, inclination := range n.all(inclinations) {
			if inclination.id(0) == n.ID && !p.cant.exists() {
				p.cant = inclination.maybe(1)
			}
		}
	default:
		return false
	}
	return true
}
