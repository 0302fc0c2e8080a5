// Package differences presents the results of `chainage diff`: as text, and as a layer.
package differences

import (
	"fmt"
	"io"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/transforms"
)

// Print writes a line for each stretch that differs, below the name of its file.
func Print(out io.Writer, differences []transforms.Difference) {
	source := ""
	for _, d := range differences {
		lines := linesOf(d)
		if len(lines) > 0 && d.Source != source {
			source = d.Source
			terminal.Line(out, source)
		}
		name := d.Name
		if name == "" {
			name = fmt.Sprintf("#%d", d.Entity)
		}
		for _, line := range lines {
			terminal.Line(out, "  "+name+": "+line)
		}
	}
}

func linesOf(d transforms.Difference) (lines []string) {
	const noticeable = 0.005 // metres
	isRestationed := false
	for _, s := range d.Stretches {
		lines = append(lines, s.Message)
		isRestationed = isRestationed || s.Kind == "restationed"
	}
	if d.State == "changed" && d.Station > noticeable && !isRestationed {
		lines = append(lines, fmt.Sprintf("with that, stations changed by up to %.3f m", d.Station))
	}
	if d.OldName != d.Name && d.OldName != "" {
		lines = append(lines, fmt.Sprintf("was named %q", d.OldName))
	}
	if d.Note != "" {
		lines = append(lines, d.Note)
	}
	return lines
}

// Summarize counts the alignments by state.
func Summarize(out io.Writer, differences []transforms.Difference) {
	counts := map[string]int{}
	for _, d := range differences {
		counts[d.State]++
	}
	fmt.Fprintf(out, "%s: %d changed, %d added, %d removed, %d unchanged\n", terminal.Count(len(differences), "alignment"),
		counts["changed"], counts["added"], counts["removed"], counts["unchanged"])
}
