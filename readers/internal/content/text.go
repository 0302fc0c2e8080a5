package content

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func (f form) utf16() *encoding.Decoder {
	return unicode.UTF16(unicode.Endianness(f == utf16Little), unicode.UseBOM).NewDecoder()
}

// DecodeText decodes a whole text file.
func DecodeText(data []byte) string {
	if f := sniff(data[:min(len(data), sniffBytes)]); f == utf16Little || f == utf16Big {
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
