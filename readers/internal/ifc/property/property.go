// Package property reads the property sets and quantities of objects, as values and as JSON.
package property

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// Reader reads the properties of one file, and remembers the sets that are shared.
type Reader struct {
	graph  *graph.Graph
	shared map[int64]Set
}

// NewReader returns a reader for a file.
func NewReader(g *graph.Graph) *Reader { return &Reader{graph: g, shared: map[int64]Set{}} }

// Set is an IfcPropertySet or an IfcElementQuantity.
type Set struct {
	name    string
	singles map[string]Single          // by name in lower case
	json    map[string]json.RawMessage // all, by name
}

// Single is the value of an IfcPropertySingleValue.
type Single struct {
	step.Value
	Property graph.Node
}

// AsNumber reads the value as a number, which some exporters write as text.
func (s Single) AsNumber() (float64, bool) {
	if s.Kind() != step.String {
		return s.Number(), s.Kind() == step.Number
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(s.Text()), 64)
	return number, err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
}

// A search collects the sets of some objects: those of each one's type first, so that its own override them.
type search struct {
	*Reader
	wanted map[int64]bool
	prefix string // of the names of the sets, in lower case
	found  map[int64][]Set
}

// All returns the sets of the wanted objects. A fault in a set is a finding, and costs only that assignment.
func (r *Reader) All(wanted map[int64]bool) map[int64][]Set {
	return r.find(wanted, "", func(relation int64, fault *pipeline.InputError) {
		loss := fmt.Sprintf("the properties that #%d assigns were not read", relation)
		r.graph.ReportFault(alignment.Error, 0, loss, fault)
	})
}

// WithPrefix returns those sets of the wanted objects whose names, in lower case, have a prefix. A fault in one of them
// is the caller's.
func (r *Reader) WithPrefix(wanted map[int64]bool, prefix string) map[int64][]Set {
	return r.find(wanted, prefix, func(_ int64, fault *pipeline.InputError) { r.graph.Raise(fault) })
}

func (r *Reader) find(wanted map[int64]bool, prefix string, failed func(int64, *pipeline.InputError)) map[int64][]Set {
	s := search{Reader: r, wanted: wanted, prefix: prefix, found: map[int64][]Set{}}
	for _, kind := range []string{"IFCRELDEFINESBYTYPE", "IFCRELDEFINESBYPROPERTIES"} {
		for _, id := range r.graph.Relating(kind, wanted) {
			fault := r.graph.Attempt(func() { s.assign(r.graph.Node(id)) })
			if fault != nil {
				failed(id, fault)
			}
		}
	}
	return s.found
}

func (s search) assign(relation graph.Node) {
	objects := s.graph.Side(relation, schema.RelatedObjects)
	objects = slices.DeleteFunc(objects, func(id int64) bool { return !s.wanted[id] })
	if len(objects) == 0 {
		return
	}
	holder, sets := relation, relation.Targets(schema.RelatingPropertyDefinition)
	isType := relation.Is("IFCRELDEFINESBYTYPE")
	if isType {
		holder = relation.Maybe(schema.RelatingType).As(schema.TypeObject)
		sets = holder.Targets(schema.HasPropertySets)
	}
	const assignmentBytes = 32
	for _, id := range sets {
		set, known := s.shared[id]
		if !known {
			n := holder.Follow(id)
			if !strings.HasPrefix(strings.ToLower(n.Text(schema.Name)), s.prefix) {
				continue
			}
			set = s.read(n)
		}
		if !s.graph.Spend(len(objects) * assignmentBytes) {
			return
		}
		if len(objects) > 1 || isType {
			s.shared[id] = set
		}
		for _, object := range objects {
			s.found[object] = append(s.found[object], set)
		}
	}
}

func (r *Reader) read(n graph.Node) Set {
	set := Set{name: n.Text(schema.Name), singles: map[string]Single{}, json: map[string]json.RawMessage{}}
	members := schema.HasProperties
	if n.Is("IFCELEMENTQUANTITY") {
		members = schema.Quantities
	}
	for _, property := range n.Refs(members) {
		name := nameOf(property)
		set.json[name] = r.propertyJSON(property)
		if property.Is("IFCPROPERTYSINGLEVALUE") {
			value := property.Value(schema.NominalValue).Plain()
			set.singles[strings.ToLower(name)] = Single{Value: value, Property: property}
		}
	}
	return set
}

func nameOf(property graph.Node) string { return property.As(schema.Property).Text(schema.Name) }

// Named merges the single values of the sets that have a name, in any letter case. Its keys are in lower case. It
// returns nil if there is no such set.
func Named(sets []Set, name string) (values map[string]Single) {
	for _, set := range sets {
		if !strings.EqualFold(name, set.name) {
			continue
		}
		if values == nil {
			values = map[string]Single{}
		}
		maps.Copy(values, set.singles)
	}
	return values
}
