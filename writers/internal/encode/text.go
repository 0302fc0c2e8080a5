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
	scaled := math.Abs(number)*math.Pow10(decimals) + 0.5
	if scaled >= 1<<50 {
		out = strconv.AppendFloat(out, number, 'f', decimals, 64)
		if decimals > 0 {
			out = bytes.TrimSuffix(bytes.TrimRight(out, "0"), []byte("."))
		}
		return out
	}
	digits := uint64(scaled)
	if digits == 0 {
		return append(out, '0')
	} else if number < 0 {
		out = append(out, '-')
	}
	for decimals > 0 && digits%10 == 0 {
		digits, decimals = digits/10, decimals-1
	}
	var text [24]byte
	i := len(text)
	for ; decimals >= 2; digits, decimals = digits/100, decimals-2 {
		i -= 2
		text[i], text[i+1] = '0'+byte(digits%100/10), '0'+byte(digits%10)
	}
	if decimals == 1 {
		i--
		text[i], digits = '0'+byte(digits%10), digits/10
	}
	if out = strconv.AppendUint(out, digits, 10); i < len(text) {
		out = append(append(out, '.'), text[i:]...)
	}
	return out
}

// Scalar appends a value that is no text, as JSON and CSV both write it. A real always shows that it is one, so that
// readers that guess a column's type guess the same every night.
func Scalar(out []byte, kind feature.Type, v feature.Value) []byte {
	switch size := math.Abs(v.Real()); {
	case kind == feature.Integer:
		return strconv.AppendInt(out, v.Integer(), 10)
	case kind == feature.Boolean:
		return strconv.AppendBool(out, v.Integer() != 0)
	case size < 1e15 && size == math.Floor(size):
		return append(strconv.AppendInt(out, int64(v.Real()), 10), ".0"...)
	case size < 1e-6 || size >= 1e15:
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
		case r < ' ' || r >= 0x7f && r <= 0x9f || r == '\u2028' || r == '\u2029': // some readers end a line at these
			out = append(out, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		default:
			out = utf8.AppendRune(out, r)
		}
	}
	return append(out, '"')
}

// WithoutNUL replaces the one character that databases do not take in text.
func WithoutNUL(text string) string { return strings.ReplaceAll(text, "\x00", "\uFFFD") }
