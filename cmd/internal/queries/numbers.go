package queries

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// A notation is how a sheet writes numbers. A single sign before exactly three digits, as in 1,234 or 1.234, could be
// decimal or could group thousands; the sheet's other numbers and its separator decide, or else it is refused.
type notation struct {
	commaIsDecimal   bool // unless some number shows otherwise
	dotMayGroup      bool // the same
	sawComma, sawDot bool // as an unmistakable decimal sign
}

// groupDigits is how many digits stand between two separators of thousands.
const groupDigits = 3

// isDoubtful reports whether text has one sign, with one to three digits before it and three after.
func isDoubtful(text string) bool {
	text = strings.TrimLeft(text, "+-−")
	i := strings.IndexAny(text, ".,")
	if i < 1 {
		return false
	}
	before, after := text[:i], text[i+1:]
	couldBeGroups := len(before) <= groupDigits && len(after) == groupDigits && before[0] != '0'
	return couldBeGroups && strings.Trim(before+after, "0123456789") == ""
}

// decimalSign returns the sign that must be decimal in text, or 0.
func decimalSign(text string) byte {
	i := strings.LastIndexAny(text, ".,")
	if i < 0 || isDoubtful(text) || strings.Count(text, text[i:i+1]) > 1 {
		return 0
	}
	return text[i]
}

func (n *notation) learn(numbers []string) {
	for _, text := range numbers {
		sign := decimalSign(text)
		n.sawComma = n.sawComma || sign == ','
		n.sawDot = n.sawDot || sign == '.'
	}
}

// mayGroup reports whether a dot or a comma could stand between thousands in this sheet.
func (n notation) mayGroup(sign byte) bool {
	if sign == '.' {
		return n.sawComma || (n.dotMayGroup && !n.sawDot)
	}
	return n.sawDot || (!n.sawComma && !n.commaIsDecimal)
}

var withoutSpacing = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "", "−", "-")

// scientific matches a number such as 2.5E+02. Its dot or comma is always decimal, since it has no thousands.
var scientific = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([+-]?[0-9]*[.,]?[0-9]*)[eE]([+-]?)([0-9]+)$`)
})

// plain rewrites a number or a station with a decimal point and nothing between its thousands.
func (n notation) plain(name, text string) (string, error) {
	original := text
	text = withoutSpacing.Replace(text)
	if parts := scientific().FindStringSubmatch(text); parts != nil {
		mantissa := strings.Replace(parts[1], ",", ".", 1)
		exponent := cmp.Or(parts[2], "+") + parts[3]
		return mantissa + "E" + exponent, nil
	}
	sign := decimalSign(text)
	if isDoubtful(text) {
		sign = text[strings.IndexAny(text, ".,")]
		if n.mayGroup(sign) {
			const remedy = "write all numbers with one decimal sign and no separator of thousands"
			return "", fmt.Errorf("the %s %q could have decimals or thousands; %s", name, original, remedy)
		}
	}
	whole, decimals := text, ""
	if sign != 0 {
		i := strings.LastIndexByte(text, sign)
		whole, decimals = text[:i], "."+text[i+1:]
	}
	groups := strings.Split(strings.ReplaceAll(whole, ",", "."), ".")
	for _, group := range groups[1:] {
		if len(group) != groupDigits {
			return "", noNumber(name, original)
		}
	}
	return strings.Join(groups, "") + decimals, nil
}

func noNumber(name, text string) error {
	return fmt.Errorf("the %s %q is no number; write it as 1234.5 or 1234,5", name, text)
}

func (n notation) number(name, text string) (float64, error) {
	plain, err := n.plain(name, strings.TrimSuffix(text, "m"))
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, noNumber(name, text)
	}
	return value, nil
}
