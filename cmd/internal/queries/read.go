package queries

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/chainage/chainage/readers"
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

func layoutOf(header []string) (l layout, ok bool) {
	l.columns = map[string]int{}
	letters := make([]string, len(header))
	for i, cell := range header {
		letters[i] = strings.Map(func(r rune) rune {
			if !unicode.IsLetter(r) {
				return -1
			}
			return unicode.ToLower(r)
		}, cell)
	}
	for column, names := range headings {
		for _, name := range slices.Backward(names) {
			if i := slices.Index(letters, name); i >= 0 {
				l.columns[column] = i
			}
		}
	}
	isOffset := func(name string) bool {
		return (strings.Contains(name, "offset") || strings.HasPrefix(name, "lateral")) && !strings.Contains(name, "vertical") && !strings.Contains(name, "longitudinal")
	}
	if i := slices.IndexFunc(letters, isOffset); i >= 0 && !slices.ContainsFunc(headings["offset"], func(name string) bool { return slices.Contains(letters, name) }) {
		l.columns["offset"], l.offsetUnit = i, offsetUnitOf(header[i], letters[i])
	}
	has := func(column string) bool { _, ok := l.columns[column]; return ok }
	l.inMetres = has("station") && letters[l.columns["station"]] == "stationm"
	if has("station") && letters[l.columns["station"]] == "label" && has("x") && has("y") { // a label of the point, then
		delete(l.columns, "station")
	}
	return l, has("station") || has("x") && has("y")
}

// offsetUnitOf returns the metres to the left that one unit under a heading is. If the heading names both sides, as in
// "right +, left -" or "-left/+right", its signs tell which is positive.
func offsetUnitOf(heading, letters string) float64 {
	unit := 1.0
	bare := strings.NewReplacer("left", "", "right", "", "positive", "", "negative", "").Replace(letters)
	for suffix, size := range map[string]float64{"ft": 0.3048, "feet": 0.3048, "mm": 0.001, "cm": 0.01} {
		if strings.HasSuffix(bare, suffix) {
			unit = size
		}
	}
	heading = strings.NewReplacer("positive", "+", "negative", "-", "−", "-").Replace(strings.ToLower(heading))
	left, right, plus, minus := strings.Index(heading, "left"), strings.Index(heading, "right"), strings.Index(heading, "+"), strings.LastIndex(heading, "-")
	side := max(left, right)
	switch {
	case left >= 0 && right >= 0 && plus >= 0 && minus >= 0:
		if right < left == (plus < minus) {
			return -unit
		}
	case left >= 0 && right >= 0, side < 0:
	case right >= 0 != (plus < 0 && minus > side):
		return -unit
	}
	return unit
}

// Read reads a CSV file, or standard input for "-". The encoding, the separator and the decimal sign are detected, and
// lines above the header and empty ones are skipped. A faulty row becomes a query that fails.
func Read(path string) (*Sheet, error) {
	var data []byte
	var err error
	if path == "-" {
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(path)
	}
	if err != nil {
		return nil, fmt.Errorf("the queries cannot be read: %w", err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(readers.DecodeText(data))
	// The separator that gives the header most cells wins. With one column it is not the comma, which is then decimal.
	var best *table
	for _, separator := range ";\t|," {
		if t := split(text, separator); t != nil && (best == nil || len(t.header) > len(best.header)) {
			best = t
		}
	}
	if best == nil {
		return nil, fmt.Errorf("%s has no header line with a column named station, or columns named x and y; add one", path)
	}
	if n := len(best.rows); n > 0 && !strings.HasSuffix(strings.TrimSpace(text), `"`) {
		if last := best.rows[n-1]; strings.Contains(last.cells[len(last.cells)-1], "\n") {
			return nil, fmt.Errorf("%s, line %d: a quotation mark is never closed; close it or remove it", path, last.line)
		}
	}
	return best.sheet(), nil
}

type table struct {
	layout
	separator rune
	header    []string
	rows      []query
}

func split(text string, separator rune) *table {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	var t *table
	for {
		cells, err := reader.Read()
		if err != nil { // with lazy quotes, only the end
			return t
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		line, _ := reader.FieldPos(0)
		if t != nil && len(cells) > 0 && !slices.Equal(cells, t.header) {
			t.rows = append(t.rows, query{line: line, cells: cells})
		} else if l, isHeader := layoutOf(cells); t == nil && isHeader {
			t = &table{layout: l, separator: separator, header: cells}
		}
	}
}

func (t *table) cell(q query, column string) string {
	if i, ok := t.columns[column]; ok && i < len(q.cells) {
		return strings.TrimPrefix(q.cells[i], "'") // which guards text in a spreadsheet
	}
	return ""
}

func (t *table) sheet() *Sheet {
	n := notation{commaIsDecimal: t.separator != ',', dotMayGroup: t.separator == ';' && len(t.header) > 1}
	var numbers []string
	for _, q := range t.rows {
		numbers = append(numbers, t.cell(q, "station"), t.cell(q, "offset"), t.cell(q, "x"), t.cell(q, "y"))
	}
	n.learn(numbers)
	for i := range t.rows {
		t.rows[i].err = t.parse(&t.rows[i], n)
	}
	return &Sheet{Caution: t.caution(n), header: t.header, queries: t.rows}
}

// caution names a column of numbers that may have been meant as the offsets, if there are none.
func (t *table) caution(n notation) string {
	if _, hasOffsets := t.columns["offset"]; hasOffsets || len(t.rows) == 0 || t.rows[0].station == "" {
		return ""
	}
	for i, cell := range t.rows[0].cells {
		if _, err := n.number("", cell, false); err == nil && !slices.Contains(slices.Collect(maps.Values(t.columns)), i) {
			return fmt.Sprintf("No column is named offset, so all offsets are 0; the column %q is only repeated.", t.header[i])
		}
	}
	return ""
}

func (t *table) parse(q *query, n notation) (err error) {
	if len(q.cells) > len(t.header) {
		return fmt.Errorf("it has %d cells under a header of %d; put numbers with a decimal comma in quotes, or separate with semicolons", len(q.cells), len(t.header))
	}
	q.alignment = t.cell(*q, "alignment")
	if station := t.cell(*q, "station"); station != "" {
		if q.station, err = n.plain("station", station); t.inMetres && !strings.HasSuffix(station, "m") {
			q.station += "m"
		}
		if err == nil {
			q.offset, err = n.number("offset", t.cell(*q, "offset"), true)
		}
		q.offset *= cmp.Or(t.offsetUnit, 1)
		return err
	}
	if t.cell(*q, "x") == "" && t.cell(*q, "y") == "" {
		return errors.New("it has neither a station nor a coordinate")
	}
	if q.x, err = n.number("x", t.cell(*q, "x"), false); err == nil {
		q.y, err = n.number("y", t.cell(*q, "y"), false)
	}
	return err
}
