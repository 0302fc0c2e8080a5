package georef

import (
	"fmt"
	"strings"

	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

// chooseOperation returns the conversion and the context that hold for the alignments. A file may have several, such
// as one for the model and one for drawings.
func (r Reader) chooseOperation() (operation, context graph.Node) {
	used := r.contextInUse()
	rank := func(context graph.Node) int {
		switch {
		case context.Exists() && context.ID == used:
			return 3
		case strings.EqualFold(context.Text(schema.ContextType), "Model"):
			return 2
		}
		return 1
	}
	var rival graph.Node
	for _, id := range r.Graph.File.OfType("IFCMAPCONVERSION", "IFCMAPCONVERSIONSCALED", "IFCRIGIDOPERATION") {
		candidate := r.Graph.Node(id)
		source := r.sourceOf(candidate)
		switch {
		case source.Is("IFCPROJECTEDCRS", "IFCGEOGRAPHICCRS"): // it links two CRSs, and says nothing of the model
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

// contextInUse returns the context of the first alignment's Axis representation, or 0.
func (r Reader) contextInUse() (id int64) {
	if len(r.Alignments) == 0 {
		return 0
	}
	r.Graph.Attempt(func() {
		for _, representation := range r.Alignments[0].Representations() {
			if strings.EqualFold(representation.Text(schema.RepresentationIdentifier), "Axis") {
				id = rootContext(representation.Maybe(schema.ContextOfItems)).ID
			}
		}
	})
	return id
}
