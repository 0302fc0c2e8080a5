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
	"github.com/chainage/chainage/readers/internal/schema"
)

const productBytes = 400

// A placer finds the referents and products of every alignment. One that cannot be read costs only itself.
type placer struct {
	*assembly
	guessedHosts map[int64]*draft // by position, for curves that no alignment has claimed
	// usedTracks says that something was found from the geometry, and is out of date if that is repaired.
	usedTracks bool
}

func (p *placer) placeAll() {
	for _, d := range p.drafts {
		d.Referents, d.Products, d.track = nil, nil, nil
	}
	nested := map[int64]bool{}
	for _, d := range p.drafts {
		for _, id := range d.parts.Referents {
			nested[id] = true
			fault := p.graph.Attempt(func() { p.addNested(d, p.graph.Node(id)) })
			if fault != nil {
				loss := fmt.Sprintf("referent #%d was not read, so stations may be wrong", id)
				p.graph.ReportFault(alignment.Error, d.Entity, loss, fault)
			}
		}
	}
	file := p.graph.File
	if linears := file.OfType(curve.LinearPlacements...); len(linears) > 0 {
		for _, id := range slices.Concat(file.Placed(), file.OfType("IFCREFERENT")) {
			if !nested[id] {
				p.consider(id, linears)
			}
		}
	}
	for _, d := range p.drafts {
		slices.SortStableFunc(d.Referents, func(a, b alignment.Referent) int {
			return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.Entity, b.Entity))
		})
		slices.SortFunc(d.Products, func(a, b alignment.Product) int { return cmp.Compare(a.Entity, b.Entity) })
	}
}

// consider looks at an entity that may be a product, and keeps it if it is placed along an alignment.
func (p *placer) consider(id int64, linears []int64) {
	var n graph.Node
	var chain curve.Chain
	fault := p.graph.Attempt(func() {
		n = p.graph.Node(id)
		if !strings.HasPrefix(n.Type, "IFCREL") && !strings.HasPrefix(n.Type, "IFCALIGNMENT") {
			chain = p.curves.Chain(n.Maybe(schema.ObjectPlacement))
		}
	})
	// A fault so far may lie in something that has nothing to do with any alignment.
	isDirectlyLinear := graph.Contains(linears, n.Target(schema.ObjectPlacement))
	if fault == nil && chain.Linear.Exists() {
		fault = p.graph.Attempt(func() { p.addProduct(n, chain) })
	} else if !isDirectlyLinear {
		return
	}
	if fault != nil {
		p.graph.ReportFault(alignment.Error, 0, fmt.Sprintf("product #%d was not read", id), fault)
	}
}

func (p *placer) addProduct(n graph.Node, chain curve.Chain) {
	host, position := p.position(chain, nil)
	switch {
	case !p.graph.Spend(productBytes):
	case host == nil:
		const format = "#%d is left out, because it is placed along a curve of no alignment that was read; " +
			"place it along one"
		p.graph.Report(finding.PlacementMismatch.On(0, n.ID, fmt.Sprintf(format, n.ID)))
	case n.Is("IFCREFERENT"):
		referent := p.referent(n, position)
		referent.Passive = len(host.parts.Referents) > 0
		host.Referents = append(host.Referents, referent)
	default:
		product := alignment.Product{Identity: n.Identity(), Position: position, Class: graph.ClassName(n.Type)}
		host.Products = append(host.Products, product)
	}
}

// addNested adds a referent that an alignment nests.
func (p *placer) addNested(d *draft, n graph.Node) {
	chain := p.curves.Chain(n.Maybe(schema.ObjectPlacement))
	position := alignment.Position{Basis: alignment.OnProfile}
	point := chain.Frame.Within(d.Placement.Inverse()).Apply(alignment.Vector{})
	// Exporters give the start station a placement at the origin, which says nothing. Any other is taken at its word.
	isElsewhere := chain.Frame != nil && point.Norm() > 1e-6
	if chain.Linear.Exists() {
		_, position = p.position(chain, d)
	} else if isElsewhere && d.compiled() != nil {
		position.Distance, position.Lateral = d.compiled().Nearest(point.X, point.Y)
		p.usedTracks = true
	}
	referent := p.referent(n, position)
	if p.graph.Spend(productBytes) {
		d.Referents = append(d.Referents, referent)
	}
}

func (p *placer) referent(n graph.Node, position alignment.Position) alignment.Referent {
	// A station mark belongs on the line, not at height 0.
	if position.Basis == alignment.OnPlan && position.Vertical == 0 {
		position.Basis = alignment.OnProfile
		position.Plumb = true
		for i := range position.Cached {
			position.Cached[i].Z = math.NaN()
		}
	}
	r := alignment.Referent{Identity: n.Identity(), Position: position, Type: n.Text(schema.PredefinedType)}
	if restart, ok := n.Optional(schema.RestartDistance); ok {
		r.Station = new(restart * p.graph.Metre)
		r.Restart = true
	}
	return r
}

// position reads a chain that ends in a linear placement, and finds its alignment unless that is given.
func (p *placer) position(chain curve.Chain, host *draft) (*draft, alignment.Position) {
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
		at.Cached = p.readingsOfCopy(at, host)
	}
	return host, at.Position
}

// readingsOfCopy returns the cached position of a placement in its alignment's coordinates. It is relative to the outer
// placement by the standard, and absolute in many files.
func (p *placer) readingsOfCopy(at curve.Linear, host *draft) []alignment.Vector {
	stated := at.Copy.Frame().Origin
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
