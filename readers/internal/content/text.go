package content

import (
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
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

// DecodeText decodes a whole text file.
func DecodeText(data []byte) string {
	f := sniff(data[:min(len(data), sniffBytes)])
	if f == utf16Little || f == utf16Big {
		data, _ = f.utf16().Bytes(data) // it replaces what it cannot decode
	}
	return ToUTF8(strings.TrimPrefix(string(data), byteOrderMark))
}

// ToUTF8 reads text as Windows-1252 unless it is valid UTF-8.
func ToUTF8(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte has a meaning
	}
	return text
}

// isHardWrapped reports whether the lines at the start of a text are all of one length. They then break anywhere, even
// inside the names by which the skim finds entities.
func isHardWrapped(start []byte) bool {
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
