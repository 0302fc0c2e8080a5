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

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/xmlinput"
)

// MaxDepth is how deep elements may nest.
const MaxDepth = 1000

const firstOwnNumber = 1_000_000_000_001

const bufferBytes = 64 << 10

type translator struct {
	input *xmlinput.Input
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
	input := xmlinput.New(document)
	t := &translator{
		input: input,
		in:    xml.NewDecoder(input),
		out:   bufio.NewWriterSize(step, bufferBytes),
		ids:   map[string]int64{},
		next:  firstOwnNumber,
	}
	t.in.CharsetReader = input.Declare
	if err := t.document(); err != nil {
		return explain(err)
	}
	return t.out.Flush()
}

// explain words the XML decoder's complaint for the user, and passes other errors on.
func explain(err error) error {
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case isSyntax && syntax.Msg == "unexpected EOF", err == io.EOF:
		return &pipeline.InputError{Cause: "the XML is truncated", Remedy: "copy or export it again"}
	case isSyntax:
		return &pipeline.InputError{
			Cause:  fmt.Sprintf("the XML is not well-formed at line %d (%s)", syntax.Line, syntax.Msg),
			Remedy: "correct it, or export it again",
		}
	case strings.HasPrefix(err.Error(), "xml: unsupported version"): // this error has no type
		return &pipeline.InputError{
			Cause:  "it declares an XML version other than 1.0",
			Remedy: `change its first line to version="1.0"`,
		}
	}
	return err
}

func (t *translator) token() (xml.Token, error) {
	t.input.BeginToken()
	return t.in.Token()
}

// rootElement reads up to the first element.
func (t *translator) rootElement() (xml.StartElement, error) {
	for {
		token, err := t.token()
		if err != nil {
			return xml.StartElement{}, err
		}
		if start, ok := token.(xml.StartElement); ok {
			return start, nil
		}
	}
}

func (t *translator) document() error {
	top, err := t.rootElement()
	if err != nil {
		return err
	}
	name := strings.ToLower(top.Name.Local)
	if name != "ifcxml" && name != "iso_10303_28" && name != "uos" {
		return &pipeline.InputError{
			Cause:  fmt.Sprintf("it is XML but not ifcXML or LandXML: its root element is <%s>", top.Name.Local),
			Remedy: "export the model as IFC, or download it again",
		}
	}
	t.out.WriteString("ISO-10303-21;\nDATA;\n")
	if _, err := t.children(t.topLevel); err != nil {
		return err
	}
	t.writeOwed()
	// The header comes last because only now is all of it known. The STEP reader takes it wherever it stands.
	t.out.WriteString("ENDSEC;\n")
	fmt.Fprintf(t.out, "FILE_NAME('','',(''),(''),'',%s,'');\n", quote(t.tool))
	fmt.Fprintf(t.out, "FILE_SCHEMA((%s));\n", quote(schemaOf(top)))
	t.out.WriteString("END-ISO-10303-21;\n")
	return nil
}

func (t *translator) topLevel(start xml.StartElement) error {
	name := strings.ToLower(start.Name.Local)
	if strings.HasPrefix(name, "ifc") {
		_, err := t.entity(start, name, inverse{})
		return err
	}
	content, err := t.children(t.topLevel)
	namesTool := name == "originating_system" && content != ""
	standsIn := name == "preprocessor_version" && t.tool == ""
	if namesTool || standsIn {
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
		_, err := strconv.Atoi(part)
		isMinorVersion := err == nil && name == "IFC4"
		isRevision := strings.HasPrefix(part, "ADD") || strings.HasPrefix(part, "RC") || strings.HasPrefix(part, "TC")
		if isMinorVersion {
			name += "X" + part
		} else if isRevision {
			name += "_" + part
		}
	}
	return name
}

// children calls visit for each child of the open element, which must read it to its end, and returns the element's
// text.
func (t *translator) children(visit func(xml.StartElement) error) (string, error) {
	t.depth++
	if t.depth > MaxDepth {
		return "", &pipeline.InputError{
			Cause:  fmt.Sprintf("its elements nest deeper than the limit of %d", MaxDepth),
			Remedy: "export it with references instead of nesting, or as STEP",
		}
	}
	defer func() { t.depth-- }()
	var content []byte
	isLeaf := true
	for {
		token, err := t.token()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			isLeaf = false
			content = nil
			if err := visit(token); err != nil {
				return "", err
			}
		case xml.CharData:
			if isLeaf && len(content) <= xmlinput.MaxTokenBytes {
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
		n, err := strconv.ParseInt(digits, 10, 64)
		isPlain := err == nil && digits[0] > '0' // it has no sign and no leading zero
		if isPlain && n > 0 && n < firstOwnNumber {
			return n
		}
	}
	n, ok := t.ids[id]
	if !ok {
		n = t.next
		t.next++
		if id != "" {
			t.ids[id] = n
		}
	}
	return n
}
