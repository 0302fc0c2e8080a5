package step

import (
	"bytes"
	"io"
)

// A splitter cuts a file into statements, through a window of fixed size.
type splitter struct {
	source io.ReaderAt
	size   int64

	window []byte
	base   int64 // the offset of window[0]
	pos    int
	// The next apostrophe and slash in the window. A statement that ends before both has no string and no comment, so
	// that one vectorised search for its semicolon is all it costs.
	quote, slash int
	backslash    int // the next one too
	dollar       int // the next dollar sign, for isBare
}

// offset is where the next statement begins.
func (s *splitter) offset() int64 { return s.base + int64(s.pos) }

func (s *splitter) seek(offset int64) error {
	s.window = s.window[:min(int64(cap(s.window)), s.size-offset)]
	s.base, s.pos = offset, 0
	s.quote, s.slash, s.backslash, s.dollar = -1, -1, -1, -1 // not yet searched for
	return readAt(s.source, s.window, offset)
}

func readAt(source io.ReaderAt, buffer []byte, offset int64) error {
	if n, err := source.ReadAt(buffer, offset); n < len(buffer) {
		if err == io.EOF {
			return io.ErrUnexpectedEOF // the file shrank
		}
		return err
	}
	return nil
}

func (s *splitter) search(from int, c byte) int {
	if i := bytes.IndexByte(s.window[from:], c); i >= 0 {
		return from + i
	}
	return len(s.window)
}

// cut returns the next statement, without its semicolon, if all of it is in the window.
func (s *splitter) cut() ([]byte, bool) {
	if s.quote < s.pos {
		s.quote = s.search(s.pos, '\'')
	}
	if s.slash < s.pos {
		s.slash = s.search(s.pos, '/')
	}
	rest := s.window[s.pos:]
	end := bytes.IndexByte(rest, ';')
	plain := min(s.quote, s.slash) - s.pos // the bytes before any string or comment
	if end > plain && !s.hasOnlyPlainStrings(end) {
		now := inCode
		end = now.find(rest[plain:])
		if end >= 0 {
			end += plain
		}
	}
	if end < 0 {
		return nil, false
	}
	s.pos += end + 1
	return rest[:end], true
}

// hasOnlyPlainStrings reports whether the next so many bytes have no comment and no escape, and close all their
// strings.
func (s *splitter) hasOnlyPlainStrings(length int) bool {
	if s.backslash < s.pos {
		s.backslash = s.search(s.pos, '\\')
	}
	end := s.pos + length
	return min(s.slash, s.backslash) > end && bytes.Count(s.window[s.quote:end], []byte{'\''})%2 == 0
}

// hadSlash reports whether the statement just returned has a slash.
func (s *splitter) hadSlash() bool { return s.slash < s.pos }

// isBare reports whether the statement just returned has no string, comment or unset attribute, as most of a mesh
// has not.
func (s *splitter) isBare(text []byte) bool {
	if min(s.quote, s.slash) < s.pos {
		return false
	}
	if start := s.pos - len(text) - 1; s.dollar < start {
		s.dollar = s.search(start, '$')
	}
	return s.dollar >= s.pos
}

// next returns the next statement, which is valid until the following call. Of one that is larger than the window it
// returns a summary: the start, with comments dropped and strings emptied. At the end of the file it returns what is
// left, and io.EOF.
func (s *splitter) next() ([]byte, error) {
	if text, ok := s.cut(); ok {
		return text, nil
	}
	if err := s.seek(s.offset()); err != nil {
		return nil, err
	}
	if text, ok := s.cut(); ok {
		return text, nil
	}
	return s.summarize()
}

// summarize reads on to the end of a statement that begins with the window and is larger than it.
func (s *splitter) summarize() ([]byte, error) {
	var summary summarizer
	for now := inCode; len(s.window) > 0; {
		end := now.find(s.window)
		if end >= 0 {
			summary.add(s.window[:end])
			s.pos = end + 1
			return summary.text, nil
		}
		summary.add(s.window)
		if err := s.seek(s.base + int64(len(s.window))); err != nil {
			return nil, err
		}
	}
	return summary.text, io.EOF
}

type summarizer struct {
	text []byte
	now  state
}

func (s *summarizer) add(text []byte) {
	const enough = 512 // for the number, the longest name of an IFC type, and the attributes up to a product's placement
	for i := 0; i < len(text) && len(s.text) < enough; i++ {
		c, before := text[i], s.now
		s.now = before.next(c)
		opensComment := before == afterSlash && (s.now == inComment || s.now == inRemark)
		withinComment := before == inComment || before == afterStar || before == inRemark
		withinString := before >= inString && s.now >= inString
		followsWord := len(s.text) > 0 && s.text[len(s.text)-1] > ' '
		// A line end alone does not end a name or a number, so the blank after it must stay.
		endsWord := len(s.text) > 0 && isBreak(s.text[len(s.text)-1]) && !isBreak(c)
		switch {
		case opensComment:
			s.text = append(s.text[:len(s.text)-1], ' ')
		case withinComment, withinString: // dropped
		case c > ' ', followsWord, endsWord:
			s.text = append(s.text, c)
		}
	}
}
