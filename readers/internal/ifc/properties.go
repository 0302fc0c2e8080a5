package ifc

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/step"
)

// A propertySet is an IfcPropertySet or an IfcElementQuantity.
type propertySet struct {
	name   string
	values map[string]single          // by name in lower case
	json   map[string]json.RawMessage // all, by name
}

// A single is the value of an IfcPropertySingleValue.
type single struct {
	step.Value
	property node
}

// setsOf returns the property sets of the wanted objects: those of each one's type first, so that its own override them.
// With a prefix, only sets whose names have it are read, and a fault in one of them is the caller's.
func (m *mapper) setsOf(wanted map[int64]bool, prefix string) map[int64][]propertySet {
	sets := map[int64][]propertySet{}
	for _, kind := range []string{"IFCRELDEFINESBYTYPE", "IFCRELDEFINESBYPROPERTIES"} {
		ids, err := m.file.Mentioning(kind, wanted)
		if err != nil {
			m.abort(err)
		}
		if len(m.inverse) > 0 {
			ids = m.file.OfType(kind)
		}
		for _, id := range ids {
			if fault := m.attempt(func() { m.assignSets(m.node(id), wanted, prefix, sets) }); fault != nil && prefix == "" {
				m.reportFault(alignment.Error, 0, fmt.Sprintf("the properties that #%d assigns were not read", id), fault)
			} else {
				m.fault = cmp.Or(m.fault, fault)
			}
		}
	}
	return sets
}

func (m *mapper) assignSets(relation node, wanted map[int64]bool, prefix string, sets map[int64][]propertySet) {
	objects := slices.DeleteFunc(m.side(relation, 4), func(id int64) bool { return !wanted[id] })
	if len(objects) == 0 {
		return
	}
	holder := relation
	if relation.is("IFCRELDEFINESBYTYPE") {
		holder = relation.maybe(5) // whose HasPropertySets is the sixth attribute too
	}
	for _, id := range holder.ids(5) {
		set, known := m.sets[id]
		if !known {
			n := m.follow(id, holder)
			if !strings.HasPrefix(strings.ToLower(n.text(2)), prefix) {
				continue
			}
			set = m.propertySet(n)
		}
		if !m.spend(len(objects) * 32) {
			return
		}
		if len(objects) > 1 || holder.ID != relation.ID {
			m.sets[id] = set
		}
		for _, object := range objects {
			sets[object] = append(sets[object], set)
		}
	}
}

func (m *mapper) propertySet(n node) propertySet {
	set := propertySet{name: n.text(2), values: map[string]single{}, json: map[string]json.RawMessage{}}
	if !n.is("IFCPROPERTYSET", "IFCELEMENTQUANTITY") {
		return set
	}
	for _, property := range n.refs(n.count() - 1) {
		if set.json[property.text(0)] = m.propertyJSON(property); property.is("IFCPROPERTYSINGLEVALUE") {
			set.values[strings.ToLower(property.text(0))] = single{property.At(2).Plain(), property}
		}
	}
	return set
}

func (m *mapper) propertyJSON(n node) json.RawMessage {
	fields := map[string]json.RawMessage{}
	switch {
	case n.is("IFCPROPERTYSINGLEVALUE", "IFCPROPERTYLISTVALUE", "IFCPROPERTYENUMERATEDVALUE"):
		return m.counted(valueJSON(n.At(2)))
	case strings.HasPrefix(n.Type, "IFCQUANTITY"):
		return valueJSON(n.At(3))
	case n.is("IFCPROPERTYBOUNDEDVALUE"):
		fields["upper"], fields["lower"], fields["set_point"] = valueJSON(n.At(2)), valueJSON(n.At(3)), valueJSON(n.At(5))
	case n.is("IFCPROPERTYTABLEVALUE"):
		fields["defining"], fields["defined"] = valueJSON(n.At(2)), valueJSON(n.At(3))
	case n.is("IFCCOMPLEXPROPERTY") && m.descend(n):
		defer m.ascend()
		for _, part := range n.refs(3) {
			fields[part.text(0)] = m.propertyJSON(part)
		}
	default:
		return json.RawMessage("null")
	}
	return m.counted(objectJSON(fields))
}

func (m *mapper) counted(text json.RawMessage) json.RawMessage {
	if !m.spend(len(text)) {
		return json.RawMessage("null")
	}
	return text
}

func valueJSON(v step.Value) json.RawMessage {
	switch v = v.Plain(); v.Kind() {
	case step.Number:
		text, _ := json.Marshal(v.Number()) // it is finite
		return text
	case step.String:
		return stringJSON(v.Text())
	case step.Enumeration:
		if value, known := truth(v); known {
			return strconv.AppendBool(nil, value)
		} else if v.Text() != "U" {
			return stringJSON(v.Text())
		}
	case step.List:
		members := make([][]byte, v.Len())
		for i, member := range v.All() {
			members[i] = valueJSON(member)
		}
		return slices.Concat([]byte("["), bytes.Join(members, []byte(",")), []byte("]"))
	}
	return json.RawMessage("null")
}

func stringJSON(text string) json.RawMessage {
	quoted, _ := json.Marshal(text) // no string fails
	return quoted
}

// objectJSON writes an object with its keys in order.
func objectJSON(fields map[string]json.RawMessage) json.RawMessage {
	out := []byte{'{'}
	for i, name := range slices.Sorted(maps.Keys(fields)) {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, stringJSON(name)...), ':'), fields[name]...)
	}
	return append(out, '}')
}

// setsJSON merges sets of the same name and writes them as one object, or returns "" for none.
func (m *mapper) setsJSON(sets []propertySet) string {
	if len(sets) == 0 || !m.ok() {
		return ""
	}
	merged := map[string]map[string]json.RawMessage{}
	for _, set := range sets {
		if merged[set.name] == nil {
			merged[set.name] = map[string]json.RawMessage{}
		}
		maps.Copy(merged[set.name], set.json)
	}
	fields := map[string]json.RawMessage{}
	for name, set := range merged {
		fields[name] = objectJSON(set)
	}
	return string(m.counted(objectJSON(fields)))
}

// named merges the single values of the sets that have one of the names, in any letter case. It returns nil for none.
func named(sets []propertySet, names ...string) (values map[string]single) {
	for _, set := range sets {
		if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, set.name) }) {
			if values == nil {
				values = map[string]single{}
			}
			maps.Copy(values, set.values)
		}
	}
	return values
}

// numberOf reads a property's value as a number, which some exporters write as text.
func numberOf(v single) (float64, bool) {
	if v.Kind() == step.String {
		number, err := strconv.ParseFloat(strings.TrimSpace(v.Text()), 64)
		return number, err == nil && number-number == 0
	}
	return v.Number(), v.Kind() == step.Number
}

func (m *mapper) readProperties() {
	wanted := map[int64]bool{}
	for _, d := range m.drafts {
		wanted[d.Entity] = true
		for _, r := range d.Referents {
			wanted[r.Entity] = true
		}
		for _, p := range d.Products {
			wanted[p.Entity] = true
		}
	}
	sets := m.setsOf(wanted, "")
	for _, d := range m.drafts {
		d.Properties = m.setsJSON(sets[d.Entity])
		for i, p := range d.Products {
			d.Products[i].Properties = m.setsJSON(sets[p.Entity])
		}
		for i, r := range d.Referents {
			if fault := m.attempt(func() { m.applyStationing(&d.Referents[i], named(sets[r.Entity], "Pset_Stationing")) }); fault != nil {
				m.reportFault(alignment.Error, d.Entity, fmt.Sprintf("the station of referent #%d was not read", r.Entity), fault)
			}
		}
	}
}

func (m *mapper) applyStationing(r *alignment.Referent, values map[string]single) {
	station := func(v single) *float64 {
		number, ok := numberOf(v)
		switch {
		case v.Kind() == step.Unset:
			return nil
		case !ok:
			v.property.fail(fmt.Sprintf("has %q where a number should be", v.Text()))
			return nil
		case v.property.isReference(3):
			return new(number * m.unit(v.property.maybe(3)).Size)
		}
		return new(m.metres(number))
	}
	if ahead, incoming := station(values["station"]), station(values["incomingstation"]); m.ok() {
		r.Station, r.IncomingStation = cmp.Or(ahead, r.Station), incoming
	}
	if increasing, known := truth(values["hasincreasingstation"].Value); known {
		r.Increasing = &increasing
	}
}
