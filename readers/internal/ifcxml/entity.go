package ifcxml

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chainage/chainage/readers/internal/step"
)

// An inverse says that an entity fills an attribute of the one that it encloses.
type inverse struct {
	attribute string
	owner     int64
	target    int64
}

// A field is an attribute as the XML gives it: as text, or as elements that are already in STEP form.
type field struct {
	text     string
	hasText  bool
	elements []string
}

type fields map[string]*field

func (f fields) at(name string) *field {
	if f[name] == nil {
		f[name] = &field{}
	}
	return f[name]
}

func reference(id int64) string { return "#" + strconv.FormatInt(id, 10) }

func quote(text string) string { return string(step.AppendString(nil, text)) }

// markup holds the XML attributes of an element that are not IFC's.
type markup struct {
	id, ref, kind string
	isNil         bool
	values        fields
}

func markupOf(start xml.StartElement) markup {
	m := markup{values: fields{}}
	for _, a := range start.Attr {
		switch name := strings.ToLower(a.Name.Local); {
		case name == "id":
			m.id = a.Value
		case name == "ref" || name == "href":
			m.ref = a.Value[strings.LastIndex(a.Value, "#")+1:]
		case name == "type" && a.Name.Space != "":
			m.kind = strings.ToLower(a.Value[strings.LastIndex(a.Value, ":")+1:])
		case name == "nil":
			m.isNil = a.Value == "true" || a.Value == "1"
		case a.Name.Space == "" && !slices.Contains([]string{"xmlns", "itemtype", "ctype", "arraysize", "pos", "path"}, name):
			m.values[name] = &field{text: a.Value, hasText: true}
		}
	}
	return m
}

// entity reads an element that is an entity or refers to one, and returns the reference.
func (t *translator) entity(start xml.StartElement, kind string, from inverse) (string, error) {
	m := markupOf(start)
	if m.ref != "" {
		if from.target = t.number(m.ref); from.attribute != "" {
			t.owed = append(t.owed, from)
		}
		_, err := t.children(t.topLevel)
		return reference(from.target), err
	}
	kind, id := cmp.Or(m.kind, kind), t.number(m.id)
	_, err := t.children(func(child xml.StartElement) error { return t.attribute(child, kind, id, m.values) })
	if from.attribute != "" {
		f := m.values.at(from.attribute)
		f.elements = append(f.elements, reference(from.owner))
	}
	t.write(id, kind, m.values)
	return reference(id), err
}

// attribute reads a child element of an entity. It is an entity itself, or holds entities or values, or is text.
func (t *translator) attribute(start xml.StartElement, ownerKind string, owner int64, values fields) error {
	name, m := strings.ToLower(start.Name.Local), markupOf(start)
	from := inverse{attribute: inverses[name], owner: owner}
	f := values.at(name)
	keep := func(element string, err error) error {
		if from.attribute == "" && len(f.elements) <= step.MaxValues {
			f.elements = append(f.elements, element)
		}
		return err
	}
	kind := strings.ToLower(cmp.Or(declared[ownerKind+"."+name], declared[name]))
	if ownerKind == "ifcwellknowntext" {
		kind = ""
	}
	if m.ref != "" || m.id != "" || m.kind != "" || len(m.values) > 0 || kind != "" && !m.isNil {
		return keep(t.entity(start, cmp.Or(kind, "ifcentity"), from))
	}
	content, err := t.children(func(child xml.StartElement) error {
		kind := strings.ToLower(child.Name.Local)
		if kind, isValue := strings.CutSuffix(kind, "-wrapper"); isValue {
			return keep(t.value(kind))
		}
		return keep(t.entity(child, kind, from))
	})
	f.text, f.hasText = content, strings.TrimSpace(content) != ""
	return err
}

// value reads an element such as <IfcLengthMeasure-wrapper>.
func (t *translator) value(kind string) (string, error) {
	content, err := t.children(t.topLevel)
	var form byte
	switch {
	case kind == "ifcboolean" || kind == "ifclogical":
		form = enumeration
	case kind == "ifclineindex" || kind == "ifcarcindex" || kind == "ifccompoundplaneanglemeasure" || kind == "ifccomplexnumber":
		form = list
	case kind == "ifcdescriptivemeasure":
		form = text
	case !strings.HasSuffix(kind, "measure") && !slices.Contains(numeric, kind):
		form = text
	}
	return word(kind) + "(" + string(appendText(nil, content, form)) + ")", err
}

var numeric = []string{"ifcreal", "ifcinteger", "ifcpositiveinteger", "ifcparametervalue", "ifctimestamp"}

// word makes text safe to stand outside a string. What it has to change, the STEP parser then refuses as a number or
// a name, for that entity alone.
func word(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' || strings.ContainsRune("_+-.", r) {
			return r
		}
		return '?'
	}, text)
}

func appendText(out []byte, content string, form byte) []byte {
	switch trimmed := strings.TrimSpace(content); {
	case form == text:
		return step.AppendString(out, content)
	case trimmed == "":
		return append(out, '$')
	case form == enumeration:
		truth := map[string]string{"true": "T", "1": "T", "false": "F", "0": "F", "unknown": "U"}[strings.ToLower(trimmed)]
		return append(out, "."+cmp.Or(truth, word(trimmed))+"."...)
	case form == list:
		out = append(out, '(')
		for member := range strings.FieldsSeq(content) {
			out = append(append(out, word(member)...), ',')
		}
		return append(out[:len(out)-1], ')')
	case form == pairs || form == triples:
		out = append(out, '(')
		for point := range slices.Chunk(strings.Fields(content), int(form-'0')) {
			out = append(appendText(out, strings.Join(point, " "), list), ',')
		}
		return append(out[:len(out)-1], ')')
	default:
		return append(out, word(trimmed)...)
	}
}

func (t *translator) write(id int64, kind string, values fields) {
	variants, known := types()[kind]
	if !known {
		variants = types()[""]
	}
	chosen := slices.IndexFunc(variants, func(v variant) bool { return v.when == "" || values[v.when] != nil })
	line := fmt.Appendf(t.line[:0], "#%d=%s(", id, strings.ReplaceAll(word(kind), "?", "_"))
	for i, a := range variants[chosen].attributes {
		if i > 0 {
			line = append(line, ',')
		}
		switch f := values[a.name]; {
		case f != nil && f.hasText:
			line = appendText(line, f.text, a.form)
		case f == nil || len(f.elements) == 0:
			line = append(line, '$')
		case a.form == list || len(f.elements) > 1:
			line = append(line, "("+strings.Join(f.elements, ",")+")"...)
		default:
			line = append(line, f.elements[0]...)
		}
	}
	t.line = append(line, ");\n"...)
	t.out.Write(t.line)
}

// writeOwed states the inverse links that were made by reference. The entity that each belongs to may have been written
// long before, so they become entities of their own: INVERSELINK(entity, the entity that fills its open side).
func (t *translator) writeOwed() {
	for _, link := range t.owed {
		fmt.Fprintf(t.out, "#%d=INVERSELINK(#%d,#%d);\n", t.number(""), link.target, link.owner)
	}
}
