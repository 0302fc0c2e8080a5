// Package codec gives tables a binary form, for the cache and for parking. That is a note and the heads of the tables
// as counted texts, and then every feature of every table. Later releases read it, for a source's last good rows.
package codec

import (
	"encoding/binary"
	"encoding/json"
	"math"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
)

type tableHead struct {
	Layer    string
	CRS      *feature.CRS
	Features int
	// Columns is missing from a cache of version 1, whose layers are those of the package feature.
	Columns []column `json:",omitempty"`
}

type column struct {
	Name string
	Type feature.Type
}

func columnsOf(layer *feature.Layer) []column {
	columns := make([]column, len(layer.Columns))
	for i, c := range layer.Columns {
		columns[i] = column{Name: c.Name, Type: c.Type}
	}
	return columns
}

// The mark before each value.
const (
	null byte = iota
	present
)

// Append appends a note of the caller's, and the tables.
func Append(out, note []byte, tables []*feature.Table) []byte {
	heads := make([]tableHead, len(tables))
	for i, table := range tables {
		heads[i] = tableHead{Layer: table.Layer.Name, CRS: table.CRS, Features: len(table.Features)}
		heads[i].Columns = columnsOf(table.Layer)
	}
	text, _ := json.Marshal(heads) // on failure the text is empty, which decoding refuses
	out = appendText(out, string(note))
	out = appendText(out, string(text))
	for _, table := range tables {
		for _, f := range table.Features {
			out = appendGeometry(out, f.Geometry)
			out = appendValues(out, table.Layer, f.Values)
		}
	}
	return out
}

func appendText(out []byte, text string) []byte {
	out = binary.AppendUvarint(out, uint64(len(text)))
	return append(out, text...)
}

func appendReal(out []byte, number float64) []byte {
	return binary.LittleEndian.AppendUint64(out, math.Float64bits(number))
}

func appendGeometry(out []byte, geometry geom.T) []byte {
	if geometry == nil {
		return append(out, byte(geom.NoLayout))
	}
	flat := geometry.FlatCoords()
	out = append(out, byte(geometry.Layout()))
	out = binary.AppendUvarint(out, uint64(len(flat)))
	for _, ordinate := range flat {
		out = appendReal(out, ordinate)
	}
	return out
}

func appendValues(out []byte, layer *feature.Layer, values []feature.Value) []byte {
	for i, value := range values {
		if !value.Valid() {
			out = append(out, null)
			continue
		}
		out = append(out, present)
		switch layer.Columns[i].Type {
		case feature.Real:
			out = appendReal(out, value.Real())
		case feature.Integer, feature.Boolean:
			out = binary.AppendUvarint(out, uint64(value.Integer()))
		default:
			out = appendText(out, value.Text())
		}
	}
	return out
}

// Size estimates the bytes that tables take in memory.
func Size(tables []*feature.Table) int {
	const perValue, perFeature, perOrdinate = 24, 200, 8
	size := 0
	for _, table := range tables {
		size += len(table.Features) * (perFeature + perValue*len(table.Layer.Columns))
		for _, f := range table.Features {
			if f.Geometry != nil {
				size += perOrdinate * len(f.Geometry.FlatCoords())
			}
		}
	}
	return size
}
