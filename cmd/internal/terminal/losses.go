package terminal

import (
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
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
		Line(w, "No last good rows were found for "+Count(dropped, "source")+
			": the cache or the output has none, or only in another CRS.")
	case job.Partition || job.Cache != "":
		Line(w, "With --keep-last-good, later losses keep their earlier rows.")
	default:
		Line(w, "With --keep-last-good and --cache, later losses keep their earlier rows.")
	}
}

// ListRemoved names the first few sources that are gone.
func ListRemoved(w io.Writer, report *pipeline.Report) {
	if len(report.Removed) > 0 {
		Line(w, "removed: "+firstFew(report.Removed))
	}
}

// ListEmptied names the first few folders whose sources are all gone, since a share that is not mounted looks so.
func ListEmptied(w io.Writer, job *pipeline.Job, report *pipeline.Report) {
	emptied := emptiedFolders(job.Sources, report.Removed)
	if len(emptied) > 0 {
		Line(w, "removed: every source in "+firstFew(emptied)+"; if that is not meant, check that it is mounted")
	}
}

// emptiedFolders returns the outermost folders and archives that held some removed sources, and hold no source now.
func emptiedFolders(sources []pipeline.Source, removed []string) []string {
	if len(removed) == 0 {
		return nil
	}
	inUse := map[string]bool{}
	for _, source := range sources {
		// The name itself counts, since it is that of a folder if the folder cannot be listed.
		for name := source.Name; !inUse[name]; name = path.Dir(name) {
			inUse[name] = true
		}
	}
	emptied := map[string]bool{}
	for _, name := range removed {
		outermost := ""
		for folder := path.Dir(name); !inUse[folder] && folder != path.Dir(folder); folder = path.Dir(folder) {
			outermost = folder
		}
		if outermost != "" {
			emptied[outermost] = true
		}
	}
	return slices.Sorted(maps.Keys(emptied))
}

func firstFew(names []string) string {
	const most = 5
	text := strings.Join(names[:min(len(names), most)], ", ")
	more := len(names) - most
	if more > 0 {
		text += fmt.Sprintf(" and %d more, which the report (--json) lists", more)
	}
	return text
}
