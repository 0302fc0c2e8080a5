package ifc

import (
	"cmp"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// offsetCurve adds an IfcOffsetCurveByDistances. The offsets change evenly between the given distances, and hold their
// values from there to the ends of the basis curve.
func (t *tracer) offsetCurve(n node) {
	basis := n.ref(0, "BasisCurve")
	base := t.curve(basis)
	var offsets []alignment.Position
	hasHeights := len(base.Profile) > 0
	for _, expression := range n.refs(1) {
		var at linear
		t.distanceExpression(expression, &at)
		at.Basis, at.Longitudinal = basisOf(basis), 0
		offsets, hasHeights = append(offsets, at.Position), hasHeights || at.Vertical != 0
	}
	track, err := alignment.NewTrack(base)
	if err != nil {
		n.fail("has a basis curve that cannot be drawn: " + err.Error())
	} else if len(offsets) == 0 {
		n.fail("has no OffsetValues")
	}
	if !t.ok() {
		return
	}
	byDistance := func(p alignment.Position, d float64) int { return cmp.Compare(p.Distance, d) }
	slices.SortStableFunc(offsets, func(a, b alignment.Position) int { return byDistance(a, b.Distance) })
	position := func(d float64) alignment.Position {
		i, _ := slices.BinarySearchFunc(offsets, d, byDistance)
		p, next := offsets[max(i-1, 0)], offsets[min(i, len(offsets)-1)]
		if next.Distance > p.Distance {
			share := (d - p.Distance) / (next.Distance - p.Distance)
			p.Lateral, p.Vertical = p.Lateral+share*(next.Lateral-p.Lateral), p.Vertical+share*(next.Vertical-p.Vertical)
		}
		p.Distance = d
		return p
	}
	distances := make([]float64, len(offsets))
	for i, p := range offsets {
		distances[i] = p.Distance
	}
	breaks := smoothPieces(track, distances...)
	for i := 1; i < len(breaks); i++ {
		t.fit(n.ID, hasHeights, along(track, breaks[i-1], breaks[i], position))
	}
	t.out.Tag = n.text(2)
}

// smoothPieces returns the distances, the two ends included, between which a track has no break and none of more.
func smoothPieces(track *alignment.Track, more ...float64) []float64 {
	plan, others := track.Breaks()
	breaks := slices.Concat(plan, others, more, []float64{0, track.Length()})
	breaks = slices.DeleteFunc(breaks, func(d float64) bool { return d < 0 || d > track.Length() })
	slices.Sort(breaks)
	return slices.CompactFunc(breaks, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 })
}

// along returns the path of a position as it moves from one break of a track to another.
func along(track *alignment.Track, from, to float64, position func(d float64) alignment.Position) func(u float64) alignment.Vector {
	// Breaks less than a micrometre apart were merged, so stay clear of them, and go on in a straight line to the ends.
	inset := math.Copysign(min(2e-6, math.Abs(to-from)/4), to-from)
	at := func(d float64) alignment.Vector { return track.Frame(position(d)).Origin }
	return func(u float64) alignment.Vector {
		switch u {
		case 0:
			return at(from + inset).Scale(2).Sub(at(from + 2*inset))
		case 1:
			return at(to - inset).Scale(2).Sub(at(to - 2*inset))
		}
		return at(from + u*(to-from))
	}
}
