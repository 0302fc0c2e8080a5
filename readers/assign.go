package readers

import (
	"strings"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/content"
)

// assign gives each source the first rule of the CRS map that matches it, and reports the rules that match none.
func (f Finder) assign(listings []listing) {
	isAssigned := map[*pipeline.Source]bool{}
	for _, rule := range f.CRSMap {
		sources := sourcesMatching(rule.Pattern, listings)
		if len(sources) == 0 && f.Unmatched != nil {
			f.Unmatched(rule)
		}
		for _, source := range sources {
			if isAssigned[source] {
				continue
			}
			isAssigned[source] = true
			source.AssignedCRS = rule.CRS
			source.ForceCRS = rule.Force
			source.SwapAxes = rule.SwapAxes
		}
	}
}

// sourcesMatching returns those that a pattern of the CRS map matches. One that spells out the whole name of a source
// means that one, and not its namesakes in other inputs.
func sourcesMatching(pattern string, listings []listing) []*pipeline.Source {
	isSpeltOut := strings.HasPrefix(pattern, "/") && !strings.Contains(pattern, "*")
	var all, named []*pipeline.Source
	for _, l := range listings {
		for i := range l.sources {
			source := &l.sources[i]
			name := content.ToUTF8(source.Name) // as the map's text is
			if !l.matches(pattern, name) {
				continue
			}
			all = append(all, source)
			if isSpeltOut && match(pattern, l.prefix+name) {
				named = append(named, source)
			}
		}
	}
	if len(named) > 0 {
		return named
	}
	return all
}
