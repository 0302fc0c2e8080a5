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

func fieldsOf(l transforms.Location) []field {
	number := func(name string, value *float64, decimals int) field {
		if value == nil {
			return field{name: name}
		}
		text := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(*value, 'f', decimals, 64), "0"), ".")
		if text == "-0" {
			text = "0"
		}
		return field{name: name, value: text}
	}
	const length, ratio = 7, 10
	coordinate := length
	if max(l.X, -l.X, l.Y, -l.Y) <= 360 { // it may be degrees
		coordinate = 12
	}
	return []field{
		{"source", l.Source, true}, {"alignment_entity", fmt.Sprint(l.AlignmentEntity), false}, {"alignment_name", l.AlignmentName, true},
		number("station_m", &l.Station, length), {"label", l.Label, true}, number("distance_m", &l.Distance, length),
		number("offset_m", &l.Offset, length), number("beyond_m", &l.Beyond, length),
		number("x", &l.X, coordinate), number("y", &l.Y, coordinate), {"crs", l.CRS, true},
		number("height_m", l.Height, length), number("azimuth_deg", &l.Azimuth, length),
		number("curvature", &l.Curvature, ratio), number("gradient", l.Gradient, ratio),
		number("cant_left_m", l.CantLeft, length), number("cant_right_m", l.CantRight, length), number("cant_m", l.Cant, length),
	}
}

// WriteText lists the known values of each place, for a person.
func WriteText(out io.Writer, places []transforms.Location) {
	for i, place := range places {
		if i > 0 {
			fmt.Fprintln(out)
		}
		for _, f := range fieldsOf(place) {
			if f.value != "" && (f.name != "beyond_m" || f.value != "0") {
				terminal.Line(out, fmt.Sprintf("%-17s %s", f.name, f.value))
			}
		}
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
		if lower := strings.ToLower(name); slices.Contains(names, lower) || lower == "line" || lower == "error" {
			name = "input_" + name
		}
		header = append(header, text(name))
	}
	fmt.Fprintln(out, strings.Join(slices.Concat(header, names, []string{"error"}), ","))

	for i, answer := range answers {
		own := make([]string, 1+len(s.header))
		own[0] = strconv.Itoa(answer.Line)
		for j, cell := range s.queries[i].cells[:min(len(s.queries[i].cells), len(s.header))] {
			if own[1+j] = text(cell); strings.Trim(strings.TrimPrefix(cell, "-"), "0123456789.") == "" {
				own[1+j] = cell // a number is no formula
			}
		}
		if answer.Err != nil {
			fmt.Fprintln(out, strings.Join(slices.Concat(own, make([]string, len(names)), []string{text(answer.Err.Error())}), ","))
		}
		for _, place := range answer.Places {
			row := slices.Clone(own)
			for _, f := range fieldsOf(place) {
				if f.isText {
					f.value = text(f.value)
				}
				row = append(row, f.value)
			}
			fmt.Fprintln(out, strings.Join(row, ",")+",")
		}
	}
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
