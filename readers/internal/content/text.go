package content

import (
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/chainage/chainage/readers/internal/step"
)

func (f form) isWide() bool {
	return f == utf16Little || f == utf16Big || f == utf32Little || f == utf32Big
}

// unitBytes returns the size of a wide form's code unit.
func (f form) unitBytes() int64 {
	if f == utf32Little || f == utf32Big {
		return 4
	}
	return 2
}

// decoder returns that of a wide form.
func (f form) decoder() *encoding.Decoder {
	switch f {
	case utf32Little:
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case utf32Big:
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder()
	case utf16Little:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	}
	return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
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
