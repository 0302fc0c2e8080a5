package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
)

func inspectCommand() *cli.Command {
	s := &settings.Settings{}
	return &cli.Command{
		Name:      "inspect",
		Usage:     "show what IFC files hold",
		UsageText: "chainage inspect INPUT... [options]",
		Description: "For each file: its schema, authoring tool, units and CRS. " +
			`For each alignment: its name, length and segments.

Examples:
  chainage inspect line-7.ifc
  chainage inspect projects --json`,
		Flags:  append(s.ReadingFlags(), s.JSONFlag("print JSON instead of a table")),
		Action: func(c *cli.Context) error { return inspect(c, s) },
	}
}

type fileFacts struct {
	Source      string           `json:"source"`
	Error       *string          `json:"error"`
	Schema      *string          `json:"schema"`
	Tool        *string          `json:"authoring_tool"`
	LengthUnit  *string          `json:"length_unit"`
	AngleUnit   *string          `json:"angle_unit"`
	CRS         *string          `json:"crs"`
	CRSName     *string          `json:"crs_name"` // as the file gives it
	VerticalCRS *string          `json:"vertical_crs"`
	Alignments  []alignmentFacts `json:"alignments"`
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
	out := bufio.NewWriter(os.Stdout)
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
	fmt.Fprintf(out, "  schema  %s\n", shown(f.Schema))
	fmt.Fprintf(out, "  tool    %s\n", shown(f.Tool))
	fmt.Fprintf(out, "  units   %s, %s\n", shown(f.LengthUnit), shown(f.AngleUnit))
	fmt.Fprintf(out, "  CRS     %s\n\n", crs)
	if len(f.Alignments) == 0 {
		fmt.Fprint(out, "  no alignment with geometry\n\n")
		return
	}
	printAlignments(out, f.Alignments)
}

func printAlignments(out io.Writer, alignments []alignmentFacts) {
	const padding = 2
	table := tabwriter.NewWriter(out, 0, 0, padding, ' ', 0)
	fmt.Fprintln(table, "  ENTITY\tNAME\tLENGTH (m)\tLAYOUT\tSEGMENTS")
	for _, a := range alignments {
		lead := fmt.Sprintf("  #%d\t%s\t%.3f", a.Entity, shown(a.Name), a.Length)
		for _, layout := range a.Layouts {
			var kinds []string
			for _, kind := range slices.Sorted(maps.Keys(a.Segments[layout])) {
				kinds = append(kinds, fmt.Sprint(a.Segments[layout][kind], " ", kind))
			}
			fmt.Fprintf(table, "%s\t%s\t%s\n", lead, layout, strings.Join(kinds, ", "))
			lead = "\t\t"
		}
	}
	table.Flush()
	fmt.Fprintln(out)
}
