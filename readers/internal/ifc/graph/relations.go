package graph

import (
	"slices"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/schema"
)

// relations holds which objects are parts of which, by nesting or aggregation.
type relations struct {
	children  map[int64][]int64 // in list order
	parents   map[int64]int64
	referents []int64           // all of the file, in order
	inverse   map[int64][]int64 // from ifcXML: the entities that fill the open side of a relation
}

func (g *Graph) readInverseLinks() {
	g.inverse = map[int64][]int64{}
	for _, id := range g.File.OfType("INVERSELINK") {
		g.Attempt(func() {
			link := g.Node(id)
			relation := link.Target(schema.Relation)
			g.inverse[relation] = append(g.inverse[relation], link.Target(schema.Filler))
		})
	}
}

// Side returns the entities on the side of a relation that ifcXML may state from the other end.
func (g *Graph) Side(relation Node, a schema.Attribute) []int64 {
	return append(relation.Targets(a), g.inverse[relation.ID]...)
}

// Relating returns the relations of a type that may have a wanted entity on a side.
func (g *Graph) Relating(kind string, wanted map[int64]bool) []int64 {
	if len(g.inverse) > 0 { // then a relation need not mention it
		return g.File.OfType(kind)
	}
	return g.Mentioning(kind, wanted)
}

// ReadRelations finds the parts of every object, and returns the faults of the relations that cannot be read. Of
// several wholes, an alignment is a part's parent.
func (g *Graph) ReadRelations() (faults []*pipeline.InputError) {
	g.children = map[int64][]int64{}
	g.parents = make(map[int64]int64, len(g.File.OfType("IFCALIGNMENTSEGMENT"))) // most parts are segments
	g.referents = g.File.OfType("IFCREFERENT")
	alignments := g.File.OfType("IFCALIGNMENT")
	for _, id := range g.File.OfType("IFCRELNESTS", "IFCRELAGGREGATES") {
		fault := g.Attempt(func() { g.readRelation(g.Node(id), alignments) })
		if fault != nil {
			faults = append(faults, fault)
		}
	}
	return faults
}

func (g *Graph) readRelation(relation Node, alignments []int64) {
	for _, parent := range g.Side(relation, schema.RelatingObject) {
		parts := relation.Targets(schema.RelatedObjects)
		children := slices.Grow(g.children[parent], len(parts))
		for _, child := range parts {
			earlier := g.parents[child]
			if earlier == parent { // exporters may both nest and aggregate a part
				continue
			}
			children = append(children, child)
			if !Contains(alignments, earlier) {
				g.parents[child] = parent
			}
		}
		g.children[parent] = children
	}
}

// Parent returns the object that another is a part of, or 0.
func (g *Graph) Parent(id int64) int64 { return g.parents[id] }

// Children returns the parts of an object in list order, with its referents apart. They are told from the others
// without being parsed, so that a faulty referent costs only itself. The lists must not be modified.
func (g *Graph) Children(id int64) (referents, others []int64) {
	isReferent := func(child int64) bool { return Contains(g.referents, child) }
	if !slices.ContainsFunc(g.children[id], isReferent) {
		return nil, g.children[id]
	}
	for _, child := range g.children[id] {
		if isReferent(child) {
			referents = append(referents, child)
		} else {
			others = append(others, child)
		}
	}
	return referents, others
}

// Contains reports whether some entity numbers in ascending order include one.
func Contains(sorted []int64, id int64) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}
