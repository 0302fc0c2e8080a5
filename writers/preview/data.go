package preview

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
)

// The types in this file are the page's data. assets/model.js declares them again for the scripts.

type file struct {
	Source     string          `json:"source"`
	Status     pipeline.Status `json:"status"`
	Schema     string          `json:"schema"`
	Error      string          `json:"error"`
	Reason     string          `json:"reason"` // why it is unplaced
	Stale      bool            `json:"stale"`  // its rows are an earlier run's
	Countries  []string        `json:"countries"`
	Findings   findings        `json:"findings"`
	Alignments []entry         `json:"alignments"`
}

type entry struct {
	Entity   int64    `json:"entity"`
	Name     string   `json:"name"`
	Length   float64  `json:"length"`
	Unplaced bool     `json:"unplaced"`
	Map      string   `json:"map"` // the output CRS; empty for local coordinates
	CRS      string   `json:"crs"`
	Accuracy *float64 `json:"accuracy"`
	Findings findings `json:"findings"`
	Drawing  *drawing `json:"drawing"`
	Change   *stretch `json:"change"` // nil for an alignment
}

// maxFindings is how many findings are shown for one alignment or file, the gravest first.
const maxFindings = 50

type findings struct {
	Shown    []finding `json:"shown"`
	Total    int       `json:"total"`
	Problems int       `json:"problems"` // warnings and errors
}

type finding struct {
	Code     string             `json:"code"`
	Severity alignment.Severity `json:"severity"`
	Message  string             `json:"message"`
	Distance *float64           `json:"distance"`
}

func summarize(all []alignment.Finding) findings {
	gravity := []alignment.Severity{alignment.Error, alignment.Warning, alignment.Info}
	slices.SortStableFunc(all, func(a, b alignment.Finding) int {
		return cmp.Compare(slices.Index(gravity, a.Severity), slices.Index(gravity, b.Severity))
	})
	summary := findings{Shown: []finding{}, Total: len(all)}
	for i, f := range all {
		if f.Severity != alignment.Info {
			summary.Problems++
		}
		if i < maxFindings {
			shown := finding{Code: f.Code, Severity: f.Severity, Message: f.Message, Distance: f.Distance}
			summary.Shown = append(summary.Shown, shown)
		}
	}
	return summary
}

// rows are those of one alignment, by layer.
type rows map[*feature.Layer][]feature.Feature

// groupRows returns the rows of each alignment and their CRS, by its entity number.
func groupRows(result *pipeline.Result) (byAlignment map[int64]rows, spaces map[int64]*feature.CRS) {
	byAlignment = map[int64]rows{}
	spaces = map[int64]*feature.CRS{}
	for _, table := range result.Tables {
		layer := feature.Named(table.Layer.Name) // without any columns that were added to it
		key := "alignment_entity"
		if layer == feature.Alignments {
			key = "entity"
		} else if !slices.Contains(Writer{}.Needs(), layer) {
			continue
		}
		for _, row := range table.Features {
			entity := row.Get(key).Integer()
			if byAlignment[entity] == nil {
				byAlignment[entity] = rows{}
				spaces[entity] = table.CRS
			}
			own := byAlignment[entity]
			own[layer] = append(own[layer], row)
		}
	}
	return byAlignment, spaces
}

func describe(result *pipeline.Result, atlas Atlas) file {
	report := result.Report
	byAlignment, spaces := groupRows(result)
	owned := map[int64][]alignment.Finding{}
	var loose []alignment.Finding
	for _, finding := range report.Findings {
		if finding.Alignment != nil && byAlignment[*finding.Alignment] != nil {
			owned[*finding.Alignment] = append(owned[*finding.Alignment], finding)
		} else {
			loose = append(loose, finding)
		}
	}
	f := file{
		Source:     report.Source,
		Status:     report.Status,
		Schema:     report.Schema,
		Error:      report.Error,
		Reason:     report.Reason,
		Stale:      report.Kept,
		Countries:  report.Countries,
		Findings:   summarize(loose),
		Alignments: []entry{},
	}
	for entity, own := range byAlignment {
		if len(own[feature.Alignments]) > 0 {
			f.Alignments = append(f.Alignments, entryOf(own, spaces[entity], summarize(owned[entity]), atlas))
		}
	}
	slices.SortFunc(f.Alignments, func(a, b entry) int { return cmp.Compare(a.Entity, b.Entity) })
	f.Alignments = append(f.Alignments, changeEntries(result, atlas)...)
	return f
}

func entryOf(own rows, crs *feature.CRS, found findings, atlas Atlas) entry {
	row := own[feature.Alignments][0]
	e := entry{
		Entity:   row.Get("entity").Integer(),
		Name:     cmp.Or(row.Get("name").Text(), row.Get("tag").Text()),
		Length:   row.Get("length_m").Real(),
		CRS:      row.Get("source_crs").Text(),
		Unplaced: crs.Folder == feature.Unplaced,
		Findings: found,
		Drawing:  draw(own, crs, atlas),
	}
	if accuracy := row.Get("crs_accuracy_m"); accuracy.Valid() {
		e.Accuracy = new(accuracy.Real())
	}
	if crs.EPSG != 0 {
		e.Map = fmt.Sprint("EPSG:", crs.EPSG)
	} else if !crs.Local() {
		e.Map = crs.Name + " (" + crs.Folder + ")"
	}
	return e
}
