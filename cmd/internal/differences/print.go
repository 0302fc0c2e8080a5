// Package differences presents the results of `chainage diff`: as text, and as a layer.
package differences

import (
	"fmt"
	"io"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/transforms"
)

// A row is a line of the table. Its figures are metres.
type row struct {
	transforms.Figures
	words string
}

const rowFormat = "  %-9s %8s %8s %8s %9s  %s"

// Print writes a table with a row for each stretch that differs, below the name of its file.
func Print(out io.Writer, differences []transforms.Difference) {
	source := ""
	for _, d := range differences {
		rows := rowsOf(d)
		if len(rows) > 0 && d.Source != source {
			source = d.Source
			terminal.Line(out, source)
			terminal.Line(out, fmt.Sprintf(rowFormat, "State", "Plan m", "Height m", "Cant m", "Station m", "Change"))
		}
		name := d.Name
		if name == "" {
			name = fmt.Sprintf("#%d", d.Entity)
		}
		for _, r := range rows {
			words := name + ": " + r.words
			line := fmt.Sprintf(rowFormat, d.State, cell(r.Plan), cell(r.Height), cell(r.Cant), cell(r.Station), words)
			terminal.Line(out, line)
		}
	}
}

func cell(metres float64) string {
	text := fmt.Sprintf("%.3f", metres)
	if text == "0.000" {
		return "-"
	}
	return text
}

func rowsOf(d transforms.Difference) (rows []row) {
	const noticeable = 0.005 // metres
	shown := 0.0
	for _, s := range d.Stretches {
		rows = append(rows, row{Figures: s.Figures, words: s.Message})
		shown = max(shown, s.Station)
	}
	if d.State == "changed" && d.Station > shown+noticeable {
		rows = append(rows, row{Figures: transforms.Figures{Station: d.Station}, words: "stations changed further on"})
	}
	if d.OldName != d.Name && d.OldName != "" {
		rows = append(rows, row{words: fmt.Sprintf("was named %q", d.OldName)})
	}
	if d.Note != "" {
		rows = append(rows, row{words: d.Note})
	}
	return rows
}

// Summarize counts the alignments by state.
func Summarize(out io.Writer, differences []transforms.Difference) {
	counts := map[string]int{}
	for _, d := range differences {
		counts[d.State]++
	}
	total := terminal.Count(len(differences), "alignment")
	fmt.Fprintf(out, "%s: %d changed, %d added, %d removed, %d unchanged\n",
		total, counts["changed"], counts["added"], counts["removed"], counts["unchanged"])
}
