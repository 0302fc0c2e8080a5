package whereabouts

import (
	"fmt"
	"io"
	"slices"

	"github.com/chainage/chainage/cmd/internal/terminal"
)

// Command is what the user asked for.
type Command struct {
	terminal.Asked
	Map string
}

// Advise counts the files by kind, and says what to do next for each kind.
func Advise(out io.Writer, files []File, asked Command) {
	var placed, clear, unclear, local, elsewhere int
	for _, f := range files {
		switch {
		case f.Kind == "placed":
			placed++
		case f.Kind == "local":
			local++
		case f.Elsewhere != nil:
			elsewhere++
		case f.Kind == "grid" && f.Clear:
			clear++
		case f.Kind == "grid":
			unclear++
		}
	}
	const counts = "%s: %d placed, %d with one clear answer, %d unclear, %d local"
	counted := fmt.Sprintf(counts, terminal.Count(len(files), "file"), placed, clear, unclear, local)
	if elsewhere > 0 {
		counted += fmt.Sprintf(", %d outside the region", elsewhere)
	}
	terminal.Line(out, counted)
	switch {
	case unclear > 0 && asked.Region == "":
		terminal.Line(out, "Say where the work is with --region: a country, or lon,lat of a point within 100 km.")
	case unclear > 0 && asked.Map != "":
		const orNarrow = ", or give a point near the work as --region lon,lat."
		terminal.Line(out, "Choose among the comments in "+asked.Map+orNarrow)
	case unclear > 0:
		terminal.Line(out, "A point near the work, as --region lon,lat, leaves fewer choices.")
	}
	if local > 0 {
		terminal.Line(out, "A local file needs control points: NAME.wld3 with lines of fromX,fromY,fromZ toX,toY,toZ, "+
			"and NAME.prj.")
	}
	if elsewhere > 0 {
		terminal.Line(out, "A file outside the region keeps its CRS, unless you choose another. "+
			"Converting with --region would leave it off the map.")
		asked.Region = ""
	}
	switch {
	case asked.Map != "" && asked.CRSMap != "":
		terminal.Line(out, "Add the lines of "+asked.CRSMap+" to the end of "+asked.Map+".")
		terminal.CommandLine(out, "Then: ", asked.convert()...)
	case asked.Map != "" && placed+clear+unclear+elsewhere > 0:
		terminal.CommandLine(out, "Next: ", asked.convert()...)
	case clear+unclear > 0:
		terminal.Line(out, "Add --map FILE to write the answers down for convert's --crs-map.")
	}
}

func (c Command) convert() []string {
	own := []string{"-o", terminal.FreeName("out"), "--crs-map", c.Map}
	words := slices.Concat([]string{"chainage", "convert"}, c.Inputs, own, c.Flags)
	if c.Region != "" {
		words = append(words, "--region="+c.Region)
	}
	return words
}
