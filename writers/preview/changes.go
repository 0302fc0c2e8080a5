package preview

import (
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
)

// A stretch says how an entry differs from an earlier design.
type stretch struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
}

// changeEntries returns the rows of the layer changes, each as an alignment of its own that has only a plan.
func changeEntries(result *pipeline.Result, atlas Atlas) (entries []entry) {
	for _, table := range result.Tables {
		if table.Layer != feature.Changes {
			continue
		}
		for _, change := range table.Features {
			if change.Geometry != nil {
				entries = append(entries, changeEntry(change, table.CRS, atlas))
			}
		}
	}
	return entries
}

func changeEntry(change feature.Feature, crs *feature.CRS, atlas Atlas) entry {
	length := change.Get("to_m").Real() - change.Get("from_m").Real()

	lines := &feature.Table{Layer: feature.Alignments}
	line := lines.Add(change.Geometry)
	line.SetInteger("entity", change.Get("entity").Integer())
	line.SetText("name", change.Get("name").Text())
	line.SetReal("length_m", length)

	segments := &feature.Table{Layer: feature.HorizontalSegments}
	whole := segments.Add(change.Geometry)
	whole.SetText("kind", "freeform")
	whole.SetReal("length_m", length)

	e := entryOf(rows{feature.Alignments: {line}, feature.HorizontalSegments: {whole}}, crs, summarize(nil), atlas)
	e.Change = &stretch{Kind: change.Get("kind").Text(), Message: change.Get("message").Text()}
	e.Drawing.Bend = nil // it is unknown, not zero
	return e
}
