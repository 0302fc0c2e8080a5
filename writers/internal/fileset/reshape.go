package fileset

import (
	"math"
	"slices"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
)

// reshaped returns a table whose geometries have a shape. Other writers share the given one, so it stays as it is.
func reshaped(table *feature.Table, shape pipeline.Shape) *feature.Table {
	if shape == (pipeline.Shape{}) {
		return table
	}
	rows := slices.Clone(table.Features)
	for i, row := range rows {
		if row.Geometry == nil {
			continue
		}
		rows[i].Geometry = withOrdinates(row.Geometry, shape)
		line, isLine := rows[i].Geometry.(*geom.LineString)
		if isLine && shape.SplitAntimeridian && table.CRS.Geographic {
			rows[i].Geometry = split(line)
		}
	}
	return &feature.Table{Layer: table.Layer, CRS: table.CRS, Features: rows}
}

// withOrdinates drops Z or M. It never adds one, since a height of 0 would be a false one.
func withOrdinates(g geom.T, shape pipeline.Shape) geom.T {
	zIndex := g.Layout().ZIndex()
	mIndex := g.Layout().MIndex()
	keepsZ := zIndex >= 0 && !shape.NoZ
	keepsM := mIndex >= 0 && !shape.NoM
	layout, kept := geom.XY, []int{0, 1}
	switch {
	case keepsZ && keepsM:
		return g
	case keepsZ:
		layout, kept = geom.XYZ, append(kept, zIndex)
	case keepsM:
		layout, kept = geom.XYM, append(kept, mIndex)
	}
	flat := make([]float64, 0, len(g.FlatCoords())/g.Stride()*len(kept))
	for vertex := range slices.Chunk(g.FlatCoords(), g.Stride()) {
		for _, i := range kept {
			flat = append(flat, vertex[i])
		}
	}
	_, isPoint := g.(*geom.Point)
	if isPoint {
		return geom.NewPointFlat(layout, flat)
	}
	return geom.NewLineStringFlat(layout, flat)
}

// split cuts a line, whose longitudes run on past 180°, where it crosses the antimeridian, and brings each piece within
// ±180°. One that crosses becomes a MultiLineString.
func split(line *geom.LineString) geom.T {
	stride := line.Stride()
	whole := line.FlatCoords()
	var flat []float64
	var ends []int
	turns := firstTurns(whole, stride) // of the piece at hand
	// add appends a chord that lies within one turn of the earth.
	add := func(from, to []float64) {
		own := math.Round((from[0] + to[0]) / 2 / 360)
		if from[0] == to[0] && math.Abs(from[0]-360*turns) <= 180 { // along the antimeridian itself
			own = turns
		}
		if own != turns || len(flat) == 0 {
			if len(flat) > 0 {
				ends = append(ends, len(flat))
			}
			turns = own
			flat = appendShifted(flat, from, turns)
		}
		flat = appendShifted(flat, to, turns)
	}
	for i := stride; i < len(whole); i += stride {
		from, to := whole[i-stride:i], whole[i:i+stride]
		meridian := 360*math.Floor((max(from[0], to[0])-180)/360) + 180
		if min(from[0], to[0]) < meridian && meridian < max(from[0], to[0]) {
			crossing := vertexAt(meridian, from, to)
			add(from, crossing)
			from = crossing
		}
		add(from, to)
	}
	if len(ends) == 0 {
		return geom.NewLineStringFlat(line.Layout(), flat)
	}
	return geom.NewMultiLineStringFlat(line.Layout(), flat, append(ends, len(flat)))
}

// firstTurns returns by how many turns of the earth a line's first piece lies east of ±180°. A vertex on the
// antimeridian belongs to either side, so the first one off it decides.
func firstTurns(flat []float64, stride int) float64 {
	for vertex := range slices.Chunk(flat, stride) {
		if math.Abs(math.Mod(vertex[0], 360)) != 180 {
			return math.Round(vertex[0] / 360)
		}
	}
	return math.Trunc(flat[0] / 360)
}

func appendShifted(flat, vertex []float64, turns float64) []float64 {
	flat = append(flat, vertex[0]-360*turns)
	return append(flat, vertex[1:]...)
}

func vertexAt(longitude float64, from, to []float64) []float64 {
	share := (longitude - from[0]) / (to[0] - from[0])
	vertex := []float64{longitude}
	for i := 1; i < len(from); i++ {
		vertex = append(vertex, from[i]+share*(to[i]-from[i]))
	}
	return vertex
}
