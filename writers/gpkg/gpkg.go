// Package gpkg writes all layers to one GeoPackage 1.3, with Z, M and a spatial index. The same rows give the same bytes.
package gpkg

import (
	"database/sql/driver"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
	"github.com/chainage/chainage/writers/internal/fileset"
)

// Writer writes chainage.gpkg. Lines carry the station as M.
type Writer struct{}

var _ pipeline.Writer = Writer{}

// Open starts the files.
func (Writer) Open(target pipeline.Target) (pipeline.Sink, error) {
	return fileset.Open(target, fileset.Format{Name: func(*feature.Layer) string { return "chainage.gpkg" }, Create: create})
}

type geoPackage struct {
	db     *database
	srsID  int32
	tables []*table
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

func create(path string, layers []*feature.Layer, crs *feature.CRS) (fileset.File, error) {
	db, err := openDatabase(path)
	if err != nil {
		return nil, err
	}
	g := &geoPackage{db: db, srsID: srsID(crs)}
	g.createCore(crs)
	for _, layer := range layers {
		g.createTable(layer)
		g.tables = append(g.tables, &table{Layer: layer, insert: db.inserter(layer.Name, "NULL,", 1+len(layer.Columns)), bounds: encode.NoBox()})
	}
	if db.err != nil {
		return nil, db.close()
	}
	return g, nil
}

func (g *geoPackage) Encode(rows *feature.Table) func() error {
	var t *table
	for _, t = range g.tables {
		if t.Layer == rows.Layer {
			break
		}
	}
	const headerBytes = 40
	size := 0
	for _, f := range rows.Features {
		size += headerBytes + encode.WKBSize(f.Geometry)
	}
	blobs, values := make([]byte, 0, size), make([]driver.Value, 0, len(rows.Features)*(1+len(t.Columns)))
	boxes := make([]encode.Box, len(rows.Features))
	var has2D, has3D bool
	for row, f := range rows.Features {
		if boxes[row] = encode.NoBox(); f.Geometry == nil {
			values = append(values, nil)
		} else {
			start, hasZ := len(blobs), encode.HasZ(f.Geometry)
			boxes[row], has2D, has3D = encode.Bounds(f.Geometry), has2D || !hasZ, has3D || hasZ
			blobs = encode.GeoPackage(blobs, f.Geometry, boxes[row], g.srsID)
			values = append(values, blobs[start:])
		}
		for i, value := range f.Values {
			if row > 0 && value == rows.Features[row-1].Values[i] { // share it, which spares an allocation
				values = append(values, values[len(values)-1-len(t.Columns)])
			} else {
				values = append(values, sqlValue(t.Columns[i].Type, value))
			}
		}
	}
	return func() error {
		t.has2D, t.has3D = t.has2D || has2D, t.has3D || has3D
		for _, box := range boxes {
			if t.rows++; !box.Empty() {
				t.bounds, t.index = t.bounds.Union(box), append(t.index, entryOf(t.rows, box))
			}
		}
		t.insert.add(values...)
		return g.db.err
	}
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
	for _, t := range g.tables {
		t.insert.finish()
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

func (g *geoPackage) Abort() { g.db.close() }
