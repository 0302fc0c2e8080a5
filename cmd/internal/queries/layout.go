package queries

import (
	"slices"
	"strings"
	"unicode"
)

// headings are the names that each column may have, reduced to their letters.
var headings = map[string][]string{
	"station":   {"station", "stationm", "chainage", "sta", "label"},
	"offset":    {"offset", "offsetm", "offsetlateralm"},
	"alignment": {"alignment", "alignmentname"},
	"x":         {"x", "easting", "east", "lon", "long", "longitude"},
	"y":         {"y", "northing", "north", "lat", "latitude"},
}

// A layout says which cell holds what, and whether stations are metres whatever the file's unit.
type layout struct {
	columns    map[string]int
	inMetres   bool
	offsetUnit float64 // in metres to the left, if the heading names another unit or side
}

func (l layout) has(column string) bool {
	_, ok := l.columns[column]
	return ok
}

func layoutOf(header []string) (l layout, ok bool) {
	l.columns = map[string]int{}
	letters := make([]string, len(header))
	for i, cell := range header {
		letters[i] = lettersOf(cell)
	}
	for column, names := range headings {
		for _, name := range slices.Backward(names) {
			if i := slices.Index(letters, name); i >= 0 {
				l.columns[column] = i
			}
		}
	}
	if i := slices.IndexFunc(letters, isLateralOffset); i >= 0 && !l.has("offset") {
		l.columns["offset"] = i
		l.offsetUnit = offsetUnitOf(header[i], letters[i])
	}
	hasPoint := l.has("x") && l.has("y")
	if l.has("station") {
		heading := letters[l.columns["station"]]
		l.inMetres = heading == "stationm"
		if heading == "label" && hasPoint { // a label of the point, then
			delete(l.columns, "station")
		}
	}
	return l, l.has("station") || hasPoint
}

// lettersOf returns only the letters of a heading, in lower case.
func lettersOf(heading string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, heading)
}

func isLateralOffset(letters string) bool {
	isOffset := strings.Contains(letters, "offset") || strings.HasPrefix(letters, "lateral")
	otherDirection := strings.Contains(letters, "vertical") || strings.Contains(letters, "longitudinal")
	return isOffset && !otherDirection
}

// unitSizes are the units that a heading may end in, in metres.
var unitSizes = map[string]float64{"ft": 0.3048, "feet": 0.3048, "mm": 0.001, "cm": 0.01}

// offsetUnitOf returns the metres to the left that one unit under a heading is.
func offsetUnitOf(heading, letters string) float64 {
	unit := 1.0
	bare := strings.NewReplacer("left", "", "right", "", "positive", "", "negative", "").Replace(letters)
	for suffix, size := range unitSizes {
		if strings.HasSuffix(bare, suffix) {
			unit = size
		}
	}
	if rightIsPositive(heading) {
		return -unit
	}
	return unit
}

// rightIsPositive reports whether a heading counts offsets to the right. If it names both sides, as in
// "right +, left -" or "-left/+right", its signs tell which is positive.
func rightIsPositive(heading string) bool {
	signs := strings.NewReplacer("positive", "+", "negative", "-", "−", "-")
	heading = signs.Replace(strings.ToLower(heading))
	left := strings.Index(heading, "left")
	right := strings.Index(heading, "right")
	plus := strings.Index(heading, "+")
	minus := strings.LastIndex(heading, "-")
	if left >= 0 && right >= 0 {
		hasBothSigns := plus >= 0 && minus >= 0
		rightComesFirst := right < left
		plusComesFirst := plus < minus
		return hasBothSigns && rightComesFirst == plusComesFirst
	}
	side := max(left, right)
	if side < 0 {
		return false
	}
	namesRight := right >= 0
	sideIsNegative := plus < 0 && minus > side
	return namesRight != sideIsNegative
}
