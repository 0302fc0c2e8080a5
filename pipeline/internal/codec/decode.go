package codec

import (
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

// Decode reads what [Append] wrote. Each table gets the first of the layers that has its name.
func Decode(data []byte, layers []*feature.Layer) (note []byte, tables []*feature.Table, err error) {
	d := &decoder{data: data}
	note = d.text()
	var heads []tableHead
	if json.Unmarshal(d.text(), &heads) != nil {
		return nil, nil, ErrDamaged
	}
	for _, head := range heads {
		i := slices.IndexFunc(layers, func(layer *feature.Layer) bool { return layer.Name == head.Layer })
		if i < 0 {
			return nil, nil, ErrDamaged
		}
		table := &feature.Table{Layer: layers[i], CRS: head.CRS}
		for len(table.Features) < head.Features && !d.damaged {
			d.feature(table)
		}
		tables = append(tables, table)
	}
	if d.damaged || len(d.data) > 0 {
		return nil, nil, ErrDamaged
	}
	return note, tables, nil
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
	bytes := d.take(realBytes)
	if bytes == nil {
		return 0
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(bytes))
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

func (d *decoder) feature(table *feature.Table) {
	row := table.Add(d.geometry(table.Layer.Lines))
	for _, column := range table.Layer.Columns {
		if d.number() == uint64(null) {
			continue
		}
		switch column.Type {
		case feature.Real:
			row.SetReal(column.Name, d.real())
		case feature.Integer, feature.Boolean:
			row.SetInteger(column.Name, int64(d.number()))
		default:
			row.SetText(column.Name, string(d.text()))
		}
	}
}
