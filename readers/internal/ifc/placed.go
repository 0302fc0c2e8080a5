package ifc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
)

const productBytes = 400

// readPlaced finds the referents and products of every alignment. One that cannot be read costs only itself.
func (m *mapper) readPlaced() {
	nested := map[int64]bool{}
	for _, d := range m.drafts {
		for _, id := range d.referents {
			nested[id] = true
			if fault := m.attempt(func() { m.nestedReferent(d, m.node(id)) }); fault != nil {
				m.reportFault(alignment.Error, d.Entity, fmt.Sprintf("referent #%d was not read, so stations may be wrong", id), fault)
			}
		}
	}
	if linears := m.file.OfType("IFCLINEARPLACEMENT", "IFCLINEARPLACEMENTWITHINCLINATION"); len(linears) > 0 {
		for _, id := range slices.Concat(m.file.Placed(), m.referents) {
			if !nested[id] {
				m.readProduct(id, linears)
			}
		}
	}
	for _, d := range m.drafts {
		slices.SortStableFunc(d.Referents, func(a, b alignment.Referent) int {
			return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.Entity, b.Entity))
		})
		slices.SortFunc(d.Products, func(a, b alignment.Product) int { return cmp.Compare(a.Entity, b.Entity) })
	}
}

// readProduct looks at an entity that may be a product, and keeps it if it is placed along an alignment.
func (m *mapper) readProduct(id int64, linears []int64) {
	n, chain := m.none(), placement{linear: m.none()}
	fault := m.attempt(func() {
		if n = m.node(id); !strings.HasPrefix(n.Type, "IFCREL") && !strings.HasPrefix(n.Type, "IFCALIGNMENT") {
			chain = m.placement(n.maybe(placementAttribute))
		}
	})
	// A fault so far may lie in something that has nothing to do with any alignment.
	if !contains(linears, n.id(placementAttribute)) && (fault != nil || !chain.linear.exists()) {
		return
	}
	fault = cmp.Or(fault, m.attempt(func() {
		host, position := m.position(chain, nil)
		switch {
		case !m.spend(productBytes):
		case host == nil:
			m.report(alignment.Warning, "placement-mismatch", 0, id,
				fmt.Sprintf("#%d is left out, because it is placed along a curve of no alignment that was read; place it along one", id))
		case n.is("IFCREFERENT"):
			referent := m.referent(n, position)
			referent.Passive = len(host.referents) > 0
			host.Referents = append(host.Referents, referent)
		default:
			host.Products = append(host.Products, alignment.Product{Identity: n.identity(), Position: position, Class: className(n.Type)})
		}
	}))
	if fault != nil {
		m.reportFault(alignment.Error, 0, fmt.Sprintf("product #%d was not read", id), fault)
	}
}

func (m *mapper) referent(n node, position alignment.Position) alignment.Referent {
	if position.Basis == alignment.OnPlan && position.Vertical == 0 {
		position.Basis, position.Plumb = alignment.OnProfile, true // a station mark belongs on the line, not at height 0
		for i := range position.Cached {
			position.Cached[i].Z = math.NaN()
		}
	}
	r := alignment.Referent{Identity: n.identity(), Position: position, Type: n.text(productAttributes)}
	if restart, ok := n.optional(productAttributes + 1); ok {
		r.Station, r.Restart = new(m.metres(restart)), true
	}
	return r
}

func (m *mapper) nestedReferent(d *draft, n node) {
	chain := m.placement(n.maybe(placementAttribute))
	position := alignment.Position{Basis: alignment.OnProfile}
	if chain.linear.exists() {
		_, position = m.position(chain, d)
	} else if point := chain.frame.Within(d.Placement.Inverse()).Apply(alignment.Vector{}); chain.frame != nil && point.Norm() > 1e-6 && m.trackOf(d) != nil {
		// Exporters give the start station a placement at the origin, which says nothing. Any other is taken at its word.
		position.Distance, position.Lateral = d.track.Nearest(point.X, point.Y)
		m.builtOnLayouts = true
	}
	if referent := m.referent(n, position); m.spend(productBytes) {
		d.Referents = append(d.Referents, referent)
	}
}

// trackOf returns the geometry of an alignment as read so far, or nil if it has none.
func (m *mapper) trackOf(d *draft) *alignment.Track {
	if d.track == nil {
		d.track, _ = alignment.NewTrack(d.Alignment)
	}
	return d.track
}

// position reads a chain that ends in a linear placement, and finds its alignment unless that is given.
func (m *mapper) position(chain placement, host *draft) (*draft, alignment.Position) {
	at := m.linear(chain.linear)
	owner := m.hosts[at.curve.ID]
	// A curve that no alignment claims is taken for that of the one that nests the object.
	isOwn := host != nil && owner == nil && !at.curve.is("IFCOFFSETCURVEBYDISTANCES")
	if host == nil {
		host = m.hostOf(at.curve)
	}
	if host == nil {
		return nil, at.Position
	}
	if !isOwn && (owner == nil || cmp.Or(owner.lender, owner) != cmp.Or(host.lender, host)) {
		at.Curve = m.curve(at.curve)
	}
	at.Inner = at.turn.Turn(chain.frame.Apply(alignment.Vector{}))
	if at.cached.exists() {
		// The copy is relative to the outer placement by the standard, and absolute in many files.
		cached, toHost := m.frame(at.cached).Origin, host.Placement.Inverse()
		at.Cached = []alignment.Vector{toHost.Apply(m.absolute(at.relativeTo).Apply(cached))}
		if absolute := toHost.Apply(cached); absolute != at.Cached[0] {
			at.Cached = append(at.Cached, absolute)
		}
	}
	return host, at.Position
}

// hostOf finds the alignment for a curve that none has claimed: the one that it is built on, or that starts where it does.
func (m *mapper) hostOf(curve node) *draft {
	if host := cmp.Or(m.hosts[curve.ID], m.guessedHosts[curve.ID]); host != nil {
		return host
	}
	if base := baseOf(curve); base.exists() && m.descend(curve) {
		defer m.ascend()
		return m.hostOf(base)
	}
	plan := m.curve(curve).Plan
	if len(plan) == 0 {
		return nil
	}
	end, _ := plan[len(plan)-1].End()
	least := math.Inf(1)
	for _, d := range m.drafts { // several may start together, as at a turnout
		if math.Hypot(d.Plan[0].X-plan[0].X, d.Plan[0].Y-plan[0].Y) < 0.01 && m.trackOf(d) != nil {
			if _, away := d.track.Nearest(end.X, end.Y); math.Abs(away) < least {
				m.guessedHosts[curve.ID], least = d, math.Abs(away)
			}
		}
	}
	return m.guessedHosts[curve.ID]
}

// inheritStationing gives a child alignment with no stations of its own those of its parent.
func (m *mapper) inheritStationing() {
	sets := func(r alignment.Referent) bool { return r.Station != nil && !r.Passive }
	for _, d := range m.drafts {
		if !slices.ContainsFunc(d.Referents, sets) { // those that are only placed along it count if no nested one does
			for i := range d.Referents {
				d.Referents[i].Passive = false
			}
		}
	}
	for _, d := range m.drafts {
		from := d
		for range maxDepth {
			parent := m.byID[from.Parent]
			if parent == nil || slices.ContainsFunc(from.Referents, sets) || from.lender == nil && from.StartStation != 0 {
				break
			}
			from = parent
		}
		if from == d {
			continue
		}
		d.StartStation = from.StartStation
		for _, r := range from.Referents {
			if r.Inherited = true; sets(r) && m.spend(productBytes) {
				d.Referents = append(d.Referents, r)
			}
		}
	}
}
