// Package postgis writes each layer in the binary format of PostgreSQL's COPY, with the geometry last and as EWKB.
//
// It is the writer of a job whose Output is a postgresql:// address.
package postgis

import (
	"encoding/binary"
	"math"
	"strings"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
	"github.com/chainage/chainage/writers/internal/fileset"
	"github.com/chainage/chainage/writers/internal/styles"
)

// Writer writes <layer>.pgcopy. Lines carry the station as M.
type Writer struct {
	// Styles has the database store a QGIS style for each table, in public.layer_styles.
	Styles bool
}

var _ pipeline.Writer = Writer{}

const (
	signatureAndFlags = "PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00"
	trailer           = "\xff\xff"
	null              = math.MaxUint32 // in the place of a size
	sizeBytes         = 4
	jsonbVersion      = 1
)

// Open starts the files. A style goes in the header's extension, which COPY passes over.
func (w Writer) Open(target pipeline.Target) (pipeline.Sink, error) {
	create := func(path string, layers []*feature.Layer, crs *feature.CRS) (fileset.File, error) {
		style := ""
		if w.Styles && !target.Sparse {
			style = styles.Of(layers[0])
		}
		header := binary.BigEndian.AppendUint32([]byte(signatureAndFlags), uint32(len(style)))
		e := encoder{columns: layers[0].Columns, srid: crs.EPSG}
		return fileset.Text{Header: string(header) + style, Footer: trailer, AppendRow: e.row}.Create(path)
	}
	return fileset.Open(target, fileset.Format{Name: fileset.Suffix(".pgcopy"), Create: create})
}

type encoder struct {
	columns []feature.Column
	srid    int
}

func (e encoder) row(out []byte, f feature.Feature) []byte {
	out = binary.BigEndian.AppendUint16(out, uint16(len(f.Values)+1))
	for i, value := range f.Values {
		out = binary.BigEndian.AppendUint32(out, null)
		if value.Valid() {
			start := len(out)
			out = sized(appendValue(out, e.columns[i].Type, value), start)
		}
	}
	out = binary.BigEndian.AppendUint32(out, null)
	if f.Geometry == nil {
		return out
	}
	start := len(out)
	return sized(encode.EWKB(out, f.Geometry, e.srid), start)
}

// sized writes the size of the last field before its start.
func sized(out []byte, start int) []byte {
	binary.BigEndian.PutUint32(out[start-sizeBytes:], uint32(len(out)-start))
	return out
}

// nulInJSON replaces the escape that jsonb refuses, and leaves a backslash that is itself escaped.
var nulInJSON = strings.NewReplacer(`\\`, `\\`, `\u0000`, `\ufffd`)

func appendValue(out []byte, kind feature.Type, v feature.Value) []byte {
	switch kind {
	case feature.Real:
		return binary.BigEndian.AppendUint64(out, math.Float64bits(v.Real()))
	case feature.Integer:
		return binary.BigEndian.AppendUint64(out, uint64(v.Integer()))
	case feature.Boolean:
		return append(out, byte(v.Integer()))
	}
	text := strings.ToValidUTF8(encode.WithoutNUL(v.Text()), "\uFFFD")
	if kind == feature.JSON {
		out = append(out, jsonbVersion)
		text = nulInJSON.Replace(text)
	}
	return append(out, text...)
}
