// Package gpkg writes all layers to one GeoPackage 1.3, with Z, M and a spatial index. The same rows give the same
// bytes.
package gpkg

import (
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/gpkg/internal/bulk"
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

// A geoPackage is written in three steps: SQLite makes the empty tables, the package bulk fills them, and SQLite
// records what they hold.
type geoPackage struct {
	path   string
	srsID  int32
	shape  pipeline.Shape
	tables []*table

	file  *bulk.File
	roots map[string]uint32 // the page at which each table begins
}

// A table is a layer and what has been written to it.
type table struct {
	*feature.Layer
	content      *bulk.Table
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
	g := &geoPackage{path: path, srsID: srsID(crs), shape: shape}
	g.createCore(db, crs)
	for _, layer := range layers {
		g.createTable(db, layer)
		createIndex(db, layer.Name)
	}
	if w.Styles {
		storeStyles(db, layers)
	}
	g.roots = db.rootPages()
	if err := db.commit(); err != nil {
		return nil, err
	}
	g.file, err = bulk.Open(path)
	if err != nil {
		return nil, err
	}
	for _, layer := range layers {
		g.tables = append(g.tables, &table{Layer: layer, content: g.fill(layer.Name), bounds: encode.NoBox()})
	}
	return g, nil
}

// fill opens one of the empty tables.
func (g *geoPackage) fill(name string) *bulk.Table { return g.file.Table(g.roots[name]) }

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
	return func() error {
		t.add(encoded)
		return g.file.Err()
	}
}

func (t *table) add(encoded encodedRows) {
	t.has2D = t.has2D || encoded.has2D
	t.has3D = t.has3D || encoded.has3D
	start := 0
	for _, row := range encoded.rows {
		t.rows++
		t.content.Add(t.rows, encoded.records[start:row.end])
		start = row.end
		if !row.box.Empty() {
			t.bounds = t.bounds.Union(row.box)
			t.index = append(t.index, entryOf(t.rows, row.box))
		}
	}
}

func (g *geoPackage) Close() error {
	for _, t := range g.tables {
		t.content.Finish()
		g.fillIndex(t)
	}
	if err := g.file.Close(); err != nil {
		return err
	}
	db, err := openDatabase(g.path)
	if err != nil {
		return err
	}
	for _, t := range g.tables {
		g.register(db, t)
	}
	db.exec("PRAGMA writable_schema = ON")
	for _, t := range g.tables {
		declareIndex(db, t.Name)
	}
	return db.commit()
}

func (g *geoPackage) Abort() { g.file.Abort() }
