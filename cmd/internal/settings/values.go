package settings

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers"
)

// length declares a flag whose value must be positive, because 0 stands for its default.
func length(group, name, usage string, value *float64, byDefault string) cli.Flag {
	return &cli.Float64Flag{
		Category: group, Name: name, Usage: usage, Destination: value, DefaultText: byDefault,
		Action: func(_ *cli.Context, metres float64) error {
			if !isLength(metres) {
				return terminal.Usage(fmt.Errorf("--%s must be a positive number of metres, not %g", name, metres))
			}
			return nil
		},
	}
}

func isLength(value float64) bool { return value > 0 && !math.IsInf(value, 0) }

func parseInterval(text string) (value float64, inFeet bool, err error) {
	number, inFeet := strings.CutSuffix(strings.ToLower(text), "ft")
	if !inFeet {
		number = strings.TrimSuffix(number, "m")
	}
	value, err = strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !isLength(value) {
		return 0, false, fmt.Errorf("--station-interval %q is no length; write it as 20, 20m or 100ft", text)
	}
	return value, inFeet, nil
}

func parseShard(text string) (shard pipeline.Shard, err error) {
	index, count, _ := strings.Cut(text, "/")
	shard.Index, err = strconv.Atoi(index)
	if err == nil {
		shard.Count, err = strconv.Atoi(count)
	}
	if err != nil || shard.Index < 0 || shard.Index >= shard.Count {
		return shard, fmt.Errorf("--shard %q is not I/N with I from 0 to N-1, such as 0/4", text)
	}
	return shard, nil
}

// synonyms are the names by which other programs know the formats.
var synonyms = map[string]string{
	"csv":        "wkb",
	"geopackage": "gpkg",
	"geojsonl":   "geojsonseq",
	"ndjson":     "geojsonseq",
	"preview":    "html",
}

// names splits the values of a flag that takes comma lists, and checks each against those that exist.
func names(values *cli.StringSlice, kind string, known []string) (chosen []string, err error) {
	joined := strings.Join(values.Value(), ",")
	for name := range strings.SplitSeq(strings.ToLower(joined), ",") {
		name = strings.TrimSpace(name)
		switch {
		case name == "" || slices.Contains(chosen, name):
		case slices.Contains(known, name):
			chosen = append(chosen, name)
		default:
			suggestion := Suggest(cmp.Or(synonyms[name], name), known, "")
			all := strings.Join(known, ", ")
			return nil, fmt.Errorf("there is no %s %q%s The %ss are %s", kind, name, suggestion, kind, all)
		}
	}
	return chosen, nil
}

func parseLimit(text string) (*pipeline.Limit, error) {
	number, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	isInRange := value >= 0 && (isPercent && value <= 100 || !isPercent && value == math.Trunc(value))
	if err != nil || !isInRange {
		return nil, fmt.Errorf("--max-delete %q is no number of sources or share of them; write it as 20 or 5%%", text)
	}
	return &pipeline.Limit{Value: value, IsPercent: isPercent}, nil
}

func parseDimensions(text string) (shape pipeline.Shape, err error) {
	switch strings.ToUpper(text) {
	case "XY", "2":
		return pipeline.Shape{NoZ: true, NoM: true}, nil
	case "XYZ", "3":
		return pipeline.Shape{NoM: true}, nil
	case "XYM":
		return pipeline.Shape{NoZ: true}, nil
	case "XYZM", "":
		return shape, nil
	}
	return shape, fmt.Errorf("--dim takes XY, XYZ, XYM or XYZM, not %q", text)
}

func parseFormats(values *cli.StringSlice) (readers.Formats, error) {
	chosen, err := names(values, "input format", []string{"ifc", "landxml"})
	landXML := slices.Contains(chosen, "landxml")
	return readers.Formats{LandXML: landXML, NoIFC: landXML && !slices.Contains(chosen, "ifc")}, err
}
