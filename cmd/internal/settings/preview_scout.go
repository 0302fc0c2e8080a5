package settings

import (
	"context"
	"fmt"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
	"github.com/chainage/chainage/writers/preview"
)

const (
	// maxSearches is for how many files with grid coordinates a preview finds candidates, at about 0.2 s each.
	maxSearches = 25
	// maxRereads is how many unplaced files are read a second time for that, and how many placed ones.
	maxRereads = 200
)

// An adviser does for the preview what `chainage crs` does, within bounds.
type adviser struct {
	given   given
	reader  readers.Reader
	scout   *transforms.Scout
	sources map[string]pipeline.Source
}

func newAdviser(stages *Stages, g given) *adviser {
	a := &adviser{given: g, reader: stages.Reader, scout: stages.Transform.Scout()}
	a.reader.Clues = true
	a.sources = map[string]pipeline.Source{}
	for _, source := range stages.Sources {
		a.sources[source.Name] = source
	}
	return a
}

func (a *adviser) advise(ctx context.Context, unplaced, placed []string) (map[string]preview.Advice, error) {
	const (
		beyond = "No place was sought for this file: a preview reads %d unplaced files, " +
			"and seeks places for %d of them. This lists its candidates:"
		unread = "No place was sought for this file, since it could not be read a second time. " +
			"Save it as a file, and give that to `chainage crs`."
	)
	advice := map[string]preview.Advice{}
	var waiting []string
	for i, name := range unplaced {
		switch {
		case i >= maxRereads:
		case a.add(ctx, name):
			waiting = append(waiting, name)
		default:
			advice[name] = preview.Advice{Text: unread}
			continue
		}
		advice[name] = preview.Advice{Text: fmt.Sprintf(beyond, maxRereads, maxSearches), Command: a.given.crs(name)}
	}
	for _, name := range placed[:min(len(placed), maxRereads)] {
		a.add(ctx, name)
	}
	for searches := 0; searches < maxSearches && len(waiting) > 0 && ctx.Err() == nil; {
		count := min(len(waiting), maxSearches-searches)
		for _, found := range a.scout.Whereabouts(waiting[:count]...) {
			advice[found.Source] = a.given.adviceOn(a.sources[found.Source], found)
			if found.Kind == "grid" {
				searches++
			}
		}
		waiting = waiting[count:]
	}
	return advice, ctx.Err()
}

// add reads a source for the scout, and reports whether it could. A panic costs only that source's advice.
func (a *adviser) add(ctx context.Context, name string) (isAdded bool) {
	defer func() { _ = recover() }()
	source := a.sources[name]
	mayBePipe := source.Version == ""
	if mayBePipe || ctx.Err() != nil {
		return false
	}
	file, err := a.reader.Read(ctx, source)
	if err != nil {
		return false
	}
	a.scout.Add(source, file)
	return true
}
