// Package ifcxml rewrites ifcXML as STEP text while it streams past, so that both forms feed one IFC mapping.
//
// It holds only the elements that are open, and a table of the ids that are not of the form i123. An id of that form
// becomes the entity number 123; other entities are numbered from 10¹² + 1 in order of appearance. Only the attributes
// that the mapping reads are carried over.
package ifcxml

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/chainage/chainage/pipeline"
)

// MaxDepth is how deep elements may nest.
const MaxDepth = 1000

const firstOwnNumber = 1_000_000_000_001

var types = sync.OnceValue(parseOrders)

type translator struct {
	in    *xml.Decoder
	out   *bufio.Writer
	depth int
	ids   map[string]int64
	next  int64
	// owed holds what referring elements say about an entity from the inverse side.
	owed []inverse
	tool string
	line []byte
}

// ToSTEP reads ifcXML and writes the same model as STEP text.
func ToSTEP(step io.Writer, document io.Reader) error {
	input := newInput(document)
	t := &translator{in: xml.NewDecoder(input), out: bufio.NewWriterSize(step, 64<<10), ids: map[string]int64{}, next: firstOwnNumber}
	t.in.CharsetReader = input.declare
	err := t.document()
	var syntax *xml.SyntaxError
	switch {
	case errors.As(err, &syntax) && syntax.Msg == "unexpected EOF", err == io.EOF:
		return &pipeline.InputError{Cause: "the XML is truncated", Remedy: "copy or export it again"}
	case errors.As(err, &syntax):
		return &pipeline.InputError{Cause: fmt.Sprintf("the XML is not well-formed at line %d (%s)", syntax.Line, syntax.Msg), Remedy: "correct it, or export it again"}
	case err != nil && strings.HasPrefix(err.Error(), "xml: unsupported version"): // this error has no type
		return &pipeline.InputError{Cause: "it declares an XML version other than 1.0", Remedy: `change its first line to version="1.0"`}
	case err != nil:
		return err
	}
	return t.out.Flush()
}

func (t *translator) document() error {
	var top xml.StartElement
	for found := false; !found; {
		token, err := t.in.Token()
		if err != nil {
			return err
		}
		top, found = token.(xml.StartElement)
	}
	if name := strings.ToLower(top.Name.Local); name != "ifcxml" && name != "iso_10303_28" && name != "uos" {
		return &pipeline.InputError{
			Cause:  fmt.Sprintf("it is XML but not ifcXML: its root element is <%s>", top.Name.Local),
			Remedy: "export the model as IFC, or download it again",
		}
	}
	t.out.WriteString("ISO-10303-21;\nDATA;\n")
	if _, err := t.children(t.topLevel); err != nil {
		return err
	}
	t.writeOwed()
	// The header comes last because only now is all of it known. The STEP reader takes it wherever it stands.
	fmt.Fprintf(t.out, "ENDSEC;\nFILE_NAME('','',(''),(''),'',%s,'');\nFILE_SCHEMA((%s));\nEND-ISO-10303-21;\n", quote(t.tool), quote(schemaOf(top)))
	return nil
}

func (t *translator) topLevel(start xml.StartElement) error {
	name := strings.ToLower(start.Name.Local)
	if strings.HasPrefix(name, "ifc") {
		_, err := t.entity(start, name, inverse{})
		return err
	}
	content, err := t.children(t.topLevel)
	if name == "originating_system" && content != "" || name == "preprocessor_version" && t.tool == "" {
		t.tool = strings.TrimSpace(content)
	}
	return err
}

// schemaOf derives the name that a STEP header would give from the namespace, such as …/IFC4x1/final or …/IFC4/3/ADD2.
func schemaOf(top xml.StartElement) string {
	space := strings.ToUpper(top.Name.Space)
	start := strings.LastIndex(space, "IFC4")
	if start < 0 {
		return ""
	}
	parts := strings.Split(space[start:], "/")
	name := parts[0]
	for _, part := range parts[1:] {
		if _, err := strconv.Atoi(part); err == nil && name == "IFC4" {
			name += "X" + part
		} else if strings.HasPrefix(part, "ADD") || strings.HasPrefix(part, "RC") || strings.HasPrefix(part, "TC") {
			name += "_" + part
		}
	}
	return name
}

// children calls visit for each child of the open element, which must read it to its end, and returns the element's text.
func (t *translator) children(visit func(xml.StartElement) error) (string, error) {
	if t.depth++; t.depth > MaxDepth {
		return "", &pipeline.InputError{
			Cause:  fmt.Sprintf("its elements nest deeper than the limit of %d", MaxDepth),
			Remedy: "export it with references instead of nesting, or as STEP",
		}
	}
	defer func() { t.depth-- }()
	var content []byte
	for isLeaf := true; ; {
		token, err := t.in.Token()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			isLeaf, content = false, nil
			if err := visit(token); err != nil {
				return "", err
			}
		case xml.CharData:
			if isLeaf && len(content) <= maxTokenBytes {
				content = append(content, token...)
			}
		case xml.EndElement:
			return string(content), nil
		}
	}
}

// number returns the entity number for an id, or a new one if the id is empty.
func (t *translator) number(id string) int64 {
	if digits, ok := strings.CutPrefix(id, "i"); ok {
		if n, err := strconv.ParseInt(digits, 10, 64); err == nil && n > 0 && n < firstOwnNumber && digits[0] > '0' {
			return n
		}
	}
	n, ok := t.ids[id]
	if !ok {
		n, t.next = t.next, t.next+1
		if id != "" {
			t.ids[id] = n
		}
	}
	return n
}
