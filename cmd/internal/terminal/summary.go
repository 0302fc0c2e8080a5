package terminal

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/chainage/chainage/pipeline"
)

// Summarize tells in a few lines what a job's run has published.
func Summarize(w io.Writer, job *pipeline.Job, report *pipeline.Report) {
	s := report.Summary
	var statuses []string
	for _, status := range []struct {
		count int
		name  pipeline.Status
	}{{s.Converted, pipeline.Converted}, {s.Unplaced, pipeline.Unplaced}, {s.Partial, pipeline.Partial}, {s.Empty, pipeline.Empty}, {s.Failed, pipeline.Failed}} {
		if status.count > 0 {
			statuses = append(statuses, fmt.Sprint(status.count, " ", status.name))
		}
	}
	fmt.Fprintf(w, "%s from %s in %.2f s (%s)\n", Count(s.Alignments, "alignment"), Count(s.Files, "file"), s.Seconds, cmp.Or(strings.Join(statuses, ", "), "none in this shard"))
	if c := s.Cache; c != nil {
		fmt.Fprintf(w, "Cache: %d added, %d changed, %d removed, %d unchanged\n", c.Added, c.Changed, c.Removed, c.Unchanged)
	}
	ListUnplaced(w, report)
	if s.Warnings+s.Errors > 0 {
		fmt.Fprintf(w, "%s and %s; the report (--json) lists them\n", Count(s.Warnings, "warning"), Count(s.Errors, "error"))
	}

	var bytes int64
	for _, output := range report.Outputs {
		bytes += output.Bytes
	}
	verb, where := "Wrote", job.Output
	if job.DryRun {
		verb = "Would write"
	} else if job.Partition { // where parts that have not changed are not written again
		verb = "Published"
	}
	if job.Stream != nil {
		where = "standard output"
	} else if job.File != "" {
		where = strings.TrimPrefix(strings.TrimSuffix(where, "/")+"/"+job.File, "./")
	}
	Line(w, fmt.Sprintf("%s %s (%.1f MB) to %s", verb, Count(len(report.Outputs), "file"), float64(bytes)/1e6, where))
}

// ListUnplaced names the first few sources that are not on the map, with the reason.
func ListUnplaced(w io.Writer, report *pipeline.Report) {
	const most = 3
	listed := 0
	for _, file := range report.Files {
		if file.Unplaced == 0 {
			continue
		}
		if listed++; listed <= most {
			Line(w, fmt.Sprintf("unplaced: %s: %s", file.Source, file.Reason))
		}
	}
	if listed > most {
		fmt.Fprintf(w, "unplaced: %s; the report has the reasons\n", Count(listed-most, "more file"))
	}
}

// Outcome returns ErrPartial if a published run had an input that failed.
func Outcome(report *pipeline.Report) error {
	if report.Summary.Failed+report.Summary.Partial > 0 {
		return ErrPartial
	}
	return nil
}
