package ifc

import (
	"context"
	"errors"
	"fmt"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/step"
)

// A graph reads entities and keeps the first fault. After a fault every read gives zero values, so that mapping code
// can go straight through, and attempt tells its caller afterwards.
type graph struct {
	ctx   context.Context
	file  *step.File
	fault *pipeline.InputError
	fatal error // ends the reading of the whole file

	depth  int
	reads  int64 // left
	memory int64 // left
}

// Limits that keep a small file from costing much: entities may be shared, so the work is not bounded by the size.
const (
	maxDepth       = 100
	maxModelBytes  = 400 << 20
	segmentBytes   = 200
	readsPerEntity = 200
	freeReads      = 2_000_000
)

func newGraph(ctx context.Context, file *step.File) graph {
	return graph{ctx: ctx, file: file, reads: freeReads + readsPerEntity*file.Entities, memory: maxModelBytes}
}

const exportAgain = "correct it, or export the file again"

// attempt runs one piece of mapping and returns its fault. Attempts may nest.
func (g *graph) attempt(work func()) *pipeline.InputError {
	outer := g.fault
	g.fault = nil
	work()
	fault := g.fault
	g.fault = outer
	return fault
}

func (g *graph) ok() bool { return g.fault == nil && g.fatal == nil }

func (g *graph) fail(id int64, cause string) {
	if g.fault == nil {
		g.fault = &pipeline.InputError{Entity: id, Cause: cause, Remedy: exportAgain}
	}
}

func (g *graph) abort(err error) {
	if g.fatal == nil {
		g.fatal = err
	}
	g.fail(0, err.Error())
}

// spend accounts for bytes that the model is about to take.
func (g *graph) spend(bytes int) bool {
	if g.memory -= int64(bytes); g.memory < 0 {
		g.abort(&pipeline.InputError{
			Cause:  fmt.Sprintf("its segments, products and properties exceed the limit of %d MiB for one file", maxModelBytes>>20),
			Remedy: "split it into several files",
		})
	}
	return g.ok()
}

// descend guards a step along references that may form a cycle. If it returns true, the caller calls ascend.
func (g *graph) descend(n node) bool {
	if g.depth >= maxDepth {
		n.fail(fmt.Sprintf("is part of a cyclic reference, or of a chain longer than the limit of %d", maxDepth))
	}
	if g.ok() {
		g.depth++
	}
	return g.ok()
}

func (g *graph) ascend() { g.depth-- }

// node reads an entity that an index has named.
func (g *graph) node(id int64) node { return g.follow(id, node{}) }

func (g *graph) follow(id int64, from node) node {
	if g.reads--; g.reads < 0 {
		g.abort(&pipeline.InputError{Cause: "it reuses its entities beyond the limit of work for a file of its size", Remedy: "export it again"})
	} else if g.reads%4096 == 0 && g.ctx.Err() != nil {
		g.abort(g.ctx.Err())
	}
	if !g.ok() {
		return g.none()
	}
	entity, err := g.file.Entity(id)
	if err == nil {
		return node{entity, g}
	}
	switch syntax, isSyntax := errors.AsType[step.SyntaxError](err); {
	case errors.Is(err, step.ErrMissing) && from.Entity != nil:
		from.fail(fmt.Sprintf("refers to #%d, which is not in the file", id))
	case errors.Is(err, step.ErrMissing):
		g.fail(id, "is referred to, but is not in the file")
	case isSyntax:
		g.fail(id, syntax.Error())
	default:
		g.abort(err)
	}
	return g.none()
}

var noEntity = &step.Entity{}

func (g *graph) none() node { return node{noEntity, g} }
