package ifc

import (
	"fmt"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/property"
)

// attachProperties gives alignments and products their property sets, and referents their stations. With all set,
// referents and segments get their property sets too.
func attachProperties(a *assembly, properties *property.Reader, all bool) {
	sets := properties.All(holdersOfProperties(a))
	var ofSegments map[int64]string
	if all {
		ofSegments = map[int64]string{}
	}
	for parameters, holder := range a.layouts.Holders {
		ofSegments[parameters] = properties.JSON(sets[holder])
	}
	for _, d := range a.drafts {
		d.Properties = properties.JSON(sets[d.Entity])
		d.SegmentProperties = ofSegments
		for i, p := range d.Products {
			d.Products[i].Properties = properties.JSON(sets[p.Entity])
		}
		for i, r := range d.Referents {
			if all {
				d.Referents[i].Properties = properties.JSON(sets[r.Entity])
			}
			stationing := property.Named(sets[r.Entity], "Pset_Stationing")
			fault := a.graph.Attempt(func() { applyStationing(a.graph, &d.Referents[i], stationing) })
			if fault != nil {
				loss := fmt.Sprintf("the station of referent #%d was not read", r.Entity)
				a.graph.ReportFault(alignment.Error, d.Entity, loss, fault)
			}
		}
	}
}

func holdersOfProperties(a *assembly) map[int64]bool {
	wanted := map[int64]bool{}
	for _, d := range a.drafts {
		wanted[d.Entity] = true
		for _, r := range d.Referents {
			wanted[r.Entity] = true
		}
		for _, p := range d.Products {
			wanted[p.Entity] = true
		}
	}
	for _, segment := range a.layouts.Holders {
		wanted[segment] = true
	}
	return wanted
}
