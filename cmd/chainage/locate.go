package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/queries"
	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/transforms"
)

func locateCommand() *cli.Command {
	s := &settings.Settings{}
	flag := func(name, usage string, aliases ...string) cli.Flag {
		return &cli.StringFlag{Category: "Query", Name: name, Usage: usage, Aliases: aliases}
	}
	const stationUsage = "the `STATION`: 12+340.5, 123+40.00 or 12340.5, in feet if the file is; or end it with m or ft"
	own := []cli.Flag{
		flag("station", stationUsage, "s"),
		flag("offset", "`METRES` to the left of the station; negative to the right, or with a side: 4R"),
		flag("point", "the coordinate `X,Y` to find on the nearest alignment", "p"),
		flag("csv", "a `FILE` of queries, or - for standard input"),
		flag("encoding", "the `NAME` of the CSV file's code page, such as windows-1251 or gbk"),
		flag("alignment", "the alignment's `NAME`, its GlobalId, #entity, or file#entity", "a"),
		s.JSONFlag("print JSON"),
		s.RawTextFlag(),
	}
	return &cli.Command{
		Name:      "locate",
		Usage:     "turn stations into coordinates, and coordinates into stations",
		UsageText: "chainage locate INPUT... (--station STATION [--offset METRES] | --point X,Y | --csv FILE) [options]",
		Description: "Works on the true curves. " +
			`Coordinates, given and found, are in --output-crs, with longitude or easting first.
A CSV file needs a header with the column station (and offset, side, alignment), or x and y; the answers are CSV too.

Examples:
  chainage locate line-7.ifc --station 12+340.5 --offset -3
  chainage locate projects --point 8.5417,47.3769
  chainage locate line-7.ifc --csv signals.csv --output-crs source`,
		Flags:  slices.Concat(own, s.ReadingFlags(), s.PlacingFlags("EPSG:4326")),
		Action: func(c *cli.Context) error { return locate(c, s) },
	}
}

// farAway is the distance in metres from which a coordinate is more likely mistaken than meant.
const farAway = 10_000

const farAwayWarning = "A place is more than %d km from its alignment; " +
	"check that coordinates are in %s, with longitude or easting first."

func isFarAway(place transforms.Location) bool {
	return math.Hypot(place.Offset, place.Beyond) > farAway
}

func locate(c *cli.Context, s *settings.Settings) error {
	s.Inputs = c.Args().Slice()
	sheet, err := readQueries(c)
	if err != nil {
		return err
	}
	locator, outcome := newLocator(c, s)
	if locator == nil {
		return outcome
	}
	answers := sheet.Answer(locator, c.String("alignment"))
	isBatch := c.IsSet("csv")
	warned := false
	for _, caution := range sheet.Cautions {
		terminal.Line(os.Stderr, caution)
	}
	for _, answer := range answers {
		switch {
		case answer.Err != nil && !isBatch:
			return answer.Err
		case answer.Err != nil:
			outcome = terminal.ErrPartial
			terminal.Line(os.Stderr, fmt.Sprintf("error: %s, line %d: %v", c.String("csv"), answer.Line, answer.Err))
		case len(answer.Places) > 1 && !isBatch:
			count := len(answer.Places)
			terminal.Line(os.Stderr, fmt.Sprintf("An equation makes the station ambiguous: it lies at %d places.", count))
		case isFarAway(answer.Places[0]) && !warned:
			warned = true
			terminal.Line(os.Stderr, fmt.Sprintf(farAwayWarning, farAway/1000, answer.Places[0].CRS))
		}
	}
	out := terminal.Stdout()
	switch {
	case s.JSON:
		err = newJSONEncoder(out).Encode(queries.Records(answers))
	case isBatch:
		sheet.WriteCSV(out, answers, s.RawText)
	default:
		queries.WriteText(out, answers[0].Places)
	}
	return cmp.Or(err, out.Flush(), outcome)
}

func readQueries(c *cli.Context) (*queries.Sheet, error) {
	isUnset := func(name string) bool { return !c.IsSet(name) }
	given := slices.DeleteFunc([]string{"station", "point", "csv"}, isUnset)
	modelIsPiped := slices.Contains(c.Args().Slice(), "-")
	switch {
	case len(given) != 1:
		return nil, terminal.Usage(errors.New("give exactly one of --station, --point and --csv"))
	case c.IsSet("offset") && given[0] != "station":
		return nil, terminal.Usage(errors.New("--offset goes with --station"))
	case c.IsSet("encoding") && given[0] != "csv":
		return nil, terminal.Usage(errors.New("--encoding goes with --csv"))
	case given[0] == "csv" && c.String("csv") == "-" && modelIsPiped:
		return nil, terminal.Usage(errors.New("the model and the queries cannot both come from standard input"))
	case given[0] == "csv":
		encoding, err := queries.EncodingNamed(c.String("encoding"))
		if err != nil {
			return nil, terminal.Usage(err)
		}
		return queries.Read(c.String("csv"), encoding)
	}
	sheet, err := queries.One(c.String("station"), c.String("offset"), strings.TrimSpace(c.String("point")))
	return sheet, terminal.Usage(err)
}

// newLocator reads all inputs. If some fail, it tells of them and returns ErrPartial with the locator.
func newLocator(c *cli.Context, s *settings.Settings) (*transforms.Locator, error) {
	stages, err := s.Stages(c.Context)
	if err != nil {
		return nil, err
	}
	s.TellPassedOver()
	locator := stages.Transform.Locator()
	add := func(source pipeline.Source) error {
		file, err := stages.Reader.Read(c.Context, source)
		if err != nil {
			return fmt.Errorf("%s: %w", source.Name, err)
		}
		var unread error
		if file.Unread > 0 {
			unread = fmt.Errorf("%s: some of it could not be read; `chainage check` says why", source.Name)
		}
		return errors.Join(unread, locator.Add(source, file))
	}
	var outcome error
	for _, source := range stages.Sources {
		err := guarded(func() error { return add(source) })
		if c.Context.Err() != nil {
			return nil, c.Context.Err()
		}
		if err != nil {
			outcome = terminal.ErrPartial
			terminal.Line(os.Stderr, "error: "+err.Error())
		}
	}
	return locator, outcome
}
