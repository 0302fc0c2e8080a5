// Package densify chooses the vertices of an alignment, once for its centre line, its rails and its segments.
//
// Every break of the geometry is a vertex. Between breaks, a chord of length h leaves a curve by at most h²/8 times the
// curve's greatest second derivative there, so each chord is made as long as that bound allows.
package densify

import (
	"errors"
	"iter"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Options say how closely to follow a track.
type Options struct {
	Tolerance float64
	MaxChord  float64 // 0 for no limit

	// Stretch and Bend are how much the output's coordinates magnify lengths and curve straight lines. Tilted says that
	// they mix heights into the plan.
	Stretch, Bend float64
	Tilted        bool

	RailHeadDistance float64   // 0 if there are no rails
	Equations        []float64 // the distances at which the station jumps

	Limit int // the most vertices
}

// ErrLimit says that a line would have more vertices than the limit.
var ErrLimit = errors.New("too many vertices")

// Vertex is a point of the line. Where the geometry or the station jumps, several have the same distance.
type Vertex struct {
	alignment.Pose
	Distance float64
	// Arriving says that the vertex ends the stretch before its distance, and so takes the station of that.
	Arriving bool
	// RailsOnly marks a vertex that the centre line does not need: at a kink, or a jump in cant.
	RailsOnly bool
}

// Line is the plan of a densified track.
type Line struct {
	track *alignment.Track
	knots []knot
	count int
}

// margin leaves part of the tolerance for the rounding of text formats, and for sampling the second derivatives.
const margin = 0.92

// greatestFold is the greatest jump, in metres, that is folded into a chord however coarse the tolerance is.
const greatestFold = 0.0005

// Plan chooses the vertices.
func Plan(track *alignment.Track, o Options) (*Line, error) {
	// A jump below half the tolerance is folded into the last chord, since a vertex for it would only make a spike.
	small := min(o.Tolerance/2, greatestFold) / o.Stretch
	hasRails := o.RailHeadDistance > 0
	knots := knotsOf(track, o.Equations, small)
	l := &Line{track: track, knots: knots, count: 1}
	for i := 1; i < len(l.knots); i++ {
		k := &l.knots[i]
		if i < len(l.knots)-1 {
			k.compareSides(track, hasRails, small)
		}
		// With the jump g at its end, a chord that bows by e strays by at most e + 0.6·g.
		allowed := margin*o.Tolerance - 0.6*k.absorbed*o.Stretch
		before, err := o.divide(track, l.knots[i-1].high, k.low, allowed, o.Limit-l.count)
		if err != nil {
			return nil, err
		}
		k.before = before
		l.count += len(before) + 1
	}
	return l, nil
}

// Count returns about how many vertices there are.
func (l *Line) Count() int { return l.count }

// All yields the vertices in order.
func (l *Line) All() iter.Seq[Vertex] {
	return func(yield func(Vertex) bool) {
		for i := range l.knots {
			k := &l.knots[i]
			for _, d := range k.before {
				if !yield(Vertex{Pose: l.track.At(d), Distance: d}) {
					return
				}
			}
			isLast := i == len(l.knots)-1
			if k.split || k.splitRails || isLast {
				pose := k.side(l.track, true)
				arriving := Vertex{Pose: pose, Distance: k.distance, Arriving: true, RailsOnly: k.splitRails}
				if !yield(arriving) || isLast {
					return
				}
			}
			leaving := k.side(l.track, false)
			if k.isEquation && !yield(Vertex{Pose: leaving, Distance: k.distance, Arriving: true}) {
				return
			}
			if !yield(Vertex{Pose: leaving, Distance: k.distance}) {
				return
			}
		}
	}
}
