package graph

import (
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// Node is an entity with typed access to its attributes. An attribute that its generation lacks is unset, and so are
// all those of an absent entity, which is a Node with no Type. An entity of a type that the package schema does not
// declare is read as a product.
type Node struct {
	ID   int64
	Type string // in upper case

	entity *step.Entity
	order  *schema.Order
	graph  *Graph
}

// Exists reports whether the node is an entity.
func (n Node) Exists() bool { return n.Type != "" }

// Is reports whether the node has one of some types.
func (n Node) Is(types ...string) bool { return slices.Contains(types, n.Type) }

// As returns the node with its attributes read in the given order, whatever its type.
func (n Node) As(order *schema.Order) Node {
	n.order = order
	return n
}

// Has reports whether the entity's generation has an attribute.
func (n Node) Has(a schema.Attribute) bool { return n.Exists() && n.order.Position(a) >= 0 }

// Fail records a fault of the entity. The cause is the rest of a sentence about it.
func (n Node) Fail(cause string) { n.graph.Fail(n.ID, "("+ClassName(n.Type)+") "+cause) }

// Unusable fails a node that is of none of the types that may stand in its place.
func (n Node) Unusable(as string) { n.Fail("cannot be read as " + as) }

// Value returns an attribute as it stands.
func (n Node) Value(a schema.Attribute) step.Value {
	if n.entity == nil {
		return step.Value{}
	}
	return n.entity.At(n.order.Position(a))
}

// IsSet reports whether an attribute has a value.
func (n Node) IsSet(a schema.Attribute) bool { return n.Value(a).Kind() != step.Unset }

// Optional returns a number, and whether it is set.
func (n Node) Optional(a schema.Attribute) (float64, bool) {
	v := n.Value(a).Plain()
	if v.Kind() != step.Number && v.Kind() != step.Unset {
		n.Fail("has something other than a number as " + a.String())
	}
	return v.Number(), v.Kind() == step.Number
}

// NumberOr returns an optional number.
func (n Node) NumberOr(a schema.Attribute, otherwise float64) float64 {
	if value, ok := n.Optional(a); ok {
		return value
	}
	return otherwise
}

// Number returns a required number.
func (n Node) Number(a schema.Attribute) float64 {
	v := n.Value(a).Plain()
	if v.Kind() != step.Number {
		n.Fail("has no number for " + a.String())
	}
	return v.Number()
}

// Metres returns a required length in metres.
func (n Node) Metres(a schema.Attribute) float64 { return n.Number(a) * n.graph.Metre }

// MetresOrZero returns an optional length in metres.
func (n Node) MetresOrZero(a schema.Attribute) float64 {
	if length, ok := n.Optional(a); ok {
		return length * n.graph.Metre
	}
	return 0
}

// Numbers returns the members of a list that stands in an attribute.
func (n Node) Numbers(list step.Value, a schema.Attribute) []float64 {
	numbers := make([]float64, list.Len())
	for i, member := range list.All() {
		member = member.Plain()
		if member.Kind() != step.Number {
			n.Fail("has something other than a number in " + a.String())
		}
		numbers[i] = member.Number()
	}
	return numbers
}

// Text returns a string or an enumeration, or "".
func (n Node) Text(a schema.Attribute) string { return n.Value(a).Plain().Text() }

// Strings returns every string of an entity that is not empty, those in its lists too.
func (n Node) Strings() (texts []string) {
	add := func(v step.Value) {
		if v.Plain().Kind() == step.String && v.Plain().Text() != "" {
			texts = append(texts, v.Plain().Text())
		}
	}
	for i := range n.Count() {
		add(n.entity.At(i))
		for _, member := range n.entity.At(i).All() {
			add(member)
		}
	}
	return texts
}

// Truth returns a logical value, and whether it is known.
func Truth(v step.Value) (value, known bool) {
	switch strings.ToUpper(v.Plain().Text()) {
	case "T", "TRUE":
		return true, true
	case "F", "FALSE":
		return false, true
	}
	return false, false
}

// IsTrue reports whether a logical value is known to be true.
func (n Node) IsTrue(a schema.Attribute) bool {
	value, _ := Truth(n.Value(a))
	return value
}

// IsFalse reports whether a logical value is known to be false.
func (n Node) IsFalse(a schema.Attribute) bool {
	value, known := Truth(n.Value(a))
	return known && !value
}

// Refers reports whether an attribute is a reference.
func (n Node) Refers(a schema.Attribute) bool { return n.Value(a).Kind() == step.Reference }

// Target returns the number that an attribute refers to, or 0.
func (n Node) Target(a schema.Attribute) int64 { return n.Value(a).ID() }

// Targets returns the numbers that a list, or a single reference, refers to.
func (n Node) Targets(a schema.Attribute) []int64 {
	v := n.Value(a).Plain()
	if v.Kind() == step.Reference {
		return []int64{v.ID()}
	}
	return referencesIn(v)
}

func referencesIn(list step.Value) []int64 {
	ids := make([]int64, 0, list.Len())
	for _, member := range list.All() {
		if member.Kind() == step.Reference {
			ids = append(ids, member.ID())
		}
	}
	return ids
}

// Maybe follows an optional reference.
func (n Node) Maybe(a schema.Attribute) Node {
	v := n.Value(a)
	if v.Kind() != step.Reference {
		return Node{graph: n.graph}
	}
	return n.Follow(v.ID())
}

// Ref follows a required reference.
func (n Node) Ref(a schema.Attribute) Node {
	target := n.Maybe(a)
	if !target.Exists() { // unless following it has met a fault, which then stands
		n.Fail("has no " + a.String())
	}
	return target
}

// Refs follows a list of references.
func (n Node) Refs(a schema.Attribute) []Node { return n.FollowAll(n.Targets(a)) }

// Referred follows every attribute that is a reference, for an entity whose parts are best told apart by their types.
func (n Node) Referred() []Node {
	if n.entity == nil {
		return nil
	}
	return n.FollowAll(referencesIn(n.entity.Attributes()))
}

// Follow reads an entity that n refers to, itself or through a relation.
func (n Node) Follow(id int64) Node { return n.graph.follow(id, n) }

// FollowAll is like Follow for several.
func (n Node) FollowAll(ids []int64) []Node {
	nodes := make([]Node, 0, len(ids))
	for _, id := range ids {
		next := n.Follow(id)
		if n.graph.OK() {
			nodes = append(nodes, next)
		}
	}
	return nodes
}

// Identity returns the names of an object.
func (n Node) Identity() alignment.Identity {
	return alignment.Identity{Entity: n.ID, GlobalID: n.Text(schema.GlobalID), Name: n.Text(schema.Name)}
}
