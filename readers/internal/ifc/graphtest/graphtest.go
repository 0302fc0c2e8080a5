// Package graphtest opens a few entities as a file, for the tests of the packages that map them.
package graphtest

import (
	"strings"
	"testing"

	"github.com/chainage/chainage/readers/internal/ifc/graph"
)

// Text returns a whole STEP file with some entities as its data.
func Text(entities string) string {
	return "ISO-10303-21;HEADER;ENDSEC;DATA;\n" + entities + "\nENDSEC;END-ISO-10303-21;"
}

// Open returns the graph of some entities, in metres and radians, with its relations read.
func Open(t testing.TB, entities string) *graph.Graph {
	t.Helper()
	text := Text(entities)
	g, err := graph.Open(t.Context(), strings.NewReader(text), int64(len(text)))
	if err != nil {
		t.Fatal(err)
	}
	if faults := g.ReadRelations(); len(faults) > 0 {
		t.Fatal(faults[0])
	}
	return g
}

// Sound runs some mapping, and fails the test if it meets a fault.
func Sound(t testing.TB, g *graph.Graph, work func()) {
	t.Helper()
	if fault := g.Attempt(work); fault != nil {
		t.Fatal(fault)
	}
}
