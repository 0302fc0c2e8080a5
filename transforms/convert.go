package transforms

import (
	"errors"
	"fmt"
	"slices"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/transforms/internal/check"
	"github.com/chainage/chainage/transforms/internal/place"
)

// A batch collects the rows and the report of one file.
type batch struct {
	Options
	file   *alignment.File
	site   *place.Site
	rows   *rows
	budget int // of vertices

	routes   map[int64]*route // those that were drawn
	findings []alignment.Finding
	report   pipeline.FileReport
}

// convert takes one alignment from the model to its rows. With an error it has added none.
func (b *batch) convert(a *alignment.Alignment) error {
	// Stationing. The place on the map is chosen now too, since the map's distortion bears on the chords.
	r, err := newRoute(a, b.file, b.site)
	if err != nil {
		return err
	}
	r.mapping = r.mapping.Patched(b.Tolerance)

	// Densify.
	plan, err := b.planVertices(r)
	if err != nil {
		return err
	}
	withRails := b.rows.wants(feature.Rails) && len(r.Cant) > 0
	lines := r.densify(plan, withRails)

	// Cant.
	lines.applyCant(r.track)

	// Place.
	if err := lines.place(r); err != nil {
		return err
	}

	// Rows.
	b.count(r)
	b.findings = append(b.findings, check.Alignment(r.Alignment, r.track, b.GapTolerance)...)
	b.findings = append(b.findings, r.findings...)
	b.addLines(r, lines)
	b.addSegments(r, lines)
	b.addStations(r)
	b.addPlaced(r)
	return nil
}

func (b *batch) count(r *route) {
	b.routes[r.Entity] = r
	b.report.Alignments++
	for _, country := range r.mapping.Countries {
		if !slices.Contains(b.report.Countries, country) {
			b.report.Countries = append(b.report.Countries, country)
		}
	}
	if r.refusal != nil {
		b.report.Unplaced++
	}
	if r.refusal != nil && b.report.Reason == "" {
		b.report.Reason = r.refusal.Message
		b.report.Cause = b.site.Cause(*r.refusal, r.Placement.Apply(centreOf(r.track.At(0))))
	}
}

// reportLoss says why an alignment was not drawn.
func (b *batch) reportLoss(a *alignment.Alignment, cause error) {
	kind, remedy := finding.BadEntity, "; correct it, or export the file again"
	if errors.As(cause, new(limitError)) {
		kind, remedy = finding.Limit, ""
	}
	message := fmt.Sprintf("alignment #%d was not drawn: %v%s", a.Entity, cause, remedy)
	b.findings = append(b.findings, kind.On(a.Entity, a.Entity, message))
	b.report.Unread++
}
