package ifc

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/repair"
)

// complete attaches referents, products and properties, and repairs the layouts. The repairs need the referents, but
// curves and placements may in turn be built on the layouts, so after a repair those are read once more.
func (m *mapper) complete() {
	settled := len(m.out.Findings)
	m.attach()
	drafts := m.repairable()
	repairs := repair.Heights(drafts, m.out.LengthUnit)
	m.linkVienneseBends()
	repairs = append(repairs, repair.Plan(drafts, m.out.AngleUnit)...)
	if i := slices.IndexFunc(repairs, func(f alignment.Finding) bool { return f.Code == "angle-unit" }); i >= 0 {
		m.angle, m.builtOnLayouts = *repairs[i].Value, true
	}
	if len(repairs) > 0 && m.builtOnLayouts {
		m.out.Findings = m.out.Findings[:settled]
		m.rereadCurves()
		m.attach()
	}
	m.out.Findings = slices.Concat(m.out.Findings, repairs, repair.HeightOffset(drafts, m.out))
}

func (m *mapper) attach() {
	for _, d := range m.drafts {
		d.Referents, d.Products, d.track = nil, nil, nil
	}
	m.readPlaced()
	m.readProperties()
	m.inheritStationing()
}

func (m *mapper) repairable() (drafts []repair.Draft) {
	for _, d := range m.drafts {
		if d.fromLayouts && !m.NoRepair {
			drafts = append(drafts, d.Draft)
		}
	}
	return drafts
}

func (m *mapper) rereadCurves() {
	clear(m.curves)
	for _, d := range m.drafts {
		if d.fromLayouts && d.axis.is("IFCALIGNMENTCURVE") {
			m.curves[d.axis.ID] = &alignment.Alignment{Plan: d.Plan, Profile: d.Profile, Cant: d.Cant, RailHeadDistance: d.RailHeadDistance}
		}
	}
	for _, d := range m.drafts {
		if d.Restated != nil {
			m.attempt(func() { m.restate(d, d.curves[0]) })
		} else if !d.fromLayouts && d.lender == nil {
			if fault := m.attempt(func() { m.adoptCurves(d) }); fault != nil {
				m.reportFault(alignment.Warning, d.Entity, fmt.Sprintf("alignment #%d does not follow the repairs of its file", d.Entity), fault)
			}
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
