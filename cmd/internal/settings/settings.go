// Package settings turns the command line into the stages of a job. Both chainage and chainage-beam use it.
package settings

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
)

// Settings holds the values of the flags, which its methods declare in groups. A command uses the groups that apply.
type Settings struct {
	Inputs []string
	// PassedOver is known once the inputs have been listed, unless Quiet is set.
	PassedOver readers.PassedOver

	Quiet, JSON, RawText bool
	Jobs                 int

	include, exclude, read cli.StringSlice
	crsMap, base           string
	timeout                time.Duration
	reader                 readers.Reader
	typedInputCRS          string // before a file's name is replaced by its content
	typedOutputCRS         string
	options                transforms.Options

	output, interval, partition, shard, cache string
	formats, layers                           cli.StringSlice
	precision                                 *int
	overwrite, strict, dryRun                 bool

	keepLastGood, changes, checksum bool
	maxDelete                       string

	schema, dimensions        string
	styles, splitAntimeridian bool

	tiles string
}

// The headings under which the help lists the flags.
const (
	inputGroup    = "Input"
	placingGroup  = "Coordinates"
	outputGroup   = "Output"
	geometryGroup = "Geometry"
	runningGroup  = "Running"
	nightlyGroup  = "Nightly runs"
)

func text(group, name, usage string, value *string, aliases ...string) *cli.StringFlag {
	return &cli.StringFlag{Category: group, Name: name, Aliases: aliases, Usage: usage, Destination: value}
}

func list(group, name, usage string, value *cli.StringSlice, aliases ...string) cli.Flag {
	return &cli.StringSliceFlag{
		Category:    group,
		Name:        name,
		Aliases:     aliases,
		Usage:       usage,
		Destination: value,
		KeepSpace:   true,
	}
}

func toggle(group, name, usage string, value *bool, aliases ...string) cli.Flag {
	return &cli.BoolFlag{
		Category:           group,
		Name:               name,
		Aliases:            aliases,
		Usage:              usage,
		Destination:        value,
		DisableDefaultText: true,
	}
}

// ReadingFlags are those of every command that reads files.
func (s *Settings) ReadingFlags() []cli.Flag {
	const (
		include   = "read only the files that match `PATTERN`, as in rsync; may be repeated"
		exclude   = "leave out the files and folders that match `PATTERN`; may be repeated"
		railHeads = "`METRES` between the rail heads, for cant that is given only as a curve"
		inputCRS  = "the `CRS` of files that name no usable one: EPSG:n, WKT or a .prj file"
		forceCRS  = "let --crs-map, --input-crs, .prj and world files override what a file says of its place"
	)
	return []cli.Flag{
		list(inputGroup, "read", "a comma `LIST` of the formats to read in folders: ifc, landxml (default: ifc)", &s.read),
		list(inputGroup, "include", include, &s.include),
		list(inputGroup, "exclude", exclude, &s.exclude),
		toggle(inputGroup, "no-repair", "read every value literally", &s.reader.NoRepair),
		s.timeoutFlag(),
		length(inputGroup, "rail-head-distance", railHeads, &s.reader.RailHeadDistance, "1.5"),
		text(placingGroup, "input-crs", inputCRS, &s.options.InputCRS),
		text(placingGroup, "crs-map", "a `FILE` with a path pattern and a CRS on each line", &s.crsMap),
		toggle(placingGroup, "force-crs", forceCRS, &s.options.ForceCRS),
		toggle(placingGroup, "swap-axes", "take x for the northing and y for the easting", &s.options.SwapAxes),
	}
}

func (s *Settings) timeoutFlag() cli.Flag {
	return &cli.Float64Flag{
		Category: runningGroup, Name: "timeout", DefaultText: "60",
		Usage: "retry, and then fail, an S3 request that makes no progress for `SECONDS`; 0 waits for ever",
		Action: func(_ *cli.Context, seconds float64) error {
			const year = 365 * 24 * 3600
			if !(seconds >= 0) {
				return terminal.Usage(fmt.Errorf("--timeout must be a number of seconds, or 0, not %g", seconds))
			}
			s.timeout = cmp.Or(time.Duration(min(seconds, year)*float64(time.Second)), -1)
			return nil
		},
	}
}

// PlacingFlags are those of commands that put alignments on the map. outputCRS is the default of that flag.
func (s *Settings) PlacingFlags(outputCRS string) []cli.Flag {
	const (
		crs         = "the `CRS` of coordinates: EPSG:n, a .prj file, source (each file's own) or local (no map)"
		noAreaCheck = "place alignments even far outside their CRS's area of use"
		grids       = "shift datums by the NTv2 files (*.gsb) in `DIR`"
	)
	output := text(placingGroup, "output-crs", crs, &s.options.OutputCRS)
	output.Value = outputCRS
	return []cli.Flag{
		output,
		s.RegionFlag(),
		toggle(placingGroup, "no-area-check", noAreaCheck, &s.options.NoAreaCheck),
		text(placingGroup, "grids", grids, &s.options.Grids),
	}
}

// RegionFlag is --region.
func (s *Settings) RegionFlag() cli.Flag {
	const usage = "the `REGION` that the work lies in: a country, lon,lat for 100 km around, or west,south,east,north"
	return text(placingGroup, "region", usage, &s.options.Region)
}

// Region returns the value of that flag.
func (s *Settings) Region() string { return s.options.Region }

// JSONFlag is --json.
func (s *Settings) JSONFlag(usage string) cli.Flag {
	return toggle(outputGroup, "json", usage, &s.JSON)
}

// RawTextFlag is --raw-text.
func (s *Settings) RawTextFlag() cli.Flag {
	const usage = "in CSV, put no apostrophe before text that looks like a formula; for database loads"
	return toggle(outputGroup, "raw-text", usage, &s.RawText)
}

// CheckingFlags are those of commands that run the checks.
func (s *Settings) CheckingFlags() []cli.Flag {
	const gapTolerance = "`METRES` from which a gap is a finding"
	return []cli.Flag{
		length(geometryGroup, "gap-tolerance", gapTolerance, &s.options.GapTolerance, "0.005"),
		&cli.IntFlag{
			Category:    runningGroup,
			Name:        "jobs",
			Aliases:     []string{"j"},
			Usage:       "work on `N` files at once",
			DefaultText: "one for each processor",
			Destination: &s.Jobs,
		},
		s.quietFlag(),
		s.BaseFlag(),
	}
}

func (s *Settings) quietFlag() cli.Flag {
	return toggle(runningGroup, "quiet", "print only errors, losses and emptied folders on standard error", &s.Quiet, "q")
}

// BaseFlag is --base.
func (s *Settings) BaseFlag() cli.Flag {
	return text(inputGroup, "base", "name sources by their paths from `DIR`, whichever inputs are given", &s.base)
}

func (s *Settings) formatFlag() cli.Flag {
	const usage = "a comma `LIST` of geojson, geojsonseq, gpkg, wkb, parquet, html (default: geojson,gpkg,parquet)"
	return list(outputGroup, "format", usage, &s.formats, "f")
}

func (s *Settings) stylesFlag() cli.Flag {
	return toggle(outputGroup, "styles", "store QGIS styles in a GeoPackage or a database", &s.styles)
}

func (s *Settings) overwriteFlag() cli.Flag {
	const usage = "replace an earlier output; only files that chainage wrote are replaced or removed"
	return toggle(outputGroup, "overwrite", usage, &s.overwrite)
}

// ConvertFlags are all those of convert.
func (s *Settings) ConvertFlags() []cli.Flag {
	return slices.Concat(
		s.ReadingFlags(),
		s.PlacingFlags("EPSG:4326"),
		s.CheckingFlags(),
		s.outputFlags(),
		s.geometryFlags(),
		s.runningFlags(),
		s.nightlyFlags(),
	)
}

func (s *Settings) outputFlags() []cli.Flag {
	const (
		output     = "the `OUTPUT`: a folder, s3://…, postgresql://…, a file whose extension names the format, or -"
		properties = "give segments and referents a column with their property sets"
		partition  = "with the `KEY` source, write one Parquet file for each source and layer"
	)
	return []cli.Flag{
		text(outputGroup, "output", output, &s.output, "o"),
		s.formatFlag(),
		list(outputGroup, "layers", "a comma `LIST` of layers (default: all)", &s.layers),
		&cli.IntFlag{
			Category:    outputGroup,
			Name:        "precision",
			Usage:       "`DECIMALS` of coordinates in GeoJSON",
			DefaultText: "9 for degrees, else 4",
			Action: func(_ *cli.Context, decimals int) error {
				s.precision = &decimals
				return nil
			},
		},
		toggle(outputGroup, "properties", properties, &s.reader.AllProperties),
		s.overwriteFlag(),
		text(outputGroup, "partition", partition, &s.partition),
		s.schemaFlag(),
		s.stylesFlag(),
		s.tilesFlag(),
		s.RawTextFlag(),
		s.JSONFlag("print the report on standard output"),
	}
}

func (s *Settings) geometryFlags() []cli.Flag {
	const (
		ordinates = "write only the `ORDINATES` XY, XYZ or XYM (default: all that a format has)"
		tolerance = "the most `METRES` that a chord may leave the true curve, in plan and in height"
		interval  = "the `LENGTH` between stations: 20, 20m or 100ft (default: 100m, or 100ft for files in feet)"
	)
	return []cli.Flag{
		length(geometryGroup, "tolerance", tolerance, &s.options.Tolerance, "0.001"),
		length(geometryGroup, "max-segment", "the longest chord, in `METRES`", &s.options.MaxSegment, "no limit"),
		text(geometryGroup, "station-interval", interval, &s.interval),
		text(geometryGroup, "dim", ordinates, &s.dimensions),
		toggle(geometryGroup, "split-antimeridian", "cut lines where they cross longitude 180°", &s.splitAntimeridian),
	}
}

func (s *Settings) runningFlags() []cli.Flag {
	const shard = "with --partition, convert only share `I/N` of the sources, counted from 0"
	return []cli.Flag{
		toggle(runningGroup, "strict", "publish nothing, and exit 1, if any input fails or is unplaced", &s.strict),
		toggle(runningGroup, "dry-run", "do everything but change the output", &s.dryRun, "n"),
		text(runningGroup, "shard", shard, &s.shard),
	}
}

func (s *Settings) nightlyFlags() []cli.Flag {
	const (
		keep      = "keep the earlier rows of a source that has lost alignments from the map, and exit 3"
		maxDelete = "publish nothing, and exit 1, if more than `N` or N% of the sources would be removed"
		changes   = "with --cache, write the stretches that differ from the last run as the layer changes"
		checksum  = "with --cache, check published files by their content, and not only by size and time"
	)
	return []cli.Flag{
		text(nightlyGroup, "cache", "keep results in `DIR`, and read only the files that have changed", &s.cache),
		toggle(nightlyGroup, "keep-last-good", keep, &s.keepLastGood),
		text(nightlyGroup, "max-delete", maxDelete, &s.maxDelete),
		toggle(nightlyGroup, "changes", changes, &s.changes),
		s.thresholdFlag(),
		toggle(nightlyGroup, "checksum", checksum, &s.checksum),
	}
}
