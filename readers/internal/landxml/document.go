package landxml

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/xmlinput"
)

// A document is what is kept of a file.
type document struct {
	root       *element
	points     map[string]*element
	passedOver []string // the kinds of element in the root that are not read
}

var (
	// headers are the children of the root that are kept, besides Alignments.
	headers = []string{"Units", "CoordinateSystem", "Application", "Project"}
	// bulk are the elements within an alignment that are passed over.
	bulk = []string{"CrossSects", "ProfSurf", "Superelevation", "AlignPIs"}
)

// maxKeptBytes bounds the memory of the tree.
const maxKeptBytes = 400 << 20

// parse reads a file once, and a second time if it refers to CgPoints, of which a survey has millions.
func parse(ctx context.Context, text *io.SectionReader, isUnicode bool) (*document, error) {
	d := &document{points: map[string]*element{}}
	keep := func(parent, e *element) bool {
		if parent.depth > 0 {
			return !slices.Contains(bulk, e.name)
		}
		isKept := e.name == "Alignments" || slices.Contains(headers, e.name)
		if !isKept && !slices.Contains(d.passedOver, e.name) && len(d.passedOver) < 10 {
			d.passedOver = append(d.passedOver, e.name)
		}
		return isKept
	}
	var err error
	d.root, err = newParser(ctx, text, isUnicode, keep).run()
	if err != nil {
		return nil, err
	}
	wanted := map[string]bool{}
	noteReferences(d.root, wanted)
	// A CgPoint may refer to another in turn.
	const mostRounds = 4
	for round := 0; round < mostRounds && len(wanted) > 0; round++ {
		wanted, err = d.findPoints(ctx, text, isUnicode, wanted)
		if err != nil {
			return nil, err
		}
	}
	return d, nil
}

func noteReferences(e *element, names map[string]bool) {
	if e.text("pntRef") != "" && e.content == "" {
		names[e.text("pntRef")] = true
	}
	if e.name == "Chain" {
		for name := range strings.FieldsSeq(e.content) {
			names[name] = true
		}
	}
	for _, child := range e.children {
		noteReferences(child, names)
	}
}

// findPoints keeps the first CgPoint of each of some names, and returns the names that those refer to.
func (d *document) findPoints(
	ctx context.Context, text *io.SectionReader, isUnicode bool, wanted map[string]bool,
) (further map[string]bool, err error) {
	var found []*element
	keep := func(_, e *element) bool {
		name := e.text("name")
		isWanted := e.name == "CgPoint" && wanted[name] && d.points[name] == nil
		if isWanted {
			d.points[name] = e
			found = append(found, e)
		}
		return isWanted || e.name == "CgPoints"
	}
	_, err = newParser(ctx, text, isUnicode, keep).run()
	further = map[string]bool{}
	for _, e := range found {
		noteReferences(e, further)
	}
	return further, err
}

// A parser makes a tree of the elements that are to be kept. It reads raw tokens, and so expands no entity but XML's
// own five, and fetches nothing.
type parser struct {
	input   *xmlinput.Input
	decoder *xml.Decoder
	keep    func(parent, e *element) bool
	count   int64
	bytes   int
}

// An interruptible reader ends with its context.
type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if r.ctx.Err() != nil {
		return 0, context.Cause(r.ctx)
	}
	return r.Reader.Read(p)
}

func newParser(ctx context.Context, text *io.SectionReader, isUnicode bool, keep func(_, _ *element) bool) *parser {
	input := xmlinput.New(interruptible{ctx, io.NewSectionReader(text, 0, text.Size())})
	input.IsUnicode = input.IsUnicode || isUnicode
	decoder := xml.NewDecoder(input)
	decoder.CharsetReader = input.Declare
	decoder.Strict = false // exporters leave an & in a name as it is
	return &parser{input: input, decoder: decoder, keep: keep}
}

func (p *parser) run() (*element, error) {
	top := &element{depth: -1}
	for len(top.children) == 0 {
		if _, err := p.step(top, true); err != nil {
			return nil, p.explain(err)
		}
	}
	return top.children[0], nil
}

// step reads the next token within an element, with all in it if it is a start tag. It reports whether that was the
// element's end.
func (p *parser) step(e *element, isKept bool) (hasEnded bool, err error) {
	line := p.input.Line()
	p.input.BeginToken()
	token, err := p.decoder.RawToken()
	switch token := token.(type) {
	case xml.StartElement:
		child := &element{name: token.Name.Local, attributes: token.Attr, line: line, depth: e.depth + 1}
		return false, p.read(e, child, token.Name.Space, isKept && (e.depth < 0 || p.keep(e, child)))
	case xml.EndElement:
		if token.Name.Local != e.name {
			return true, &xml.SyntaxError{Msg: fmt.Sprintf("%s is closed by </%s>", e.origin(), token.Name.Local)}
		}
		return true, nil
	case xml.CharData:
		if isKept && len(e.children) == 0 {
			e.pieces = append(e.pieces, token...)
			err = p.spend(len(token))
		}
	}
	return false, err
}

func (p *parser) read(parent, e *element, prefix string, isKept bool) (err error) {
	const elementBytes, attributeBytes = 200, 64
	if e.depth > xmlinput.MaxDepth {
		return xmlinput.ErrTooDeep
	}
	if isKept {
		parent.children = append(parent.children, e)
		e.isInAlignments = parent.isInAlignments || parent.name == "Alignments"
		size := elementBytes
		for _, attribute := range e.attributes {
			size += attributeBytes + len(attribute.Name.Local) + len(attribute.Value)
		}
		err = p.spend(size)
	} else {
		err = p.input.Skip(strings.TrimPrefix(prefix+":"+e.name, ":"))
	}
	if e.isInAlignments {
		p.count++
		e.number = p.count
	}
	for hasEnded := false; !hasEnded && err == nil; {
		hasEnded, err = p.step(e, isKept)
	}
	e.content, e.pieces = strings.TrimSpace(string(e.pieces)), nil
	return err
}

func (p *parser) spend(bytes int) error {
	p.bytes += bytes
	if p.bytes > maxKeptBytes {
		cause := fmt.Sprintf("its alignments take more than the limit of %d MiB in memory", maxKeptBytes>>20)
		return &pipeline.InputError{Cause: cause, Remedy: "export them in several files"}
	}
	return nil
}

func (p *parser) explain(err error) error {
	known, isKnown := errors.AsType[*pipeline.InputError](err)
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case isKnown:
		return known
	case err == io.EOF, err == io.ErrUnexpectedEOF, isSyntax && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		const cause = "the file is truncated: </LandXML> is not reached"
		return &pipeline.InputError{Cause: cause, Remedy: "copy or export it again"}
	case isSyntax:
		cause := fmt.Sprintf("the XML is malformed at line %d: %s", p.input.Line(), syntax.Msg)
		return &pipeline.InputError{Cause: cause, Remedy: "correct it, or export it again"}
	case strings.HasPrefix(err.Error(), "xml: "):
		return &pipeline.InputError{Cause: err.Error(), Remedy: "save it as XML 1.0 in UTF-8"}
	}
	return err
}
