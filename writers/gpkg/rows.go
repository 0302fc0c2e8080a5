package gpkg

import (
	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/gpkg/internal/bulk"
	"github.com/chainage/chainage/writers/internal/encode"
)

// encodedRows are rows that are ready for their table.
type encodedRows struct {
	records      []byte
	rows         []encodedRow
	has2D, has3D bool
}

type encodedRow struct {
	end int // of its record
	box encode.Box
}

func (g *geoPackage) encodeRows(rows []feature.Feature, columns []feature.Column) encodedRows {
	encoded := encodedRows{records: make([]byte, 0, roomFor(rows)), rows: make([]encodedRow, len(rows))}
	var record bulk.Record
	for i, f := range rows {
		box := encode.NoBox()
		record.Null() // the fid
		if f.Geometry == nil {
			record.Null()
		} else {
			hasZ := encode.HasZ(f.Geometry)
			encoded.has2D = encoded.has2D || !hasZ
			encoded.has3D = encoded.has3D || hasZ
			box = encode.Bounds(f.Geometry)
			geometry := g.asDeclared(f.Geometry)
			record.Blob(func(out []byte) []byte { return encode.GeoPackage(out, geometry, box, g.srsID) })
		}
		for column, value := range f.Values {
			addValue(&record, columns[column].Type, value)
		}
		encoded.records = record.MoveTo(encoded.records)
		encoded.rows[i] = encodedRow{end: len(encoded.records), box: box}
	}
	return encoded
}

// roomFor returns about how many bytes the records of some rows take.
func roomFor(rows []feature.Feature) (bytes int) {
	const rowBytes, valueBytes = 56, 8 // beyond the WKB, and beyond the text
	for _, f := range rows {
		bytes += rowBytes + encode.WKBSize(f.Geometry)
		for _, value := range f.Values {
			bytes += valueBytes + len(value.Text())
		}
	}
	return bytes
}

// asDeclared makes every line a multi-line if any may be cut, since a table has one type.
func (g *geoPackage) asDeclared(geometry geom.T) geom.T {
	line, isLine := geometry.(*geom.LineString)
	if !isLine || !g.shape.SplitAntimeridian {
		return geometry
	}
	return geom.NewMultiLineStringFlat(line.Layout(), line.FlatCoords(), []int{len(line.FlatCoords())})
}

func addValue(record *bulk.Record, kind feature.Type, v feature.Value) {
	switch {
	case !v.Valid():
		record.Null()
	case kind == feature.Real:
		record.Real(v.Real())
	case kind == feature.Integer || kind == feature.Boolean:
		record.Integer(v.Integer())
	default:
		record.Text(encode.WithoutNUL(v.Text()))
	}
}
