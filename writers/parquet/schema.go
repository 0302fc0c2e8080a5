package parquet

import (
	"encoding/json"
	"errors"
	"sync"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/schema"
	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
)

const (
	geometryColumn = "geometry"
	boundsColumn   = "bbox"
	noFieldID      = -1
	noFixedLength  = -1
)

var edges = [4]string{"xmin", "ymin", "xmax", "ymax"}

// standardSchemas holds the schema of each standard layer that has been written. Making one takes longer than writing
// a few rows does.
var standardSchemas sync.Map

// schemaOf returns a layer's schema, which must not be modified.
func schemaOf(layer *feature.Layer) (*schema.Schema, error) {
	if known, ok := standardSchemas.Load(layer); ok {
		return known.(*schema.Schema), nil
	}
	root, err := rootOf(layer)
	if err != nil {
		return nil, err
	}
	made := schema.NewSchema(root)
	if layer == feature.Named(layer.Name) {
		standardSchemas.Store(layer, made)
	}
	return made, nil
}

// rootOf returns the layer's columns, then the geometry, then its bounds. All are optional.
func rootOf(layer *feature.Layer) (*schema.GroupNode, error) {
	optional := parquet.Repetitions.Optional
	var fields, bounds schema.FieldList
	var failure error
	for _, column := range layer.Columns {
		field, err := fieldOf(column)
		fields = append(fields, field)
		failure = errors.Join(failure, err)
	}
	for _, edge := range edges {
		bounds = append(bounds, schema.NewFloat64Node(edge, parquet.Repetitions.Required, noFieldID))
	}
	box, err := schema.NewGroupNode(boundsColumn, optional, bounds, noFieldID)
	err = errors.Join(failure, err)
	if err != nil {
		return nil, err
	}
	fields = append(fields, schema.NewByteArrayNode(geometryColumn, optional, noFieldID), box)
	// Arrow's default root is repeated, which some readers refuse.
	return schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, noFieldID)
}

func fieldOf(column feature.Column) (schema.Node, error) {
	optional := parquet.Repetitions.Optional
	switch column.Type {
	case feature.Integer:
		return schema.NewInt64Node(column.Name, optional, noFieldID), nil
	case feature.Real:
		return schema.NewFloat64Node(column.Name, optional, noFieldID), nil
	case feature.Boolean:
		return schema.NewBooleanNode(column.Name, optional, noFieldID), nil
	}
	logical := schema.StringLogicalType{} // JSON too is a plain string, which every reader takes
	physical := parquet.Types.ByteArray
	return schema.NewPrimitiveNodeLogical(column.Name, optional, logical, physical, noFixedLength, noFieldID)
}

// typeNames are GeoParquet's, by the numbers that typeOf returns.
var typeNames = [...]string{
	"Point", "Point Z", "LineString", "LineString Z", "MultiLineString", "MultiLineString Z",
}

func typeOf(g geom.T) (number int) {
	switch g.(type) {
	case *geom.LineString:
		number = 2
	case *geom.MultiLineString:
		number = 4
	}
	if encode.HasZ(g) {
		number++
	}
	return number
}

// A summary is what the file's metadata says of its geometries.
type summary struct {
	bounds encode.Box
	types  uint8 // a bit for each of typeNames
}

func (s summary) union(t summary) summary {
	return summary{bounds: s.bounds.Union(t.bounds), types: s.types | t.types}
}

func (s summary) metadata(crs *feature.CRS) string {
	type column struct {
		Encoding string   `json:"encoding"`
		Types    []string `json:"geometry_types"`
		// CRS is null for local coordinates. To leave it out would mean longitude and latitude.
		CRS      json.RawMessage                `json:"crs"`
		Bounds   []float64                      `json:"bbox,omitempty"`
		Covering map[string]map[string][]string `json:"covering"`
	}
	c := column{Encoding: "WKB", Types: []string{}, Covering: map[string]map[string][]string{"bbox": {}}}
	for _, edge := range edges {
		c.Covering["bbox"][edge] = []string{boundsColumn, edge}
	}
	for number, name := range typeNames {
		if s.types&(1<<number) != 0 {
			c.Types = append(c.Types, name)
		}
	}
	if !crs.Local() {
		c.CRS = json.RawMessage(crs.PROJJSON)
	}
	if b := s.bounds; !b.Empty() {
		c.Bounds = []float64{b.MinX, b.MinY, b.MaxX, b.MaxY}
	}
	type geo struct {
		Version string            `json:"version"`
		Primary string            `json:"primary_column"`
		Columns map[string]column `json:"columns"`
	}
	whole := geo{Version: "1.1.0", Primary: geometryColumn, Columns: map[string]column{geometryColumn: c}}
	text, _ := json.Marshal(whole) // its numbers are finite
	return string(text)
}
