package station

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
)

const internationalFoot = 0.3048

// Notation is how a file's designers write stations. Its value is their foot in metres, or 0 if they work in metres.
type Notation float64

// NotationOf returns the notation for a file's length unit. Files in feet and in inches have stations in feet.
func NotationOf(unit alignment.Unit) Notation {
	for _, foot := range []float64{unit.Size, unit.Size * 12} {
		if math.Abs(foot/internationalFoot-1) < 1e-4 {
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
		station, digits = station/float64(n), 2
	}
	text := strconv.FormatFloat(math.Abs(station), 'f', digits, 64)
	text = strings.Repeat("0", max(0, 2*digits+2-len(text))) + text
	plus := len(text) - 2*digits - 1
	if text = text[:plus] + "+" + text[plus:]; station < 0 && strings.Trim(text, "0+.") != "" {
		return "-" + text
	}
	return text
}

// Parse reads a station and returns it in metres. With three or more digits after the plus it is kilometres and
// metres; with two, hundreds of the designers' unit; with no plus, that unit. A suffix m, ft or km names the unit instead.
// The decimal sign may be a comma.
func (n Notation) Parse(text string) (float64, error) {
	number := strings.NewReplacer(",", ".", "−", "-", " ", "", "\u00a0", "").Replace(strings.ToLower(text))
	number, inKilometres := strings.CutPrefix(number, "km")
	if rest, ok := strings.CutSuffix(number, "km"); ok {
		number, inKilometres = rest, true
	}
	unit, isStated := float64(n), true
	if rest, ok := strings.CutSuffix(number, "ft"); ok {
		number, unit = rest, n.Foot()
	} else if rest, ok := strings.CutSuffix(number, "m"); ok {
		number, unit = rest, 1
	} else if isStated = false; n == 0 {
		unit = 1
	}
	number, negative := strings.CutPrefix(number, "-")
	major, minor, hasPlus := strings.Cut(strings.TrimPrefix(number, "+"), "+")
	if !hasPlus {
		major, minor = "0", major
	}
	whole, _, _ := strings.Cut(minor, ".")
	high, highErr := strconv.ParseUint(major, 10, 32)
	low, lowErr := strconv.ParseFloat(minor, 64)
	if highErr != nil || lowErr != nil || strings.Trim(minor, "0123456789.") != "" || hasPlus && len(whole) < 2 {
		return 0, fmt.Errorf("%q is no station; write it as 12+340.5, 123+40.00 or 12340.5", text)
	}
	step := 100.0
	if hasPlus && len(whole) > 2 {
		if step = 1000; !isStated {
			unit = 1
		}
	}
	if inKilometres && !hasPlus {
		unit = 1000
	}
	if negative {
		unit = -unit
	}
	return (float64(high)*step + low) * unit, nil
}
