package queries

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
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

// sideHeadings are the names of a column of sides, reduced to their letters and without a legend such as (L/R).
var sideHeadings = []string{
	"side", "offsetside", "sideofoffset", "offsetdirection", "offsetdir", "sideofroad", "roadside", "sideoftrack",
	"trackside", "sideofalignment", "sideofcentreline", "sideofcenterline", "hand",
	"seite", "côté", "lado", "lato", "zijde", "sida", "strona", "сторона",
}

// A layout says which cell holds what, and what the headings tell about the cells.
type layout struct {
	columns      map[string]int
	stationUnit  string // m, km or ft, if the heading names one
	prefersPoint bool   // in a row that has a station too
	offsets      offsetColumn
}

func (l layout) reads(column int) bool {
	return slices.Contains(slices.Collect(maps.Values(l.columns)), column)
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
	l.findStation(letters)
	l.findOffset(header)
	hasPoint := l.has("x") && l.has("y")
	return l, l.has("station") || hasPoint
}

// stationWithUnit matches the letters of a heading such as "Chainage [km]".
var stationWithUnit = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:station|stationing|chainage|sta)(?:in)?(\pL+)$`)
})

// stationUnitOf returns the unit that the letters of a heading give to stations, or "".
func stationUnitOf(letters string) string {
	parts := stationWithUnit().FindStringSubmatch(letters)
	if parts == nil {
		return ""
	}
	return stationUnits[parts[1]]
}

// findStation settles which column holds the stations, and in what unit.
func (l *layout) findStation(letters []string) {
	hasPoint := l.has("x") && l.has("y")
	isLabel := l.has("station") && letters[l.columns["station"]] == "label"
	withUnit := slices.IndexFunc(letters, func(heading string) bool { return stationUnitOf(heading) != "" })
	switch {
	case withUnit >= 0 && (isLabel || !l.has("station")):
		l.columns["station"] = withUnit
		l.prefersPoint = hasPoint
	case isLabel && hasPoint: // a label of the point, then
		delete(l.columns, "station")
	}
	if l.has("station") {
		l.stationUnit = stationUnitOf(letters[l.columns["station"]])
	}
}

// findOffset settles which columns hold the offsets and their sides.
func (l *layout) findOffset(header []string) {
	sides := slices.IndexFunc(header, isSideHeading)
	for i, heading := range header {
		if !l.has("offset") && i != sides && isLateralOffset(lettersOf(heading)) {
			l.columns["offset"] = i
		}
	}
	switch {
	case sides < 0:
	case !l.has("offset") && isLateralOffset(lettersOf(header[sides])): // "Offset/side", with both in a cell
		l.columns["offset"] = sides
	default:
		l.columns["side"] = sides
	}
	if l.has("offset") {
		heading := header[l.columns["offset"]]
		spelt := spellSides(heading)
		l.offsets = offsetColumn{heading: heading, unit: offsetUnitOf(spelt), positive: positiveSideOf(spelt)}
	}
}

// word matches a word, or the English "re" with its object, as in "re centreline", since "re" alone is "rechts".
var word = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`re\.? +(?:cl|\pL{3,})|\pL+`)
})

// spellSides returns a heading in lower case, with "left" and "right" for all words that mean them.
func spellSides(heading string) string {
	return word().ReplaceAllStringFunc(strings.ToLower(heading), func(text string) string {
		if s, _ := sideOf(text); s == left || s == right {
			return string(s)
		}
		return text
	})
}

func isSideHeading(heading string) bool {
	spelt := spellSides(heading)
	name, _, _ := strings.Cut(spelt, "(")
	name = strings.NewReplacer("leftorright", "", "left", "", "right", "").Replace(lettersOf(name))
	namesBoth := strings.Contains(spelt, "left") && strings.Contains(spelt, "right")
	if name == "" {
		return namesBoth
	}
	isLegend := namesBoth || positiveSideOf(spelt) == unstated // "Right side" heads something else
	return isLegend && slices.Contains(sideHeadings, name)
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

// offsetUnitOf returns the unit, in metres, that a heading ends in. The heading comes from [spellSides].
func offsetUnitOf(heading string) float64 {
	withoutSides := strings.NewReplacer("left", "", "right", "", "positive", "", "negative", "", "side", "")
	bare := withoutSides.Replace(lettersOf(heading))
	for name, size := range offsetUnits {
		if size != 1 && strings.HasSuffix(bare, name) { // "mm" ends in "m" too
			return size
		}
	}
	return 1
}

// positiveSideOf returns the side to which a heading from [spellSides] counts offsets. If it names both sides, as in
// "right +, left -" or "-left/+right", its signs tell which is positive.
func positiveSideOf(heading string) side {
	heading = strings.NewReplacer("positive", "+", "negative", "-", "−", "-", "-hand", "").Replace(heading)
	leftAt := strings.Index(heading, "left")
	rightAt := strings.Index(heading, "right")
	plusAt := strings.Index(heading, "+")
	minusAt := strings.LastIndex(heading, "-")
	namesBoth := leftAt >= 0 && rightAt >= 0
	namesNeither := leftAt < 0 && rightAt < 0
	hasBothSigns := plusAt >= 0 && minusAt >= 0
	if namesNeither || (namesBoth && !hasBothSigns) {
		return unstated
	}
	first := left
	if rightAt >= 0 && (leftAt < 0 || rightAt < leftAt) {
		first = right
	}
	isNegative := plusAt < 0 && minusAt > max(leftAt, rightAt)
	if namesBoth {
		isNegative = minusAt < plusAt
	}
	if isNegative {
		return first.opposite()
	}
	return first
}
