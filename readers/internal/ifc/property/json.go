package property

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

var null = json.RawMessage("null")

// JSON merges sets of the same name and writes them as one object, or returns "" for none.
func (r *Reader) JSON(sets []Set) string {
	if len(sets) == 0 || !r.graph.OK() {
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
	return string(r.counted(objectJSON(fields)))
}

// plainValues are the attributes in which a property or a quantity of one kind or another has its whole value.
var plainValues = []schema.Attribute{
	schema.NominalValue, schema.ListValues, schema.EnumerationValues,
	schema.LengthValue, schema.AreaValue, schema.VolumeValue, schema.CountValue,
	schema.WeightValue, schema.TimeValue, schema.NumberValue,
}

func (r *Reader) propertyJSON(n graph.Node) json.RawMessage {
	if i := slices.IndexFunc(plainValues, n.Has); i >= 0 {
		return r.counted(valueJSON(n.Value(plainValues[i])))
	}
	fields := map[string]json.RawMessage{}
	switch {
	case n.Is("IFCPROPERTYBOUNDEDVALUE"):
		fields["upper"] = valueJSON(n.Value(schema.UpperBoundValue))
		fields["lower"] = valueJSON(n.Value(schema.LowerBoundValue))
		fields["set_point"] = valueJSON(n.Value(schema.SetPointValue))
	case n.Is("IFCPROPERTYTABLEVALUE"):
		fields["defining"] = valueJSON(n.Value(schema.DefiningValues))
		fields["defined"] = valueJSON(n.Value(schema.DefinedValues))
	case n.Is("IFCPROPERTYREFERENCEVALUE") && n.Refers(schema.PropertyReference):
		return r.counted(stringJSON(labelOf(n.Maybe(schema.PropertyReference))))
	case n.Is("IFCCOMPLEXPROPERTY", "IFCPHYSICALCOMPLEXQUANTITY") && r.graph.Descend(n):
		defer r.graph.Ascend()
		for _, part := range slices.Concat(n.Refs(schema.HasProperties), n.Refs(schema.HasQuantities)) {
			fields[nameOf(part)] = r.propertyJSON(part)
		}
	default:
		return null
	}
	return r.counted(objectJSON(fields))
}

// labelOf returns what people would call the thing that a property refers to: its name, or else whatever text it has.
func labelOf(n graph.Node) string {
	if n.Has(schema.ThePerson) {
		person := ownLabel(n.Maybe(schema.ThePerson))
		organisation := ownLabel(n.Maybe(schema.TheOrganization))
		return person + ", " + organisation
	}
	return ownLabel(n)
}

func ownLabel(n graph.Node) string {
	var name string
	if !n.Has(schema.GlobalID) { // else its type is not declared, and no attribute is known for its name
		person := strings.TrimSpace(n.Text(schema.GivenName) + " " + n.Text(schema.FamilyName))
		name = cmp.Or(n.Text(schema.Name), person)
	}
	return cmp.Or(name, strings.Join(n.Strings(), ", "), fmt.Sprintf("%s #%d", graph.ClassName(n.Type), n.ID))
}

// counted holds a text against the limit on memory.
func (r *Reader) counted(text json.RawMessage) json.RawMessage {
	if !r.graph.Spend(len(text)) {
		return null
	}
	return text
}

func valueJSON(v step.Value) json.RawMessage {
	v = v.Plain()
	switch v.Kind() {
	case step.Number:
		text, _ := json.Marshal(v.Number()) // it is finite
		return text
	case step.String:
		return stringJSON(v.Text())
	case step.Enumeration:
		return enumerationJSON(v)
	case step.List:
		return listJSON(v)
	}
	return null
}

func enumerationJSON(v step.Value) json.RawMessage {
	if value, known := graph.Truth(v); known {
		return strconv.AppendBool(nil, value)
	}
	if v.Text() == "U" { // unknown
		return null
	}
	return stringJSON(v.Text())
}

func listJSON(list step.Value) json.RawMessage {
	out := []byte{'['}
	for i, member := range list.All() {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(out, valueJSON(member)...)
	}
	return append(out, ']')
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
		out = append(out, stringJSON(name)...)
		out = append(out, ':')
		out = append(out, fields[name]...)
	}
	return append(out, '}')
}
