// Package settings turns the command line into the stages of a job. Both chainage and chainage-beam use it.
package settings

import (
	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
)

// Settings holds the values of the flags, which its methods declare in groups. A command uses the groups that apply.
type Settings struct {
	Inputs []string

	Quiet, JSON, RawText bool
	Jobs                 int

	include, exclude cli.StringSlice
	crsMap           string
	reader           readers.IFC
	options          transforms.Options

	output, interval, partition, shard, cache string
	formats, layers                           cli.StringSlice
	precision                                 *int
	overwrite, strict, dryRun                 bool
}

// The headings under which the help lists the flags.
const (
	inputGroup    = "Input"
	placingGroup  = "Coordinates"
	outputGroup   = "Output"
	geometryGroup = "Geometry"
	runningGroup  = "Running"
)

func text(group, name, usage string, value *string, aliases ...string) *cli.StringFlag {
	return &cli.StringFlag{Category: group, Name: name, Aliases: aliases, Usage: usage, Destination: value}
}

func list(group, name, usage string, value *cli.StringSlice, aliases ...string) cli.Flag {
	return &cli.StringSliceFlag{Category: group, Name: name, Aliases: aliases, Usage: usage, Destination: value, KeepSpace: true}
}

func toggle(group, name, usage string, value *bool, aliases ...string) cli.Flag {
	return &cli.BoolFlag{Category: group, Name: name, Aliases: aliases, Usage: usage, Destination: value, DisableDefaultText: true}
}

// ReadingFlags are those of every command that reads files.
func (s *Settings) ReadingFlags() []cli.Flag {
	return []cli.Flag{
		list(inputGroup, "include", "read only the files that match `PATTERN`, as in rsync; may be repeated", &s.include),
		list(inputGroup, "exclude", "leave out the files and folders that match `PATTERN`; may be repeated", &s.exclude),
		toggle(inputGroup, "no-repair", "read every value literally", &s.reader.NoRepair),
		length(inputGroup, "rail-head-distance", "`METRES` between the rail heads, for cant that is given only as a curve", &s.reader.RailHeadDistance, "1.5"),
		text(placingGroup, "input-crs", "the `CRS` of files that name no usable one: EPSG:n, WKT or a .prj file", &s.options.InputCRS),
		text(placingGroup, "crs-map", "a `FILE` with a path pattern and a CRS on each line", &s.crsMap),
		toggle(placingGroup, "force-crs", "let --crs-map, --input-crs and .prj files override the CRS that a file names", &s.options.ForceCRS),
	}
}

// PlacingFlags are those of commands that put alignments on the map. outputCRS is the default of that flag.
func (s *Settings) PlacingFlags(outputCRS string) []cli.Flag {
	output := text(placingGroup, "output-crs", "the `CRS` of coordinates: EPSG:n, a .prj file, source (each file's own) or local (no map)", &s.options.OutputCRS)
	output.Value = outputCRS
	return []cli.Flag{output, toggle(placingGroup, "no-area-check", "place alignments even far outside their CRS's area of use", &s.options.NoAreaCheck)}
}

// JSONFlag is --json.
func (s *Settings) JSONFlag(usage string) cli.Flag {
	return toggle(outputGroup, "json", usage, &s.JSON)
}

// RawTextFlag is --raw-text.
func (s *Settings) RawTextFlag() cli.Flag {
	return toggle(outputGroup, "raw-text", "in CSV, put no apostrophe before text that looks like a formula; for database loads", &s.RawText)
}

// CheckingFlags are those of commands that run the checks.
func (s *Settings) CheckingFlags() []cli.Flag {
	return []cli.Flag{
		length(geometryGroup, "gap-tolerance", "`METRES` from which a gap is a finding", &s.options.GapTolerance, "0.005"),
		&cli.IntFlag{Category: runningGroup, Name: "jobs", Aliases: []string{"j"}, Usage: "work on `N` files at once", DefaultText: "one for each processor", Destination: &s.Jobs},
		toggle(runningGroup, "quiet", "print only errors on standard error", &s.Quiet, "q"),
	}
}

// ConvertFlags are all those of convert.
func (s *Settings) ConvertFlags() []cli.Flag {
	flags := append(s.ReadingFlags(), s.PlacingFlags("EPSG:4326")...)
	return append(append(flags, s.CheckingFlags()...),
		text(outputGroup, "output", "the `OUTPUT`: a folder, an s3:// prefix, a file whose extension names the format, or -", &s.output, "o"),
		list(outputGroup, "format", "a comma `LIST` of geojson, geojsonseq, gpkg, wkb, parquet, html (default: geojson,gpkg,parquet)", &s.formats, "f"),
		list(outputGroup, "layers", "a comma `LIST` of layers (default: all)", &s.layers),
		&cli.IntFlag{
			Category: outputGroup, Name: "precision", Usage: "`DECIMALS` of coordinates in GeoJSON", DefaultText: "9 for degrees, else 4",
			Action: func(_ *cli.Context, decimals int) error { s.precision = &decimals; return nil },
		},
		toggle(outputGroup, "overwrite", "replace an earlier output; only files that chainage wrote are replaced or removed", &s.overwrite),
		text(outputGroup, "partition", "with the `KEY` source, write one Parquet file for each source and layer", &s.partition),
		s.RawTextFlag(),
		s.JSONFlag("print the report on standard output"),

		length(geometryGroup, "tolerance", "the most `METRES` that a chord may leave the true curve, in plan and in height", &s.options.Tolerance, "0.001"),
		length(geometryGroup, "max-segment", "the longest chord, in `METRES`", &s.options.MaxSegment, "no limit"),
		text(geometryGroup, "station-interval", "the `LENGTH` between stations: 20, 20m or 100ft (default: 100m, or 100ft for files in feet)", &s.interval),

		toggle(runningGroup, "strict", "publish nothing, and exit 1, if any input fails or is unplaced", &s.strict),
		toggle(runningGroup, "dry-run", "do everything but change the output", &s.dryRun, "n"),
		text(runningGroup, "cache", "keep results in `DIR`, and read only the files that have changed", &s.cache),
		text(runningGroup, "shard", "with --partition, convert only share `I/N` of the sources, counted from 0", &s.shard),
	)
}
