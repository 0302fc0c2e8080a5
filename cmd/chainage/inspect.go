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
		Description: `For each file: its schema, authoring tool, units and CRS. For each alignment: its name, length and segments.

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
		if files = append(files, facts); !s.JSON && facts.LengthUnit != nil {
			facts.print(out)
			out.Flush()
		}
	}
	if s.JSON {
		err = newJSONEncoder(out).Encode(map[string][]fileFacts{"files": files})
	}
	return cmp.Or(err, out.Flush(), outcome)
}

func factsOf(ctx context.Context, stages *settings.Stages, source pipeline.Source) fileFacts {
	facts := fileFacts{Source: source.Name, Alignments: []alignmentFacts{}}
	file, err := stages.Reader.Read(ctx, source)
	if err != nil {
		facts.Error = new(source.Name + ": " + err.Error())
		return facts
	}
	if i := slices.IndexFunc(file.Findings, func(f alignment.Finding) bool { return f.Severity == alignment.Error }); i >= 0 && file.Unread > 0 {
		facts.Error = new(source.Name + ": " + file.Findings[i].Message)
	}
	horizontal, vertical := stages.Transform.SourceCRS(source, file)
	facts.Schema, facts.Tool, facts.CRS, facts.VerticalCRS = orNull(file.Schema), orNull(file.Tool), orNull(horizontal), orNull(vertical)
	facts.LengthUnit, facts.AngleUnit = &file.LengthUnit.Name, &file.AngleUnit.Name
	if name := file.Georeference.CRS; name != nil {
		facts.CRSName = orNull(name.Name)
	}
	for _, a := range file.Alignments {
		facts.Alignments = append(facts.Alignments, describe(a))
	}
	return facts
}

func describe(a *alignment.Alignment) alignmentFacts {
	facts := alignmentFacts{
		Entity: a.Entity, GlobalID: orNull(a.GlobalID), Name: orNull(a.Name), Products: len(a.Products),
		Segments: map[string]map[alignment.Kind]int{},
	}
	count := func(layout string, s alignment.Segment) {
		if s.Length <= 0 {
			return
		}
		if facts.Segments[layout] == nil {
			facts.Layouts, facts.Segments[layout] = append(facts.Layouts, layout), map[alignment.Kind]int{}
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

func (f fileFacts) print(out io.Writer) {
	shown := func(text *string) string { return terminal.Safe(*cmp.Or(text, new("-"))) }
	crs := shown(f.CRS)
	if f.CRS == nil && f.CRSName != nil {
		crs = fmt.Sprintf("unknown (%q)", *f.CRSName)
	}
	if f.VerticalCRS != nil {
		crs += ", heights " + shown(f.VerticalCRS)
	}
	fmt.Fprintf(out, "%s\n  schema  %s\n  tool    %s\n  units   %s, %s\n  CRS     %s\n\n",
		terminal.Safe(f.Source), shown(f.Schema), shown(f.Tool), shown(f.LengthUnit), shown(f.AngleUnit), crs)
	if len(f.Alignments) == 0 {
		fmt.Fprint(out, "  no alignment with geometry\n\n")
		return
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "  ENTITY\tNAME\tLENGTH (m)\tLAYOUT\tSEGMENTS")
	for _, a := range f.Alignments {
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
