package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms"
)

func inspectCommand() *cli.Command {
	s := &settings.Settings{}
	return &cli.Command{
		Name:      "inspect",
		Usage:     "show what files hold",
		UsageText: "chainage inspect INPUT... [options]",
		Description: "For each file: its schema, authoring tool, units and CRS, and where it starts. " +
			`For each alignment: its name, length and segments.

Examples:
  chainage inspect line-7.ifc
  chainage inspect projects --json`,
		Flags:  append(s.ReadingFlags(), s.JSONFlag("print JSON instead of a table")),
		Action: func(c *cli.Context) error { return inspect(c, s) },
	}
}

type fileFacts struct {
	Source      string            `json:"source"`
	Error       *string           `json:"error"`
	Schema      *string           `json:"schema"`
	Tool        *string           `json:"authoring_tool"`
	LengthUnit  *string           `json:"length_unit"`
	AngleUnit   *string           `json:"angle_unit"`
	CRS         *string           `json:"crs"`
	CRSName     *string           `json:"crs_name"` // as the file gives it
	VerticalCRS *string           `json:"vertical_crs"`
	Start       *transforms.Start `json:"start"`
	Alignments  []alignmentFacts  `json:"alignments"`
}

type alignmentFacts struct {
	Entity   int64    `json:"entity"`
	GlobalID *string  `json:"global_id"`
	Name     *string  `json:"name"`
	Length   float64  `json:"length_m"`
	Layouts  []string `json:"layouts"`
	// Segments counts the kinds of segment in each layout.
	Segments  map[string]map[alignment.Kind]int `json:"segments"`
	Referents int                               `json:"referents"`
	Products  int                               `json:"products"`
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func inspect(c *cli.Context, s *settings.Settings) error {
	s.Inputs = c.Args().Slice()
	stages, err := s.Stages(c.Context)
	if err != nil {
		return err
	}
	out := terminal.Stdout()
	var files []fileFacts
	var outcome error
	for _, source := range stages.Sources {
		facts := factsOf(c.Context, stages, source)
		if err := c.Context.Err(); err != nil {
			return err
		}
		if facts.Error != nil {
			outcome = terminal.ErrPartial
			terminal.Line(os.Stderr, "error: "+*facts.Error)
		}
		files = append(files, facts)
		wasRead := facts.LengthUnit != nil
		if wasRead && !s.JSON {
			facts.print(out)
			out.Flush()
		}
	}
	s.TellPassedOver()
	if s.JSON {
		err = newJSONEncoder(out).Encode(map[string][]fileFacts{"files": files})
	}
	return cmp.Or(err, out.Flush(), outcome)
}

func factsOf(ctx context.Context, stages *settings.Stages, source pipeline.Source) fileFacts {
	facts := fileFacts{Source: source.Name, Alignments: []alignmentFacts{}}
	err := guarded(func() error { return facts.read(ctx, stages, source) })
	if err != nil {
		facts.Error = new(source.Name + ": " + err.Error())
	}
	return facts
}

func (f *fileFacts) read(ctx context.Context, stages *settings.Stages, source pipeline.Source) error {
	file, err := stages.Reader.Read(ctx, source)
	if err != nil {
		return err
	}
	isError := func(found alignment.Finding) bool { return found.Severity == alignment.Error }
	firstError := slices.IndexFunc(file.Findings, isError)
	if firstError >= 0 && file.Unread > 0 {
		f.Error = new(source.Name + ": " + file.Findings[firstError].Message)
	}
	horizontal, vertical := stages.Transform.SourceCRS(source, file)
	f.Start = stages.Transform.Start(source, file)
	f.Schema = orNull(file.Schema)
	f.Tool = orNull(file.Tool)
	f.CRS = orNull(horizontal)
	f.VerticalCRS = orNull(vertical)
	f.LengthUnit = &file.LengthUnit.Name
	f.AngleUnit = &file.AngleUnit.Name
	if name := file.Georeference.CRS; name != nil {
		f.CRSName = orNull(name.Name)
	}
	for _, a := range file.Alignments {
		f.Alignments = append(f.Alignments, describe(a))
	}
	return nil
}

func describe(a *alignment.Alignment) alignmentFacts {
	facts := alignmentFacts{
		Entity:   a.Entity,
		GlobalID: orNull(a.GlobalID),
		Name:     orNull(a.Name),
		Products: len(a.Products),
		Segments: map[string]map[alignment.Kind]int{},
	}
	count := func(layout string, s alignment.Segment) {
		if s.Length <= 0 {
			return
		}
		if facts.Segments[layout] == nil {
			facts.Layouts = append(facts.Layouts, layout)
			facts.Segments[layout] = map[alignment.Kind]int{}
		}
		facts.Segments[layout][s.Kind]++
	}
	for _, s := range a.Plan {
		count("horizontal", s.Segment)
		facts.Length = min(facts.Length+max(s.Length, 0), math.MaxFloat64)
	}
	for _, s := range a.Profile {
		count("vertical", s.Segment)
	}
	for _, s := range a.Cant {
		count("cant", s.Segment)
	}
	for _, r := range a.Referents {
		if !r.Inherited {
			facts.Referents++
		}
	}
	return facts
}

// shown returns a text for the terminal, or a dash for none.
func shown(text *string) string {
	if text == nil {
		return "-"
	}
	return terminal.Safe(*text)
}

func (f fileFacts) print(out io.Writer) {
	crs := shown(f.CRS)
	if f.CRS == nil && f.CRSName != nil {
		crs = fmt.Sprintf("unknown (%q)", *f.CRSName)
	}
	if f.VerticalCRS != nil {
		crs += ", heights " + shown(f.VerticalCRS)
	}
	terminal.Line(out, f.Source)
	table := terminal.Table{Indent: "  "}
	table.Add("schema", shown(f.Schema))
	table.Add("tool", shown(f.Tool))
	table.Add("units", shown(f.LengthUnit)+", "+shown(f.AngleUnit))
	table.Add("CRS", crs)
	if f.Start != nil {
		table.Add("start", fmt.Sprintf("x %.3f, y %.3f in its own coordinates", f.Start.X, f.Start.Y))
		table.Add("map", describeStart(f.Start))
	}
	table.Write(out)
	fmt.Fprintln(out)
	if len(f.Alignments) == 0 {
		terminal.Line(out, "  no alignment with geometry")
	} else {
		printAlignments(out, f.Alignments)
	}
	fmt.Fprintln(out)
}

func describeStart(s *transforms.Start) string {
	if s.Easting == nil || s.Northing == nil {
		return "not placed: " + s.Reason
	}
	text := fmt.Sprintf("easting %.3f, northing %.3f", *s.Easting, *s.Northing)
	if s.Lon == nil {
		return text
	}
	return fmt.Sprintf("%s; longitude %.6f, latitude %.6f, %s", text, *s.Lon, *s.Lat, cmp.Or(s.Country, "at sea"))
}

func printAlignments(out io.Writer, alignments []alignmentFacts) {
	table := terminal.Table{Indent: "  ", IsNumeric: []bool{false, false, true}}
	table.Add("ENTITY", "NAME", "LENGTH (m)", "LAYOUT", "SEGMENTS")
	for _, a := range alignments {
		lead := []string{fmt.Sprint("#", a.Entity), shown(a.Name), fmt.Sprintf("%.3f", a.Length)}
		for _, layout := range a.Layouts {
			var kinds []string
			for _, kind := range slices.Sorted(maps.Keys(a.Segments[layout])) {
				kinds = append(kinds, fmt.Sprint(a.Segments[layout][kind], " ", kind))
			}
			table.Add(append(lead, layout, strings.Join(kinds, ", "))...)
			lead = make([]string, len(lead))
		}
	}
	table.Write(out)
}
