package ifcxml

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"github.com/chainage/chainage/readers/internal/schema"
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

func (f fields) of(a schema.Attribute) *field { return f[a.LowerCase()] }

func (f fields) at(name string) *field {
	if f[name] == nil {
		f[name] = &field{}
	}
	return f[name]
}

// markup holds the XML attributes of an element that are not IFC's.
type markup struct {
	id, ref, kind string
	isNil         bool
	values        fields
}

var ignoredMarkup = []string{"xmlns", "itemtype", "ctype", "arraysize", "pos", "path"}

func markupOf(start xml.StartElement) markup {
	m := markup{values: fields{}}
	for _, a := range start.Attr {
		name := strings.ToLower(a.Name.Local)
		switch {
		case name == "id":
			m.id = a.Value
		case name == "ref" || name == "href":
			m.ref = afterLast(a.Value, "#")
		case name == "type" && a.Name.Space != "":
			m.kind = strings.ToLower(afterLast(a.Value, ":"))
		case name == "nil":
			m.isNil = a.Value == "true" || a.Value == "1"
		case a.Name.Space == "" && !slices.Contains(ignoredMarkup, name):
			m.values[name] = &field{text: a.Value, hasText: true}
		}
	}
	return m
}

// afterLast returns what follows the last separator in text, or all of it if there is none.
func afterLast(text, separator string) string { return text[strings.LastIndex(text, separator)+1:] }

// isEntity reports whether the markup alone shows an element to be an entity, or to refer to one.
func (m markup) isEntity() bool {
	return m.ref != "" || m.id != "" || m.kind != "" || len(m.values) > 0
}

// entity reads an element that is an entity or refers to one, and returns the reference.
func (t *translator) entity(start xml.StartElement, kind string, from inverse) (string, error) {
	m := markupOf(start)
	if m.ref != "" {
		from.target = t.number(m.ref)
		if from.attribute != "" {
			t.owed = append(t.owed, from)
		}
		_, err := t.children(t.topLevel)
		return reference(from.target), err
	}
	kind = cmp.Or(m.kind, kind)
	id := t.number(m.id)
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
	name := strings.ToLower(start.Name.Local)
	m := markupOf(start)
	from := inverse{attribute: inverses[name], owner: owner}
	f := values.at(name)
	keep := func(element string, err error) error {
		if from.attribute == "" && len(f.elements) <= step.MaxValues {
			f.elements = append(f.elements, element)
		}
		return err
	}
	kind := declaredKind(ownerKind, name)
	isDeclaredEntity := kind != "" && !m.isNil
	if m.isEntity() || isDeclaredEntity {
		return keep(t.entity(start, cmp.Or(kind, "ifcentity"), from))
	}
	content, err := t.children(func(child xml.StartElement) error {
		kind := strings.ToLower(child.Name.Local)
		if kind, isValue := strings.CutSuffix(kind, "-wrapper"); isValue {
			return keep(t.value(kind))
		}
		return keep(t.entity(child, kind, from))
	})
	f.text = content
	f.hasText = strings.TrimSpace(content) != ""
	return err
}

// declaredKind returns the type of entity that the schema declares for an attribute, in lower case, or "".
func declaredKind(ownerKind, name string) string {
	if ownerKind == "ifcwellknowntext" { // its attribute of the same name is text
		return ""
	}
	kind := cmp.Or(declared[ownerKind+"."+name], declared[name])
	return strings.ToLower(kind)
}

// value reads an element such as <IfcLengthMeasure-wrapper>.
func (t *translator) value(kind string) (string, error) {
	content, err := t.children(t.topLevel)
	inner := appendText(nil, content, formOf(kind))
	return word(kind) + "(" + string(inner) + ")", err
}

func (t *translator) write(id int64, kind string, values fields) {
	name := strings.ReplaceAll(word(kind), "?", "_")
	line := fmt.Appendf(t.line[:0], "#%d=%s(", id, name)
	for i, a := range attributesOf(kind, values) {
		if i > 0 {
			line = append(line, ',')
		}
		f := values.of(a)
		switch {
		case f != nil && f.hasText:
			line = appendText(line, f.text, a.Form())
		case f == nil || len(f.elements) == 0:
			line = append(line, '$')
		case a.Form() == schema.List || len(f.elements) > 1:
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
