// Package gpkg writes all layers to one GeoPackage 1.3, with Z, M and a spatial index. The same rows give the same
// bytes.
package gpkg

import (
	"database/sql/driver"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
	"github.com/chainage/chainage/writers/internal/fileset"
)

// Writer writes chainage.gpkg. Lines carry the station as M.
type Writer struct {
	// Styles stores a default QGIS style for each layer, in the table layer_styles.
	Styles bool
}

var _ pipeline.Writer = Writer{}

// Open starts the files.
func (w Writer) Open(target pipeline.Target) (pipeline.Sink, error) {
	name := func(*feature.Layer) string { return "chainage.gpkg" }
	create := func(path string, layers []*feature.Layer, crs *feature.CRS) (fileset.File, error) {
		shape := target.Shape
		shape.SplitAntimeridian = shape.SplitAntimeridian && crs.Geographic
		return w.create(path, layers, crs, shape)
	}
	return fileset.Open(target, fileset.Format{Name: name, Create: create})
}

type geoPackage struct {
	db      *database
	backlog *backlog
	srsID   int32
	shape   pipeline.Shape
	tables  []*table
}

// A table is a layer and what has been written to it.
type table struct {
	*feature.Layer
	insert       *inserter
	rows         int64
	bounds       encode.Box
	has2D, has3D bool
	index        []entry
}

func (w Writer) create(
	path string, layers []*feature.Layer, crs *feature.CRS, shape pipeline.Shape,
) (fileset.File, error) {
	db, err := openDatabase(path)
	if err != nil {
		return nil, err
	}
	g := &geoPackage{db: db, backlog: newBacklog(), srsID: srsID(crs), shape: shape}
	g.createCore(crs)
	for _, layer := range layers {
		g.createTable(layer)
		insert := db.inserter(layer.Name, "NULL,", 1+len(layer.Columns))
		g.tables = append(g.tables, &table{Layer: layer, insert: insert, bounds: encode.NoBox()})
	}
	if w.Styles {
		g.storeStyles(layers)
	}
	if db.err != nil {
		return nil, db.close()
	}
	return g, nil
}

func (g *geoPackage) tableOf(layer *feature.Layer) (t *table) {
	for _, t = range g.tables {
		if t.Layer == layer {
			break
		}
	}
	return t
}

func (g *geoPackage) Encode(rows *feature.Table) func() error {
	t := g.tableOf(rows.Layer)
	encoded := g.encodeRows(rows.Features, t.Columns)
	insert := func() error {
		t.add(encoded)
		return g.db.err
	}
	return func() error { return g.backlog.add(step{run: insert, bytes: encoded.bytes}) }
}

// encodedRows are rows that are ready for their table.
type encodedRows struct {
	values       []driver.Value // for each row: its geometry, then its columns
	boxes        []encode.Box
	has2D, has3D bool
	bytes        int // in memory, roughly
}

func (g *geoPackage) encodeRows(rows []feature.Feature, columns []feature.Column) encodedRows {
	const headerBytes, valueBytes = 40, 32
	size := 0
	for _, f := range rows {
		size += headerBytes + encode.WKBSize(f.Geometry)
	}
	width := 1 + len(columns)
	blobs := make([]byte, 0, size)
	values := make([]driver.Value, 0, len(rows)*width)
	boxes := make([]encode.Box, len(rows))
	var has2D, has3D bool
	for row, f := range rows {
		if f.Geometry == nil {
			boxes[row] = encode.NoBox()
			values = append(values, nil)
		} else {
			hasZ := encode.HasZ(f.Geometry)
			has2D = has2D || !hasZ
			has3D = has3D || hasZ
			boxes[row] = encode.Bounds(f.Geometry)
			start := len(blobs)
			blobs = encode.GeoPackage(blobs, g.asDeclared(f.Geometry), boxes[row], g.srsID)
			values = append(values, blobs[start:])
		}
		for i, value := range f.Values {
			sameAsAbove := row > 0 && value == rows[row-1].Values[i]
			if sameAsAbove { // share it, which spares an allocation
				values = append(values, values[len(values)-width])
			} else {
				values = append(values, sqlValue(columns[i].Type, value))
			}
		}
	}
	size += valueBytes * len(values)
	return encodedRows{values: values, boxes: boxes, has2D: has2D, has3D: has3D, bytes: size}
}

// asDeclared makes every line a multi-line if any may be cut, since a table has one type.
func (g *geoPackage) asDeclared(geometry geom.T) geom.T {
	line, isLine := geometry.(*geom.LineString)
	if !isLine || !g.shape.SplitAntimeridian {
		return geometry
	}
	return geom.NewMultiLineStringFlat(line.Layout(), line.FlatCoords(), []int{len(line.FlatCoords())})
}

func (t *table) add(rows encodedRows) {
	t.has2D = t.has2D || rows.has2D
	t.has3D = t.has3D || rows.has3D
	for _, box := range rows.boxes {
		t.rows++
		if !box.Empty() {
			t.bounds = t.bounds.Union(box)
			t.index = append(t.index, entryOf(t.rows, box))
		}
	}
	t.insert.add(rows.values...)
}

func sqlValue(kind feature.Type, v feature.Value) driver.Value {
	switch {
	case !v.Valid():
		return nil
	case kind == feature.Real:
		return v.Real()
	case kind == feature.Integer || kind == feature.Boolean:
		return v.Integer()
	}
	return encode.WithoutNUL(v.Text())
}

func (g *geoPackage) Close() error {
	g.backlog.drain()
	for _, t := range g.tables {
		t.insert.flush()
		g.register(t)
		g.fillIndex(t)
	}
	g.db.exec("PRAGMA writable_schema = ON")
	for _, t := range g.tables {
		g.declareIndex(t.Name)
	}
	g.db.exec("COMMIT")
	return g.db.close()
}

func (g *geoPackage) Abort() {
	g.backlog.drain()
	g.db.close()
}
