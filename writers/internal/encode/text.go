package encode

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chainage/chainage/pipeline/feature"
)

// Scalar appends a value that is no text, as JSON and CSV both write it. A real always shows that it is one, so that
// readers that guess a column's type guess the same every night.
func Scalar(out []byte, kind feature.Type, v feature.Value) []byte {
	const tiny, huge = 1e-6, 1e15 // beyond these, a real gets an exponent
	size := math.Abs(v.Real())
	switch {
	case kind == feature.Integer:
		return strconv.AppendInt(out, v.Integer(), 10)
	case kind == feature.Boolean:
		return strconv.AppendBool(out, v.Integer() != 0)
	case size < huge && size == math.Floor(size):
		out = strconv.AppendInt(out, int64(v.Real()), 10)
		return append(out, ".0"...)
	case size < tiny || size >= huge:
		return strconv.AppendFloat(out, v.Real(), 'e', -1, 64)
	}
	return strconv.AppendFloat(out, v.Real(), 'f', -1, 64)
}

// JSONString appends text in quotes.
func JSONString(out []byte, text string) []byte {
	const hex = "0123456789abcdef"
	out = append(out, '"')
	plain := 0
	for plain < len(text) && isPlain(text[plain]) {
		plain++
	}
	out = append(out, text[:plain]...)
	for _, r := range text[plain:] {
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case isControl(r):
			out = append(out, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		default:
			out = utf8.AppendRune(out, r)
		}
	}
	return append(out, '"')
}

// isPlain reports whether a byte is a whole character that needs no escape.
func isPlain(b byte) bool { return b >= ' ' && b <= '~' && b != '"' && b != '\\' }

// isControl counts the separators of lines and paragraphs too, since some readers end a line at them.
func isControl(r rune) bool {
	return r < ' ' || (r >= 0x7f && r <= 0x9f) || r == '\u2028' || r == '\u2029'
}

// WithoutNUL replaces the one character that databases do not take in text.
func WithoutNUL(text string) string { return strings.ReplaceAll(text, "\x00", "\uFFFD") }
