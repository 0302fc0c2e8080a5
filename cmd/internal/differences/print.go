// Package differences presents the results of `chainage diff`: as text, and as a layer.
package differences

import (
	"cmp"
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

// Print writes a table for each file, with a row for each stretch that differs.
func Print(out io.Writer, differences []transforms.Difference) {
	source := ""
	table := &terminal.Table{}
	for _, d := range differences {
		rows := rowsOf(d)
		if len(rows) > 0 && d.Source != source {
			table.Write(out)
			source = d.Source
			terminal.Line(out, source)
			table = &terminal.Table{Indent: "  ", IsNumeric: []bool{false, true, true, true, true}}
			table.Add("State", "Plan m", "Height m", "Cant m", "Station m", "Change")
		}
		name := cmp.Or(d.Name, fmt.Sprint("#", d.Entity))
		for _, r := range rows {
			table.Add(d.State, cell(r.Plan), cell(r.Height), cell(r.Cant), cell(r.Station), name+": "+r.words)
		}
	}
	table.Write(out)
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
	terminal.Line(out, fmt.Sprintf("%s: %d changed, %d added, %d removed, %d unchanged",
		total, counts["changed"], counts["added"], counts["removed"], counts["unchanged"]))
}
