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

// decodeString turns what stands between the apostrophes into UTF-8. Raw bytes are UTF-8 if they are valid as such, and
// otherwise Windows-1252. A backslash that begins no escape stands for itself, as in a Windows path.
func decodeString(raw []byte) string {
	if !slices.ContainsFunc(raw, func(c byte) bool { return c < ' ' || c >= utf8.RuneSelf || c == '\\' || c == '\'' }) {
		return string(raw)
	}
	isUTF8 := utf8.Valid(raw)
	text := strings.ReplaceAll(strings.ReplaceAll(string(raw), "\r", ""), "\n", "")
	var out strings.Builder
	page := pages[0]
	for len(text) > 0 {
		used := 1
		switch {
		case strings.HasPrefix(text, "''"), strings.HasPrefix(text, `\\`):
			out.WriteByte(text[0])
			used = 2
		case len(text) >= 4 && strings.HasPrefix(text, `\S\`):
			out.WriteRune(page.DecodeByte(text[3] | 0x80))
			used = 4
		case len(text) >= 4 && strings.HasPrefix(text, `\P`) && text[2] >= 'A' && text[2] <= 'I' && text[3] == '\\':
			page, used = pages[text[2]-'A'], 4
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

// decodeHex reads \X\hh, \X2\…\X0\ or \X4\…\X0\ at the start of text.
func decodeHex(text string) (runes []rune, used int) {
	literal := []rune{'\\'}
	if len(text) >= 5 && text[2] == '\\' {
		code, err := strconv.ParseUint(text[3:5], 16, 8)
		if err != nil {
			return literal, 1
		}
		// ISO 8859-1, whose control codes exporters use for the signs of Windows-1252.
		return []rune{charmap.Windows1252.DecodeByte(byte(code))}, 5
	}
	if !strings.HasPrefix(text, `\X2\`) && !strings.HasPrefix(text, `\X4\`) {
		return literal, 1
	}
	width := 2 * int(text[2]-'0')
	for used = 4; !strings.HasPrefix(text[used:], `\X0\`); used += width {
		code, err := strconv.ParseUint(text[used:min(used+width, len(text))], 16, 32)
		if err != nil || used+width > len(text) {
			return literal, 1
		}
		if last := len(runes) - 1; last >= 0 && utf16.DecodeRune(runes[last], rune(code)) != utf8.RuneError {
			runes[last] = utf16.DecodeRune(runes[last], rune(code))
		} else {
			runes = append(runes, rune(code))
		}
	}
	return runes, used + 4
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
