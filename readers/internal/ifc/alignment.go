package ifc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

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
	curve := m.none()
	fault := m.attempt(func() { curve = m.mainCurve(n, p.axis) })
	d.curve = curve.ID
	switch {
	case d.Plan != nil:
		d.fromLayouts = true
	case parent != nil && (p.profile.exists() || p.cant.exists() || !curve.exists() && fault == nil):
		d.Plan, d.StartStation, d.fromLayouts, d.lender = slices.Clone(parent.Plan), parent.StartStation, parent.fromLayouts, parent
		m.spend(len(d.Plan) * segmentBytes)
	case fault != nil:
		m.fault = cmp.Or(m.fault, fault)
	case curve.exists():
		m.adoptCurve(d, m.curve(curve))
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
	for _, child := range n.all(m.children[n.ID]) {
		m.addPart(&p, child)
	}
	return p
}

// addPart notes a layout or a referent. It reports whether n was one.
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
	case "IFCREFERENT":
		p.referents = append(p.referents, n.ID)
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

// representedCurves returns the items of a product's Axis and FootPrint representations.
func (m *mapper) representedCurves(product node) (items []node) {
	for _, representation := range product.maybe(representationAttribute).refs(2) {
		if name := strings.ToLower(representation.text(1)); name == "axis" || name == "footprint" {
			items = append(items, representation.refs(3)...)
		}
	}
	return items
}

// mainCurve returns the curve that says most about an alignment.
func (m *mapper) mainCurve(n, axis node) node {
	rank := func(curve node) int {
		switch curve.Type {
		case "IFCSEGMENTEDREFERENCECURVE":
			return 4
		case "IFCGRADIENTCURVE":
			return 3
		case "":
			return 0
		}
		if isPolyline := curve.is("IFCPOLYLINE", "IFCINDEXEDPOLYCURVE"); isPolyline && m.hasHeights(curve) || curve.is("IFCOFFSETCURVEBYDISTANCES") {
			return 2
		}
		return 1
	}
	if axis.exists() && rank(axis) > 2 {
		return axis
	}
	return slices.MaxFunc(append([]node{axis}, m.representedCurves(n)...), func(a, b node) int { return rank(a) - rank(b) })
}

func (m *mapper) adoptCurve(d *draft, curve *alignment.Alignment) {
	d.Plan, d.Tag = curve.Plan, cmp.Or(d.Tag, curve.Tag)
	if d.Profile == nil {
		d.Profile = curve.Profile
	}
	if d.Cant == nil {
		d.Cant, d.RailHeadDistance = curve.Cant, curve.RailHeadDistance
	}
}

// restate keeps the curve for comparison with the layouts. A polyline is a sketch or a placeholder, and is left out.
func (m *mapper) restate(d *draft, curve node) {
	if curve.is("IFCCOMPOSITECURVE", "IFCGRADIENTCURVE", "IFCSEGMENTEDREFERENCECURVE") {
		if restated := m.curve(curve); m.ok() {
			d.Restated = restated
		}
	}
}

// claimCurves notes the curves along which things may be placed on this alignment. A base curve that several
// alignments share goes to the first, which is the parent.
func (m *mapper) claimCurves(d *draft, main node, p parts) {
	claim := func(curves ...node) {
		for _, curve := range curves {
			for depth := 0; curve.exists() && m.hosts[curve.ID] == nil && depth < maxDepth; depth++ {
				if m.hosts[curve.ID] = d; curve.is("IFCOFFSETCURVEBYDISTANCES") {
					break
				}
				curve = baseOf(curve)
			}
		}
	}
	claim(main, p.axis)
	for _, product := range []node{d.node, p.plan, p.profile, p.cant} {
		if product.count() >= productAttributes {
			claim(m.representedCurves(product)...)
		}
	}
}

// linkVienneseBends gives each Viennese bend the change of bank over it. Alignments that share a plan share its shape,
// so one without cant takes that of a relative.
func (m *mapper) linkVienneseBends() {
	canted := map[*draft]*draft{} // by the owner of the plan
	for _, d := range m.drafts {
		if owner := cmp.Or(d.lender, d); len(d.Cant) > 0 && (canted[owner] == nil || d == owner) {
			canted[owner] = d
		}
	}
	isBend := func(s alignment.PlanSegment) bool { return s.Kind == alignment.Viennese && s.GravityHeight != 0 }
	for _, d := range m.drafts {
		source := canted[cmp.Or(d.lender, d)]
		if len(d.Cant) > 0 {
			source = d
		}
		if source == nil || !slices.ContainsFunc(d.Plan, isBend) {
			continue
		}
		track, err := alignment.NewTrack(&alignment.Alignment{Plan: d.Plan, Cant: source.Cant, RailHeadDistance: source.RailHeadDistance})
		if err != nil {
			continue // it is reported when the alignment is drawn
		}
		distance := 0.0
		for i, s := range d.Plan {
			if isBend(s) {
				// A hair inside the bend, where its cant is still flat, in case the two layouts are rounded apart.
				inset := min(0.001, s.Length/1000)
				d.Plan[i].BankChange = math.Sin(track.Section(distance+s.Length-inset).Bank) - math.Sin(track.Section(distance+inset).Bank)
			}
			distance += max(s.Length, 0)
		}
	}
}
