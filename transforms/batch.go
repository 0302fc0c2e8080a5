package transforms

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/check"
	"github.com/chainage/chainage/transforms/internal/densify"
	"github.com/chainage/chainage/transforms/internal/place"
)

// Limits that bound the memory of one file's rows. They are checked before the rows are made.
const (
	maxVertices     = 2_000_000 // of one alignment
	maxStations     = 500_000   // of one alignment
	maxFileVertices = 12_000_000
	// Towards maxFileVertices a row counts for so many vertices, and for one more with each so many bytes of its names.
	verticesPerRow = 20
	bytesPerVertex = 32
)

// A batch collects the rows and the report of one file.
type batch struct {
	Options
	source string
	file   *alignment.File
	layers []*feature.Layer
	site   *place.Site
	budget int

	routes   map[int64]*route
	findings []alignment.Finding
	tables   []*feature.Table
	report   pipeline.FileReport
}

func (b *batch) wants(layers ...*feature.Layer) bool {
	return slices.ContainsFunc(layers, func(l *feature.Layer) bool { return slices.Contains(b.layers, l) })
}

// A limitError says that an alignment is sound but too large for the options.
type limitError string

func (e limitError) Error() string { return string(e) }

func (b *batch) convert(a *alignment.Alignment) {
	r, err := newRoute(a, b.file, b.site)
	var lines *lines
	if err == nil {
		r.mapping = r.mapping.Patched(b.Tolerance)
		lines, err = b.draw(r)
	}
	if err != nil {
		f := alignment.Finding{Code: "bad-entity", Severity: alignment.Error, Alignment: new(a.Entity), Entity: new(a.Entity)}
		remedy := "; correct it, or export the file again"
		if errors.As(err, new(limitError)) {
			f.Code, remedy = "limit", ""
		}
		f.Message = fmt.Sprintf("alignment #%d was not drawn: %v%s", a.Entity, err, remedy)
		b.report.Unread, b.findings = b.report.Unread+1, append(b.findings, f)
		return
	}
	b.routes[a.Entity] = r
	if b.report.Alignments++; r.refusal != nil {
		b.report.Unplaced, b.report.Reason = b.report.Unplaced+1, cmp.Or(b.report.Reason, r.refusal.Message)
	}
	b.findings = append(append(b.findings, check.Alignment(a, r.track, b.GapTolerance)...), r.findings...)
	b.addLines(r, lines)
	b.addSegments(r, lines)
	b.addStations(r)
	b.addPlaced(r)
}

// draw checks an alignment against the limits, and makes its lines if any layer needs them.
func (b *batch) draw(r *route) (*lines, error) {
	perRow := verticesPerRow + (len(b.source)+2*len(r.Name)+2*len(r.GlobalID))/bytesPerVertex
	cost := perRow * (len(r.Plan) + len(r.Profile) + len(r.Cant) + len(r.Referents) + len(r.Products))
	if !b.wants(feature.HorizontalSegments, feature.VerticalSegments, feature.CantSegments, feature.Referents, feature.Products) {
		cost = 0
	}
	if b.wants(feature.Stations) {
		count := r.stationing.Count(b.interval(r))
		if count > maxStations {
			return nil, limitError(fmt.Sprintf("its %.4g m would have more than the limit of %d stations; raise --station-interval, or check its length", r.track.Length(), maxStations))
		}
		cost += perRow * int(count)
	}
	var plan *densify.Line
	if b.wants(feature.Alignments, feature.Rails, feature.HorizontalSegments, feature.VerticalSegments, feature.CantSegments) {
		options := densify.Options{
			Tolerance: b.Tolerance, MaxChord: b.MaxSegment, Equations: r.stationing.Equations(), Limit: maxVertices,
			Stretch: r.mapping.Stretch, Bend: r.mapping.Bend, Tilted: r.mapping.Tilted(),
		}
		strands := 1
		if len(r.Cant) > 0 {
			options.RailHeadDistance, strands = r.RailHeadDistance, 3
		}
		var err error
		if plan, err = densify.Plan(r.track, options); err != nil {
			return nil, limitError(fmt.Sprintf("it would have more than the limit of %d vertices; raise --tolerance or --max-segment, or check its length and radii", maxVertices))
		}
		cost += strands * plan.Count()
	}
	if cost > b.budget {
		return nil, limitError(fmt.Sprintf("with it the file would pass the limit of %d vertices, where a row counts as %d; raise --tolerance or --station-interval, choose fewer --layers, or split the file", maxFileVertices, perRow))
	}
	if b.budget -= cost; plan == nil {
		return nil, nil
	}
	return r.lines(plan, b.wants(feature.Rails))
}

// row adds a row about an object of an alignment, which may be nil.
func (b *batch) row(layer *feature.Layer, crs *feature.CRS, r *route, object alignment.Identity, geometry geom.T) feature.Feature {
	i := slices.IndexFunc(b.tables, func(t *feature.Table) bool { return t.Layer == layer && t.CRS == crs })
	if i < 0 {
		i, b.tables = len(b.tables), append(b.tables, &feature.Table{Layer: layer, CRS: crs})
	}
	row := b.tables[i].Add(geometry)
	row.SetText("source", b.source)
	row.SetText("global_id", object.GlobalID)
	row.SetText("name", object.Name)
	if object.Entity != 0 {
		row.SetInteger("entity", object.Entity)
	}
	if r != nil && layer != feature.Alignments {
		row.SetInteger("alignment_entity", r.Entity)
		row.SetText("alignment_id", r.GlobalID)
		row.SetText("alignment_name", r.Name)
	}
	return row
}

// point returns a point of an alignment in output coordinates, or nil if it has none.
func (r *route) point(p alignment.Vector, withHeight bool) geom.T {
	switch p = r.mapping.Point(p); {
	case !(p.Norm() < math.MaxFloat64):
		return nil
	case withHeight:
		return geom.NewPointFlat(geom.XYZ, []float64{p.X, p.Y, p.Z})
	}
	return geom.NewPointFlat(geom.XY, []float64{p.X, p.Y})
}

// addFindings completes the report, and adds each finding to the output that its alignment, or most of its file, is in.
func (b *batch) addFindings(main *feature.CRS) {
	home := cmp.Or(main, place.Unplaced)
	if b.report.Unplaced > 0 {
		home = place.Unplaced
	}
	for _, a := range slices.Backward(b.file.Alignments) {
		if r := b.routes[a.Entity]; r != nil && r.refusal == nil {
			home = r.mapping.CRS
		}
	}
	b.report.Findings = slices.Concat(b.file.Findings, b.site.Findings, b.findings)
	for i := range b.report.Findings {
		f := &b.report.Findings[i]
		f.Distance, f.Value = finite(f.Distance), finite(f.Value)
		if b.wants(feature.Findings) {
			b.addFinding(*f, home)
		}
	}
}

func finite(number *float64) *float64 {
	if number == nil || !(math.Abs(*number) <= math.MaxFloat64) {
		return nil
	}
	return number
}

func (b *batch) addFinding(f alignment.Finding, crs *feature.CRS) {
	var r *route
	var object alignment.Identity
	var geometry geom.T
	if f.Entity != nil {
		object.Entity = *f.Entity
	}
	if f.Alignment != nil {
		r = b.routes[*f.Alignment]
	}
	if r != nil {
		if crs = r.mapping.CRS; object.Entity == r.Entity {
			object = r.Identity
		}
		if f.Distance != nil {
			geometry = r.point(centreOf(r.track.At(*f.Distance)), r.hasHeights)
		}
	}
	row := b.row(feature.Findings, crs, r, object, geometry)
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
