package ifc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
)

// representedCurves returns the items of each of a product's Axis and FootPrint representations.
func (m *mapper) representedCurves(product node) (groups [][]node) {
	for _, representation := range product.maybe(representationAttribute).refs(2) {
		if name := strings.ToLower(representation.text(1)); name == "axis" || name == "footprint" {
			groups = append(groups, representation.refs(3))
		}
	}
	return groups
}

// mainCurves returns the curve that says most about an alignment, and after it those like it in its representation.
func (m *mapper) mainCurves(n, axis node) []node {
	rank := func(curve node) int {
		switch {
		case !curve.exists():
			return 0
		case curve.is("IFCSEGMENTEDREFERENCECURVE"):
			return 4
		case curve.is("IFCGRADIENTCURVE"):
			return 3
		case curve.is("IFCOFFSETCURVEBYDISTANCES"), curve.is("IFCPOLYLINE", "IFCINDEXEDPOLYCURVE") && m.hasHeights(curve):
			return 2
		}
		return 1
	}
	main := []node{axis}
	for _, items := range m.representedCurves(n) {
		for i, item := range items {
			if best := rank(item); best > rank(main[0]) {
				main = slices.DeleteFunc(slices.Clone(items[i:]), func(other node) bool { return rank(other) != best })
			}
		}
	}
	return main
}

// adoptCurves gives an alignment the geometry of its curves, as far as each goes on from the one before.
func (m *mapper) adoptCurves(d *draft) {
	whole := *m.curve(d.curves[0])
	whole.Plan, whole.Profile = slices.Clone(whole.Plan), slices.Clone(whole.Profile)
	length := lengthOf(whole.Plan)
	for _, item := range d.curves[1:] {
		next := m.curve(item)
		if len(next.Plan) == 0 || len(whole.Plan) == 0 || !m.spend(2*len(next.Plan)*segmentBytes) {
			continue
		}
		last := len(whole.Plan) - 1
		if end, _ := whole.Plan[last].End(); math.Hypot(end.X-next.Plan[0].X, end.Y-next.Plan[0].Y) > 0.01 || len(next.Cant) > 0 {
			m.report(alignment.Warning, "extra-layout", d.Entity, item.ID, fmt.Sprintf(
				"the curve #%d does not go on from the one before it, and is not drawn; export it as an alignment of its own", item.ID))
			continue
		}
		for _, s := range next.Profile {
			s.Distance += length
			whole.Profile = append(whole.Profile, s)
		}
		whole.Plan, length = append(whole.Plan, next.Plan...), length+lengthOf(next.Plan)
	}
	if m.ok() {
		d.Plan, d.Tag = dropEmpty(whole.Plan, planHeader), cmp.Or(d.Tag, whole.Tag)
		d.fillFrom(&whole)
	}
}

func lengthOf(plan []alignment.PlanSegment) (length float64) {
	for _, s := range plan {
		length += s.Length
	}
	return length
}

// fillFrom takes from a curve what no layout states.
func (d *draft) fillFrom(curve *alignment.Alignment) {
	if !d.ownProfile && len(curve.Profile) > 0 {
		d.Profile, d.ByRadius = slices.Clone(curve.Profile), false
	}
	if !d.ownCant && len(curve.Cant) > 0 {
		d.Cant, d.RailHeadDistance = slices.Clone(curve.Cant), curve.RailHeadDistance
	}
}

// restate keeps the curve for comparison with the layouts. A polyline is a sketch or a placeholder, and is left out.
func (m *mapper) restate(d *draft, curve node) {
	if !curve.is("IFCCOMPOSITECURVE", "IFCGRADIENTCURVE", "IFCSEGMENTEDREFERENCECURVE") {
		return
	}
	if restated := m.curve(curve); m.ok() {
		d.Restated = restated
		lacking := !d.ownProfile && len(restated.Profile) > 0 || !d.ownCant && len(restated.Cant) > 0
		if !lacking || math.Abs(lengthOf(restated.Plan)-lengthOf(d.Plan)) > 0.01 {
			return
		}
		if _, err := alignment.NewTrack(restated); err == nil {
			d.fillFrom(restated)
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
			claim(slices.Concat(m.representedCurves(product)...)...)
		}
	}
}
