package step

import (
	"bytes"
	"fmt"
	"slices"
)

// Limits on one parsed entity.
const (
	MaxDepth  = 64
	MaxValues = 8_000_000
)

type parser struct {
	supertypes []string
	names      *names
	stack      []cell // the members of the lists that are open
	cells      []cell // those of the lists that are closed

	arena arena

	text []byte
	pos  int
	err  error
}

func newParser(supertypes []string) parser {
	return parser{supertypes: supertypes, names: &names{index: map[string]int{}}}
}

// entity parses "NAME(…)" from pos on, up to the end of text or a semicolon. The entity keeps text.
func (p *parser) entity(text []byte, pos int) (*Entity, error) {
	p.text, p.pos = text, pos
	p.stack, p.cells = p.stack[:0], p.cells[:0]
	p.err = nil
	var whole part
	if p.peek() == '(' {
		whole = p.complex()
	} else {
		whole.name = p.name('(')
		whole.attributes = p.list(0)
	}
	if c := p.peek(); c != 0 && c != ';' {
		p.unexpected("its semicolon")
	}
	if p.err != nil {
		return nil, p.err
	}
	e, cells := p.arena.take(p.cells)
	// Field by field, since a literal is built aside and then copied, which takes a twentieth of the parsing.
	e.Type, e.TypeIndex = p.names.list[whole.name], whole.name
	e.attributes, e.cells = whole.attributes, cells
	e.text, e.names = text, p.names
	return e, nil
}

type part struct {
	name       int
	attributes cell
}

func (p *parser) complex() (whole part) {
	var parts []part
	p.pos++
	for p.err == nil && (p.peek() != ')' || parts == nil) {
		name := p.name('(')
		attributes := p.list(1)
		parts = append(parts, part{name: name, attributes: attributes})
	}
	p.pos++
	if p.err != nil {
		return whole
	}
	rank := func(of part) int {
		if i := slices.Index(p.supertypes, p.names.list[of.name]); i >= 0 {
			return i
		}
		return len(p.supertypes)
	}
	slices.SortStableFunc(parts, func(a, b part) int { return rank(a) - rank(b) })
	for _, part := range parts {
		members := p.cells[part.attributes.bits:][:part.attributes.length]
		p.stack = append(p.stack, members...)
		whole.name = part.name
	}
	whole.attributes = p.close(0)
	return whole
}

// at is a test for the usual case, with no blanks, that is small enough to be inlined.
func (p *parser) at(c byte) bool { return p.pos < len(p.text) && p.text[p.pos] == c }

// peek skips blanks and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	if p.pos < len(p.text) && p.text[p.pos] > ' ' && p.text[p.pos] != '/' {
		return p.text[p.pos]
	}
	p.pos = skipBlanks(p.text, p.pos)
	if p.pos >= len(p.text) {
		return 0
	}
	return p.text[p.pos]
}

func (p *parser) fail(cause string) {
	if p.err == nil {
		p.err = SyntaxError(cause)
	}
	p.pos = len(p.text)
}

func (p *parser) unexpected(wanted string) {
	if p.pos >= len(p.text) {
		p.fail("ends where " + wanted + " should be")
		return
	}
	const quotedBytes = 16
	found := p.text[p.pos:min(len(p.text), p.pos+quotedBytes)]
	p.fail(fmt.Sprintf("has %q where %s should be", found, wanted))
}

// name reads a name, after which the given byte usually comes at once.
func (p *parser) name(usualEnd byte) int {
	const longest = 64
	start := min(p.pos, len(p.text))
	ahead := p.text[start:min(start+longest, len(p.text))]
	if length := bytes.IndexByte(ahead, usualEnd); length > 0 {
		if i := p.names.known(p.text[start : start+length]); i >= 0 {
			p.pos = start + length
			return i
		}
	}
	p.pos = endOfName(p.text, start)
	if p.pos == start {
		p.unexpected("a name")
		return p.names.intern(nil)
	}
	return p.names.intern(p.text[start:p.pos])
}

func (p *parser) list(depth int) cell {
	if !p.at('(') && p.peek() != '(' {
		p.unexpected("a parenthesis")
	} else if depth > MaxDepth {
		p.fail(fmt.Sprintf("nests deeper than the limit of %d lists", MaxDepth))
	}
	p.pos++
	first := len(p.stack)
	for more := p.peek() != ')'; more && p.err == nil; {
		var member cell
		if p.at('$') {
			p.pos++
		} else {
			member = p.value(depth)
		}
		p.stack = append(p.stack, member)
		if len(p.stack)+len(p.cells) > MaxValues {
			p.fail(fmt.Sprintf("has more than the limit of %d values", MaxValues))
		}
		if p.at(',') {
			p.pos++
			continue
		}
		next := p.peek()
		more = next == ','
		if more {
			p.pos++
		} else if next != ')' {
			p.unexpected("a comma")
		}
	}
	p.pos++
	return p.close(first)
}

// close makes a list of the cells on the stack from first on.
func (p *parser) close(first int) cell {
	list := cell{kind: List, length: int32(len(p.stack) - first), bits: uint64(len(p.cells))}
	p.cells = append(p.cells, p.stack[first:]...)
	p.stack = p.stack[:first]
	return list
}

func (p *parser) value(depth int) cell {
	c := p.peek()
	switch {
	case c == '$' || c == '*':
		p.pos++
	case c == ',' || c == ')': // some exporters write nothing for an unset attribute
	case c == '#':
		if id, end := number(p.text, p.pos+1); id >= 0 {
			p.pos = end
			return cell{kind: Reference, bits: uint64(id)}
		}
		p.unexpected("an entity number")
	case c == '(':
		return p.list(depth + 1)
	case c == '\'':
		return p.string()
	case c == '"':
		return p.binary()
	case c == '.' && p.pos+1 < len(p.text) && !isDigit(p.text[p.pos+1]):
		return p.enumeration()
	case c == '-' || c == '+' || c == '.' || isDigit(c):
		return p.number()
	default:
		start := p.pos
		name := p.name('(')
		if p.err == nil && p.peek() != '(' {
			p.pos = start
			return p.number() // such as NaN or Infinity
		}
		inner := p.list(depth + 1)
		if inner.length == 1 {
			return cell{kind: Typed, length: int32(name), bits: inner.bits}
		}
		if inner.length > 1 {
			p.fail("has several values in one " + p.names.list[name] + ", as a decimal comma would give")
		}
	}
	return cell{}
}

func (p *parser) enumeration() cell {
	p.pos++
	name := p.name('.')
	if !p.at('.') {
		p.unexpected("a dot")
	}
	p.pos++
	return cell{kind: Enumeration, bits: uint64(name)}
}

func (p *parser) string() cell {
	start, now := p.pos+1, inString
	for i := start; i < len(p.text); i++ {
		if now == inString && !marks[p.text[i]] {
			continue
		}
		now = now.next(p.text[i])
		if now != inCode {
			continue
		}
		if i+1 < len(p.text) && p.text[i+1] == '\'' {
			i++ // a doubled apostrophe stands for one
			now = inString
			continue
		}
		p.pos = i + 1
		return cell{kind: String, length: int32(i - start), bits: uint64(start)}
	}
	p.fail("has a string that never ends")
	return cell{}
}

func (p *parser) binary() cell {
	start := p.pos + 1
	length := bytes.IndexByte(p.text[start:], '"')
	p.pos = start + length + 1
	if length < 0 {
		p.fail("has a binary value that never ends")
	}
	return cell{kind: String, length: int32(length), bits: uint64(start)}
}
