package queries

import (
	"fmt"
	"math"
	"strconv"
	"strings"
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

// plain rewrites a number or a station with a decimal point and nothing between its thousands.
func (n notation) plain(name, text string) (string, error) {
	original := text
	text = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "", "−", "-").Replace(text)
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
			return "", fmt.Errorf("the %s %q is no number", name, original)
		}
	}
	return strings.Join(groups, "") + decimals, nil
}

func (n notation) number(name, text string, mayBeEmpty bool) (float64, error) {
	if text == "" && mayBeEmpty {
		return 0, nil
	}
	plain, err := n.plain(name, strings.TrimSuffix(text, "m"))
	if err != nil {
		return 0, err
	}
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("the %s %q is no number", name, text)
	}
	return value, nil
}
