// Package feature declares the output layers and their columns, once, and holds their rows.
//
// Transforms fill a [Table] per layer; every writer works from the table's [Layer] and knows no column by name.
// [NewLayer] and [Layer.With] make layers and columns of your own.
package feature

import (
	"fmt"
	"math"

	"github.com/twpayne/go-geom"
)

// Type is the type of a column.
type Type uint8

// The column types.
const (
	Text Type = iota
	Integer
	Real
	Boolean
	JSON // text that holds a JSON object
)

// String returns the name of the type as the documentation gives it.
func (t Type) String() string { return [...]string{"text", "integer", "real", "boolean", "JSON"}[t] }

// Column describes one attribute of a layer.
type Column struct {
	Name string
	Type Type
	Doc  string
}

// Layer describes one output layer. It must not be modified.
type Layer struct {
	Name    string
	Lines   bool // its geometries are line strings; otherwise points
	Doc     string
	Columns []Column

	// slots is a hash table of column positions plus 1. Every cell is set by name, and a map takes three times as
	// long.
	slots [256]uint8
}

// Value is one cell. The zero Value is null. Of the accessors, only the one for the column's type has a meaning.
type Value struct {
	text string // empty for null, and isNumber for a number
	bits uint64
}

const isNumber = "#"

// Valid reports whether the value is not null.
func (v Value) Valid() bool { return v.text != "" }

// Text returns the value of a Text or JSON column.
func (v Value) Text() string { return v.text }

// Real returns the value of a Real column, which is finite.
func (v Value) Real() float64 { return math.Float64frombits(v.bits) }

// Integer returns the value of an Integer column, or that of a Boolean one as 0 or 1.
func (v Value) Integer() int64 { return int64(v.bits) }

// Feature is one row.
type Feature struct {
	// Geometry is a *geom.Point, a *geom.LineString or nil. Lines carry the station as M. Features may share
	// coordinates, so they must not be modified.
	Geometry geom.T
	// Values follow the layer's Columns.
	Values []Value

	layer *Layer
}

// Table holds the rows of one layer that one source has in one CRS.
type Table struct {
	Layer    *Layer
	CRS      *CRS
	Features []Feature

	spare []Value // for further rows, so that they need no allocation each
}

// Add appends a row with the given geometry and null in every column. It takes memory for as many further rows as
// Features has room for.
func (t *Table) Add(geometry geom.T) Feature {
	width := len(t.Layer.Columns)
	if len(t.spare) < width {
		const mostRows = 48
		rows := min(max(cap(t.Features)-len(t.Features), 1), mostRows)
		t.spare = make([]Value, width*rows)
	}
	f := Feature{Geometry: geometry, Values: t.spare[:width:width], layer: t.Layer}
	t.spare = t.spare[width:]
	t.Features = append(t.Features, f)
	return f
}

// Get returns the value in a column. It panics if the layer has no such column.
func (f Feature) Get(column string) Value { return f.Values[f.layer.position(column)] }

func (l *Layer) position(column string) int {
	i := l.slots[l.slot(column)]
	if i == 0 {
		panic(fmt.Sprintf("layer %s has no column %s", l.Name, column))
	}
	return int(i) - 1
}

// slot returns the slot that holds a column, or the free one that would.
func (l *Layer) slot(column string) (slot uint8) {
	if n := len(column); n > 0 {
		slot = uint8(n)*31 + column[0]*7 + column[n/2]
	}
	for l.slots[slot] != 0 && l.Columns[l.slots[slot]-1].Name != column {
		slot++
	}
	return slot
}

// SetText sets a Text or JSON column. An empty text stays null.
func (f Feature) SetText(column, text string) {
	f.Values[f.layer.position(column)] = Value{text: text}
}

// SetReal sets a Real column. A number that is not finite stays null.
func (f Feature) SetReal(column string, number float64) {
	value := Value{isNumber, math.Float64bits(number)}
	if number == 0 {
		value.bits = 0 // not −0
	} else if math.IsNaN(number) || math.IsInf(number, 0) {
		value = Value{}
	}
	f.Values[f.layer.position(column)] = value
}

// SetInteger sets an Integer column.
func (f Feature) SetInteger(column string, number int64) {
	f.Values[f.layer.position(column)] = Value{isNumber, uint64(number)}
}

// SetBoolean sets a Boolean column.
func (f Feature) SetBoolean(column string, truth bool) {
	var number int64
	if truth {
		number = 1
	}
	f.SetInteger(column, number)
}
