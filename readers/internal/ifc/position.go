package ifc

import (
	"cmp"
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/curve"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
)

// doubts are what placing has met that is one finding for the whole file.
type doubts struct {
	placeholders []int64 // the objects whose cached position is all zeros
	disputed     []int64 // those whose parameter may be a length, with nothing to show which
	lengthProof  int64   // one whose parameter must be a length, or 0
}

func (p *placer) reportDoubts() {
	if count := len(p.placeholders); count > 0 {
		const format = "%d cached CartesianPositions, such as that of #%d, are placeholders of zeros and are " +
			"passed over; other programs may show them there, so export the file again if that matters"
		f := finding.PlacementMismatch.On(0, p.placeholders[0], fmt.Sprintf(format, count, p.placeholders[0]))
		f.Severity = alignment.Info
		p.graph.Report(f)
	}
	const remedy = "; export distances as IfcLengthMeasure to leave no doubt"
	if p.lengthProof != 0 {
		const format = "every DistanceAlong that is an IfcParameterValue is read as a plain length, as #%d needs"
		p.graph.Report(finding.ParameterReading.On(0, p.lengthProof, fmt.Sprintf(format, p.lengthProof)+remedy))
	} else if count := len(p.disputed); count > 0 {
		const format = "%d placements, such as that of #%d, give DistanceAlong as an IfcParameterValue, which is " +
			"read as the standard has it, though some exporters mean a plain length"
		message := fmt.Sprintf(format, count, p.disputed[0]) + remedy
		p.graph.Report(finding.ParameterReading.On(0, p.disputed[0], message))
	}
}

// position reads a chain that ends in a linear placement, and finds its alignment unless that is given.
func (p *placer) position(object graph.Node, chain curve.Chain, host *draft) (*draft, alignment.Position) {
	at := p.curves.Linear(chain.Linear)
	owner := p.hosts[at.Along.ID]
	// A curve that no alignment claims is taken for that of the one that nests the object.
	isOwn := host != nil && owner == nil && !at.Along.Is("IFCOFFSETCURVEBYDISTANCES")
	if host == nil {
		host = p.hostOf(at.Along)
	}
	if host == nil {
		return nil, at.Position
	}
	sharesThePlan := owner != nil && owner.planOwner() == host.planOwner()
	if !isOwn && !sharesThePlan {
		at.Curve = p.curves.Read(at.Along)
	}
	at.Inner = at.Turn.Turn(chain.Frame.Apply(alignment.Vector{}))
	if at.Copy.Exists() {
		p.compareWithCopy(object, &at, host)
	}
	p.weighParameter(object, at)
	p.checkRelativeTo(object, at, host)
	return host, at.Position
}

// readingsOfCopy returns the cached position of a placement in its alignment's coordinates. It is relative to the outer
// placement by the standard, and absolute in many files.
func (p *placer) readingsOfCopy(stated alignment.Vector, at curve.Linear, host *draft) []alignment.Vector {
	toHost := host.Placement.Inverse()
	relative := toHost.Apply(p.curves.Absolute(at.RelativeTo).Apply(stated))
	absolute := toHost.Apply(stated)
	if absolute == relative {
		return []alignment.Vector{relative}
	}
	return []alignment.Vector{relative, absolute}
}

// hostOf finds the alignment of a curve: the one that has claimed it or its base, or else one that starts with it.
func (p *placer) hostOf(n graph.Node) *draft {
	if host := cmp.Or(p.hosts[n.ID], p.guessedHosts[n.ID]); host != nil {
		return host
	}
	base := curve.BaseOf(n)
	if base.Exists() && p.graph.Descend(n) {
		defer p.graph.Ascend()
		return p.hostOf(base)
	}
	plan := p.curves.Read(n).Plan
	if len(plan) == 0 {
		return nil
	}
	end, _ := plan[len(plan)-1].End()
	least := math.Inf(1)
	for _, d := range p.drafts { // several may start together, as at a turnout
		apart := math.Hypot(d.Plan[0].X-plan[0].X, d.Plan[0].Y-plan[0].Y)
		if !(apart < together) || d.compiled() == nil {
			continue
		}
		_, away := d.compiled().Nearest(end.X, end.Y)
		if math.Abs(away) < least {
			p.guessedHosts[n.ID] = d
			least = math.Abs(away)
		}
	}
	return p.guessedHosts[n.ID]
}

// compareWithCopy gives a placement its cached position, unless that is a placeholder. Where the file leaves open
// whether the distance runs along the slope, the copy decides.
func (p *placer) compareWithCopy(object graph.Node, at *curve.Linear, host *draft) {
	stated := at.Copy.Frame().Origin
	at.Cached = p.readingsOfCopy(stated, *at, host)
	isZero := stated == alignment.Vector{}
	if !isZero && !at.MaySlope || p.meetsCopy(*at, at.Distance) {
		return
	}
	if isZero {
		at.Cached = nil
		p.placeholders = append(p.placeholders, object.ID)
		return
	}
	p.graph.Attempt(func() {
		inPlan := p.curves.InPlan(at.Along, at.Distance)
		if p.meetsCopy(*at, inPlan) {
			at.Distance = inPlan
		}
	})
}

// meetsCopy reports whether a placement, at some distance, is where its cached position is in plan.
func (p *placer) meetsCopy(at curve.Linear, distance float64) (meets bool) {
	const agreement = 0.005
	if len(at.Cached) == 0 {
		return false
	}
	at.Distance = distance
	p.graph.Attempt(func() {
		point := p.curves.FrameOf(at).Apply(alignment.Vector{})
		for _, cached := range at.Cached {
			meets = meets || p.graph.OK() && math.Hypot(point.X-cached.X, point.Y-cached.Y) <= agreement
		}
	})
	return meets
}

// weighParameter notes what a placement shows of the way in which its file means parameters.
func (p *placer) weighParameter(object graph.Node, at curve.Linear) {
	switch {
	case at.Doubt == nil || p.meetsCopy(at, at.Distance):
	case at.Doubt.IsProof || p.meetsCopy(at, at.Doubt.Distance):
		p.lengthProof = cmp.Or(p.lengthProof, object.ID)
	case at.Doubt.IsUsual:
		p.disputed = append(p.disputed, object.ID)
	}
}

// checkRelativeTo reports a placement whose curve the file puts somewhere else than the alignment does.
func (p *placer) checkRelativeTo(object graph.Node, at curve.Linear, host *draft) {
	if !at.RelativeTo.Exists() {
		return
	}
	var by float64
	fault := p.graph.Attempt(func() { by = apart(p.curves.Absolute(at.RelativeTo), host.Placement) })
	if fault != nil || by <= together {
		return
	}
	const format = "#%d has a PlacementRelTo that is %.3f m from its alignment's placement, and is put along the " +
		"alignment; other programs may move it, so place it relative to the alignment"
	f := finding.PlacementMismatch.On(host.Entity, object.ID, fmt.Sprintf(format, object.ID, by))
	f.Distance, f.Value = new(at.Distance), &by
	p.graph.Report(f)
}
