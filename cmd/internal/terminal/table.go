package terminal

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

// Table is rows of cells, which may hold names from files.
type Table struct {
	Indent string
	// IsNumeric says which columns are aligned to the right, and never wrapped.
	IsNumeric []bool
	rows      [][]string
}

const gutter = "  "

// Add appends a row. All have the same number of cells.
func (t *Table) Add(cells ...string) {
	for i, cell := range cells {
		cells[i] = Safe(cell)
	}
	t.rows = append(t.rows, cells)
}

func (t *Table) isNumeric(column int) bool { return column < len(t.IsNumeric) && t.IsNumeric[column] }

// Write wraps the widest columns until the table fits. If it still does not, each row becomes running text.
func (t *Table) Write(w io.Writer) {
	widths, fits := t.widths(Width(w))
	for _, row := range t.rows {
		if fits {
			t.writeRow(w, row, widths)
			continue
		}
		filled := slices.DeleteFunc(slices.Clone(row), func(cell string) bool { return cell == "" })
		Line(w, t.Indent+strings.Join(filled, gutter))
	}
}

// widths returns those of the columns in so much room, where 0 means any.
func (t *Table) widths(room int) (widths []int, fits bool) {
	const narrowest = 12
	if len(t.rows) == 0 {
		return nil, true
	}
	widths = make([]int, len(t.rows[0]))
	total := len(t.Indent) + len(gutter)*(len(widths)-1)
	for i := range widths {
		for _, row := range t.rows {
			widths[i] = max(widths[i], uniseg.StringWidth(row[i]))
		}
		total += widths[i]
	}
	for ; room > 0 && total > room; total-- {
		widest := -1
		for i, width := range widths {
			if !t.isNumeric(i) && width > narrowest && (widest < 0 || width > widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			return nil, false
		}
		widths[widest]--
	}
	return widths, true
}

func (t *Table) writeRow(w io.Writer, row []string, widths []int) {
	cells := make([][]string, len(row))
	height := 1
	for i, cell := range row {
		cells[i] = wrapped(cell, widths[i])
		height = max(height, len(cells[i]))
	}
	for line := range height {
		pieces := make([]string, len(row))
		for i, lines := range cells {
			if line < len(lines) {
				pieces[i] = lines[line]
			}
			padding := strings.Repeat(" ", max(widths[i]-uniseg.StringWidth(pieces[i]), 0))
			if t.isNumeric(i) {
				pieces[i] = padding + pieces[i]
			} else {
				pieces[i] += padding
			}
		}
		fmt.Fprintln(w, strings.TrimRight(t.Indent+strings.Join(pieces, gutter), " "))
	}
}
