package preview

import (
	"fmt"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
)

// changeEntries returns the rows of the layer changes, each as an alignment of its own that has only a plan.
func changeEntries(result *pipeline.Result) (entries []entry) {
	for _, table := range result.Tables {
		if table.Layer != feature.Changes {
			continue
		}
		for _, change := range table.Features {
			if change.Geometry != nil {
				entries = append(entries, changeEntry(change, table.CRS))
			}
		}
	}
	return entries
}

func changeEntry(change feature.Feature, crs *feature.CRS) entry {
	entity := change.Get("entity").Integer()
	name := change.Get("name").Text()
	if name == "" {
		name = fmt.Sprintf("#%d", entity)
	}
	length := change.Get("to_m").Real() - change.Get("from_m").Real()

	lines := &feature.Table{Layer: feature.Alignments}
	line := lines.Add(change.Geometry)
	line.SetInteger("entity", entity)
	line.SetText("name", name+": "+change.Get("message").Text())
	line.SetReal("length_m", length)

	segments := &feature.Table{Layer: feature.HorizontalSegments}
	whole := segments.Add(change.Geometry)
	whole.SetText("kind", "freeform")
	whole.SetReal("length_m", length)

	e := entryOf(rows{feature.Alignments: {line}, feature.HorizontalSegments: {whole}}, crs, summarize(nil))
	e.Drawing.Bend = nil // it is unknown, not zero
	return e
}
