package landxml

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
)

// An element is known by its local name, since any prefix may appear. The methods that only look take a nil one too.
type element struct {
	name       string
	attributes []xml.Attr
	children   []*element
	content    string
	line       int
	// number counts, from 1, the elements within <Alignments> that are read. It is the entity.
	number int64

	depth          int
	isInAlignments bool
	pieces         []byte // of the content, while it is parsed
}

func (e *element) origin() string { return fmt.Sprintf("<%s> at line %d", e.name, e.line) }

// text returns an attribute, or "".
func (e *element) text(name string) string {
	if e == nil {
		return ""
	}
	for _, attribute := range e.attributes {
		if attribute.Name.Local == name {
			return strings.TrimSpace(attribute.Value)
		}
	}
	return ""
}

// word returns an attribute that is one of a list of words, in lower case.
func (e *element) word(name string) string { return strings.ToLower(e.text(name)) }

func (e *element) all(name string) (found []*element) {
	if e == nil {
		return nil
	}
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child)
		}
	}
	return found
}

func (e *element) first(name string) *element {
	for _, child := range e.all(name) {
		return child
	}
	return nil
}

// parseNumber refuses INF and NaN, which Go would take.
func parseNumber(text string) (number float64, ok bool) {
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
}

func brief(text string) string {
	const longest = 40
	return strconv.Quote(strings.ToValidUTF8(text[:min(len(text), longest)], ""))
}

// numberOr returns an attribute as it is written, or otherwise if it is missing.
func (e *element) numberOr(name string, otherwise float64) (float64, error) {
	text := e.text(name)
	if text == "" {
		return otherwise, nil
	}
	number, ok := parseNumber(text)
	if !ok {
		return 0, e.fault(fmt.Sprintf("has %s=%s, which is no finite number", name, brief(text)))
	}
	return number, nil
}

// lengthOr returns an attribute in metres, or otherwise if it is missing.
func (r *reader) lengthOr(e *element, name string, otherwise float64) (float64, error) {
	if e.text(name) == "" {
		return otherwise, nil
	}
	number, err := e.numberOr(name, 0)
	return number * r.metre, err
}

// length returns an attribute that must be there, in metres.
func (r *reader) length(e *element, name string) (float64, error) {
	if e.text(name) == "" {
		return 0, e.fault("has no " + name)
	}
	return r.lengthOr(e, name, 0)
}

// lengths returns the numbers of an element's content, in metres.
func (r *reader) lengths(e *element) (numbers []float64, err error) {
	for field := range strings.FieldsSeq(e.content) {
		number, ok := parseNumber(field)
		if !ok {
			return nil, e.fault(fmt.Sprintf("holds %s, which is no finite number", brief(field)))
		}
		numbers = append(numbers, number*r.metre)
	}
	return numbers, nil
}

// point returns the easting and the northing of an element, or of the CgPoint that it names. Any height is left out,
// as it is often a dummy.
func (r *reader) point(e *element) (alignment.Vector, error) {
	const mostReferences = 8
	holder := e
	for i := 0; i < mostReferences && holder.content == "" && holder.text("pntRef") != ""; i++ {
		name := holder.text("pntRef")
		holder = r.points[name]
		if holder == nil {
			return alignment.Vector{}, e.fault(fmt.Sprintf("refers to the CgPoint %s, which the file lacks", brief(name)))
		}
	}
	numbers, err := r.lengths(&element{name: holder.name, line: holder.line, content: withoutHeight(holder.content)})
	if err != nil || len(numbers) < 2 {
		return alignment.Vector{}, e.fault("holds no northing and easting, but " + brief(holder.content))
	}
	return alignment.Vector{X: numbers[1], Y: numbers[0]}, nil
}

func withoutHeight(content string) string {
	fields := strings.Fields(content)
	if len(fields) == 3 {
		return fields[0] + " " + fields[1]
	}
	if len(fields) > 3 { // as where decimal commas have become blanks
		return ""
	}
	return content
}
