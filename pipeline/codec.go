package pipeline

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
)

// The binary form of a Result, for the cache and for parking, is its resultHead as a counted JSON text, and then every
// feature of every table. It is only ever read by the build that wrote it.
type resultHead struct {
	Report FileReport
	Tables []tableHead
}

type tableHead struct {
	Layer    string
	CRS      *feature.CRS
	Features int
}

func appendText(out []byte, text string) []byte {
	return append(binary.AppendUvarint(out, uint64(len(text))), text...)
}

func appendReal(out []byte, number float64) []byte {
	return binary.LittleEndian.AppendUint64(out, math.Float64bits(number))
}

func (r *Result) appendTo(out []byte) []byte {
	head := resultHead{Report: r.Report}
	for _, table := range r.Tables {
		head.Tables = append(head.Tables, tableHead{table.Layer.Name, table.CRS, len(table.Features)})
	}
	text, _ := json.Marshal(head) // on failure the text is empty, which decoding refuses
	out = appendText(out, string(text))
	for _, table := range r.Tables {
		for _, f := range table.Features {
			out = appendFeature(out, table.Layer, f)
		}
	}
	return out
}

func appendFeature(out []byte, layer *feature.Layer, f feature.Feature) []byte {
	if f.Geometry == nil {
		out = append(out, byte(geom.NoLayout))
	} else {
		out = binary.AppendUvarint(append(out, byte(f.Geometry.Layout())), uint64(len(f.Geometry.FlatCoords())))
		for _, ordinate := range f.Geometry.FlatCoords() {
			out = appendReal(out, ordinate)
		}
	}
	for i, value := range f.Values {
		if !value.Valid() {
			out = append(out, 0)
			continue
		}
		switch out = append(out, 1); layer.Columns[i].Type {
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

var errDamaged = errors.New("a stored result is damaged")

// A decoder reads zeros once the data has run out, and remembers that it did.
type decoder struct {
	data    []byte
	damaged bool
}

func (d *decoder) take(n uint64) []byte {
	if n > uint64(len(d.data)) {
		d.damaged, d.data = true, nil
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

func (d *decoder) real() float64 {
	if bytes := d.take(8); bytes != nil {
		return math.Float64frombits(binary.LittleEndian.Uint64(bytes))
	}
	return 0
}

func (d *decoder) geometry(lines bool) geom.T {
	layout := geom.Layout(d.number())
	if layout == geom.NoLayout {
		return nil
	}
	flat := make([]float64, min(d.number(), uint64(len(d.data))/8))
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
		switch {
		case d.number() == 0:
		case column.Type == feature.Real:
			row.SetReal(column.Name, d.real())
		case column.Type == feature.Integer || column.Type == feature.Boolean:
			row.SetInteger(column.Name, int64(d.number()))
		default:
			row.SetText(column.Name, string(d.take(d.number())))
		}
	}
}

func decodeResult(data []byte) (*Result, error) {
	d := &decoder{data: data}
	var head resultHead
	if json.Unmarshal(d.take(d.number()), &head) != nil {
		return nil, errDamaged
	}
	result := &Result{Report: head.Report}
	for _, t := range head.Tables {
		table := &feature.Table{Layer: feature.Named(t.Layer), CRS: t.CRS}
		if table.Layer == nil {
			return nil, errDamaged
		}
		for i := 0; i < t.Features && !d.damaged; i++ {
			d.feature(table)
		}
		result.Tables = append(result.Tables, table)
	}
	if d.damaged || len(d.data) > 0 {
		return nil, errDamaged
	}
	return result, nil
}
