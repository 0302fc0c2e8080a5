package ifc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/curve"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
	"github.com/chainage/chainage/readers/internal/schema"
)

// together is the distance, in metres, within which two curves meet or have the same length.
const together = 0.01

// representedCurves returns the items of each of a product's Axis and FootPrint representations.
func representedCurves(product graph.Node) (groups [][]graph.Node) {
	for _, representation := range product.Representations() {
		name := strings.ToLower(representation.Text(schema.RepresentationIdentifier))
		if name == "axis" || name == "footprint" {
			groups = append(groups, representation.Refs(schema.Items))
		}
	}
	return groups
}

// richness ranks curves by how much they say about an alignment.
func richness(n graph.Node) int {
	switch {
	case !n.Exists():
		return 0
	case n.Is("IFCSEGMENTEDREFERENCECURVE"):
		return 4
	case n.Is("IFCGRADIENTCURVE"):
		return 3
	case n.Is("IFCOFFSETCURVEBYDISTANCES") || curve.HasHeights(n):
		return 2
	}
	return 1
}

// richest returns, of a curve and those of some products, the one that says most about an alignment, and after it
// those like it in its representation.
func richest(first graph.Node, products ...graph.Node) []graph.Node {
	main := []graph.Node{first}
	for _, product := range products {
		for _, items := range representedCurves(product) {
			for i, item := range items {
				best := richness(item)
				if best > richness(main[0]) {
					isOther := func(n graph.Node) bool { return richness(n) != best }
					main = slices.DeleteFunc(slices.Clone(items[i:]), isOther)
				}
			}
		}
	}
	return main
}

// findCurves chooses an alignment's curves: its own, or failing those and any segments, the ones on its layouts.
func (a *assembly) findCurves(d *draft) {
	d.curves = richest(d.parts.Axis, d.node)
	var inPlan []graph.Node
	if !d.curves[0].Exists() && (d.Plan == nil || d.Profile == nil) {
		inPlan = richest(graph.Node{}, d.parts.Plan)
		d.hasPlanCurve = inPlan[0].Exists()
		d.curves = richest(graph.Node{}, d.parts.Plan, d.parts.Profile, d.parts.Cant)
	}
	if !curve.HasHeights(d.curves[0]) {
		onLayouts := richest(graph.Node{}, d.parts.Plan, d.parts.Profile)[0]
		if richness(d.curves[0]) == 1 && curve.HasHeights(onLayouts) {
			d.heights = onLayouts
		}
		return
	}
	d.heights = d.curves[0]
	if d.hasPlanCurve { // which may have true arcs where the polyline has chords
		d.curves = inPlan
	}
}

// adoptCurves gives an alignment the geometry of its curves, as far as each goes on from the one before.
func (a *assembly) adoptCurves(d *draft) {
	whole := *a.curves.Read(d.curves[0])
	whole.Plan = slices.Clone(whole.Plan)
	whole.Profile = slices.Clone(whole.Profile)
	length := layout.Length(whole.Plan)
	for _, item := range d.curves[1:] {
		next := a.curves.Read(item)
		if len(next.Plan) == 0 || len(whole.Plan) == 0 || !a.graph.SpendSegments(2*len(next.Plan)) {
			continue
		}
		end, _ := whole.Plan[len(whole.Plan)-1].End()
		gap := math.Hypot(end.X-next.Plan[0].X, end.Y-next.Plan[0].Y)
		if gap > together || len(next.Cant) > 0 {
			const format = "the curve #%d does not go on from the one before it, and is not drawn; " +
				"export it as an alignment of its own"
			a.graph.Report(finding.ExtraLayout.On(d.Entity, item.ID, fmt.Sprintf(format, item.ID)))
			continue
		}
		for _, s := range next.Profile {
			s.Distance += length
			whole.Profile = append(whole.Profile, s)
		}
		whole.Plan = append(whole.Plan, next.Plan...)
		length += layout.Length(next.Plan)
	}
	if a.graph.OK() {
		d.Plan = layout.TrimPlan(whole.Plan)
		d.Tag = cmp.Or(d.Tag, whole.Tag)
		d.fillFrom(&whole)
	}
}

// fillFrom takes from a curve what no layout states.
func (d *draft) fillFrom(curve *alignment.Alignment) {
	if !d.ownProfile && len(curve.Profile) > 0 {
		d.Profile = slices.Clone(curve.Profile)
		d.ByRadius = false
	}
	if !d.ownCant && len(curve.Cant) > 0 {
		d.Cant = slices.Clone(curve.Cant)
		d.RailHeadDistance = curve.RailHeadDistance
	}
}

// restate keeps the curve for comparison with the layouts. A polyline is a sketch or a placeholder, and is left out.
func (a *assembly) restate(d *draft) {
	if !d.curves[0].Is("IFCCOMPOSITECURVE", "IFCGRADIENTCURVE", "IFCSEGMENTEDREFERENCECURVE") {
		return
	}
	restated := a.curves.Read(d.curves[0])
	if !a.graph.OK() {
		return
	}
	d.Restated = restated
	saysMore := !d.ownProfile && len(restated.Profile) > 0 || !d.ownCant && len(restated.Cant) > 0
	if !saysMore || math.Abs(layout.Length(restated.Plan)-layout.Length(d.Plan)) > together {
		return
	}
	if _, err := alignment.NewTrack(restated); err == nil {
		d.fillFrom(restated)
	}
}

// claimCurves notes the curves along which things may be placed on this alignment.
func (a *assembly) claimCurves(d *draft) {
	a.claim(d, d.curves[0])
	a.claim(d, d.parts.Axis)
	for _, product := range []graph.Node{d.node, d.parts.Plan, d.parts.Profile, d.parts.Cant} {
		for _, item := range slices.Concat(representedCurves(product)...) {
			a.claim(d, item)
		}
	}
}

// claim takes a curve and those that it is built on. One that several alignments share goes to the first, which is the
// parent. The basis of an offset curve is another alignment's.
func (a *assembly) claim(d *draft, n graph.Node) {
	for depth := 0; n.Exists() && a.hosts[n.ID] == nil && depth < graph.MaxDepth; depth++ {
		a.hosts[n.ID] = d
		if n.Is("IFCOFFSETCURVEBYDISTANCES") {
			return
		}
		n = curve.BaseOf(n)
	}
}

// rereadCurves reads the curves once more, since they may be built on layouts that have been repaired.
func (a *assembly) rereadCurves() {
	repaired := map[int64]*alignment.Alignment{}
	for _, d := range a.drafts {
		if d.fromLayouts && d.parts.Axis.Is("IFCALIGNMENTCURVE") {
			repaired[d.parts.Axis.ID] = &alignment.Alignment{
				Plan: d.Plan, Profile: d.Profile, Cant: d.Cant, RailHeadDistance: d.RailHeadDistance,
			}
		}
	}
	a.curves.Forget(repaired)
	for _, d := range a.drafts {
		if d.Restated != nil {
			a.graph.Attempt(func() { a.restate(d) })
			continue
		}
		if d.fromLayouts || d.lender != nil {
			continue
		}
		if fault := a.graph.Attempt(func() { a.adoptCurves(d) }); fault != nil {
			loss := fmt.Sprintf("alignment #%d does not follow the repairs of its file", d.Entity)
			a.graph.ReportFault(alignment.Warning, d.Entity, loss, fault)
		}
	}
}
