package terminal

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// The summary names no more than so many, so that it fits on one screen.
const (
	fewFiles      = 3
	mostCountries = 10
)

// Summarize tells in a few lines what a job's run has published.
func Summarize(w io.Writer, job *pipeline.Job, report *pipeline.Report, asked Asked) {
	s := report.Summary
	alignments := Count(s.Alignments, "alignment")
	files := Count(s.Files, "file")
	Line(w, fmt.Sprintf("%s from %s in %.2f s (%s)", alignments, files, s.Seconds, statusesOf(s)))
	if c := s.Cache; c != nil {
		const counts = "Cache: %d added, %d changed, %d removed, %d unchanged"
		Line(w, fmt.Sprintf(counts, c.Added, c.Changed, c.Removed, c.Unchanged))
	}
	ListRemoved(w, report)
	listCountries(w, report)
	if s.Unplaced+s.Partial <= fewFiles {
		ListUnplaced(w, report)
	}
	ListCauses(w, report, asked)
	if s.Warnings+s.Errors > 0 {
		warnings := Count(s.Warnings, "warning")
		errors := Count(s.Errors, "error")
		Line(w, fmt.Sprintf("%s and %s; the report (--json) and `chainage check` list them", warnings, errors))
	}
	Line(w, describeOutputs(job, report))
}

// listCountries says in which countries lines landed, so that one in a wrong place stands out.
func listCountries(w io.Writer, report *pipeline.Report) {
	files := map[string]int{}
	atSea := 0
	isAtSea := func(f alignment.Finding) bool { return f.Code == finding.OutAtSea.Code }
	for _, file := range report.Files {
		if slices.ContainsFunc(file.Findings, isAtSea) {
			atSea++
		}
		for _, country := range file.Countries {
			files[country]++
		}
	}
	mostFirst := func(a, b string) int { return cmp.Or(files[b]-files[a], strings.Compare(a, b)) }
	var counted []string
	for _, country := range slices.SortedFunc(maps.Keys(files), mostFirst) {
		counted = append(counted, fmt.Sprintf("%s (%s)", country, Count(files[country], "file")))
	}
	if more := len(counted) - mostCountries; more > 1 {
		counted = append(counted[:mostCountries], fmt.Sprintf("and %d more countries, which the report lists", more))
	}
	if len(counted) > 0 {
		Line(w, "On the map in "+strings.Join(counted, ", "))
	}
	if atSea > 0 {
		Line(w, "Out at sea: "+Count(atSea, "file")+"; if that is not meant, `chainage crs` finds the right CRS")
	}
}

// statusesOf says how many files have each status.
func statusesOf(s pipeline.Summary) string {
	var statuses []string
	add := func(count int, status pipeline.Status) {
		if count > 0 {
			statuses = append(statuses, fmt.Sprint(count, " ", status))
		}
	}
	add(s.Converted, pipeline.Converted)
	add(s.Unplaced, pipeline.Unplaced)
	add(s.Partial, pipeline.Partial)
	add(s.Empty, pipeline.Empty)
	add(s.Failed, pipeline.Failed)
	return cmp.Or(strings.Join(statuses, ", "), "none in this shard")
}

// describeOutputs says how much was written, and where.
func describeOutputs(job *pipeline.Job, report *pipeline.Report) string {
	var bytes int64
	for _, output := range report.Outputs {
		bytes += output.Bytes
	}
	verb := "Wrote"
	if job.DryRun {
		verb = "Would write"
	} else if job.Partition || job.Cache != "" { // where files that have not changed are not written again
		verb = "Published"
	}
	if job.Schema != "" {
		return fmt.Sprintf("%s to the schema %s of %s", verb, job.Schema, WithoutPassword(job.Output))
	}
	where := job.Output
	if job.Stream != nil {
		where = "standard output"
	} else if job.File != "" {
		folder := strings.TrimSuffix(job.Output, "/")
		where = strings.TrimPrefix(folder+"/"+job.File, "./")
	}
	megabytes := float64(bytes) / 1e6
	return fmt.Sprintf("%s %s (%.1f MB) to %s", verb, Count(len(report.Outputs), "file"), megabytes, where)
}

// ListUnplaced names the first few sources that are not on the map, with the reason.
func ListUnplaced(w io.Writer, report *pipeline.Report) {
	listed := 0
	for _, file := range report.Files {
		if file.Unplaced == 0 {
			continue
		}
		listed++
		if listed <= fewFiles {
			Line(w, fmt.Sprintf("unplaced: %s: %s", file.Source, file.Reason))
		}
	}
	if listed > fewFiles {
		Line(w, "unplaced: "+Count(listed-fewFiles, "more file")+"; the report has the reasons")
	}
}

// Outcome returns ErrPartial if a published run had an input that failed.
func Outcome(report *pipeline.Report) error {
	if report.Summary.Failed+report.Summary.Partial > 0 {
		return ErrPartial
	}
	return nil
}
