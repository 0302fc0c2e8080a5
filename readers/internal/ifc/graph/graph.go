// Package graph reads the entities of an IFC file by the names of their attributes, within limits on work and memory.
//
// It keeps the first fault. After a fault every read gives zero values, so that mapping code can go straight through,
// and [Graph.Attempt] tells its caller afterwards.
package graph

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// Graph is one open file. It is not safe for concurrent use.
type Graph struct {
	File *step.File
	// Metre and Radian are what one of the file's units of length and of angle measures.
	Metre, Radian float64
	// Findings is what reading has found so far.
	Findings []alignment.Finding

	relations
	declared []schema.Entity // by the index of the type
	overfull map[int64]Node  // the entities with attributes to spare

	ctx   context.Context
	fault *pipeline.InputError
	fatal error // ends the reading of the whole file

	depth      int
	readsLeft  int64
	memoryLeft int64
}

// Limits that keep a small file from costing much: entities may be shared, so the work is not bounded by the size.
const (
	MaxDepth       = 100
	maxModelBytes  = 400 << 20
	segmentBytes   = 200
	readsPerEntity = 200
	freeReads      = 2_000_000
)

// roots are the types that no reference from an alignment leads to.
var roots = []string{
	"IFCALIGNMENT", "IFCREFERENT", "IFCPROJECT", "INVERSELINK",
	"IFCRELNESTS", "IFCRELAGGREGATES", "IFCRELDEFINESBYPROPERTIES", "IFCRELDEFINESBYTYPE",
	"IFCLINEARAXISWITHINCLINATION", "IFCLINEARPLACEMENT", "IFCLINEARPLACEMENTWITHINCLINATION",
	"IFCLINEARSPANPLACEMENT",
	"IFCMAPCONVERSION", "IFCMAPCONVERSIONSCALED", "IFCRIGIDOPERATION", "IFCPROJECTEDCRS", "IFCGEOGRAPHICCRS",
	"IFCWELLKNOWNTEXT", "IFCGEOMETRICREPRESENTATIONCONTEXT",
	"IFCALIGNMENTSEGMENT", // only so that the search for products passes over them
}

// supertypes lists, each before its subtypes, those that have attributes or may stand in a complex instance.
var supertypes = []string{
	"IFCROOT", "IFCOBJECTDEFINITION", "IFCCONTEXT", "IFCOBJECT", "IFCPRODUCT", "IFCPOSITIONINGELEMENT",
	"IFCLINEARPOSITIONINGELEMENT", "IFCLINEARELEMENT", "IFCELEMENT", "IFCRELATIONSHIP", "IFCRELDECOMPOSES",
	"IFCNAMEDUNIT", "IFCREPRESENTATIONCONTEXT", "IFCREPRESENTATIONITEM", "IFCGEOMETRICREPRESENTATIONITEM",
	"IFCPOINT", "IFCPLACEMENT", "IFCOBJECTPLACEMENT", "IFCCURVE", "IFCBOUNDEDCURVE", "IFCCONIC", "IFCSPIRAL",
	"IFCCURVESEGMENT2D", "IFCSEGMENT", "IFCALIGNMENTPARAMETERSEGMENT", "IFCALIGNMENT2DSEGMENT",
	"IFCALIGNMENT2DVERTICALSEGMENT", "IFCCOORDINATEREFERENCESYSTEM", "IFCCOORDINATEOPERATION",
}

// Open indexes STEP text. Its units are metres and radians until they are set. The caller releases the graph's File.
func Open(ctx context.Context, text io.ReaderAt, size int64) (*Graph, error) {
	file, err := step.Open(ctx, text, size, roots, supertypes)
	switch {
	case errors.Is(err, step.ErrTruncated):
		return nil, &pipeline.InputError{
			Cause:  "the file is truncated, or a string or comment in it never closes: END-ISO-10303-21 is not reached",
			Remedy: "copy or export it again",
		}
	case errors.Is(err, step.ErrJoined):
		return nil, &pipeline.InputError{
			Cause:  "it is several IFC files joined into one",
			Remedy: "save them separately",
		}
	case err != nil:
		return nil, err
	}
	g := &Graph{
		File: file, Metre: 1, Radian: 1, ctx: ctx,
		readsLeft: freeReads + readsPerEntity*file.Entities, memoryLeft: maxModelBytes,
	}
	g.readInverseLinks()
	return g, nil
}

// Attempt runs one piece of mapping and returns its fault. Attempts may nest.
func (g *Graph) Attempt(work func()) *pipeline.InputError {
	outer := g.fault
	g.fault = nil
	work()
	fault := g.fault
	g.fault = outer
	return fault
}

// OK reports whether the present attempt has met no fault.
func (g *Graph) OK() bool { return g.fault == nil && g.fatal == nil }

// Fatal returns the error that has ended the reading of the whole file, if any.
func (g *Graph) Fatal() error { return g.fatal }

// Fail records a fault of an entity, or of none if id is 0.
func (g *Graph) Fail(id int64, cause string) {
	if g.fault == nil {
		g.fault = &pipeline.InputError{Entity: id, Cause: cause, Remedy: "correct it, or export the file again"}
	}
}

// Raise makes the fault of an inner attempt, which may be nil, that of the present one.
func (g *Graph) Raise(fault *pipeline.InputError) {
	if g.fault == nil {
		g.fault = fault
	}
}

func (g *Graph) abort(err error) {
	if g.fatal == nil {
		g.fatal = err
	}
	g.Fail(0, err.Error())
}

// Report adds a finding.
func (g *Graph) Report(f alignment.Finding) { g.Findings = append(g.Findings, f) }

// ReportFault says what a fault has cost the alignment owner, or the file if that is 0.
func (g *Graph) ReportFault(severity alignment.Severity, owner int64, loss string, fault *pipeline.InputError) {
	f := finding.BadEntity.On(owner, fault.Entity, loss+": "+fault.Error())
	f.Severity = severity
	g.Report(f)
}

// Spend accounts for bytes that the model is about to take, and reports whether mapping may go on.
func (g *Graph) Spend(bytes int) bool {
	g.memoryLeft -= int64(bytes)
	if g.memoryLeft < 0 {
		const cause = "its segments, products and properties exceed the limit of %d MiB for one file"
		g.abort(&pipeline.InputError{
			Cause:  fmt.Sprintf(cause, maxModelBytes>>20),
			Remedy: "split it into several files",
		})
	}
	return g.OK()
}

// SpendSegments is like Spend for a number of segments.
func (g *Graph) SpendSegments(count int) bool { return g.Spend(count * segmentBytes) }

// Descend guards a step along references that may form a cycle. If it returns true, the caller calls Ascend.
func (g *Graph) Descend(n Node) bool {
	if g.depth >= MaxDepth {
		n.Fail(fmt.Sprintf("is part of a cyclic reference, or of a chain longer than the limit of %d", MaxDepth))
	}
	if g.OK() {
		g.depth++
	}
	return g.OK()
}

// Ascend undoes Descend.
func (g *Graph) Ascend() { g.depth-- }

// Node reads an entity that an index has named.
func (g *Graph) Node(id int64) Node { return g.follow(id, Node{}) }

// Mentioning returns the entities of a type that refer to a wanted one, and perhaps a few more.
func (g *Graph) Mentioning(kind string, wanted map[int64]bool) []int64 {
	ids, err := g.File.Mentioning(kind, wanted)
	if err != nil {
		g.abort(err)
	}
	return ids
}

func (g *Graph) follow(id int64, from Node) Node {
	g.countRead()
	if !g.OK() {
		return Node{graph: g}
	}
	entity, err := g.File.Entity(id)
	if err != nil {
		g.failToRead(id, from, err)
		return Node{graph: g}
	}
	order := g.declarationOf(entity).OrderOf(entity.Attributes())
	n := Node{ID: id, Type: entity.Type, entity: entity, order: order, graph: g}
	if entity.Attributes().Len() > len(order.Attributes) && !order.Partial {
		g.weighSurplus(n)
	}
	return n
}

var anyProduct = schema.Entity{schema.AnyProduct}

// declarationOf looks each type up only once, which saves 2 % of the time on an archive.
func (g *Graph) declarationOf(entity *step.Entity) schema.Entity {
	for len(g.declared) <= entity.TypeIndex {
		g.declared = append(g.declared, nil)
	}
	slot := &g.declared[entity.TypeIndex]
	if *slot == nil {
		*slot = schema.Named(entity.Type)
	}
	if *slot == nil {
		*slot = anyProduct
	}
	return *slot
}

func (g *Graph) countRead() {
	const betweenChecks = 4096
	g.readsLeft--
	if g.readsLeft < 0 {
		g.abort(&pipeline.InputError{
			Cause:  "it reuses its entities beyond the limit of work for a file of its size",
			Remedy: "export it again",
		})
	} else if g.readsLeft%betweenChecks == 0 && g.ctx.Err() != nil {
		g.abort(g.ctx.Err())
	}
}

func (g *Graph) failToRead(id int64, from Node, err error) {
	syntax, isSyntax := errors.AsType[step.SyntaxError](err)
	switch {
	case errors.Is(err, step.ErrMissing) && from.Exists():
		from.Fail(fmt.Sprintf("refers to #%d, which is not in the file", id))
	case errors.Is(err, step.ErrMissing):
		g.Fail(id, "is referred to, but is not in the file")
	case isSyntax:
		g.Fail(id, syntax.Error())
	default:
		g.abort(err)
	}
}
