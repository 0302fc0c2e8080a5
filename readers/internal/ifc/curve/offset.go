package curve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

// offsetCurve adds an IfcOffsetCurveByDistances.
func (t *tracer) offsetCurve(n graph.Node) {
	basis := n.Ref(schema.BasisCurve)
	base := t.Read(basis)
	stated := t.offsetsOf(n)
	hasHeights := len(base.Profile) > 0
	var distances []float64
	for _, at := range stated {
		distances = append(distances, at.Distance)
		hasHeights = hasHeights || at.Vertical != 0
	}
	track, err := alignment.NewTrack(base)
	if err != nil {
		n.Fail("has a basis curve that cannot be drawn: " + err.Error())
	} else if len(stated) == 0 {
		n.Fail("has no OffsetValues")
	}
	if !t.graph.OK() {
		return
	}
	breaks := smoothPieces(track, distances...)
	for i := 1; i < len(breaks); i++ {
		t.fit(n.ID, hasHeights, along(track, breaks[i-1], breaks[i], stated.at))
	}
	t.out.Tag = n.Text(schema.Tag)
}

// offsetsOf reads the OffsetValues of an offset curve.
func (r *Reader) offsetsOf(n graph.Node) (stated offsets) {
	basis := n.Ref(schema.BasisCurve)
	for _, expression := range n.Refs(schema.OffsetValues) {
		var at Linear
		r.readExpression(expression, &at)
		at.Along = basis
		r.resolve(&at)
		if at.Longitudinal != 0 {
			const format = "#%d has an OffsetLongitudinal, which an offset curve does not take; check the curve #%d"
			r.graph.Report(finding.NotApplied.On(0, expression.ID, fmt.Sprintf(format, expression.ID, n.ID)))
			at.Longitudinal = 0
		}
		stated = append(stated, at.Position)
	}
	slices.SortStableFunc(stated, func(a, b alignment.Position) int { return byDistance(a, b.Distance) })
	return stated
}

// offsets, in order of distance, change evenly from one to the next, and hold their values from there to the ends.
type offsets []alignment.Position

func byDistance(p alignment.Position, d float64) int { return cmp.Compare(p.Distance, d) }

func (o offsets) at(d float64) alignment.Position {
	i, _ := slices.BinarySearchFunc(o, d, byDistance)
	p := o[max(i-1, 0)]
	next := o[min(i, len(o)-1)]
	if next.Distance > p.Distance {
		share := (d - p.Distance) / (next.Distance - p.Distance)
		p.Lateral += share * (next.Lateral - p.Lateral)
		p.Vertical += share * (next.Vertical - p.Vertical)
	}
	p.Distance = d
	return p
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
func along(track *alignment.Track, from, to float64, position func(d float64) alignment.Position) path {
	// Breaks less than a micrometre apart were merged, so stay clear of them, and go on straight to the ends.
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
