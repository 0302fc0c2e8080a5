package georef

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

// chooseOperation returns the conversion and the context that hold for the alignments. A file may have several, such
// as one for the model and one for drawings.
func (r Reader) chooseOperation() (operation, context graph.Node) {
	used := r.contextsInUse()
	rank := func(context graph.Node) (rank int) {
		isModel := strings.EqualFold(context.Text(schema.ContextType), "Model")
		isPlane := context.Value(schema.CoordinateSpaceDimension).Number() == 2
		for _, merit := range []bool{isModel && !isPlane, used[context.ID], isModel, !isPlane} { // the weightiest first
			rank *= 2
			if merit {
				rank++
			}
		}
		return rank
	}
	var all []graph.Node
	var rival graph.Node
	for _, id := range r.Graph.File.OfType("IFCMAPCONVERSION", "IFCMAPCONVERSIONSCALED", "IFCRIGIDOPERATION") {
		candidate := r.Graph.Node(id)
		source := r.sourceOf(candidate)
		if source.Is("IFCPROJECTEDCRS", "IFCGEOGRAPHICCRS") { // it links two CRSs, and says nothing of the model
			continue
		}
		all = append(all, candidate)
		switch {
		case !operation.Exists() || rank(source) > rank(context):
			operation, context = candidate, source
			rival = graph.Node{}
		case rank(source) == rank(context) && !r.agree(operation, candidate):
			rival = candidate
		}
	}
	if rival.Exists() {
		rival.Fail(fmt.Sprintf("places the model differently from #%d", operation.ID))
	}
	r.reportOthers(operation, all)
	if context.Exists() {
		return operation, context
	}
	for _, id := range r.Graph.File.OfType("IFCGEOMETRICREPRESENTATIONCONTEXT") {
		candidate := r.Graph.Node(id)
		if !context.Exists() || rank(candidate) > rank(context) {
			context = candidate
		}
	}
	return operation, context
}

// reportOthers reports the first conversion that was passed over though it differs from the chosen one.
func (r Reader) reportOthers(chosen graph.Node, all []graph.Node) {
	for _, other := range all {
		differs := false
		fault := r.Graph.Attempt(func() { differs = !r.agree(chosen, other) })
		if differs && fault == nil && r.Graph.OK() {
			const format = "the map conversion #%d of another context differs from #%d, which is used since it is " +
				"the model's; check the position, and have the export corrected"
			r.Graph.Report(finding.MapContext.On(0, other.ID, fmt.Sprintf(format, other.ID, chosen.ID)))
			return
		}
	}
}

// sourceOf returns the context or the CRS that an operation starts from.
func (r Reader) sourceOf(operation graph.Node) (source graph.Node) {
	for _, id := range r.Graph.Side(operation, schema.SourceCRS) {
		source = rootContext(operation.Follow(id))
	}
	return source
}

// agree reports whether two conversions are the same, or lead to different CRSs so that both may be right.
func (r Reader) agree(a, b graph.Node) bool {
	first := r.conversion(a)
	second := r.conversion(b)
	second.Entity = first.Entity
	target := func(n graph.Node) string { return n.Maybe(schema.TargetCRS).Text(schema.Name) }
	return *first == *second || target(a) != target(b)
}

func rootContext(n graph.Node) graph.Node {
	for depth := 0; n.Has(schema.ParentContext) && depth < graph.MaxDepth; depth++ {
		n = n.Maybe(schema.ParentContext)
	}
	return n
}

// contextsInUse returns the contexts of the first alignment's Axis representations.
func (r Reader) contextsInUse() map[int64]bool {
	used := map[int64]bool{}
	if len(r.Alignments) == 0 {
		return used
	}
	r.Graph.Attempt(func() {
		for _, representation := range r.Alignments[0].Representations() {
			context := rootContext(representation.Maybe(schema.ContextOfItems))
			if context.Exists() && strings.EqualFold(representation.Text(schema.RepresentationIdentifier), "Axis") {
				used[context.ID] = true
			}
		}
	})
	return used
}

// hintOf returns the type or the identifier of a context if it has digits, as a CRS code that is put there does.
func hintOf(context graph.Node) string {
	const fewestDigits = 4 // more than in "3D"
	for _, a := range []schema.Attribute{schema.ContextType, schema.ContextIdentifier} {
		digits := 0
		for _, c := range context.Text(a) {
			if unicode.IsDigit(c) {
				digits++
			}
		}
		if digits >= fewestDigits {
			return context.Text(a)
		}
	}
	return ""
}
