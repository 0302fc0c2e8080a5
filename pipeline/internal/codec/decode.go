package codec

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
)

// ErrDamaged says that some data is not what [Append] wrote.
var ErrDamaged = errors.New("a stored result is damaged")

// Decode reads what [Append] wrote. Each table gets the first of the layers that has its name, and loses the
// values of columns that this one lacks.
func Decode(data []byte, layers []*feature.Layer) (note []byte, tables []*feature.Table, err error) {
	d := &decoder{data: data}
	note, heads, err := d.heads()
	if err != nil {
		return nil, nil, ErrDamaged
	}
	for _, head := range heads {
		i := slices.IndexFunc(layers, func(layer *feature.Layer) bool { return layer.Name == head.Layer })
		if i < 0 {
			return nil, nil, ErrDamaged
		}
		table := &feature.Table{Layer: layers[i], CRS: head.CRS}
		stored := head.columnsFor(table.Layer)
		for len(table.Features) < head.Features && !d.damaged {
			d.feature(table, stored)
		}
		tables = append(tables, table)
	}
	if d.damaged || len(d.data) > 0 {
		return nil, nil, ErrDamaged
	}
	return note, tables, nil
}

// heads reads what comes before the features. A cache of version 1 has it in one text, where the note is a report.
func (d *decoder) heads() (note []byte, heads []tableHead, err error) {
	note = d.text()
	if !bytes.HasPrefix(note, []byte(`{"Report":`)) {
		err = json.Unmarshal(d.text(), &heads)
		return note, heads, err
	}
	var first struct {
		Report json.RawMessage
		Tables []tableHead
	}
	err = json.Unmarshal(note, &first)
	return first.Report, first.Tables, err
}

// columnsFor returns the stored columns. Those that a layer does not have are left without a name.
func (h tableHead) columnsFor(layer *feature.Layer) []column {
	stored := h.Columns
	if stored == nil {
		stored = columnsOf(cmp.Or(feature.Named(h.Layer), layer))
	}
	known := columnsOf(layer)
	for i, c := range stored {
		if !slices.Contains(known, c) {
			stored[i].Name = ""
		}
	}
	return stored
}

// A decoder reads zeros once the data has run out, and remembers that it did.
type decoder struct {
	data    []byte
	damaged bool
}

const realBytes = 8

func (d *decoder) take(n uint64) []byte {
	if n > uint64(len(d.data)) {
		d.damaged = true
		d.data = nil
		return nil
	}
	taken := d.data[:n]
	d.data = d.data[n:]
	return taken
}

func (d *decoder) number() uint64 {
	number, size := binary.Uvarint(d.data)
	if size <= 0 {
		d.damaged = true
		return 0
	}
	d.data = d.data[size:]
	return number
}

func (d *decoder) text() []byte { return d.take(d.number()) }

func (d *decoder) real() float64 {
	bits := d.take(realBytes)
	if bits == nil {
		return 0
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(bits))
}

func (d *decoder) geometry(lines bool) geom.T {
	layout := geom.Layout(d.number())
	if layout == geom.NoLayout {
		return nil
	}
	count := d.number()
	flat := make([]float64, min(count, uint64(len(d.data))/realBytes))
	for i := range flat {
		flat[i] = d.real()
	}
	if lines {
		return geom.NewLineStringFlat(layout, flat)
	}
	return geom.NewPointFlat(layout, flat)
}

func (d *decoder) feature(table *feature.Table, stored []column) {
	row := table.Add(d.geometry(table.Layer.Lines))
	for _, c := range stored {
		switch {
		case d.number() == uint64(null):
		case c.Name == "":
			d.skip(c.Type)
		case c.Type == feature.Real:
			row.SetReal(c.Name, d.real())
		case c.Type == feature.Integer || c.Type == feature.Boolean:
			row.SetInteger(c.Name, int64(d.number()))
		default:
			row.SetText(c.Name, string(d.text()))
		}
	}
}

func (d *decoder) skip(kind feature.Type) {
	switch kind {
	case feature.Real:
		d.real()
	case feature.Integer, feature.Boolean:
		d.number()
	default:
		d.text()
	}
}
