package transforms

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/check"
	"github.com/chainage/chainage/transforms/internal/place"
)

// addFindings completes the report, and adds each finding to the output that its alignment, or else its file, is in.
func (b *batch) addFindings(main *feature.CRS) {
	home := b.home(main)
	b.report.Findings = check.Condense(slices.Concat(b.file.Findings, b.site.Findings, b.findings))
	for i := range b.report.Findings {
		f := &b.report.Findings[i]
		f.Distance = finite(f.Distance)
		f.Value = finite(f.Value)
		f.Message = withOrigin(*f, b.file.Origins)
		if b.rows.wants(feature.Findings) {
			b.addFinding(*f, home)
		}
	}
}

// withOrigin returns a finding's message, and in it where its entity stands, if the number alone does not say that.
func withOrigin(f alignment.Finding, origins map[int64]string) string {
	if f.Entity == nil || origins[*f.Entity] == "" || strings.Contains(f.Message, origins[*f.Entity]) {
		return f.Message
	}
	number, origin := fmt.Sprintf("#%d ", *f.Entity), origins[*f.Entity]
	if rest, begins := strings.CutPrefix(f.Message, number); begins {
		return origin + " " + rest
	}
	if strings.Contains(f.Message, number) {
		return strings.Replace(f.Message, number, number+"("+origin+") ", 1)
	}
	return origin + ": " + f.Message
}

// home returns the output of the file's first alignment on the map, or where it would be.
func (b *batch) home(main *feature.CRS) *feature.CRS {
	for _, a := range b.file.Alignments {
		if r := b.routes[a.Entity]; r != nil && r.refusal == nil {
			return r.mapping.CRS
		}
	}
	if main == nil || b.report.Unplaced > 0 {
		return place.Unplaced
	}
	return main
}

func finite(number *float64) *float64 {
	if number == nil || math.IsNaN(*number) || math.IsInf(*number, 0) {
		return nil
	}
	return number
}

func (b *batch) addFinding(f alignment.Finding, home *feature.CRS) {
	row := b.findingRow(f, home)
	row.SetText("code", f.Code)
	row.SetText("severity", string(f.Severity))
	row.SetText("message", f.Message)
	if f.Alignment != nil {
		row.SetInteger("alignment_entity", *f.Alignment)
	}
	if f.Distance != nil {
		row.SetReal("distance_m", *f.Distance)
	}
	if f.Value != nil {
		row.SetReal("value", *f.Value)
	}
}

// findingRow adds a finding's row, with a point if it has a distance along an alignment that was drawn.
func (b *batch) findingRow(f alignment.Finding, home *feature.CRS) feature.Feature {
	var object alignment.Identity
	if f.Entity != nil {
		object.Entity = *f.Entity
	}
	if f.Alignment == nil || b.routes[*f.Alignment] == nil {
		return b.rows.addLoose(feature.Findings, home, object, nil)
	}
	r := b.routes[*f.Alignment]
	if object.Entity == r.Entity {
		object = r.Identity
	}
	var point geom.T
	if f.Distance != nil {
		point = r.point(centreOf(r.track.At(*f.Distance)), r.hasHeights)
	}
	return b.rows.add(feature.Findings, r, object, point)
}
