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
	doubts
}

// placeAll reads the parameters of placements as the standard has them, and once more if they prove to be lengths.
func (p *placer) placeAll() {
	settled := len(p.graph.Findings)
	p.place()
	if p.lengthProof != 0 && !p.curves.ParametersAreLengths {
		p.curves.ParametersAreLengths = true
		p.graph.Findings = p.graph.Findings[:settled]
		p.place()
	}
	p.reportDoubts()
}

func (p *placer) place() {
	p.doubts = doubts{lengthProof: p.lengthProof}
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
	host, position := p.position(n, chain, nil)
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
		_, position = p.position(n, chain, d)
	} else if isElsewhere && d.compiled() != nil {
		position.Distance, position.Lateral = d.compiled().Nearest(point.X, point.Y)
		p.usedTracks = true
	}
	referent := p.referent(n, position)
	referent.Unlocated = !chain.Linear.Exists() && !isElsewhere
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
