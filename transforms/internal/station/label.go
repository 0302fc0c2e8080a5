package station

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/chainage/chainage/pipeline/alignment"
)

const (
	internationalFoot = 0.3048
	inchesPerFoot     = 12
	kilometre         = 1000
)

// Notation is how a file's designers write stations. Its value is their foot in metres, or 0 if they work in metres.
type Notation float64

// NotationOf returns the notation for a file's length unit. Files in feet and in inches have stations in feet.
func NotationOf(unit alignment.Unit) Notation {
	const slack = 1e-4 // takes in the survey foot
	for _, foot := range []float64{unit.Size, unit.Size * inchesPerFoot} {
		if math.Abs(foot/internationalFoot-1) < slack {
			return Notation(foot)
		}
	}
	return 0
}

// Foot returns the designers' foot, or the international one if they have none.
func (n Notation) Foot() float64 {
	if n == 0 {
		return internationalFoot
	}
	return float64(n)
}

// Label writes a station as 12+340.000 in metres, or as 123+40.00 in feet.
func (n Notation) Label(station float64) string {
	digits := 3 // on either side of the decimal point
	if n != 0 {
		station /= float64(n)
		digits = 2
	}
	text := strconv.FormatFloat(math.Abs(station), 'f', digits, 64)
	afterPlus := 2*digits + 1
	padding := max(0, afterPlus+1-len(text))
	text = strings.Repeat("0", padding) + text
	plus := len(text) - afterPlus
	text = text[:plus] + "+" + text[plus:]
	if station < 0 && !readsAsZero(text) {
		return "-" + text
	}
	return text
}

func readsAsZero(label string) bool { return strings.Trim(label, "0+.") == "" }

var plainSigns = strings.NewReplacer(",", ".", "−", "-", " ", "", "\u00a0", "")

// Parse reads a station and returns it in metres. With three or more digits after the plus it is kilometres and
// metres; with two, hundreds of the designers' unit; with no plus, that unit. A suffix m, ft or km names the unit
// instead. The decimal sign may be a comma. The plus in 2.5E+02 belongs to the exponent.
func (n Notation) Parse(text string) (float64, error) {
	number := plainSigns.Replace(strings.ToLower(text))
	number, inKilometres := cutKilometres(number)
	number, unit, isStated := n.cutUnit(number)
	number, negative := strings.CutPrefix(number, "-")
	number = strings.TrimPrefix(number, "+")
	count, step, ok := parseCount(number)
	if !ok {
		return 0, fmt.Errorf("%q is no station; write it as 12+340.5, 123+40.00 or 12340.5", text)
	}
	switch {
	case step == kilometre && !isStated:
		unit = 1
	case step == 0 && inKilometres:
		unit = kilometre
	}
	if negative {
		unit = -unit
	}
	return count * unit, nil
}

// cutKilometres removes "km" from either end of a number, and reports whether it was there.
func cutKilometres(number string) (string, bool) {
	number, before := strings.CutPrefix(number, "km")
	number, after := strings.CutSuffix(number, "km")
	return number, before || after
}

// cutUnit removes the suffix ft or m from a number. The unit, in metres, is the designers' if there is neither.
func (n Notation) cutUnit(number string) (rest string, unit float64, isStated bool) {
	if rest, ok := strings.CutSuffix(number, "ft"); ok {
		return rest, n.Foot(), true
	}
	if rest, ok := strings.CutSuffix(number, "m"); ok {
		return rest, 1, true
	}
	if n == 0 {
		return number, 1, false
	}
	return number, float64(n), false
}

// scientific matches a number in lower case as spreadsheets write it: with a sign in its exponent.
var scientific = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[0-9.]+e[+-][0-9]+$`)
})

// parseCount reads a number with no sign or unit. step is what the part before the plus counts, or 0 with no plus.
func parseCount(number string) (count, step float64, ok bool) {
	if scientific().MatchString(number) {
		value, err := strconv.ParseFloat(number, 64)
		return value, 0, err == nil
	}
	major, minor, hasPlus := strings.Cut(number, "+")
	if !hasPlus {
		count, ok = parseDecimal(number)
		return count, 0, ok
	}
	high, err := strconv.ParseUint(major, 10, 32)
	low, isDecimal := parseDecimal(minor)
	whole, _, _ := strings.Cut(minor, ".")
	if err != nil || !isDecimal || len(whole) < 2 {
		return 0, 0, false
	}
	step = 100
	if len(whole) > 2 {
		step = kilometre
	}
	return float64(high)*step + low, step, true
}

// parseDecimal reads digits with at most one point among them.
func parseDecimal(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	isPlain := strings.Trim(text, "0123456789.") == ""
	return value, err == nil && isPlain
}
