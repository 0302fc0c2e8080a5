// Package ifc maps every generation of IFC alignments to the one model.
//
// It starts from each IfcAlignment and parses only what that reaches. Each package below it knows one thing: graph how
// to read an entity, layout the design parameters, curve the curves and placements, property the property sets, and
// georef the place on the earth. This one assembles alignments from them.
package ifc

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/curve"
	"github.com/chainage/chainage/readers/internal/ifc/georef"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
	"github.com/chainage/chainage/readers/internal/ifc/property"
	"github.com/chainage/chainage/readers/internal/repair"
)

// Options are the choices that reading leaves to the user.
type Options struct {
	NoRepair         bool
	RailHeadDistance float64 // for cant that is given only as a curve
	AllProperties    bool    // of segments and referents too
	Clues            bool
}

// Read maps STEP text. A fault in one alignment is a finding; an error means that the file as a whole is unusable.
func Read(ctx context.Context, text io.ReaderAt, size int64, options Options) (*alignment.File, error) {
	g, err := graph.Open(ctx, text, size)
	if err != nil {
		return nil, err
	}
	defer g.File.Release()
	file := &alignment.File{Schema: g.File.Schema, Tool: g.File.Tool}
	ids := g.File.OfType("IFCALIGNMENT")

	noteSyntax(g, file)
	fault := g.Attempt(func() { readUnits(g, file, options) })
	if fault != nil && len(ids) > 0 {
		return nil, cmp.Or[error](g.Fatal(), fault)
	}
	if len(ids) > 0 {
		readRelations(g, file)
	}

	layouts := layout.Reader{Graph: g, RailHeadDistance: options.RailHeadDistance}
	if options.AllProperties {
		layouts.Holders = map[int64]int64{}
	}
	assembly := assemble(layouts, curve.NewReader(layouts), ids)
	file.Unread += assembly.unread

	properties := property.NewReader(g)
	file.Georeference = georef.Reader{
		Graph: g, Properties: properties, Alignments: assembly.nodes(),
		LengthUnit: file.LengthUnit, AngleUnit: file.AngleUnit, NoRepair: options.NoRepair,
	}.Read()

	if len(assembly.drafts) > 0 {
		complete(assembly, properties, file, options)
	}
	for _, d := range assembly.drafts {
		d.Name = cmp.Or(d.Name, d.Tag) // early exporters name only the curve
		file.Alignments = append(file.Alignments, d.Alignment)
	}
	g.ReportSurplus()
	file.Findings = g.Findings
	if options.Clues && len(file.Alignments) > 0 {
		file.Clues, err = georef.Clues(g, io.NewSectionReader(text, 0, size))
	}
	if err := cmp.Or(g.Fatal(), err); err != nil {
		return nil, err
	}
	return file, nil
}

// noteSyntax reports what in the file's text is no STEP.
func noteSyntax(g *graph.Graph, file *alignment.File) {
	if g.File.HasRemarks {
		g.Report(finding.Syntax.New("the file has remarks that begin with //, which STEP does not know; " +
			"they are passed over to the ends of their lines, so check that nothing in them was meant to be read"))
	}
	debris := g.File.Debris
	if len(debris) == 0 {
		return
	}
	file.Unread++
	const format = "%d statements are no entities, the first at byte %d, so something may be missing; " +
		"export the file again"
	g.Report(finding.BadEntity.New(fmt.Sprintf(format, len(debris), debris[0])))
}

func readUnits(g *graph.Graph, file *alignment.File, options Options) {
	length, angle := g.AssignedUnits()
	if length.Size == 0 {
		const message = "the file assigns no length unit, so metres are assumed; export it with an IfcUnitAssignment"
		g.Report(finding.NoUnit.New(message))
	}
	file.LengthUnit = cmp.Or(length, alignment.Unit{Name: "metre", Size: 1})
	file.AngleUnit = cmp.Or(angle, alignment.Unit{Name: "radian", Size: 1})
	if !options.NoRepair {
		if repaired := repair.LengthUnit(&file.LengthUnit); repaired != nil {
			g.Report(*repaired)
		}
	}
	if misnamed := repair.Misnamed(file.LengthUnit); misnamed != nil {
		g.Report(*misnamed)
	}
	g.Metre, g.Radian = file.LengthUnit.Size, file.AngleUnit.Size
}

func readRelations(g *graph.Graph, file *alignment.File) {
	for _, fault := range g.ReadRelations() {
		file.Unread++
		g.ReportFault(alignment.Error, 0, "a relation was not read, so parts of an alignment may be missing", fault)
	}
}
