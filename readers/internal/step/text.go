package step

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// pages are the parts of ISO 8859 that \PA\ to \PI\ choose.
var pages = [...]*charmap.Charmap{
	charmap.ISO8859_1, charmap.ISO8859_2, charmap.ISO8859_3, charmap.ISO8859_4, charmap.ISO8859_5,
	charmap.ISO8859_6, charmap.ISO8859_7, charmap.ISO8859_8, charmap.ISO8859_9,
}

const (
	escapeBytes = 4    // the length of \S\c, \PA\, \X2\ and their like
	upperHalf   = 0x80 // what \S\ adds to a character
)

// decodeString turns what stands between the apostrophes into UTF-8. Raw bytes are UTF-8 if they are valid as such, and
// otherwise Windows-1252. A backslash that begins no escape stands for itself, as in a Windows path.
func decodeString(raw []byte) string {
	isSpecial := func(c byte) bool { return c < ' ' || c >= utf8.RuneSelf || c == '\\' || c == '\'' }
	if !slices.ContainsFunc(raw, isSpecial) {
		return string(raw)
	}
	isUTF8 := utf8.Valid(raw)
	text := strings.ReplaceAll(string(raw), "\r", "")
	text = strings.ReplaceAll(text, "\n", "")
	var out strings.Builder
	page := pages[0]
	for len(text) > 0 {
		used := 1
		switch {
		case strings.HasPrefix(text, "''"), strings.HasPrefix(text, `\\`):
			out.WriteByte(text[0])
			used = 2
		case len(text) >= escapeBytes && strings.HasPrefix(text, `\S\`):
			out.WriteRune(page.DecodeByte(text[3] | upperHalf))
			used = escapeBytes
		case choosesPage(text):
			page = pages[text[2]-'A']
			used = escapeBytes
		case strings.HasPrefix(text, `\X`):
			var runes []rune
			runes, used = decodeHex(text)
			out.WriteString(string(runes))
		case isUTF8:
			out.WriteByte(text[0])
		default:
			out.WriteRune(charmap.Windows1252.DecodeByte(text[0]))
		}
		text = text[used:]
	}
	return strings.ToValidUTF8(out.String(), "\uFFFD")
}

// choosesPage reports whether text begins with one of \PA\ to \PI\.
func choosesPage(text string) bool {
	if len(text) < escapeBytes || !strings.HasPrefix(text, `\P`) {
		return false
	}
	return text[2] >= 'A' && text[2] <= 'I' && text[3] == '\\'
}

// decodeHex reads \X\hh, \X2\…\X0\ or \X4\…\X0\ at the start of text.
func decodeHex(text string) (runes []rune, used int) {
	const oneByte = len(`\X\hh`)
	literal := []rune{'\\'}
	if len(text) >= oneByte && text[2] == '\\' {
		code, err := strconv.ParseUint(text[3:oneByte], 16, 8)
		if err != nil {
			return literal, 1
		}
		// ISO 8859-1, whose control codes exporters use for the signs of Windows-1252.
		return []rune{charmap.Windows1252.DecodeByte(byte(code))}, oneByte
	}
	if !strings.HasPrefix(text, `\X2\`) && !strings.HasPrefix(text, `\X4\`) {
		return literal, 1
	}
	width := 2 * int(text[2]-'0')
	for used = escapeBytes; !strings.HasPrefix(text[used:], `\X0\`); used += width {
		if used+width > len(text) {
			return literal, 1
		}
		code, err := strconv.ParseUint(text[used:used+width], 16, 32)
		if err != nil {
			return literal, 1
		}
		last := len(runes) - 1
		endsPair := last >= 0 && utf16.DecodeRune(runes[last], rune(code)) != utf8.RuneError
		if endsPair {
			runes[last] = utf16.DecodeRune(runes[last], rune(code))
		} else {
			runes = append(runes, rune(code))
		}
	}
	return runes, used + escapeBytes
}

// WithoutBreaks removes the line breaks from text, in place.
func WithoutBreaks(text []byte) []byte {
	return slices.DeleteFunc(text, func(c byte) bool { return c == '\r' || c == '\n' })
}

// AppendString appends text as a STEP string, in raw UTF-8.
func AppendString(out []byte, text string) []byte {
	out = append(out, '\'')
	for _, c := range []byte(text) {
		switch c {
		case '\'', '\\':
			out = append(out, c, c)
		case '\r':
			out = append(out, `\X\0D`...)
		case '\n':
			out = append(out, `\X\0A`...)
		default:
			out = append(out, c)
		}
	}
	return append(out, '\'')
}
