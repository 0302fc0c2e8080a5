package densify

import (
	"cmp"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// A knot is a break, or several so close together that designers mean them as one.
type knot struct {
	distance, low, high float64
	isFixed, isEquation bool // a fixed knot is an end, a plan break or an equation, and is never moved

	split, splitRails bool      // whether what arrives needs a vertex of its own
	absorbed          float64   // the greatest jump that does not
	before            []float64 // the distances of the vertices since the knot before
}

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
		apart := k.distance - last.distance
		bothFixed := k.isFixed && last.isFixed
		if apart > near || (bothFixed && apart > 0) {
			knots = append(knots, k)
			continue
		}
		if k.isFixed {
			last.distance = k.distance
			last.isFixed = true
		}
		last.high = k.distance
		last.isEquation = last.isEquation || k.isEquation
	}
	return knots
}

// side returns the pose at the knot with the profile and cant that arrive there, or with those that leave.
func (k *knot) side(track *alignment.Track, arriving bool) (pose alignment.Pose) {
	at, edge := track.Section, k.high
	if arriving {
		at, edge = track.Before, k.low
		pose = track.Before(k.distance)
	} else {
		pose = track.At(k.distance)
	}
	if edge != k.distance {
		beyond := at(edge)
		pose.Z = beyond.Z + beyond.Gradient*(k.distance-edge)
		pose.Gradient = beyond.Gradient
		pose.CantLeft, pose.CantRight, pose.Bank = beyond.CantLeft, beyond.CantRight, beyond.Bank
	}
	return pose
}

func centreOf(p alignment.Pose) alignment.Vector { return alignment.Vector{X: p.X, Y: p.Y, Z: p.Z} }

// compareSides decides whether the centre line or the rails jump at the knot by more than a chord can absorb.
func (k *knot) compareSides(track *alignment.Track, hasRails bool, small float64) {
	jump := func(a, b alignment.Vector) float64 {
		inPlan := math.Hypot(a.X-b.X, a.Y-b.Y)
		return max(inPlan, math.Abs(a.Z-b.Z))
	}
	from := k.side(track, true)
	to := k.side(track, false)
	centre := jump(centreOf(from), centreOf(to))
	k.split = centre > small
	if k.split {
		return
	}
	k.absorbed = centre
	if !hasRails {
		return
	}
	fromLeft, fromRight := track.Rails(from)
	toLeft, toRight := track.Rails(to)
	rails := max(jump(fromLeft, toLeft), jump(fromRight, toRight))
	k.splitRails = rails > small
	if !k.splitRails {
		k.absorbed = max(centre, rails)
	}
}
