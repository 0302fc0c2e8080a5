package ifc

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/property"
	"github.com/chainage/chainage/readers/internal/repair"
)

// complete attaches referents, products and properties, and repairs the layouts. The repairs need the referents, but
// curves and placements may in turn be built on the layouts, so after a repair those are read once more.
func complete(a *assembly, properties *property.Reader, file *alignment.File, options Options) {
	g := a.graph
	settled := len(g.Findings)
	placer := &placer{assembly: a, guessedHosts: map[int64]*draft{}}
	attach := func() {
		placer.placeAll()
		attachProperties(a, properties, options.AllProperties)
		settleStationing(a)
	}
	attach()

	var repairable []repair.Draft
	for _, d := range a.drafts {
		if d.fromLayouts && !options.NoRepair {
			repairable = append(repairable, d.Draft)
		}
	}
	repairs := repair.Heights(repairable, file.LengthUnit)
	linkVienneseBends(a.drafts)
	repairs = append(repairs, repair.Plan(repairable, file.AngleUnit)...)

	isOutOfDate := len(repairs) > 0 && (a.curves.UsedLayouts || placer.usedTracks)
	if i := slices.IndexFunc(repairs, finding.AngleUnit.Is); i >= 0 {
		g.Radian = *repairs[i].Value
		isOutOfDate = true
	} else if misnamed := repair.Misnamed(file.AngleUnit); misnamed != nil {
		repairs = append(repairs, *misnamed)
	}
	if isOutOfDate {
		g.Findings = g.Findings[:settled]
		a.rereadCurves()
		attach()
	}
	for _, d := range a.drafts {
		a.drape(d)
	}
	g.Findings = slices.Concat(g.Findings, repairs, repair.HeightOffset(repairable, file))
}

// linkVienneseBends gives each Viennese bend the change of bank over it. Alignments that share a plan share its shape,
// so one without cant takes that of a relative.
func linkVienneseBends(drafts []*draft) {
	canted := map[*draft]*draft{} // by the owner of the plan
	for _, d := range drafts {
		owner := d.planOwner()
		if len(d.Cant) > 0 && (canted[owner] == nil || d == owner) {
			canted[owner] = d
		}
	}
	for _, d := range drafts {
		source := canted[d.planOwner()]
		if len(d.Cant) > 0 {
			source = d
		}
		if source != nil && slices.ContainsFunc(d.Plan, isBend) {
			bankBends(d.Plan, source.Alignment)
		}
	}
}

func isBend(s alignment.PlanSegment) bool {
	return s.Kind == alignment.Viennese && s.GravityHeight != 0
}

// bankBends sets the change of bank of a plan's Viennese bends from the cant of an alignment.
func bankBends(plan []alignment.PlanSegment, canted *alignment.Alignment) {
	banked := &alignment.Alignment{Plan: plan, Cant: canted.Cant, RailHeadDistance: canted.RailHeadDistance}
	track, err := alignment.NewTrack(banked)
	if err != nil {
		return // it is reported when the alignment is drawn
	}
	distance := 0.0
	for i, s := range plan {
		if isBend(s) {
			// A hair inside the bend, where its cant is still flat, in case the two layouts are rounded apart.
			inset := min(0.001, s.Length/1000)
			start := track.Section(distance + inset)
			end := track.Section(distance + s.Length - inset)
			plan[i].BankChange = math.Sin(end.Bank) - math.Sin(start.Bank)
		}
		distance += max(s.Length, 0)
	}
}
