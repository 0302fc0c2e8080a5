// Package wkb writes each layer as CSV whose last column is the geometry as hexadecimal ISO WKB, ready for PostgreSQL's
// COPY. It also gives single geometries as WKB and as GeoPackage blobs.
package wkb

import (
	"encoding/hex"
	"strings"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
	"github.com/chainage/chainage/writers/internal/fileset"
)

// Writer writes <layer>.wkb.csv, in UTF-8 with a header line. A null is an empty field. Lines carry the station as M.
type Writer struct {
	// RawText writes text as it is, for a database. Otherwise text that a spreadsheet would take for a formula gets an
	// apostrophe before it.
	RawText bool
}

var _ pipeline.Writer = Writer{}

// Open starts the files.
func (w Writer) Open(target pipeline.Target) (pipeline.Sink, error) {
	return fileset.Open(target, fileset.Format{Name: fileset.Suffix(".wkb.csv"), Create: w.create})
}

func (w Writer) create(path string, layers []*feature.Layer, _ *feature.CRS) (fileset.File, error) {
	columns := layers[0].Columns
	header := ""
	for _, column := range columns {
		header += column.Name + ","
	}
	appendRow := func(out []byte, f feature.Feature) []byte {
		for i, value := range f.Values {
			kind := columns[i].Type
			switch {
			case !value.Valid():
			case kind == feature.Text || kind == feature.JSON:
				out = append(out, w.Field(value.Text())...)
			default:
				out = encode.Scalar(out, kind, value)
			}
			out = append(out, ',')
		}
		if f.Geometry != nil {
			out = hex.AppendEncode(out, Marshal(f.Geometry))
		}
		return append(out, '\n')
	}
	text := fileset.Text{Header: header + "geometry\n", AppendRow: appendRow}
	return text.Create(path)
}

func looksLikeFormula(text string) bool {
	start := strings.TrimLeft(text, " ")
	return start != "" && strings.Contains("=+-@\t\r\n", start[:1])
}

// Field returns text as a field of this writer's CSV.
func (w Writer) Field(text string) string {
	text = encode.WithoutNUL(text)
	if !w.RawText && looksLikeFormula(text) {
		text = "'" + text
	}
	// A semicolon or a tab is quoted too, for the spreadsheets that split at those.
	if strings.ContainsAny(text, "\",;\t\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// Marshal returns the geometry of a feature as little-endian ISO WKB, or nil for none.
func Marshal(g geom.T) []byte {
	if g == nil {
		return nil
	}
	return encode.WKB(make([]byte, 0, encode.WKBSize(g)), g, true)
}

// MarshalGeoPackage returns the geometry of a feature as a GeoPackage table holds it, or nil for none. srsID is its
// row in gpkg_spatial_ref_sys, which is usually the EPSG code.
func MarshalGeoPackage(g geom.T, srsID int32) []byte {
	if g == nil {
		return nil
	}
	return encode.GeoPackage(nil, g, encode.Bounds(g), srsID)
}
