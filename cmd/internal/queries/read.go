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

	"github.com/chainage/chainage/readers"
)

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
	lineEnds := strings.NewReplacer("\r\n", "\n", "\r", "\n")
	text := lineEnds.Replace(readers.DecodeText(data))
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
	return t.sheet(), nil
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
	if t.has("offset") || len(t.rows) == 0 || t.rows[0].station == "" {
		return ""
	}
	used := slices.Collect(maps.Values(t.columns))
	for i, cell := range t.rows[0].cells {
		_, err := n.number("", cell, false)
		if err == nil && !slices.Contains(used, i) {
			const caution = "No column is named offset, so all offsets are 0; the column %q is only repeated."
			return fmt.Sprintf(caution, t.header[i])
		}
	}
	return ""
}

func (t *table) parse(q *query, n notation) (err error) {
	if len(q.cells) > len(t.header) {
		const remedy = "put numbers with a decimal comma in quotes, or separate with semicolons"
		return fmt.Errorf("it has %d cells under a header of %d; %s", len(q.cells), len(t.header), remedy)
	}
	q.alignment = t.cell(*q, "alignment")
	if station := t.cell(*q, "station"); station != "" {
		q.station, err = n.plain("station", station)
		if t.inMetres && !strings.HasSuffix(station, "m") {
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
	q.x, err = n.number("x", t.cell(*q, "x"), false)
	if err == nil {
		q.y, err = n.number("y", t.cell(*q, "y"), false)
	}
	return err
}
