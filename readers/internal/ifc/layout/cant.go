package layout

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

var cantKinds = map[string]alignment.Kind{"CONSTANTCANT": alignment.Constant, "CUBICPARABOLA": alignment.Linear}

func (r Reader) cant(segments []graph.Node, owner int64) []alignment.CantSegment {
	fewest := math.MaxInt // attributes
	for _, n := range segments {
		fewest = min(fewest, n.Count())
	}
	cant := make([]alignment.CantSegment, 0, len(segments))
	for _, n := range segments {
		r.readSegment(n, owner, func() {
			r.checkSmoothing(n, fewest, owner)
			if s := r.cantSegment(n); r.Graph.OK() {
				cant = append(cant, s)
			}
		})
	}
	cant = TrimCant(cant)
	slices.SortStableFunc(cant, func(a, b alignment.CantSegment) int {
		return byDistance(a.Distance, b.Distance, a.Length, b.Length)
	})
	return cant
}

// checkSmoothing looks at the SmoothingLength of RC2 and RC3. One attribute more is also what a decimal comma gives a
// segment of a later release, whose neighbours then have fewer.
func (r Reader) checkSmoothing(n graph.Node, fewest int, owner int64) {
	switch {
	case !n.Has(schema.SmoothingLength):
	case n.Count() > fewest && n.MayHaveDecimalComma():
		n.Fail("has one attribute more than the segments beside it, " + graph.DecimalComma)
	case n.NumberOr(schema.SmoothingLength, 0) != 0:
		r.remark(finding.NotApplied, owner, n, "has a SmoothingLength, or else a decimal comma, "+
			"and is drawn with no smoothing; check its cant")
	}
}

func (r Reader) cantSegment(n graph.Node) alignment.CantSegment {
	s := alignment.CantSegment{Segment: headerOf(n)}
	switch {
	case !n.Has(schema.StartCantLeft):
		n.Unusable("a cant segment")
	case n.Has(schema.PredefinedType):
		s.Kind = kindOf(n, schema.PredefinedType, cantKinds, transitions)
	case n.Has(schema.TransitionCurveType):
		s.Kind = kindOf(n, schema.TransitionCurveType, cantKinds, transitions)
	}
	s.Distance = n.Metres(schema.StartDistAlong)
	s.Length = lengthOf(n, schema.HorizontalLength)
	s.StartLeft, s.EndLeft = r.rail(n, schema.StartCantLeft, schema.EndCantLeft)
	s.StartRight, s.EndRight = r.rail(n, schema.StartCantRight, schema.EndCantRight)
	switch s.Kind {
	case "":
		s.Kind = RampOrConstant(s)
	case alignment.Clothoid:
		s.Kind = alignment.Linear
	}
	return s
}

// rail returns the heights of one rail at both ends of a segment. An absent end equals the start.
func (r Reader) rail(n graph.Node, start, end schema.Attribute) (from, to float64) {
	from = n.Number(start)
	to = n.NumberOr(end, from)
	return from * r.Graph.Metre, to * r.Graph.Metre
}

// RampOrConstant returns the kind of a cant segment that names none.
func RampOrConstant(s alignment.CantSegment) alignment.Kind {
	if s.StartLeft == s.EndLeft && s.StartRight == s.EndRight {
		return alignment.Constant
	}
	return alignment.Linear
}
