// Package encode appends geometry and values in the forms that several formats share.
package encode

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/twpayne/go-geom"
)

// The type of a geometry in ISO WKB is that of its shape, plus a step for each further ordinate.
const (
	pointCode     = 1
	lineCode      = 2
	multiLineCode = 5
	zCode         = 1000
	mCode         = 2000
)

const (
	littleEndian  = 1 // as WKB's first byte, and among GeoPackage's flags
	headerBytes   = 9 // of a line: the byte order, the type and the number of points
	ordinateBytes = 8
)

// HasZ reports whether a geometry has heights.
func HasZ(g geom.T) bool { return g.Layout().ZIndex() >= 0 }

// WKBSize returns the most bytes that WKB appends.
func WKBSize(g geom.T) int {
	if g == nil {
		return 0
	}
	return headerBytes*(1+len(g.Ends())) + ordinateBytes*len(g.FlatCoords())
}

// WKB appends a point, a line string or a multi-line string as little-endian ISO WKB. Unlike go-geom's encoder it can
// leave M out, and allocates nothing: see BenchmarkWKB.
func WKB(out []byte, g geom.T, keepM bool) []byte {
	var dimensions uint32
	kept := 2
	if HasZ(g) {
		dimensions += zCode
		kept++
	}
	if keepM && g.Layout().MIndex() >= 0 {
		dimensions += mCode
		kept++
	}
	out = appendHead(out, shapeOf(g)+dimensions)
	return appendBody(out, g, dimensions, kept)
}

// EWKB appends a geometry in PostGIS's own form of WKB, which has flags for the ordinates and holds the SRID.
func EWKB(out []byte, g geom.T, srid int) []byte {
	const zFlag, mFlag, sridFlag = 1 << 31, 1 << 30, 1 << 29
	var dimensions uint32
	if HasZ(g) {
		dimensions |= zFlag
	}
	if g.Layout().MIndex() >= 0 {
		dimensions |= mFlag
	}
	out = appendHead(out, shapeOf(g)+dimensions+sridFlag)
	out = binary.LittleEndian.AppendUint32(out, uint32(srid))
	return appendBody(out, g, dimensions, g.Stride())
}

func shapeOf(g geom.T) uint32 {
	switch g.(type) {
	case *geom.Point:
		return pointCode
	case *geom.MultiLineString:
		return multiLineCode
	}
	return lineCode
}

func appendHead(out []byte, kind uint32) []byte {
	out = append(out, littleEndian)
	return binary.LittleEndian.AppendUint32(out, kind)
}

// appendBody appends all after the type, with the first so many ordinates of each vertex.
func appendBody(out []byte, g geom.T, dimensions uint32, kept int) []byte {
	flat := g.FlatCoords()
	stride := g.Stride()
	switch shapeOf(g) {
	case pointCode:
		return appendVertices(out, flat, stride, kept)
	case lineCode:
		out = binary.LittleEndian.AppendUint32(out, uint32(len(flat)/stride))
		return appendVertices(out, flat, stride, kept)
	}
	out = binary.LittleEndian.AppendUint32(out, uint32(len(g.Ends())))
	start := 0
	for _, end := range g.Ends() {
		out = appendHead(out, lineCode+dimensions)
		out = binary.LittleEndian.AppendUint32(out, uint32((end-start)/stride))
		out = appendVertices(out, flat[start:end], stride, kept)
		start = end
	}
	return out
}

func appendVertices(out []byte, flat []float64, stride, kept int) []byte {
	start := len(out)
	size := ordinateBytes * kept * (len(flat) / stride)
	out = slices.Grow(out, size)[:start+size]
	room := out[start:]
	if kept == 3 { // most lines, which take 40 % less time with no inner loop
		putTriples(room, flat, stride)
		return out
	}
	for len(flat) > 0 {
		for i, ordinate := range flat[:kept] {
			binary.LittleEndian.PutUint64(room[ordinateBytes*i:], math.Float64bits(ordinate))
		}
		flat = flat[stride:]
		room = room[ordinateBytes*kept:]
	}
	return out
}

// putTriples fills room with the first three ordinates of each point.
func putTriples(room []byte, flat []float64, stride int) {
	const pointBytes = 3 * ordinateBytes
	for i := 0; len(room) >= pointBytes; i += stride {
		point := flat[i : i+3]
		binary.LittleEndian.PutUint64(room, math.Float64bits(point[0]))
		binary.LittleEndian.PutUint64(room[ordinateBytes:], math.Float64bits(point[1]))
		binary.LittleEndian.PutUint64(room[2*ordinateBytes:], math.Float64bits(point[2]))
		room = room[pointBytes:]
	}
}

// Box is the bounds of something in plan.
type Box struct{ MinX, MinY, MaxX, MaxY float64 }

// NoBox is the bounds of nothing.
func NoBox() Box {
	return Box{MinX: math.Inf(1), MinY: math.Inf(1), MaxX: math.Inf(-1), MaxY: math.Inf(-1)}
}

// Empty reports whether the box bounds nothing.
func (b Box) Empty() bool { return b.MinX > b.MaxX }

// Union returns the bounds of two boxes.
func (b Box) Union(c Box) Box {
	return Box{
		MinX: min(b.MinX, c.MinX),
		MinY: min(b.MinY, c.MinY),
		MaxX: max(b.MaxX, c.MaxX),
		MaxY: max(b.MaxY, c.MaxY),
	}
}

// Bounds returns a geometry's bounds.
func Bounds(g geom.T) Box {
	b := NoBox()
	flat := g.FlatCoords()
	stride := g.Stride()
	for i := 0; i < len(flat); i += stride {
		// Coordinates are finite, so this can do without the care that min and max take of NaN.
		x, y := flat[i], flat[i+1]
		if x < b.MinX {
			b.MinX = x
		}
		if x > b.MaxX {
			b.MaxX = x
		}
		if y < b.MinY {
			b.MinY = y
		}
		if y > b.MaxY {
			b.MaxY = y
		}
	}
	return b
}

// GeoPackage appends a geometry as GeoPackage stores it: a header, the bounds of a line, and WKB.
func GeoPackage(out []byte, g geom.T, bounds Box, srsID int32) []byte {
	const version, withBounds = 0, 2
	out = append(out, 'G', 'P', version)
	if shapeOf(g) == pointCode {
		out = append(out, littleEndian)
		out = binary.LittleEndian.AppendUint32(out, uint32(srsID))
		return WKB(out, g, true)
	}
	out = append(out, littleEndian|withBounds)
	out = binary.LittleEndian.AppendUint32(out, uint32(srsID))
	for _, edge := range [4]float64{bounds.MinX, bounds.MaxX, bounds.MinY, bounds.MaxY} {
		out = binary.LittleEndian.AppendUint64(out, math.Float64bits(edge))
	}
	return WKB(out, g, true)
}
