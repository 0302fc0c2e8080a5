// Package encode appends geometry and values in the forms that several formats share.
package encode

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/twpayne/go-geom"
)

// HasZ reports whether a geometry has heights.
func HasZ(g geom.T) bool { return g.Layout().ZIndex() >= 0 }

// WKBSize returns the most bytes that WKB appends.
func WKBSize(g geom.T) int {
	if g == nil {
		return 0
	}
	return 9 + 8*len(g.FlatCoords())
}

// WKB appends a point or a line string as little-endian ISO WKB. Unlike go-geom's encoder it can leave M out, and
// allocates nothing: see BenchmarkWKB.
func WKB(out []byte, g geom.T, keepM bool) []byte {
	flat, stride := g.FlatCoords(), g.Stride()
	code, kept := uint32(1), 2
	if HasZ(g) {
		code, kept = code+1000, kept+1
	}
	if keepM && g.Layout().MIndex() >= 0 {
		code, kept = code+2000, kept+1
	}
	if _, isLine := g.(*geom.LineString); isLine {
		out = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(append(out, 1), code+1), uint32(len(flat)/stride))
	} else {
		out = binary.LittleEndian.AppendUint32(append(out, 1), code)
	}
	size := 8 * kept * (len(flat) / stride)
	out = slices.Grow(out, size)[:len(out)+size]
	for room := out[len(out)-size:]; len(flat) > 0; flat, room = flat[stride:], room[8*kept:] {
		for i, ordinate := range flat[:kept] {
			binary.LittleEndian.PutUint64(room[8*i:], math.Float64bits(ordinate))
		}
	}
	return out
}

// Box is the bounds of something in plan.
type Box struct{ MinX, MinY, MaxX, MaxY float64 }

// NoBox is the bounds of nothing.
func NoBox() Box { return Box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)} }

// Empty reports whether the box bounds nothing.
func (b Box) Empty() bool { return b.MinX > b.MaxX }

// Union returns the bounds of two boxes.
func (b Box) Union(c Box) Box {
	return Box{min(b.MinX, c.MinX), min(b.MinY, c.MinY), max(b.MaxX, c.MaxX), max(b.MaxY, c.MaxY)}
}

// Bounds returns a geometry's bounds.
func Bounds(g geom.T) Box {
	b, flat, stride := NoBox(), g.FlatCoords(), g.Stride()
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
	const littleEndian, withBounds = 1, 2
	if _, isLine := g.(*geom.LineString); !isLine {
		return WKB(binary.LittleEndian.AppendUint32(append(out, 'G', 'P', 0, littleEndian), uint32(srsID)), g, true)
	}
	out = binary.LittleEndian.AppendUint32(append(out, 'G', 'P', 0, littleEndian|withBounds), uint32(srsID))
	for _, edge := range [4]float64{bounds.MinX, bounds.MaxX, bounds.MinY, bounds.MaxY} {
		out = binary.LittleEndian.AppendUint64(out, math.Float64bits(edge))
	}
	return WKB(out, g, true)
}
