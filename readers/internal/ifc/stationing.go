package ifc

import (
	"cmp"
	"fmt"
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

// inheritStationing gives a child alignment with no stations of its own those of its parent.
func inheritStationing(a *assembly) {
	for _, d := range a.drafts {
		if d.hasStations() {
			continue
		}
		for i := range d.Referents { // those that are only placed along it count if no nested one does
			d.Referents[i].Passive = false
		}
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

// stationingOwner returns the alignment whose stationing holds for d.
func (a *assembly) stationingOwner(d *draft) *draft {
	for range graph.MaxDepth {
		parent := a.byID[d.Parent]
		hasOwnStart := d.lender == nil && d.StartStation != 0
		if parent == nil || d.hasStations() || hasOwnStart {
			break
		}
		d = parent
	}
	return d
}
