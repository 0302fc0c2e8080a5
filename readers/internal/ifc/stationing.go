package ifc

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/property"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// applyStationing gives a referent the values of its Pset_Stationing.
func applyStationing(g *graph.Graph, r *alignment.Referent, values map[string]property.Single) {
	ahead := stationOf(g, values["station"])
	incoming := stationOf(g, values["incomingstation"])
	if g.OK() {
		r.Station = cmp.Or(ahead, r.Station)
		r.IncomingStation = incoming
	}
	if increasing, known := graph.Truth(values["hasincreasingstation"].Value); known {
		r.Increasing = &increasing
	}
}

// stationOf returns a property's value in metres, or nil if it has none.
func stationOf(g *graph.Graph, v property.Single) *float64 {
	number, isNumber := v.AsNumber()
	switch {
	case v.Kind() == step.Unset:
		return nil
	case !isNumber:
		v.Property.Fail(fmt.Sprintf("has %q where a number should be", v.Text()))
		return nil
	case v.Property.Refers(schema.Unit):
		return new(number * v.Property.Maybe(schema.Unit).Unit().Size)
	}
	return new(number * g.Metre)
}

func setsStation(r alignment.Referent) bool { return r.Station != nil && !r.Passive }

func (d *draft) hasStations() bool { return slices.ContainsFunc(d.Referents, setsStation) }

// placeTypes are those of referents that describe a place, where the others mark the count.
var placeTypes = []string{"POSITION", "BOUNDARY", "INTERSECTION", "LANDMARK", "WIDTHEVENT", "SUPERELEVATIONEVENT"}

func describesAPlace(r alignment.Referent) bool {
	return slices.Contains(placeTypes, r.Type) && r.IncomingStation == nil && !r.Restart
}

// settleStationing decides which referents have a say in each alignment's stations, and puts them in order.
func settleStationing(a *assembly) {
	for _, d := range a.drafts {
		d.chooseMarks()
		slices.SortStableFunc(d.Referents, func(a, b alignment.Referent) int {
			return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.Entity, b.Entity))
		})
	}
	for _, d := range a.drafts {
		from := a.stationingOwner(d)
		if from == d {
			continue
		}
		d.StartStation = from.StartStation
		for _, r := range from.Referents {
			r.Inherited = true
			if setsStation(r) && a.graph.Spend(productBytes) {
				d.Referents = append(d.Referents, r)
			}
		}
	}
}

func (d *draft) chooseMarks() {
	if !d.hasStations() { // then those count
		for i := range d.Referents {
			d.Referents[i].Passive = false
		}
	}
	start := d.startReferent()
	for i := range d.Referents {
		r := &d.Referents[i]
		switch {
		case i == start:
			r.Unlocated = false // if it has no placement, it stands at the start
		case r.Unlocated || describesAPlace(*r):
			r.Passive = true
		}
	}
}

// startReferent returns the index of the referent that says most about the start station, or -1.
func (d *draft) startReferent() int {
	isMark := func(r alignment.Referent) bool { return setsStation(r) && !describesAPlace(r) }
	isLocated := func(r alignment.Referent) bool { return setsStation(r) && !r.Unlocated }
	isAtStart := func(r alignment.Referent) bool { return isLocated(r) && math.Abs(r.Distance) <= together }
	noneIsLocated := !slices.ContainsFunc(d.Referents, isLocated)
	bestFirst := []func(alignment.Referent) bool{
		func(r alignment.Referent) bool { return isAtStart(r) && isMark(r) },
		func(r alignment.Referent) bool { return noneIsLocated && setsStation(r) },
		func(r alignment.Referent) bool { return isMark(r) && r.Unlocated && r.IncomingStation == nil },
		isAtStart,
		func(r alignment.Referent) bool { return isMark(r) && !r.Unlocated },
	}
	for _, qualifies := range bestFirst {
		i := slices.IndexFunc(d.Referents, qualifies)
		if i >= 0 {
			return i
		}
	}
	return d.nearestToStart() // a place is better than nothing to count back from
}

// nearestToStart returns the index of the referent with a station that is nearest to the start, or -1.
func (d *draft) nearestToStart() int {
	nearest := -1
	for i, r := range d.Referents {
		if setsStation(r) && (nearest < 0 || math.Abs(r.Distance) < math.Abs(d.Referents[nearest].Distance)) {
			nearest = i
		}
	}
	return nearest
}

// stationingOwner returns the alignment whose stationing holds for d. A child with no stations of its own has those of
// its parent if it has its plan too.
func (a *assembly) stationingOwner(d *draft) *draft {
	for range graph.MaxDepth {
		parent := a.byID[d.Parent]
		hasOwnStart := d.lender == nil && d.StartStation != 0
		if parent == nil || d.hasStations() || hasOwnStart || !d.hasPlanOf(parent) {
			break
		}
		d = parent
	}
	return d
}

// hasPlanOf reports whether an alignment borrows another's plan, or is built on the same segments or curve.
func (d *draft) hasPlanOf(other *draft) bool {
	sameSegment := func(a, b alignment.PlanSegment) bool { return a.Entity == b.Entity }
	sharesCurve := other.Restated != nil && slices.EqualFunc(d.Plan, other.Restated.Plan, sameSegment)
	return d.lender == other || sharesCurve || slices.EqualFunc(d.Plan, other.Plan, sameSegment)
}
