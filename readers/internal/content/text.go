package content

import (
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/chainage/chainage/readers/internal/step"
)

func (f form) utf16() *encoding.Decoder {
	order := unicode.BigEndian
	if f == utf16Little {
		order = unicode.LittleEndian
	}
	return unicode.UTF16(order, unicode.UseBOM).NewDecoder()
}

// isHardWrapped reports whether the lines at the start of a text are all of one length. They then break anywhere, even
// between the two characters that open or close a comment.
func isHardWrapped(start []byte) bool {
	_, data, _ := bytes.Cut(start, []byte("\nDATA;")) // some tools leave the header alone
	return hasEvenLines(start) || hasEvenLines(data) && endsLinesAnywhere(data)
}

// endsLinesAnywhere tells wrapped text from entities that happen to be equally long.
func endsLinesAnywhere(data []byte) bool {
	statementEnds := bytes.Count(data, []byte(";\n")) + bytes.Count(data, []byte(";\r"))
	return 2*statementEnds < bytes.Count(data, []byte("\n"))
}

func hasEvenLines(start []byte) bool {
	const fewestLines = 5
	text := bytes.TrimPrefix(start, []byte(byteOrderMark))
	isBreak := func(r rune) bool { return r == '\r' || r == '\n' }
	var lengths []int
	for line := range bytes.FieldsFuncSeq(text, isBreak) {
		if n := len(lengths); n >= 2 && lengths[n-2] != lengths[0] { // the last two may be short
			return false
		}
		lengths = append(lengths, len(line))
	}
	return len(lengths) >= fewestLines
}

type unwrapper struct{ io.Reader }

func (u unwrapper) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	return len(step.WithoutBreaks(p[:n])), err
}
