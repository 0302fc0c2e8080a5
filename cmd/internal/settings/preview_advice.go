package settings

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/transforms"
	"github.com/chainage/chainage/writers/preview"
)

// maxCandidates is how many the preview shows for one file.
const maxCandidates = 5

// given holds the words of the command line that another command needs to find and read the same sources.
type given struct {
	Words         []string
	Region, Grids string
}

func (s *Settings) given() given {
	g := given{Region: s.options.Region, Grids: s.options.Grids}
	for _, input := range s.Inputs {
		if input == "-" {
			continue
		}
		if strings.HasPrefix(input, "-") {
			input = "./" + input
		}
		g.Words = append(g.Words, input)
	}
	for _, format := range s.read.Value() {
		g.Words = append(g.Words, "--read", format)
	}
	if s.base != "" {
		g.Words = append(g.Words, "--base", s.base)
	}
	if s.reader.NoRepair {
		g.Words = append(g.Words, "--no-repair")
	}
	return g
}

var patternEscapes = strings.NewReplacer(`\`, `\\`, `*`, `\*`, `?`, `\?`, `[`, `\[`, `]`, `\]`, `{`, `\{`, `}`, `\}`)

// command returns a command line that works on one source alone.
func (g given) command(verb, source string, flags ...string) string {
	pattern := "/" + patternEscapes.Replace(strings.TrimPrefix(source, "/"))
	words := slices.Concat([]string{"chainage", verb}, g.Words, []string{"--include", pattern})
	if g.Region != "" {
		words = append(words, "--region", g.Region)
	}
	return terminal.Command(append(words, flags...)...)
}

func (g given) crs(source string) string { return g.command("crs", source) }

func (g given) adviceOn(source pipeline.Source, found transforms.Whereabouts) preview.Advice {
	const (
		local = "Its coordinates are local, from (%.0f, %.0f), so no CRS can place it. " +
			"Export it with a map conversion, or put two files beside it: %[3]s.wld3, with two lines of " +
			"fromX,fromY,fromZ toX,toY,toZ for points that you know on the map, and %[3]s.prj with their CRS."
		hidden = "%d places are possible, and nothing speaks for any. " +
			"Convert again with --region and the country to see candidates here, or list them with:"
	)
	switch {
	case source.ControlPoints != "" || source.FolderControlPoints != "":
		return preview.Advice{Text: "Its control points do not place it. Correct them, or the CRS given for them."}
	case found.Kind == "local":
		stem := strings.TrimSuffix(path.Base(source.Name), path.Ext(source.Name))
		return preview.Advice{Text: fmt.Sprintf(local, found.X, found.Y, stem)}
	case found.Kind != "grid":
		return preview.Advice{Text: found.Reason}
	case len(found.Candidates) > 0:
		return g.choices(found)
	case found.Hidden > 0:
		command := g.command("crs", source.Name, "--region", "COUNTRY")
		return preview.Advice{Text: fmt.Sprintf(hidden, found.Hidden), Command: command}
	}
	return preview.Advice{Text: "No system of EPSG fits its coordinates. Check --region, or give control points."}
}

func (g given) choices(found transforms.Whereabouts) preview.Advice {
	advice := preview.Advice{Text: "There is no clear answer."}
	if found.Clear {
		advice.Text = "Candidate 1 is the clear answer."
	}
	shown := found.Candidates[:min(len(found.Candidates), maxCandidates)]
	if more := len(found.Candidates) - len(shown) + found.Hidden; more > 0 {
		advice.Text += " Not shown: " + terminal.Count(more, "less likely place") + "."
	}
	for _, c := range shown {
		advice.Candidates = append(advice.Candidates, g.candidate(found.Source, c))
	}
	return advice
}

func (g given) candidate(source string, c transforms.Candidate) preview.Candidate {
	title := c.CRS + " (" + c.Name + ")"
	flags := []string{"--input-crs", c.CRS, "--force-crs"}
	if c.SwapAxes {
		title += ", axes swapped"
		flags = append(flags, "--swap-axes")
	}
	if g.Grids != "" {
		flags = append(flags, "--grids", g.Grids)
	}
	flags = append(flags, "-o", "crs-trial", "-f", "gpkg,html", "--overwrite")
	return preview.Candidate{
		Title:    title,
		Place:    orb.Point{c.Lon, c.Lat},
		Evidence: strings.Join(c.Evidence, "; "),
		Command:  g.command("convert", source, flags...),
	}
}
