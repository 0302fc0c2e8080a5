package queries

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/transforms"
	"github.com/chainage/chainage/writers/wkb"
)

// A field is one value of a location, under the name that JSON gives it. An unknown one is empty.
type field struct {
	name, value string
	isText      bool
}

func textField(name, value string) field { return field{name: name, value: value, isText: true} }

func numberField(name string, value *float64, decimals int) field {
	if value == nil {
		return field{name: name}
	}
	text := strconv.FormatFloat(*value, 'f', decimals, 64)
	text = strings.TrimRight(text, "0")
	text = strings.TrimSuffix(text, ".")
	if text == "-0" {
		text = "0"
	}
	return field{name: name, value: text}
}

func fieldsOf(l transforms.Location) []field {
	const length, ratio, degrees = 7, 10, 12 // decimals
	coordinate := length
	mayBeDegrees := max(l.X, -l.X, l.Y, -l.Y) <= 360
	if mayBeDegrees {
		coordinate = degrees
	}
	return []field{
		textField("source", l.Source),
		{name: "alignment_entity", value: fmt.Sprint(l.AlignmentEntity)},
		textField("alignment_name", l.AlignmentName),
		numberField("station_m", &l.Station, length),
		textField("label", l.Label),
		numberField("distance_m", &l.Distance, length),
		numberField("offset_m", &l.Offset, length),
		numberField("beyond_m", &l.Beyond, length),
		numberField("x", &l.X, coordinate),
		numberField("y", &l.Y, coordinate),
		textField("crs", l.CRS),
		numberField("height_m", l.Height, length),
		numberField("azimuth_deg", &l.Azimuth, length),
		numberField("curvature", &l.Curvature, ratio),
		numberField("gradient", l.Gradient, ratio),
		numberField("cant_left_m", l.CantLeft, length),
		numberField("cant_right_m", l.CantRight, length),
		numberField("cant_m", l.Cant, length),
	}
}

// WriteText lists the known values of each place, for a person.
func WriteText(out io.Writer, places []transforms.Location) {
	for i, place := range places {
		if i > 0 {
			fmt.Fprintln(out)
		}
		var table terminal.Table
		for _, f := range fieldsOf(place) {
			goesWithoutSaying := f.name == "beyond_m" && f.value == "0"
			if f.value != "" && !goesWithoutSaying {
				table.Add(f.name, f.value)
			}
		}
		table.Write(out)
	}
}

// WriteCSV writes a row for each place found and for each query that failed: its line, its own cells, the place, and
// the error. A cell's heading gets "input_" before it if the answer has the same one.
func (s *Sheet) WriteCSV(out io.Writer, answers []Answer, rawText bool) {
	text := wkb.Writer{RawText: rawText}.Field
	var names []string
	for _, f := range fieldsOf(transforms.Location{}) {
		names = append(names, f.name)
	}
	header := []string{"line"}
	for _, name := range s.header {
		lower := strings.ToLower(name)
		isTaken := slices.Contains(names, lower) || lower == "line" || lower == "error"
		if isTaken {
			name = "input_" + name
		}
		header = append(header, text(name))
	}
	writeRow(out, slices.Concat(header, names, []string{"error"}))

	for i, answer := range answers {
		own := make([]string, 1+len(s.header))
		own[0] = strconv.Itoa(answer.Line)
		cells := s.queries[i].cells
		for j, cell := range cells[:min(len(cells), len(s.header))] {
			if !isNumeral(cell) { // a number is no formula
				cell = text(cell)
			}
			own[1+j] = cell
		}
		if answer.Err != nil {
			noPlace := make([]string, len(names))
			message := text(answer.Err.Error())
			writeRow(out, slices.Concat(own, noPlace, []string{message}))
		}
		for _, place := range answer.Places {
			row := slices.Clone(own)
			for _, f := range fieldsOf(place) {
				if f.isText {
					f.value = text(f.value)
				}
				row = append(row, f.value)
			}
			const noError = ""
			writeRow(out, append(row, noError))
		}
	}
}

func writeRow(out io.Writer, cells []string) { fmt.Fprintln(out, strings.Join(cells, ",")) }

func isNumeral(cell string) bool {
	unsigned := strings.TrimPrefix(cell, "-")
	return strings.Trim(unsigned, "0123456789.") == ""
}

// Record is a place found, or a query that failed, as JSON gives it.
type Record struct {
	Line int `json:"line"`
	*transforms.Location
	Error *string `json:"error"`
}

// Records returns the answers for JSON.
func Records(answers []Answer) []Record {
	records := []Record{}
	for _, answer := range answers {
		if answer.Err != nil {
			records = append(records, Record{Line: answer.Line, Error: new(answer.Err.Error())})
		}
		for _, place := range answer.Places {
			records = append(records, Record{Line: answer.Line, Location: &place})
		}
	}
	return records
}
