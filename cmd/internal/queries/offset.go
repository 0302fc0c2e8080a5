package queries

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"sync"
)

const (
	digits = "0123456789"
	foot   = 0.3048
)

// offsetUnits are the units that an offset or its heading may name, in metres.
var offsetUnits = map[string]float64{
	"m": 1, "metres": 1, "meters": 1, "cm": 0.01, "mm": 0.001,
	"ft": foot, "feet": foot, "'": foot, "’": foot, "′": foot,
}

// An offsetColumn is what holds for all offsets of a sheet. The zero value is metres to the left.
type offsetColumn struct {
	heading   string
	unit      float64 // in metres
	positive  side    // if the heading says
	needsSide bool    // since a column gives the sides of other rows
}

// isOtherHalf reports whether a heading is to this column as "Offset right" is to "Offset left".
func (c offsetColumn) isOtherHalf(heading string) bool {
	isOpposite := c.positive != unstated && positiveSideOf(spellSides(heading)) == c.positive.opposite()
	return isOpposite && isLateralOffset(lettersOf(heading))
}

// An offsetCell is a cell such as "4.5 m RT", taken apart.
type offsetCell struct {
	number string
	unit   float64 // in metres, or 0
	side   side
}

// offsetParts matches what stands before a number, the number with its sign, and what follows its last digit.
var offsetParts = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([\pL℄()]+(?:\.\s)?)?[\s:]*(.*[0-9]\.?)(.*)$`)
})

// splitOffset takes a cell apart. It does not check the number.
func splitOffset(text string) (cell offsetCell, ok bool) {
	if s, _ := sideOf(text); text == "" || s == centre {
		return offsetCell{side: s}, true
	}
	parts := offsetParts().FindStringSubmatch(text)
	if parts == nil {
		return offsetCell{}, false
	}
	before, number, after := parts[1], parts[2], strings.ToLower(strings.TrimSpace(parts[3]))
	isDotDoubtful := before != "" && strings.HasPrefix(text, before+".") // Rt.5 could be 5 or .5
	if isDotDoubtful {
		return offsetCell{}, false
	}
	cell.number = number
	cell.unit, after = cutOffsetUnit(after)
	if before == "" && after == "" {
		return cell, true
	}
	cell.side, ok = sideOf(before + after)
	hasOneWord := before == "" || after == ""
	return cell, ok && hasOneWord
}

// cutOffsetUnit removes the unit from what follows a number, if nothing or a side comes after it.
func cutOffsetUnit(text string) (unit float64, rest string) {
	for name, size := range offsetUnits {
		rest, hasUnit := strings.CutPrefix(text, name)
		_, isSide := sideOf(rest)
		if hasUnit && (rest == "" || isSide) {
			return size, rest
		}
	}
	return 0, text
}

// offset returns the metres to the left that an offset and the cell for its side give together.
func (n notation) offset(text, sideText string, column offsetColumn) (float64, error) {
	text = strings.TrimSpace(text)
	cell, ok := splitOffset(text)
	if !ok {
		return 0, fmt.Errorf("the offset %q is no number with a known side or unit; write it as -4.5 or 4.5 m R", text)
	}
	value, err := n.number("offset", cmp.Or(cell.number, "0"))
	if err != nil {
		return 0, err
	}
	beside, isKnown := sideOf(sideText)
	named := cmp.Or(cell.side, beside)
	switch {
	case cell.number == "" && (beside == left || beside == right):
		return 0, fmt.Errorf("the side %q has no distance; give the offset, or write 0", sideText)
	case value == 0: // on no side, whatever the words
		return 0, nil
	case sideText != "" && !isKnown:
		return 0, fmt.Errorf("the side %q is unknown; write L, R or CL", sideText)
	case isKnown && beside != named:
		return 0, fmt.Errorf("the offset %q contradicts the side %q; correct one of them", text, sideText)
	}
	s, err := column.settle(cell.number, named)
	if err != nil {
		return 0, fmt.Errorf("the offset %q %w", text, err)
	}
	metres := math.Abs(value) * cmp.Or(cell.unit, column.unit, 1)
	if s == right {
		return -metres, nil
	}
	return metres, nil
}

// settle returns the side of a number that is not 0, on which its sign, its heading and the side named for it must
// agree. The error is the rest of a sentence about the offset.
func (c offsetColumn) settle(number string, named side) (side, error) {
	number = withoutSpacing.Replace(number)
	isNegative := strings.HasPrefix(number, "-")
	isSigned := isNegative || strings.HasPrefix(number, "+")
	isBare := !isSigned && c.positive == unstated
	counted := cmp.Or(c.positive, left)
	if isNegative {
		counted = counted.opposite()
	}
	switch {
	case named == centre:
		return unstated, errors.New("is marked as on the centre line; make it 0, or its side L or R")
	case named == unstated && isBare && c.needsSide:
		return unstated, errors.New("has no side, though other rows have one; write L or R")
	case named == unstated, named == counted:
		return counted, nil
	case isBare:
		return named, nil
	case c.positive != unstated:
		const format = "lies to the %s under the heading %q, but its side is %s; " +
			`correct one of them, or head the column "offset" and use no signs`
		return unstated, fmt.Errorf(format, counted, c.heading, named)
	}
	const format = `lies to the %s by its sign, but its side is %s; ` +
		`drop the sign, or head the column "offset (right +)"`
	return unstated, fmt.Errorf(format, counted, named)
}
