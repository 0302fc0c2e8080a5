package curve

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Curves with no closed form in the model, such as the parallel of a clothoid, are followed by pieces that have one.
const (
	fitTolerance = 1e-6 // metres
	maxSplits    = 12
)

// A path is a smooth curve whose parameter runs from 0 to 1.
type path func(u float64) alignment.Vector

// between returns the piece of a path between two parameters.
func (p path) between(from, to float64) path {
	return func(u float64) alignment.Vector {
		if u == 1 {
			return p(to)
		}
		return p(from + u*(to-from))
	}
}

var (
	// fitNodes are the Chebyshev–Lobatto points on [0, 1], through which a polynomial strays least.
	fitNodes = [...]float64{0, 0.0669872981077807, 0.25, 0.5, 0.75, 0.9330127018922193, 1}
	// testNodes lie between those, where it strays most.
	testNodes = [...]float64{0.03, 0.15, 0.37, 0.63, 0.85, 0.97}
)

// fit adds segments that follow a path.
func (t *tracer) fit(entity int64, withHeights bool, whole path) {
	const hopeless = 3 // splits after which a piece should describe a curve
	var split func(from, to float64, depth int)
	split = func(from, to float64, depth int) {
		piece := fitPiece(entity, whole.between(from, to), withHeights)
		switch {
		case !t.graph.OK() || piece.Length < 1e-9:
		case math.IsNaN(piece.miss) && depth > hopeless:
			t.graph.Fail(entity, "folds back on itself, or has values that describe no curve")
		case !(piece.miss <= fitTolerance) && depth < maxSplits:
			split(from, (from+to)/2, depth+1)
			split((from+to)/2, to, depth+1)
		case withHeights:
			t.addWithHeights(piece.PlanSegment, piece.start, piece.middle, piece.end)
		default:
			t.add(piece.PlanSegment)
		}
	}
	split(0, 1, 0)
}

// A fitted piece is a segment, the heights along it, and by how much the two miss their path.
type fitted struct {
	alignment.PlanSegment
	start, middle, end float64
	miss               float64
}

// fitPiece returns the line, arc or polynomial nearest to a path.
func fitPiece(entity int64, p path, withHeights bool) (piece fitted) {
	var points [len(fitNodes)]alignment.Vector
	for i, u := range fitNodes {
		points[i] = p(u)
	}
	var samples [len(testNodes)]alignment.Vector
	for i, u := range testNodes {
		samples[i] = p(u)
	}
	start, middle, end := points[0], points[len(points)/2], points[len(points)-1]
	candidates := []alignment.PlanSegment{
		lineBetween(entity, start, end), arcThrough(entity, start, middle, end), interpolate(entity, points),
	}
	var track *alignment.Track
	for _, candidate := range candidates {
		piece.PlanSegment = candidate
		track, piece.miss = missInPlan(candidate, samples[:])
		if piece.miss <= fitTolerance {
			break
		}
	}
	if !withHeights || track == nil {
		return piece
	}

	// The parabola through the three heights, by the share of the length at which each lies.
	share := func(p alignment.Vector) float64 {
		d, _ := track.Nearest(p.X, p.Y)
		return d / piece.Length
	}
	at := share(middle)
	bow := (middle.Z - start.Z - at*(end.Z-start.Z)) / (at * (1 - at))
	height := func(u float64) float64 { return start.Z + u*(end.Z-start.Z) + bow*u*(1-u) }
	for _, sample := range samples {
		piece.miss = max(piece.miss, math.Abs(height(share(sample))-sample.Z))
	}
	piece.start, piece.middle, piece.end = start.Z, height(0.5), end.Z
	return piece
}

// missInPlan returns a segment's track and the farthest that a sample is from it, or nil and NaN if it is no curve.
func missInPlan(s alignment.PlanSegment, samples []alignment.Vector) (track *alignment.Track, miss float64) {
	track, err := trackOf(s)
	if err != nil {
		return nil, math.NaN()
	}
	for _, p := range samples {
		_, offset := track.Nearest(p.X, p.Y)
		miss = max(miss, math.Abs(offset))
	}
	return track, miss
}

func trackOf(s alignment.PlanSegment) (*alignment.Track, error) {
	return alignment.NewTrack(&alignment.Alignment{Plan: []alignment.PlanSegment{s}})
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
		p.X = append(p.X, coefficient.X)
		p.Y = append(p.Y, coefficient.Y)
	}
	header := alignment.Segment{Entity: entity, Kind: alignment.Freeform, Joint: alignment.Corner}
	header.Length = p.ArcLength(1)
	return alignment.PlanSegment{
		Segment: header, X: start.X, Y: start.Y, Heading: math.Atan2(p.Y[1], p.X[1]), Polynomial: p,
	}
}
