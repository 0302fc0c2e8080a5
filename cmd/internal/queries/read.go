package queries

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Read reads a CSV file, or standard input for "-". The separator and the decimal sign are detected, and lines above
// the header and empty ones are skipped. A faulty row becomes a query that fails.
func Read(path string, encoding Encoding) (*Sheet, error) {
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
	text, caution := encoding.decode(data)
	text = lineEnds.Replace(text)
	t := widestTable(text)
	if t == nil {
		const wanted = "a column named station, or columns named x and y"
		return nil, fmt.Errorf("%s has no header line with %s; add one", path, wanted)
	}
	endsInQuote := strings.HasSuffix(strings.TrimSpace(text), `"`)
	if len(t.rows) > 0 && !endsInQuote {
		last := t.rows[len(t.rows)-1]
		lastCell := last.cells[len(last.cells)-1]
		if strings.Contains(lastCell, "\n") {
			const unclosed = "a quotation mark is never closed; close it or remove it"
			return nil, fmt.Errorf("%s, line %d: %s", path, last.line, unclosed)
		}
	}
	sheet := t.sheet()
	if caution != "" {
		sheet.Cautions = append(sheet.Cautions, caution)
	}
	return sheet, nil
}

// widestTable splits text at the separator that gives the header most cells. With one column that is not the comma,
// which is then decimal. It returns nil if there is no header.
func widestTable(text string) (best *table) {
	for _, separator := range ";\t|," {
		t := split(text, separator)
		if t == nil {
			continue
		}
		if best == nil || len(t.header) > len(best.header) {
			best = t
		}
	}
	return best
}

type table struct {
	layout
	separator rune
	header    []string
	rows      []query
}

func split(text string, separator rune) *table {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1 // any number
	reader.LazyQuotes = true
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
		if t == nil {
			if l, isHeader := layoutOf(cells); isHeader {
				t = &table{layout: l, separator: separator, header: cells}
			}
			continue
		}
		if len(cells) > 0 && !slices.Equal(cells, t.header) {
			t.rows = append(t.rows, query{line: line, cells: cells})
		}
	}
}

// at returns a row's cell in the column with that index.
func (q query) at(column int) string {
	if column >= len(q.cells) {
		return ""
	}
	return strings.TrimPrefix(q.cells[column], "'") // which guards text in a spreadsheet
}

func (t *table) cell(q query, column string) string {
	i, ok := t.columns[column]
	switch {
	case !ok:
		return ""
	case column == "alignment":
		return q.at(i)
	}
	return width.Fold.String(q.at(i)) // East Asian keyboards write ２．５
}

func (t *table) sheet() *Sheet {
	n := notation{commaIsDecimal: t.separator != ',', dotMayGroup: t.separator == ';' && len(t.header) > 1}
	for _, q := range t.rows {
		station, unit := cutStationUnit(t.cell(q, "station"))
		if cmp.Or(unit, t.stationUnit) == "km" {
			station += "km" // which leaves no doubt that its sign is decimal
		}
		offset, _ := splitOffset(t.cell(q, "offset")) // a faulty one fails with its row
		n.learn([]string{station, offset.number, t.cell(q, "x"), t.cell(q, "y")})
		if _, isSide := sideOf(t.cell(q, "side")); isSide {
			t.offsets.needsSide = true
		}
	}
	for i := range t.rows {
		t.rows[i].err = t.parse(&t.rows[i], n)
	}
	return &Sheet{Cautions: t.cautions(n), header: t.header, queries: t.rows}
}

// cautions names the columns that are not read, but may have been meant as the offsets or as their sides.
func (t *table) cautions(n notation) []string {
	if len(t.rows) == 0 || t.rows[0].station == "" {
		return nil
	}
	for i, heading := range t.header {
		if t.reads(i) {
			continue
		}
		cell := t.rows[0].at(i)
		_, err := n.offset(cell, "", offsetColumn{})
		couldBeOffset := err == nil && strings.ContainsAny(cell, digits)
		switch {
		case !t.has("offset") && couldBeOffset:
			const caution = "No column is named offset, so all offsets are 0; the column %q is only repeated."
			return []string{fmt.Sprintf(caution, heading)}
		case t.offsets.isOtherHalf(heading):
			const caution = "The column %q is only repeated; put all offsets in one column, with their sides: 4 L, 4 R."
			return []string{fmt.Sprintf(caution, heading)}
		case t.has("offset") && !t.has("side") && t.holdsSides(i):
			const caution = "The column %q is only repeated; if it gives the sides of the offsets, name it side."
			return []string{fmt.Sprintf(caution, heading)}
		}
	}
	return nil
}

// holdsSides reports whether most of what a column holds are words for a side.
func (t *table) holdsSides(column int) bool {
	sides, others := 0, 0
	for _, q := range t.rows {
		cell := q.at(column)
		s, isSide := sideOf(cell)
		switch {
		case s == left || s == right:
			sides++
		case !isSide && cell != "":
			others++
		}
	}
	return sides > others
}

func (t *table) parse(q *query, n notation) (err error) {
	if len(q.cells) > len(t.header) {
		const remedy = "put numbers with a decimal comma in quotes, or separate with semicolons"
		return fmt.Errorf("it has %d cells under a header of %d; %s", len(q.cells), len(t.header), remedy)
	}
	q.alignment = t.cell(*q, "alignment")
	station := t.cell(*q, "station")
	hasPoint := t.cell(*q, "x") != "" || t.cell(*q, "y") != ""
	goesByPoint := hasPoint && (station == "" || t.prefersPoint)
	switch {
	case goesByPoint:
		q.x, err = n.number("x", t.cell(*q, "x"))
		if err == nil {
			q.y, err = n.number("y", t.cell(*q, "y"))
		}
	case station != "":
		q.station, err = n.station(station, t.stationUnit)
		if err == nil && t.has("offset") {
			q.offset, err = n.offset(t.cell(*q, "offset"), t.cell(*q, "side"), t.offsets)
		}
	default:
		err = errors.New("it has neither a station nor a coordinate")
	}
	return err
}
