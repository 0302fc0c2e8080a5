package ifc

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Curves with no closed form in the model, such as the parallel of a clothoid, are followed by pieces that have one.
const (
	fitTolerance = 1e-6 // metres
	maxSplits    = 12
)

// fitNodes are the Chebyshev–Lobatto points on [0, 1], through which a polynomial strays least.
var fitNodes = [...]float64{0, 0.0669872981077807, 0.25, 0.5, 0.75, 0.9330127018922193, 1}

// fit adds segments that follow a smooth path, whose parameter runs from 0 to 1.
func (t *tracer) fit(entity int64, withHeights bool, path func(u float64) alignment.Vector) {
	var split func(from, to float64, depth int)
	split = func(from, to float64, depth int) {
		piece := func(u float64) alignment.Vector {
			if u == 1 {
				return path(to)
			}
			return path(from + u*(to-from))
		}
		s, heights, miss := fitPiece(entity, piece, withHeights)
		switch {
		case !t.ok() || s.Length < 1e-9:
		case math.IsNaN(miss) && depth > 3:
			t.fail(entity, "folds back on itself, or has values that describe no curve")
		case !(miss <= fitTolerance) && depth < maxSplits:
			split(from, (from+to)/2, depth+1)
			split((from+to)/2, to, depth+1)
		case withHeights:
			t.addWithHeights(s, heights[0], heights[1], heights[2])
		default:
			t.add(s)
		}
	}
	split(0, 1, 0)
}

// fitPiece returns the line, arc or polynomial nearest to a path, the heights at its start, middle and end, and by how
// much the two miss the path.
func fitPiece(entity int64, path func(float64) alignment.Vector, withHeights bool) (s alignment.PlanSegment, heights [3]float64, miss float64) {
	var points [len(fitNodes)]alignment.Vector
	for i, u := range fitNodes {
		points[i] = path(u)
	}
	start, middle, end := points[0], points[len(points)/2], points[len(points)-1]
	samples := []alignment.Vector{path(0.03), path(0.15), path(0.37), path(0.63), path(0.85), path(0.97)}

	var track *alignment.Track
	for _, s = range []alignment.PlanSegment{lineBetween(entity, start, end), arcThrough(entity, start, middle, end), interpolate(entity, points)} {
		var err error
		if track, err = alignment.NewTrack(&alignment.Alignment{Plan: []alignment.PlanSegment{s}}); err != nil {
			miss = math.NaN()
			continue
		}
		miss = 0
		for _, p := range samples {
			_, offset := track.Nearest(p.X, p.Y)
			miss = max(miss, math.Abs(offset))
		}
		if miss <= fitTolerance {
			break
		}
	}
	if !withHeights || track == nil {
		return s, heights, miss
	}
	// The parabola through the three heights, by the share of the length at which each lies.
	share := func(p alignment.Vector) float64 {
		d, _ := track.Nearest(p.X, p.Y)
		return d / s.Length
	}
	at := share(middle)
	bow := (middle.Z - start.Z - at*(end.Z-start.Z)) / (at * (1 - at))
	height := func(u float64) float64 { return start.Z + u*(end.Z-start.Z) + bow*u*(1-u) }
	for _, p := range samples {
		miss = max(miss, math.Abs(height(share(p))-p.Z))
	}
	return s, [3]float64{start.Z, height(0.5), end.Z}, miss
}

// interpolate returns the polynomial segment through points at fitNodes.
func interpolate(entity int64, points [len(fitNodes)]alignment.Vector) alignment.PlanSegment {
	start := points[0]
	for i := range points {
		points[i] = points[i].Sub(start)
	}
	// Newton's divided differences, and then their expansion into powers.
	for order := 1; order < len(points); order++ {
		for i := len(points) - 1; i >= order; i-- {
			points[i] = points[i].Sub(points[i-1]).Scale(1 / (fitNodes[i] - fitNodes[i-order]))
		}
	}
	for order := len(points) - 2; order >= 0; order-- {
		for i := order; i < len(points)-1; i++ {
			points[i] = points[i].Sub(points[i+1].Scale(fitNodes[order]))
		}
	}
	p := &alignment.Polynomial{}
	for _, coefficient := range points {
		p.X, p.Y = append(p.X, coefficient.X), append(p.Y, coefficient.Y)
	}
	return alignment.PlanSegment{
		Segment: alignment.Segment{Entity: entity, Kind: alignment.Freeform, Length: p.ArcLength(1), Joint: alignment.Corner},
		X:       start.X, Y: start.Y, Heading: math.Atan2(p.Y[1], p.X[1]), Polynomial: p,
	}
}
