package encode

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chainage/chainage/pipeline/feature"
)

// MaxDecimals is the most decimals that Fixed writes.
const MaxDecimals = 15

// Fixed appends a number rounded to so many decimals, without zeros at the end. It works in integers where they are
// exact, which is several times as fast as strconv: see BenchmarkFixed.
func Fixed(out []byte, number float64, decimals int) []byte {
	const exactBelow = 1 << 50
	scaled := math.Abs(number)*math.Pow10(decimals) + 0.5
	if scaled >= exactBelow {
		out = strconv.AppendFloat(out, number, 'f', decimals, 64)
		if decimals > 0 {
			out = bytes.TrimRight(out, "0")
			out = bytes.TrimSuffix(out, []byte("."))
		}
		return out
	}
	digits := uint64(scaled)
	if digits == 0 {
		return append(out, '0')
	}
	if number < 0 {
		out = append(out, '-')
	}
	for decimals > 0 && digits%10 == 0 {
		digits /= 10
		decimals--
	}
	var text [24]byte
	i := len(text)
	for ; decimals >= 2; decimals -= 2 {
		i -= 2
		text[i] = '0' + byte(digits%100/10)
		text[i+1] = '0' + byte(digits%10)
		digits /= 100
	}
	if decimals == 1 {
		i--
		text[i] = '0' + byte(digits%10)
		digits /= 10
	}
	out = strconv.AppendUint(out, digits, 10)
	if i < len(text) {
		out = append(out, '.')
		out = append(out, text[i:]...)
	}
	return out
}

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
	for _, r := range text {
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

// isControl counts the separators of lines and paragraphs too, since some readers end a line at them.
func isControl(r rune) bool {
	return r < ' ' || (r >= 0x7f && r <= 0x9f) || r == '\u2028' || r == '\u2029'
}

// WithoutNUL replaces the one character that databases do not take in text.
func WithoutNUL(text string) string { return strings.ReplaceAll(text, "\x00", "\uFFFD") }
