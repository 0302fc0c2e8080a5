package ifc

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/curve"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
	"github.com/chainage/chainage/readers/internal/repair"
	"github.com/chainage/chainage/readers/internal/schema"
)

// A draft is an alignment in the making.
type draft struct {
	repair.Draft
	node   graph.Node
	parts  layout.Parts
	curves []graph.Node // its richest curve, which may be absent, and the like items of the same representation

	// heights is a 3D polyline that is not its plan, from which it may take a profile.
	heights graph.Node

	hasPlanCurve        bool   // its own horizontal layout has a curve
	fromLayouts         bool   // its plan is not that of a curve
	ownProfile, ownCant bool   // it has these layouts
	lender              *draft // the parent whose plan it borrows

	track *alignment.Track
}

// planOwner returns the alignment whose plan this one has.
func (d *draft) planOwner() *draft { return cmp.Or(d.lender, d) }

// compiled returns the geometry as read so far, or nil if it has none.
func (d *draft) compiled() *alignment.Track {
	if d.track == nil {
		d.track, _ = alignment.NewTrack(d.Alignment)
	}
	return d.track
}

// An assembly gives each alignment of a file its geometry: from its layouts, its parent's plan or its curves.
type assembly struct {
	graph   *graph.Graph
	layouts layout.Reader
	curves  *curve.Reader

	drafts []*draft         // by entity
	byID   map[int64]*draft // nil for an alignment that has no geometry to be had
	hosts  map[int64]*draft // the alignment that each curve belongs to
	unread int
}

func assemble(layouts layout.Reader, curves *curve.Reader, ids []int64) *assembly {
	a := &assembly{
		graph: layouts.Graph, layouts: layouts, curves: curves,
		byID: map[int64]*draft{}, hosts: map[int64]*draft{},
	}
	for _, id := range ids {
		a.add(id, 0)
	}
	slices.SortFunc(a.drafts, func(a, b *draft) int { return cmp.Compare(a.Entity, b.Entity) })
	return a
}

func (a *assembly) nodes() []graph.Node {
	nodes := make([]graph.Node, len(a.drafts))
	for i, d := range a.drafts {
		nodes[i] = d.node
	}
	return nodes
}

// add reads an IfcAlignment once, after its parent. It returns nil if there is no geometry to be had.
func (a *assembly) add(id int64, generation int) *draft {
	if d, seen := a.byID[id]; seen {
		return d
	}
	a.byID[id] = nil
	d := &draft{Draft: repair.Draft{Alignment: &alignment.Alignment{}}}
	var parent *draft
	if outer := a.graph.Parent(id); generation < graph.MaxDepth && a.isAlignment(outer) {
		d.Parent = outer
		parent = a.add(outer, generation+1)
	}
	fault := a.graph.Attempt(func() { a.read(d, a.graph.Node(id), parent) })
	switch {
	case fault != nil:
		a.unread++
		a.graph.ReportFault(alignment.Error, id, fmt.Sprintf("alignment #%d was not read", id), fault)
	case len(d.Plan) == 0:
		const format = "alignment #%d has neither a horizontal layout with segments nor a curve; " +
			"export it with its geometry"
		a.graph.Report(finding.NoGeometry.On(id, id, fmt.Sprintf(format, id)))
	default:
		a.byID[id] = d
		a.drafts = append(a.drafts, d)
	}
	return a.byID[id]
}

func (a *assembly) isAlignment(id int64) (is bool) {
	if id != 0 {
		a.graph.Attempt(func() { is = a.graph.Node(id).Is("IFCALIGNMENT") })
	}
	return is
}

func (a *assembly) read(d *draft, n graph.Node, parent *draft) {
	describe(d, n)
	d.Placement = a.curves.Absolute(n.Maybe(schema.ObjectPlacement))
	if parent != nil && !n.Refers(schema.ObjectPlacement) {
		d.Placement = parent.Placement
	}
	d.parts = a.layouts.PartsOf(n)
	d.Tag = d.parts.Tag
	d.ByRadius = a.layouts.Read(d.parts, d.Alignment)
	d.ownProfile, d.ownCant = d.Profile != nil, d.Cant != nil

	// Layouts win over curves, so a fault in the curves matters only where there are none.
	d.curves = []graph.Node{{}}
	curveFault := a.graph.Attempt(func() { a.findCurves(d) })
	hasCurve := d.curves[0].Exists() || curveFault != nil
	liesOnAPlan := d.parts.Profile.Exists() || d.parts.Cant.Exists()
	switch {
	case d.Plan != nil:
		d.fromLayouts = true
	case parent != nil && (liesOnAPlan && !d.hasPlanCurve || !hasCurve):
		a.borrow(d, parent)
	case curveFault != nil:
		a.graph.Raise(curveFault)
	case hasCurve:
		a.adoptCurves(d)
	case d.Parent != 0 && liesOnAPlan:
		n.Fail(fmt.Sprintf("borrows the horizontal layout of #%d, which has none that could be read", d.Parent))
	}
	if !a.graph.OK() || d.Plan == nil {
		d.Plan = nil
		return
	}

	if (d.fromLayouts || d.lender != nil) && curveFault == nil {
		curveFault = a.graph.Attempt(func() { a.restate(d) })
	}
	if curveFault != nil {
		a.graph.ReportFault(alignment.Info, d.Entity, "the curve was not compared with the layouts", curveFault)
	}
	a.graph.Attempt(func() { a.claimCurves(d) })
	a.graph.Attempt(func() { a.checkLayoutPlacements(d) })
}

// checkLayoutPlacements reports a layout that is placed somewhere of its own. Its alignment's placement governs.
func (a *assembly) checkLayoutPlacements(d *draft) {
	for _, layout := range []graph.Node{d.parts.Plan, d.parts.Profile, d.parts.Cant} {
		own := a.curves.Absolute(layout.Maybe(schema.ObjectPlacement))
		if own != nil && a.graph.OK() && apart(own, d.Placement) > together {
			const format = "the layout #%d has another ObjectPlacement than its alignment, which is not applied; " +
				"check the position"
			a.graph.Report(finding.NotApplied.On(d.Entity, layout.ID, fmt.Sprintf(format, layout.ID)))
		}
	}
}

// apart returns about how far two frames put a point a kilometre from their origin apart.
func apart(a, b *alignment.Frame) (most float64) {
	const reach = 1000
	for _, p := range []alignment.Vector{{}, {X: reach}, {Y: reach}} {
		most = max(most, a.Apply(p).Sub(b.Apply(p)).Norm())
	}
	return most
}

func describe(d *draft, n graph.Node) {
	d.node = n
	d.Identity = n.Identity()
	d.Description = n.Text(schema.Description)
	d.Type = n.Text(schema.ObjectType)
	if predefined := n.Text(schema.PredefinedType); d.Type == "" && predefined != "NOTDEFINED" {
		d.Type = predefined
	}
}

// borrow gives a child alignment its parent's plan.
func (a *assembly) borrow(d, parent *draft) {
	d.lender = parent
	d.fromLayouts = parent.fromLayouts
	d.Plan = slices.Clone(parent.Plan)
	d.StartStation = parent.StartStation
	d.Placement = cmp.Or(d.Placement, parent.Placement)
	if d.Profile == nil && d.Cant != nil { // cant lies on a profile
		d.Profile = slices.Clone(parent.Profile)
		d.ByRadius = parent.ByRadius
	}
	a.graph.SpendSegments(len(d.Plan) + len(d.Profile))
}
