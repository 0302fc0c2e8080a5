package crs

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An element is KEYWORD[…] in WKT. Its values are the quoted texts, numbers and bare words among its arguments.
type element struct {
	keyword  string // in upper case
	values   []string
	children []*element
}

// child returns the first child with one of the keywords, or nil. Like the other methods it accepts a nil element.
func (e *element) child(keywords ...string) *element {
	if all := e.all(keywords...); len(all) > 0 {
		return all[0]
	}
	return nil
}

func (e *element) all(keywords ...string) (found []*element) {
	if e != nil {
		for _, child := range e.children {
			if slices.Contains(keywords, child.keyword) {
				found = append(found, child)
			}
		}
	}
	return found
}

func (e *element) text(i int) string {
	if e == nil || i >= len(e.values) {
		return ""
	}
	return e.values[i]
}

// number returns NaN unless the value is a finite number.
func (e *element) number(i int) float64 {
	value, err := strconv.ParseFloat(e.text(i), 64)
	if err != nil || math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

// code returns the element's EPSG code, or 0.
func (e *element) code() int {
	for _, id := range e.all("ID", "AUTHORITY") {
		if strings.EqualFold(id.text(0), "EPSG") {
			code, _ := strconv.Atoi(id.text(1))
			return code
		}
	}
	return 0
}

const maxWKTDepth = 32

type wktParser struct{ rest string }

// parseElement reads the first element of a text. What follows it, such as an epoch, is ignored.
func parseElement(text string) (*element, error) {
	p := &wktParser{text}
	return p.element(p.word(), 0)
}

func (p *wktParser) word() string {
	p.rest = strings.TrimSpace(p.rest)
	end := strings.IndexAny(p.rest, `[](),"`)
	if end < 0 {
		end = len(p.rest)
	}
	word := strings.TrimSpace(p.rest[:end])
	p.rest = p.rest[end:]
	return word
}

// take consumes the next character if it is one of those given.
func (p *wktParser) take(characters string) bool {
	p.rest = strings.TrimSpace(p.rest)
	if p.rest == "" || !strings.Contains(characters, p.rest[:1]) {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

func (p *wktParser) element(keyword string, depth int) (*element, error) {
	if depth > maxWKTDepth {
		return nil, fmt.Errorf("it nests deeper than the limit of %d", maxWKTDepth)
	}
	if !p.take("[(") {
		return nil, p.unexpected()
	}
	e := &element{keyword: strings.ToUpper(keyword)}
	for more := true; more; more = p.take(",") {
		if err := p.argument(e, depth); err != nil {
			return nil, err
		}
	}
	if !p.take("])") {
		return nil, p.unexpected()
	}
	return e, nil
}

// argument adds the next value or child to an element.
func (p *wktParser) argument(e *element, depth int) error {
	if p.take(`"`) {
		e.values = append(e.values, p.quoted())
		return nil
	}
	word := p.word()
	isKeyword := strings.HasPrefix(p.rest, "[") || strings.HasPrefix(p.rest, "(")
	if !isKeyword {
		e.values = append(e.values, word)
		return nil
	}
	child, err := p.element(word, depth+1)
	if err != nil {
		return err
	}
	e.children = append(e.children, child)
	return nil
}

func (p *wktParser) quoted() string {
	var text strings.Builder
	for {
		var part string
		part, p.rest, _ = strings.Cut(p.rest, `"`)
		text.WriteString(part)
		if !strings.HasPrefix(p.rest, `"`) {
			return text.String()
		}
		text.WriteByte('"')
		p.rest = p.rest[1:]
	}
}

func (p *wktParser) unexpected() error {
	if p.rest == "" {
		return errors.New("it ends before its brackets are closed")
	}
	const longestExcerpt = 20
	excerpt := p.rest[:min(len(p.rest), longestExcerpt)]
	return fmt.Errorf("a bracket or a comma is missing before %q", excerpt)
}
