package graph

import (
	"fmt"
	"maps"
	"slices"

	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/step"
)

// DecimalComma is the end of a cause that blames one.
const DecimalComma = "as a decimal comma would give"

// weighSurplus deals with an entity that has more attributes than its generation. If a decimal comma could explain
// that, its values may all be in the wrong places, and it is at fault. Otherwise it is read, and noted.
func (g *Graph) weighSurplus(n Node) {
	if n.MayHaveDecimalComma() {
		n.Fail(fmt.Sprintf("has %d attributes instead of %d, %s", n.Count(), len(n.order.Attributes), DecimalComma))
		return
	}
	if g.overfull == nil {
		g.overfull = map[int64]Node{}
	}
	g.overfull[n.ID] = n
}

// Count returns the number of attributes that an entity was written with.
func (n Node) Count() int {
	if n.entity == nil {
		return 0
	}
	return n.entity.Attributes().Len()
}

// MayHaveDecimalComma reports whether an attribute is a number with no point, and the next a number with no sign.
func (n Node) MayHaveDecimalComma() bool {
	for i := 1; i < n.Count(); i++ {
		fraction := n.entity.At(i)
		if n.entity.At(i-1).IsInteger() && fraction.Kind() == step.Number && fraction.Number() >= 0 {
			return true
		}
	}
	return false
}

// ReportSurplus adds one finding for all the entities that were read though they have attributes to spare.
func (g *Graph) ReportSurplus() {
	if len(g.overfull) == 0 {
		return
	}
	first := g.overfull[slices.Min(slices.Collect(maps.Keys(g.overfull)))]
	const format = "#%d (%s) has %d attributes instead of %d, and those to spare are passed over, " +
		"as in %d entities in all; check the result, or export the file again"
	message := fmt.Sprintf(format,
		first.ID, ClassName(first.Type), first.Count(), len(first.order.Attributes), len(g.overfull))
	g.Report(finding.Syntax.On(0, first.ID, message))
}
