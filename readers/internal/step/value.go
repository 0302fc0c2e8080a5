package step

import (
	"iter"
	"math"
	"strings"
)

// Entity is one parsed instance. A complex instance is flattened: the attributes of its parts are joined in the order
// of the supertypes given to [Open], with the other parts after them, and Type is the last part's.
type Entity struct {
	ID   int64
	Type string // in upper case
	// TypeIndex is a small number that stands for Type within one file, for callers that keep something for each type.
	TypeIndex int

	// Values are flat cells with no pointers, and strings are decoded only on demand, so that an entity costs little
	// to make and to collect.
	attributes cell
	cells      []cell
	text       []byte
	names      *names
}

// A cell is a Value apart from its entity.
type cell struct {
	kind   Kind
	length int32  // of a list or a string; 1 for a number that is written with no point
	bits   uint64 // a number, a reference, or where in the entity's cells or text, or in the names, the rest is
}

// Attributes returns the list of the attributes.
func (e *Entity) Attributes() Value { return Value{e.attributes, e} }

// At returns an attribute, which is Unset if the entity has too few.
func (e *Entity) At(i int) Value { return e.Attributes().At(i) }

// Kind is the form of a Value.
type Kind uint8

// The kinds of value.
const (
	Unset Kind = iota // $ or *
	Number
	String
	Enumeration
	Reference
	List
	Typed // such as IFCLABEL('a')
)

// Value is an attribute, or a member of a list. A method that does not fit its kind returns zero.
type Value struct {
	cell
	entity *Entity
}

// Kind returns the form of the value.
func (v Value) Kind() Kind { return v.kind }

// Number returns a number, which is always finite.
func (v Value) Number() float64 {
	if v.kind != Number {
		return 0
	}
	return math.Float64frombits(v.bits)
}

// IsInteger reports whether the value is a number that is written with digits alone.
func (v Value) IsInteger() bool { return v.kind == Number && v.length == 1 }

// ID returns the entity number of a reference.
func (v Value) ID() int64 {
	if v.kind != Reference {
		return 0
	}
	return int64(v.bits)
}

// Text returns a string, an enumeration in upper case and without its dots, or the type of a typed value.
func (v Value) Text() string {
	switch v.kind {
	case String:
		return decodeString(v.entity.text[v.bits:][:v.length])
	case Enumeration:
		return v.entity.names.list[v.bits]
	case Typed:
		return v.entity.names.list[v.length]
	}
	return ""
}

// Len returns the number of members of a list.
func (v Value) Len() int {
	if v.kind != List {
		return 0
	}
	return int(v.length)
}

// At returns a member of a list, which is Unset if there are too few.
func (v Value) At(i int) Value {
	if i < 0 || i >= v.Len() {
		return Value{}
	}
	return Value{v.entity.cells[int(v.bits)+i], v.entity}
}

// All yields the members of a list.
func (v Value) All() iter.Seq2[int, Value] {
	return func(yield func(int, Value) bool) {
		for i := range v.Len() {
			if !yield(i, v.At(i)) {
				return
			}
		}
	}
}

// Plain returns the value without the type that may be wrapped around it.
func (v Value) Plain() Value {
	for v.kind == Typed {
		v.cell = v.entity.cells[v.bits]
	}
	return v
}

// names holds each type name and enumeration of a file once, in upper case.
type names struct {
	list  []string
	index map[string]int // by the spelling in the file
	// recent holds positions plus 1 by a hash that is quicker than the map's.
	recent [256]int32
}

// slot returns the place in recent for a name, by a hash of its length and its last and middle letters.
func (n *names) slot(name []byte) *int32 {
	return &n.recent[uint8(len(name))*29+name[len(name)-1]*5+name[len(name)/2]]
}

// known returns the position of a name that was seen lately, in upper case, or else -1.
func (n *names) known(name []byte) int {
	if len(name) > 0 {
		if i := int(*n.slot(name)) - 1; i >= 0 && n.list[i] == string(name) {
			return i
		}
	}
	return -1
}

func (n *names) intern(name []byte) int {
	i, ok := n.index[string(name)]
	if !ok {
		spelling := string(name)
		i = len(n.list)
		n.list = append(n.list, strings.ToUpper(spelling))
		n.index[spelling] = i
	}
	if len(name) > 0 {
		*n.slot(name) = int32(i + 1)
	}
	return i
}
