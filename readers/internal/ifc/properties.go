package ifc

import (
	"fmt"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/property"
)

// attachProperties gives alignments and products their property sets, and referents their stations.
func attachProperties(g *graph.Graph, properties *property.Reader, drafts []*draft) {
	wanted := map[int64]bool{}
	for _, d := range drafts {
		wanted[d.Entity] = true
		for _, r := range d.Referents {
			wanted[r.Entity] = true
		}
		for _, p := range d.Products {
			wanted[p.Entity] = true
		}
	}
	sets := properties.All(wanted)
	for _, d := range drafts {
		d.Properties = properties.JSON(sets[d.Entity])
		for i, p := range d.Products {
			d.Products[i].Properties = properties.JSON(sets[p.Entity])
		}
		for i, r := range d.Referents {
			stationing := property.Named(sets[r.Entity], "Pset_Stationing")
			fault := g.Attempt(func() { applyStationing(g, &d.Referents[i], stationing) })
			if fault != nil {
				loss := fmt.Sprintf("the station of referent #%d was not read", r.Entity)
				g.ReportFault(alignment.Error, d.Entity, loss, fault)
			}
		}
	}
}
