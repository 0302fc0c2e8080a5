package ifc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/step"
)

// A node is an entity with typed access to its attributes. A method that takes an attribute's name requires it, and
// uses the name in the fault. An absent entity is a node with no Type.
type node struct {
	*step.Entity
	g *graph
}

func (n node) exists() bool { return n.Type != "" }

func (n node) is(types ...string) bool { return slices.Contains(types, n.Type) }

func (n node) count() int { return n.Attributes().Len() }

func (n node) fail(cause string) { n.g.fail(n.ID, "("+className(n.Type)+") "+cause) }

// unusable fails a node that is of none of the types that may stand in its place.
func (n node) unusable(as string) { n.fail("cannot be read as " + as) }

func (n node) optional(i int) (float64, bool) {
	v := n.At(i).Plain()
	if v.Kind() != step.Number && v.Kind() != step.Unset {
		n.fail(fmt.Sprintf("has something other than a number as attribute %d", i+1))
	}
	return v.Number(), v.Kind() == step.Number
}

// numberOr returns an optional number.
func (n node) numberOr(i int, otherwise float64) float64 {
	if value, ok := n.optional(i); ok {
		return value
	}
	return otherwise
}

func (n node) number(i int, name string) float64 {
	v := n.At(i).Plain()
	if v.Kind() != step.Number {
		n.fail("has no number for " + name)
	}
	return v.Number()
}

func (n node) numbers(list step.Value, name string) []float64 {
	numbers := make([]float64, list.Len())
	for i, member := range list.All() {
		if member = member.Plain(); member.Kind() != step.Number {
			n.fail("has something other than a number in " + name)
		}
		numbers[i] = member.Number()
	}
	return numbers
}

// text returns a string or an enumeration, or "".
func (n node) text(i int) string { return n.At(i).Plain().Text() }

// flag returns a logical value, and whether it is known.
func (n node) flag(i int) (value, known bool) { return truth(n.At(i)) }

func truth(v step.Value) (value, known bool) {
	switch strings.ToUpper(v.Plain().Text()) {
	case "T", "TRUE":
		return true, true
	case "F", "FALSE":
		return false, true
	}
	return false, false
}

func (n node) isTrue(i int) bool {
	value, _ := n.flag(i)
	return value
}

func (n node) isFalse(i int) bool {
	value, known := n.flag(i)
	return known && !value
}

func (n node) isReference(i int) bool { return n.At(i).Kind() == step.Reference }

// id returns the number that an attribute refers to, or 0.
func (n node) id(i int) int64 { return n.At(i).ID() }

// ids returns the numbers that a list, or a single reference, refers to.
func (n node) ids(i int) []int64 {
	v := n.At(i).Plain()
	if v.Kind() == step.Reference {
		return []int64{v.ID()}
	}
	ids := make([]int64, 0, v.Len())
	for _, member := range v.All() {
		if member.Kind() == step.Reference {
			ids = append(ids, member.ID())
		}
	}
	return ids
}

// maybe follows an optional reference.
func (n node) maybe(i int) node {
	if !n.isReference(i) {
		return n.g.none()
	}
	return n.g.follow(n.id(i), n)
}

func (n node) ref(i int, name string) node {
	if !n.isReference(i) {
		n.fail("has no " + name)
	}
	return n.maybe(i)
}

func (n node) refs(i int) []node { return n.all(n.ids(i)) }

// all follows references that n holds, itself or through a relation.
func (n node) all(ids []int64) []node {
	nodes := make([]node, 0, len(ids))
	for _, id := range ids {
		if next := n.g.follow(id, n); n.g.ok() {
			nodes = append(nodes, next)
		}
	}
	return nodes
}

func (n node) identity() alignment.Identity {
	return alignment.Identity{Entity: n.ID, GlobalID: n.text(0), Name: n.text(2)}
}

// Attributes that every IfcProduct has.
const (
	descriptionAttribute    = 3
	objectTypeAttribute     = 4
	placementAttribute      = 5
	representationAttribute = 6
	productAttributes       = 7
)
