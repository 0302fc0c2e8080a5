package step

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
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
	p.text, p.pos, p.err, p.stack, p.cells = text, pos, nil, p.stack[:0], p.cells[:0]
	var whole part
	if p.peek() == '(' {
		whole = p.complex()
	} else {
		whole = part{p.name('('), p.list(0)}
	}
	if c := p.peek(); c != 0 && c != ';' {
		p.unexpected("its semicolon")
	}
	if p.err != nil {
		return nil, p.err
	}
	e, cells := p.arena.take(p.cells)
	*e = Entity{0, p.names.list[whole.name], whole.attributes, cells, text, p.names}
	return e, nil
}

type part struct {
	name       int
	attributes cell
}

func (p *parser) complex() (whole part) {
	var parts []part
	for p.pos++; p.err == nil && (p.peek() != ')' || parts == nil); {
		parts = append(parts, part{p.name('('), p.list(1)})
	}
	if p.pos++; p.err != nil {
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
		whole.name, p.stack = part.name, append(p.stack, p.cells[part.attributes.bits:][:part.attributes.length]...)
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
	if p.pos = skipBlanks(p.text, p.pos); p.pos >= len(p.text) {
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
	p.fail(fmt.Sprintf("has %q where %s should be", p.text[p.pos:min(len(p.text), p.pos+16)], wanted))
}

// name reads a name, after which the given byte usually comes at once.
func (p *parser) name(usualEnd byte) int {
	const longest = 64
	start := min(p.pos, len(p.text))
	if length := bytes.IndexByte(p.text[start:min(start+longest, len(p.text))], usualEnd); length > 0 {
		if i := p.names.known(p.text[start : start+length]); i >= 0 {
			p.pos = start + length
			return i
		}
	}
	if p.pos = endOfName(p.text, start); p.pos == start {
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
		if p.stack = append(p.stack, member); len(p.stack)+len(p.cells) > MaxValues {
			p.fail(fmt.Sprintf("has more than the limit of %d values", MaxValues))
		}
		if p.at(',') {
			p.pos++
			continue
		}
		next := p.peek()
		if more = next == ','; more {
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
	list := cell{List, int32(len(p.stack) - first), uint64(len(p.cells))}
	p.cells, p.stack = append(p.cells, p.stack[first:]...), p.stack[:first]
	return list
}

func (p *parser) value(depth int) cell {
	switch c := p.peek(); {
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
	case c == '.' && p.pos+1 < len(p.text) && p.text[p.pos+1]-'0' > 9:
		return p.enumeration()
	case c == '-' || c == '+' || c == '.' || c-'0' <= 9:
		return p.number()
	default:
		start := p.pos
		name := p.name('(')
		if p.err == nil && p.peek() != '(' {
			p.pos = start
			return p.number() // such as NaN or Infinity
		}
		if inner := p.list(depth + 1); inner.length == 1 {
			return cell{Typed, int32(name), inner.bits}
		}
	}
	return cell{}
}

func (p *parser) enumeration() cell {
	p.pos++
	name := p.name('.')
	if p.pos >= len(p.text) || p.text[p.pos] != '.' {
		p.unexpected("a dot")
	}
	p.pos++
	return cell{kind: Enumeration, bits: uint64(name)}
}

func endsNumber(c byte) bool { return c <= ' ' || c == ',' || c == ')' || c == '/' }

func (p *parser) number() cell {
	const mostDigits = 19 // that fit an integer
	var digits uint64
	count, point, i := 0, -1, p.pos
	if p.text[i] == '-' {
		i++
	}
	for ; i < len(p.text) && count <= mostDigits; i++ {
		if c := p.text[i]; c-'0' <= 9 {
			digits, count = digits*10+uint64(c-'0'), count+1
		} else if c == '.' && point < 0 {
			point = count
		} else {
			break
		}
	}
	if count >= 1 && count <= mostDigits && i < len(p.text) && endsNumber(p.text[i]) {
		if point < 0 {
			point = count
		}
		value := quotient(digits, count-point)
		if p.text[p.pos] == '-' {
			value = -value
		}
		p.pos = i
		return cell{kind: Number, bits: math.Float64bits(value)}
	}

	decimal := true // strconv would also take "inf", "0x10" and "1_0"
	for ; i < len(p.text) && !endsNumber(p.text[i]); i++ {
		c := p.text[i]
		decimal = decimal && (c-'0' <= 9 || c == '.' || c == '-' || c == '+' || c|0x20 == 'e')
	}
	token := p.text[p.pos:i]
	value, err := strconv.ParseFloat(string(token), 64)
	if p.pos = i; err != nil || !decimal {
		p.fail(fmt.Sprintf("holds %q, which is not a finite number", token[:min(len(token), 40)]))
	}
	return cell{kind: Number, bits: math.Float64bits(value)}
}

// quotient returns digits/10^decimals, correctly rounded. It saves strconv's second pass over the text.
func quotient(digits uint64, decimals int) float64 {
	if digits < 1<<53 { // both are exact as floats
		return float64(digits) / math.Pow10(decimals)
	}
	// Divide to 63 bits, and let the last stand for any remainder, so that the conversion to 53 rounds as it should.
	divisor := uint64(math.Pow10(decimals))
	up, down := bits.LeadingZeros64(digits), bits.LeadingZeros64(divisor)
	whole, rest := bits.Div64(digits<<up>>2, digits<<up<<62, divisor<<down)
	if rest != 0 {
		whole |= 1
	}
	return math.Ldexp(float64(whole), down-up-62)
}

func (p *parser) string() cell {
	start, now := p.pos+1, inString
	for i := start; i < len(p.text); i++ {
		if now == inString && !marks[p.text[i]] {
			continue
		}
		if now = now.next(p.text[i]); now != inCode {
			continue
		}
		if i+1 < len(p.text) && p.text[i+1] == '\'' {
			i, now = i+1, inString
			continue
		}
		p.pos = i + 1
		return cell{String, int32(i - start), uint64(start)}
	}
	p.fail("has a string that never ends")
	return cell{}
}

func (p *parser) binary() cell {
	start := p.pos + 1
	length := bytes.IndexByte(p.text[start:], '"')
	if p.pos = start + length + 1; length < 0 {
		p.fail("has a binary value that never ends")
	}
	return cell{String, int32(length), uint64(start)}
}
