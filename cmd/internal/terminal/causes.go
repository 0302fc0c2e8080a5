package terminal

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline"
)

// Asked is what a suggested command must repeat of the one that was run.
type Asked struct {
	Inputs []string
	Flags  []string // that choose and place the same files
	Region string
	CRSMap string
	// Placing has the flags that bear on a file's place, and that a search for its CRS does not take.
	Placing []string
}

// A cause is why files are not on the map, in words for one and for several, and the step that leads on.
type cause struct {
	one, several string
	next         step
}

type step int

const (
	findCRS step = iota
	giveControlPoints
	readFindings
)

// causes has them by the report's unplaced_cause.
var causes = map[string]cause{
	"local":        {"holds local coordinates", "hold local coordinates", giveControlPoints},
	"missing-crs":  {"names no CRS", "name no CRS", findCRS},
	"unusable-crs": {"names a CRS that cannot be used", "name a CRS that cannot be used", findCRS},
	"wrong-crs":    {"lies outside its CRS or the region", "lie outside their CRS or the region", findCRS},
	"other":        {"has another fault in its placing", "have other faults in their placing", readFindings},
}

// ListCauses counts the files that are not on the map by cause, and gives the next command for each.
func ListCauses(w io.Writer, report *pipeline.Report, asked Asked) {
	files := map[string][]string{}
	for _, file := range report.Files {
		if _, isKnown := causes[file.Cause]; isKnown && file.Unplaced > 0 {
			files[file.Cause] = append(files[file.Cause], file.Source)
		}
	}
	if len(files) == 0 {
		return
	}
	mostFirst := func(a, b string) int { return cmp.Or(len(files[b])-len(files[a]), strings.Compare(a, b)) }
	var counted []string
	examples := map[step]string{}
	for _, name := range slices.SortedFunc(maps.Keys(files), mostFirst) {
		c, count := causes[name], len(files[name])
		words := c.several
		if count == 1 {
			words = c.one
		}
		counted = append(counted, fmt.Sprint(count, " ", words))
		examples[c.next] = cmp.Or(examples[c.next], files[name][0])
	}
	Line(w, "Not on the map: "+strings.Join(counted, ", "))
	for _, next := range slices.Sorted(maps.Keys(examples)) {
		purpose, command := asked.advice(next)
		Line(w, "  "+fmt.Sprintf(purpose, examples[next]))
		CommandLine(w, "    ", command...)
	}
}

// advice returns what a step is for, as a format for the name of a file, and its command.
func (a Asked) advice(next step) (purpose string, command []string) {
	same := slices.Concat(a.Inputs, a.Flags)
	if a.CRSMap != "" {
		same = append(same, "--crs-map="+a.CRSMap)
	}
	var region []string
	if a.Region != "" {
		region = []string{"--region=" + a.Region}
	}
	switch {
	case next == giveControlPoints:
		return "To place local files such as %s by control points:", []string{"chainage", "explain", "local-coordinates"}
	case next == readFindings:
		command = slices.Concat([]string{"chainage", "check"}, same, a.Placing, region)
		return "To see what is wrong with files such as %s:", command
	}
	purpose = "To find the CRS of files such as %s:"
	command = slices.Concat([]string{"chainage", "crs"}, same, []string{"--map", FreeName("crs.txt")})
	if a.Region == "" {
		return "To find the CRS of files such as %s, with your COUNTRY:", append(command, "--region", "COUNTRY")
	}
	return purpose, append(command, region...)
}
