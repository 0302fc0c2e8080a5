// Package schema declares the attributes of the IFC entities that chainage reads, by name and by generation.
//
// STEP gives attributes by position, and the positions differ between releases. Headers mislead, so [Entity.OrderOf]
// tells the generation of each instance from its number of attributes and their forms.
package schema

import (
	"math"
	"strings"
	"sync"

	"github.com/chainage/chainage/readers/internal/step"
)

// Form is what an attribute holds.
type Form uint8

// The forms.
const (
	Number Form = iota
	Text
	Enumeration
	Reference
	List    // of numbers or references
	Pairs   // a list of points with two coordinates
	Triples // and with three
	Select  // any of those
)

// takes reports whether a value may stand in an attribute of this form.
func (f Form) takes(value step.Value) bool {
	switch value.Plain().Kind() {
	case step.Number:
		return f == Number || f == Select
	case step.String:
		return f == Text || f == Select
	case step.Enumeration:
		return f == Enumeration || f == Select
	case step.Reference:
		return f == Reference || f == Select
	case step.List:
		return f >= List
	}
	return true
}

// Attribute is an attribute of that name in whichever entity has it.
type Attribute uint8

type definition struct {
	name, lowerCase string
	form            Form
}

var definitions []definition

func attribute(name string, form Form) Attribute {
	if len(definitions) > math.MaxUint8 {
		panic("schema: Attribute needs a wider type")
	}
	definitions = append(definitions, definition{name: name, lowerCase: strings.ToLower(name), form: form})
	return Attribute(len(definitions) - 1)
}

// String returns the name that the standard gives the attribute.
func (a Attribute) String() string { return definitions[a].name }

// LowerCase returns that name in lower case.
func (a Attribute) LowerCase() string { return definitions[a].lowerCase }

// Form returns what the attribute holds.
func (a Attribute) Form() Form { return definitions[a].form }

// Order is the attributes of an entity in one generation.
type Order struct {
	Attributes []Attribute
	// Partial says that the entity has further attributes, which are not declared.
	Partial   bool
	positions [math.MaxUint8 + 1]uint8 // plus 1
}

func order(attributes ...Attribute) *Order {
	o := &Order{Attributes: attributes}
	for i, a := range attributes {
		o.positions[a] = uint8(i + 1)
	}
	return o
}

// and returns an order that goes on with further attributes, as that of a subtype does.
func (o *Order) and(more ...Attribute) *Order {
	inherited := o.Attributes[:len(o.Attributes):len(o.Attributes)]
	return order(append(inherited, more...)...)
}

// andOthers returns an order that goes on with attributes that are not read.
func (o *Order) andOthers() *Order {
	partial := o.and()
	partial.Partial = true
	return partial
}

// Position returns where an attribute stands, from 0, or -1 if the order lacks it.
func (o *Order) Position(a Attribute) int { return int(o.positions[a]) - 1 }

// misfit measures how badly an instance's values suit the order. A value of the wrong form weighs more than any
// difference in number, since exporters leave out trailing attributes.
func (o *Order) misfit(values step.Value) int {
	const wrongForm = 100
	surplus := values.Len() - len(o.Attributes)
	misfit := max(surplus, -surplus)
	for i, a := range o.Attributes {
		if !a.Form().takes(values.At(i)) {
			misfit += wrongForm
		}
	}
	return misfit
}

// Entity is the orders that one type of entity has had.
type Entity []*Order

// OrderOf returns the order that suits an instance's values best; of equals, the first.
func (e Entity) OrderOf(values step.Value) *Order {
	best := e[0]
	if len(e) == 1 {
		return best
	}
	least := math.MaxInt
	for _, o := range e {
		misfit := o.misfit(values)
		if misfit < least {
			best, least = o, misfit
		}
		if misfit == 0 {
			break
		}
	}
	return best
}

var entities = sync.OnceValue(func() map[string]Entity {
	all := map[string]Entity{}
	groups := []map[string]Entity{
		projects(), properties(), referred(), layouts(), olderLayouts(), placements(), curves(),
	}
	for _, group := range groups {
		for name, entity := range group {
			all[strings.ToUpper(name)] = entity
		}
	}
	return all
})

// Named returns the entity with a name in upper case, or nil if chainage reads none of that name.
func Named(name string) Entity { return entities()[name] }
