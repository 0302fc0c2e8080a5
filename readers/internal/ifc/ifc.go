// Package ifc maps every generation of IFC alignments to the one model.
//
// It starts from each IfcAlignment and parses only what that reaches. Headers mislead, so every decision goes by an
// entity's name, its number of attributes and their types.
package ifc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/repair"
	"github.com/chainage/chainage/readers/internal/step"
)

// Options are the choices that reading leaves to the user.
type Options struct {
	NoRepair         bool
	RailHeadDistance float64 // for cant that is given only as a curve
}

// roots are the types that no reference from an alignment leads to.
var roots = []string{
	"IFCALIGNMENT", "IFCREFERENT", "IFCPROJECT", "IFCRELNESTS", "IFCRELAGGREGATES", "IFCRELDEFINESBYPROPERTIES", "IFCRELDEFINESBYTYPE",
	"IFCLINEARAXISWITHINCLINATION", "IFCLINEARPLACEMENT", "IFCLINEARPLACEMENTWITHINCLINATION",
	"IFCMAPCONVERSION", "IFCMAPCONVERSIONSCALED", "IFCRIGIDOPERATION", "IFCPROJECTEDCRS", "IFCGEOGRAPHICCRS",
	"IFCWELLKNOWNTEXT", "IFCGEOMETRICREPRESENTATIONCONTEXT", "INVERSELINK",
	"IFCALIGNMENTSEGMENT", // only so that the search for products passes over them
}

// supertypes lists, each before its subtypes, those that have attributes or may stand in a complex instance.
var supertypes = []string{
	"IFCROOT", "IFCOBJECTDEFINITION", "IFCCONTEXT", "IFCOBJECT", "IFCPRODUCT", "IFCPOSITIONINGELEMENT",
	"IFCLINEARPOSITIONINGELEMENT", "IFCLINEARELEMENT", "IFCELEMENT", "IFCRELATIONSHIP", "IFCRELDECOMPOSES", "IFCNAMEDUNIT",
	"IFCREPRESENTATIONCONTEXT", "IFCREPRESENTATIONITEM", "IFCGEOMETRICREPRESENTATIONITEM", "IFCPOINT", "IFCPLACEMENT",
	"IFCOBJECTPLACEMENT", "IFCCURVE", "IFCBOUNDEDCURVE", "IFCCONIC", "IFCSPIRAL", "IFCCURVESEGMENT2D", "IFCSEGMENT",
	"IFCALIGNMENTPARAMETERSEGMENT", "IFCALIGNMENT2DSEGMENT", "IFCALIGNMENT2DVERTICALSEGMENT",
	"IFCCOORDINATEREFERENCESYSTEM", "IFCCOORDINATEOPERATION",
}

// A mapper reads one file.
type mapper struct {
	graph
	Options
	out   *alignment.File
	angle float64 // the radians of one unit of angle
	// builtOnLayouts says that something was derived from layouts, and is out of date if they are repaired.
	builtOnLayouts bool
	referents      []int64 // all of the file, in order

	children map[int64][]int64 // by nesting or aggregation, in list order
	parents  map[int64]int64
	inverse  map[int64][]int64 // from ifcXML: the entities that fill the open side of a relation

	drafts       []*draft
	byID         map[int64]*draft
	hosts        map[int64]*draft // the alignment that each curve belongs to
	guessedHosts map[int64]*draft // the same by position, for curves that none has claimed
	curves       map[int64]*alignment.Alignment
	frames       map[int64]*placement
	sets         map[int64]propertySet
}

// A draft is an alignment in the making.
type draft struct {
	repair.Draft
	node                node
	fromLayouts         bool
	lender              *draft // the parent whose plan it borrows
	axis                node
	curves              []node // its richest curve, and the other items of the same representation
	ownProfile, ownCant bool   // it has these layouts
	referents           []int64
	track               *alignment.Track
}

// Read maps STEP text. A fault in one alignment is a finding; an error means that the file as a whole is unusable.
func Read(ctx context.Context, text io.ReaderAt, size int64, options Options) (*alignment.File, error) {
	file, err := step.Open(ctx, text, size, roots, supertypes)
	switch {
	case errors.Is(err, step.ErrTruncated):
		return nil, &pipeline.InputError{
			Cause:  "the file is truncated, or a string or comment in it never closes: END-ISO-10303-21 is not reached",
			Remedy: "copy or export it again",
		}
	case errors.Is(err, step.ErrJoined):
		return nil, &pipeline.InputError{Cause: "it is several IFC files joined into one", Remedy: "save them separately"}
	case err != nil:
		return nil, err
	}
	defer file.Release()
	m := &mapper{
		graph: newGraph(ctx, file), Options: options,
		out:      &alignment.File{Schema: file.Schema, Tool: file.Tool},
		children: map[int64][]int64{}, parents: map[int64]int64{}, inverse: map[int64][]int64{},
		byID: map[int64]*draft{}, hosts: map[int64]*draft{}, guessedHosts: map[int64]*draft{}, curves: map[int64]*alignment.Alignment{},
		frames: map[int64]*placement{}, sets: map[int64]propertySet{},
	}
	if err := m.read(); err != nil {
		return nil, err
	}
	return m.out, nil
}

func (m *mapper) read() error {
	if debris := m.file.Debris; len(debris) > 0 {
		m.out.Unread++
		m.report(alignment.Error, "bad-entity", 0, 0, fmt.Sprintf(
			"%d statements are no entities, the first at byte %d, so something may be missing; export the file again", len(debris), debris[0]))
	}
	ids := m.file.OfType("IFCALIGNMENT")
	if fault := m.attempt(m.readUnits); fault != nil && len(ids) > 0 {
		return cmp.Or[error](m.fatal, fault)
	}
	m.readInverseLinks()
	if m.referents = m.file.OfType("IFCREFERENT"); len(ids) > 0 {
		m.readRelations(ids)
	}
	for _, id := range ids {
		m.alignment(id, 0)
	}
	slices.SortFunc(m.drafts, func(a, b *draft) int { return cmp.Compare(a.Entity, b.Entity) })
	m.readGeoreference()
	if len(m.drafts) > 0 {
		m.complete()
	}
	for _, d := range m.drafts {
		m.out.Alignments = append(m.out.Alignments, d.Alignment)
	}
	return m.fatal
}

func (m *mapper) report(severity alignment.Severity, code string, owner, entity int64, message string) {
	f := alignment.Finding{Code: code, Severity: severity, Message: message}
	if owner != 0 {
		f.Alignment = &owner
	}
	if entity != 0 {
		f.Entity = &entity
	}
	m.out.Findings = append(m.out.Findings, f)
}

// reportFault says what a fault has cost.
func (m *mapper) reportFault(severity alignment.Severity, owner int64, loss string, fault *pipeline.InputError) {
	m.report(severity, "bad-entity", owner, fault.Entity, loss+": "+fault.Error())
}

func (m *mapper) readInverseLinks() {
	for _, id := range m.file.OfType("INVERSELINK") {
		m.attempt(func() {
			link := m.node(id)
			m.inverse[link.id(0)] = append(m.inverse[link.id(0)], link.id(1))
		})
	}
}

// side returns the entities on the side of a relation that ifcXML may state from the other end.
func (m *mapper) side(relation node, i int) []int64 {
	return append(relation.ids(i), m.inverse[relation.ID]...)
}

func (m *mapper) readRelations(alignments []int64) {
	for _, id := range m.file.OfType("IFCRELNESTS", "IFCRELAGGREGATES") {
		fault := m.attempt(func() {
			relation := m.node(id)
			for _, parent := range m.side(relation, 4) {
				for _, child := range relation.ids(5) {
					if m.parents[child] == parent { // exporters may both nest and aggregate a part
						continue
					}
					if m.children[parent] = append(m.children[parent], child); !contains(alignments, m.parents[child]) {
						m.parents[child] = parent
					}
				}
			}
		})
		if fault != nil {
			m.out.Unread++
			m.reportFault(alignment.Error, 0, "a relation was not read, so parts of an alignment may be missing", fault)
		}
	}
}

func contains(sorted []int64, id int64) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}
