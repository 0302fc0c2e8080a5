package xmlinput

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/chainage/chainage/pipeline"
)

// MaxDepth is how deep elements may lie within each other.
const MaxDepth = 1000

// ErrTooDeep is the fault of a document that exceeds it.
var ErrTooDeep = &pipeline.InputError{
	Cause:  fmt.Sprintf("its elements are nested deeper than the limit of %d", MaxDepth),
	Remedy: "export it again",
}

// Skip passes over the content of the element whose start tag the decoder has just returned, up to its end tag. name
// is as written, with any prefix. Since "<" stands for itself only in markup, nothing inside need be parsed but
// comments, CDATA sections and elements of the same name.
func (in *Input) Skip(name string) error {
	if in.last == [2]byte{'/', '>'} || len(name) > bufferBytes/4 || !isASCII(name) {
		return nil // the decoder reads what there is
	}
	margin := len(name) + len("<![CDATA[")
	// The window starts small after each find, or a comment on every line would cost a search of the whole buffer.
	narrowest := 2*margin + 256
	width := narrowest
	for depth := 1; ; {
		window, err := in.source.Peek(min(width, bufferBytes/2))
		if err != nil && err != io.EOF {
			return err
		}
		at := nextMarkup(window, name)
		if at < 0 && err != nil {
			return io.ErrUnexpectedEOF
		}
		if at < 0 || at > len(window)-margin && err == nil {
			in.discard(window[:len(window)-margin])
			width = 2 * len(window)
			continue
		}
		width = narrowest
		markup := string(window[at:min(at+margin, len(window))])
		in.discard(window[:at])
		closing := ">"
		switch {
		case strings.HasPrefix(markup, "</"):
			depth--
		case strings.HasPrefix(markup, "<!--"):
			closing = "-->"
			in.source.Discard(len("<!--")) // whose hyphens close nothing
		case strings.HasPrefix(markup, "<![CDATA["):
			closing = "]]>"
		}
		if depth == 0 {
			return nil
		}
		opens := markup[1] != '/' && markup[1] != '!'
		if err := in.skipPast(closing, opens); err != nil {
			return err
		}
		if opens && in.last[0] != '/' {
			depth++
		}
		if depth > MaxDepth {
			return ErrTooDeep
		}
	}
}

func isASCII(name string) bool {
	return !strings.ContainsFunc(name, func(r rune) bool { return r > '~' })
}

// nextMarkup returns where the first tag with a name, or the first "<!", begins, or -1. It searches by the name and the
// "!", which are far rarer than "<".
func nextMarkup(text []byte, name string) int {
	tag := -1
	for from := 0; tag < 0; {
		i := bytes.Index(text[from:], []byte(name))
		if i < 0 {
			break
		}
		start := from + i
		from = start + len(name)
		isWhole := from < len(text) && strings.IndexByte(" \t\r\n/>", text[from]) >= 0
		if isWhole && bytes.HasSuffix(text[:start], []byte("<")) {
			tag = start - 1
		} else if isWhole && bytes.HasSuffix(text[:start], []byte("</")) {
			tag = start - 2
		}
	}
	if tag >= 0 {
		text = text[:tag]
	}
	for from := 0; ; {
		i := bytes.IndexByte(text[from:], '!')
		if i < 0 {
			return tag
		}
		from += i + 1
		if bytes.HasSuffix(text[:from], []byte("<!")) {
			return from - 2
		}
	}
}

func (in *Input) discard(peeked []byte) {
	in.breaks += bytes.Count(peeked, []byte{'\n'})
	in.source.Discard(len(peeked))
}

// skipPast reads up to and with a closing text of at most three bytes. In a start tag, that may stand in quotes.
func (in *Input) skipPast(closing string, isStartTag bool) error {
	var recent [3]byte
	var quote byte
	for quote != 0 || string(recent[len(recent)-len(closing):]) != closing {
		c, err := in.source.ReadByte()
		if err == io.EOF {
			return io.ErrUnexpectedEOF
		}
		if err != nil {
			return err
		}
		recent = [3]byte{recent[1], recent[2], c}
		switch {
		case c == '\n':
			in.breaks++
		case c == quote:
			quote = 0
		case isStartTag && quote == 0 && (c == '"' || c == '\''):
			quote = c
		}
	}
	in.last = [2]byte(recent[1:])
	return nil
}
