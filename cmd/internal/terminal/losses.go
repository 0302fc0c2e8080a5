package terminal

import (
	"fmt"
	"io"
	"strings"

	"github.com/chainage/chainage/pipeline"
)

// ListLosses names each source that has lost alignments from the map, and says what has become of its rows.
func ListLosses(w io.Writer, job *pipeline.Job, report *pipeline.Report) {
	dropped := 0
	for _, loss := range report.Losses {
		const format = "loss: %s had %s on the map and has %d, as it is now %s: %s"
		line := fmt.Sprintf(format, loss.Source, Count(loss.HadOnMap, "alignment"), loss.OnMap, loss.Status, loss.Reason)
		if loss.Kept {
			line += "; its last good rows are kept, stale since " + loss.StaleSince
		} else {
			dropped++
		}
		Line(w, line)
	}
	switch {
	case dropped == 0:
	case job.KeepLastGood:
		Line(w, "No last good rows in this CRS were found for "+Count(dropped, "source")+".")
	case job.Partition || job.Cache != "":
		Line(w, "With --keep-last-good, later losses keep their earlier rows.")
	default:
		Line(w, "With --keep-last-good and --cache, later losses keep their earlier rows.")
	}
}

// ListRemoved names the first few sources that are gone.
func ListRemoved(w io.Writer, report *pipeline.Report) {
	const most = 5
	if len(report.Removed) == 0 {
		return
	}
	line := "removed: " + strings.Join(report.Removed[:min(len(report.Removed), most)], ", ")
	if more := len(report.Removed) - most; more > 0 {
		line += fmt.Sprintf(" and %d more, which the report (--json) lists", more)
	}
	Line(w, line)
}
