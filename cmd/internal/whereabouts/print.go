// Package whereabouts presents the results of `chainage crs`: as text, as a CRS map, and as the next step to take.
package whereabouts

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/transforms"
)

// File is where a source is, or why it could not be read.
type File struct {
	transforms.Whereabouts
	Error string `json:"error,omitempty"`
	// HasControlPoints says that a world file serves the source. If it is not placed, the fault is then there.
	HasControlPoints bool `json:"-"`
}

// Failed describes a source that could not be read.
func Failed(source string, err error) File {
	w := transforms.Whereabouts{Source: source, Kind: "failed", Candidates: []transforms.Candidate{}}
	return File{Whereabouts: w, Error: source + ": " + err.Error()}
}

// mostShown is how many candidates of a file are written as text.
const mostShown = 5

// Print writes a line for each file, and below it its candidates.
func Print(out io.Writer, files []File) {
	for _, f := range files {
		switch {
		case f.Kind == "failed":
			terminal.Line(out, "error: "+f.Error)
		case f.Kind == "empty":
			terminal.Line(out, f.Source+": no alignment")
		case f.Kind == "local" && f.HasControlPoints:
			terminal.Line(out, f.Source+": not placed by its control points: "+f.Reason)
		case f.Kind == "local":
			terminal.Line(out, fmt.Sprintf("%s: local coordinates, from (%.0f, %.0f)", f.Source, f.X, f.Y))
		case f.Kind == "placed" && len(f.Candidates) > 0:
			terminal.Line(out, f.Source+": placed in "+describe(f.Candidates[0]))
		case f.Kind == "placed":
			terminal.Line(out, f.Source+": "+f.Reason)
		default:
			printCandidates(out, f)
		}
	}
}

func printCandidates(out io.Writer, f File) {
	terminal.Line(out, fmt.Sprintf("%s: grid coordinates, from (%.0f, %.0f); %s", f.Source, f.X, f.Y, verdict(f)))
	if f.HasControlPoints {
		terminal.Line(out, "  not placed by its control points: "+f.Reason)
	}
	if f.Elsewhere != nil && len(f.Candidates) > 0 {
		terminal.Line(out, "  if that CRS is wrong:")
	}
	for i, c := range f.Candidates[:min(len(f.Candidates), mostShown)] {
		terminal.Line(out, fmt.Sprintf("  %d. %s", i+1, describe(c)))
		terminal.Line(out, "     "+strings.Join(c.Evidence, "; "))
		if len(c.Alike) > 0 {
			terminal.Line(out, "     "+describeAlike(c.Alike))
		}
	}
	if more := len(f.Candidates) - mostShown; more > 0 {
		terminal.Line(out, fmt.Sprintf("  and %d less likely, which --json lists", more))
	}
}

func verdict(f File) string {
	switch {
	case f.Clear:
		return "one clear answer"
	case f.Elsewhere != nil:
		return "its CRS puts it outside the region: " + describe(*f.Elsewhere)
	case f.Hidden > 0 && len(f.Candidates) == 0:
		return fmt.Sprintf("%d places are possible, and nothing speaks for any", f.Hidden)
	case f.Hidden > 0:
		return fmt.Sprintf("%d places are possible, and these have evidence", f.Hidden+len(f.Candidates))
	case len(f.Candidates) == 0:
		return "no system of EPSG puts them there, so check the region, or give control points"
	}
	return "no clear answer"
}

func describe(c transforms.Candidate) string {
	swapped := ""
	if c.SwapAxes {
		swapped = " with --swap-axes"
	}
	country := cmp.Or(c.Country, "at sea")
	return fmt.Sprintf("%s (%s)%s, at %.4f,%.4f (%s)", c.CRS, c.Name, swapped, c.Lon, c.Lat, country)
}

// describeAlike names the likeliest of the systems that would move a line by enough to matter.
func describeAlike(alike []transforms.Alike) string {
	const (
		most       = 3
		negligible = 3 // metres
	)
	var moving []string
	for _, a := range alike {
		if a.Moves > negligible && len(moving) < most {
			moving = append(moving, fmt.Sprintf("%s by %.0f m", a.CRS, a.Moves))
		}
	}
	if len(moving) == 0 {
		return fmt.Sprintf("%d alike, within %d m", len(alike), negligible)
	}
	return fmt.Sprintf("%d alike, of which some would move it, such as %s", len(alike), strings.Join(moving, ", "))
}
