// Package geojson writes each layer as a GeoJSON feature collection (RFC 7946), or as one feature a line.
package geojson

import (
	"fmt"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
	"github.com/chainage/chainage/writers/internal/fileset"
)

// Writer writes <layer>.geojson. GeoJSON has no M, so lines lose their stations.
type Writer struct {
	// Sequence writes <layer>.geojsonl instead, with one feature on each line.
	Sequence bool
	// Precision is the number of decimals of coordinates, from 0 to 15. Nil means 9 for degrees and 4 for lengths.
	Precision *int
}

var _ pipeline.Writer = Writer{}

// The decimals of coordinates, unless a precision is given.
const (
	lengthDecimals = 4
	degreeDecimals = 9
)

// Open starts the files.
func (w Writer) Open(target pipeline.Target) (pipeline.Sink, error) {
	if p := w.Precision; p != nil && (*p < 0 || *p > encode.MaxDecimals) {
		return nil, fmt.Errorf("a precision of %d is not between 0 and %d", *p, encode.MaxDecimals)
	}
	extension := ".geojson"
	if w.Sequence {
		extension = ".geojsonl"
	}
	return fileset.Open(target, fileset.Format{Name: fileset.Suffix(extension), Create: w.create})
}

func (w Writer) create(path string, layers []*feature.Layer, crs *feature.CRS) (fileset.File, error) {
	e := &encoder{columns: layers[0].Columns, plan: lengthDecimals, height: lengthDecimals}
	if w.Precision != nil {
		e.plan, e.height = *w.Precision, *w.Precision
	} else if crs.Geographic {
		e.plan = degreeDecimals
	}
	for _, column := range e.columns {
		e.keys = append(e.keys, `"`+column.Name+`":`)
	}
	if w.Sequence {
		return fileset.Text{AppendRow: e.featureLine}.Create(path)
	}
	header := fmt.Sprintf(`{"type":"FeatureCollection","name":%q,%s"features":[`+"\n", layers[0].Name, crsMember(crs))
	return fileset.Text{Header: header, Between: ",\n", Footer: "\n]}\n", AppendRow: e.feature}.Create(path)
}

// crsMember returns the member by which GeoJSON named a CRS before RFC 7946, if one is needed.
func crsMember(crs *feature.CRS) string {
	const wgs84 = 4326
	name := crs.WKT
	switch {
	case crs.Local(): // which GDAL would otherwise take for longitude and latitude
		name = `LOCAL_CS["Local coordinates",UNIT["metre",1],AXIS["X",EAST],AXIS["Y",NORTH]]`
	case crs.EPSG == wgs84:
		return ""
	case crs.EPSG != 0:
		name = fmt.Sprint("urn:ogc:def:crs:EPSG::", crs.EPSG)
	}
	return `"crs":{"type":"name","properties":{"name":` + string(encode.JSONString(nil, name)) + `}},`
}

type encoder struct {
	columns      []feature.Column
	keys         []string
	plan, height int // decimals
}

func (e *encoder) featureLine(out []byte, f feature.Feature) []byte {
	out = e.feature(out, f)
	return append(out, '\n')
}

func (e *encoder) feature(out []byte, f feature.Feature) []byte {
	out = append(out, `{"type":"Feature","properties":{`...)
	for i, value := range f.Values {
		out = append(out, e.keys[i]...)
		switch {
		case !value.Valid():
			out = append(out, "null"...)
		case e.columns[i].Type == feature.Text:
			out = encode.JSONString(out, value.Text())
		case e.columns[i].Type == feature.JSON:
			out = append(out, value.Text()...)
		default:
			out = encode.Scalar(out, e.columns[i].Type, value)
		}
		out = append(out, ',')
	}
	out = out[:len(out)-1] // without the last comma
	out = append(out, `},"geometry":`...)
	switch g := f.Geometry.(type) {
	case nil:
		return append(out, "null}"...)
	case *geom.Point:
		out = append(out, `{"type":"Point","coordinates":`...)
		out = e.positions(out, g)
		return append(out, "}}"...)
	case *geom.MultiLineString:
		out = append(out, `{"type":"MultiLineString","coordinates":[[`...)
		for i := range g.NumLineStrings() {
			if i > 0 {
				out = append(out, "],["...)
			}
			out = e.positions(out, g.LineString(i))
		}
		return append(out, "]]}}"...)
	}
	out = append(out, `{"type":"LineString","coordinates":[`...)
	out = e.positions(out, f.Geometry)
	return append(out, "]}}"...)
}

func (e *encoder) positions(out []byte, g geom.T) []byte {
	flat := g.FlatCoords()
	stride := g.Stride()
	hasZ := encode.HasZ(g)
	for i := 0; i < len(flat); i += stride {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(out, '[')
		out = encode.Fixed(out, flat[i], e.plan)
		out = append(out, ',')
		out = encode.Fixed(out, flat[i+1], e.plan)
		if hasZ {
			out = append(out, ',')
			out = encode.Fixed(out, flat[i+2], e.height)
		}
		out = append(out, ']')
	}
	return out
}
