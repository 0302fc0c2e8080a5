// Package densify chooses the vertices of an alignment, once for its centre line, its rails and its segments.
//
// Every break of the geometry is a vertex. Between breaks, a chord of length h leaves a curve by at most h²/8 times the
// curve's greatest second derivative there, so each chord is made as long as that bound allows.
package densify

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"slices"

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

// A knot is a break, or several so close together that designers mean them as one.
type knot struct {
	distance, low, high float64
	isFixed, isEquation bool // a fixed knot is an end, a plan break or an equation, and is never moved

	split, splitRails bool      // whether what arrives needs a vertex of its own
	absorbed          float64   // the greatest jump that does not
	before            []float64 // the distances of the vertices since the knot before
}

// margin leaves part of the tolerance for the rounding of text formats, and for sampling the second derivatives.
const margin = 0.92

// Plan chooses the vertices.
func Plan(track *alignment.Track, o Options) (*Line, error) {
	// A jump below half the tolerance is folded into the last chord, since a vertex for it would only make a spike.
	small := min(o.Tolerance/2, 0.0005) / o.Stretch
	l := &Line{track: track, knots: knotsOf(track, o.Equations, small), count: 1}
	for i := 1; i < len(l.knots); i++ {
		k := &l.knots[i]
		if i < len(l.knots)-1 {
			k.compareSides(track, o.RailHeadDistance > 0, small)
		}
		// With the jump g at its end, a chord that bows by e strays by at most e + 0.6·g.
		allowed := margin*o.Tolerance - 0.6*k.absorbed*o.Stretch
		var err error
		if k.before, err = o.divide(track, l.knots[i-1].high, k.low, allowed, o.Limit-l.count); err != nil {
			return nil, err
		}
		l.count += len(k.before) + 1
	}
	return l, nil
}

// Count returns about how many vertices there are.
func (l *Line) Count() int { return l.count }

func knotsOf(track *alignment.Track, equations []float64, near float64) []knot {
	plan, others := track.Breaks()
	all := make([]knot, 0, len(plan)+len(others)+len(equations)+2)
	add := func(distances []float64, isFixed, isEquation bool) {
		for _, d := range distances {
			all = append(all, knot{distance: d, low: d, high: d, isFixed: isFixed, isEquation: isEquation})
		}
	}
	add(append(plan, 0, track.Length()), true, false)
	add(equations, true, true)
	add(others, false, false)
	slices.SortStableFunc(all, func(a, b knot) int { return cmp.Compare(a.distance, b.distance) })

	knots := all[:1]
	for _, k := range all[1:] {
		last := &knots[len(knots)-1]
		if apart := k.distance - last.distance; apart > near || k.isFixed && last.isFixed && apart > 0 {
			knots = append(knots, k)
			continue
		}
		if k.isFixed {
			last.distance, last.isFixed = k.distance, true
		}
		last.high, last.isEquation = k.distance, last.isEquation || k.isEquation
	}
	return knots
}

// side returns the pose at the knot with the profile and cant that arrive there, or with those that leave.
func (k *knot) side(track *alignment.Track, arriving bool) alignment.Pose {
	at, edge := track.At, k.high
	if arriving {
		at, edge = track.Before, k.low
	}
	pose := at(k.distance)
	if edge != k.distance {
		beyond := at(edge)
		pose.Z, pose.Gradient = beyond.Z+beyond.Gradient*(k.distance-edge), beyond.Gradient
		pose.CantLeft, pose.CantRight, pose.Bank = beyond.CantLeft, beyond.CantRight, beyond.Bank
	}
	return pose
}

func (k *knot) compareSides(track *alignment.Track, hasRails bool, small float64) {
	jump := func(a, b alignment.Vector) float64 { return max(math.Hypot(a.X-b.X, a.Y-b.Y), math.Abs(a.Z-b.Z)) }
	from, to := k.side(track, true), k.side(track, false)
	centre := jump(alignment.Vector{X: from.X, Y: from.Y, Z: from.Z}, alignment.Vector{X: to.X, Y: to.Y, Z: to.Z})
	if k.split = centre > small; k.split {
		return
	}
	if k.absorbed = centre; hasRails {
		fromLeft, fromRight := track.Rails(from)
		toLeft, toRight := track.Rails(to)
		rails := max(jump(fromLeft, toLeft), jump(fromRight, toRight))
		if k.splitRails = rails > small; !k.splitRails {
			k.absorbed = max(centre, rails)
		}
	}
}

// All yields the vertices in order.
func (l *Line) All() iter.Seq[Vertex] {
	return func(yield func(Vertex) bool) {
		for i := range l.knots {
			k, isLast := &l.knots[i], i == len(l.knots)-1
			for _, d := range k.before {
				if !yield(Vertex{Pose: l.track.At(d), Distance: d}) {
					return
				}
			}
			if (k.split || k.splitRails || isLast) && !yield(Vertex{k.side(l.track, true), k.distance, true, k.splitRails}) || isLast {
				return
			}
			leaving := k.side(l.track, false)
			if k.isEquation && !yield(Vertex{leaving, k.distance, true, false}) || !yield(Vertex{leaving, k.distance, false, false}) {
				return
			}
		}
	}
}
