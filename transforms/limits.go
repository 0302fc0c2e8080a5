package transforms

import (
	"fmt"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/densify"
)

// Limits that bound the memory of one file's rows. They are checked before the rows are made.
const (
	maxVertices     = 2_000_000 // of one alignment
	maxStations     = 500_000   // of one alignment
	maxFileVertices = 12_000_000
	// Towards maxFileVertices a row counts for so many vertices, and one more for each so many bytes of its names.
	verticesPerRow = 20
	bytesPerVertex = 32
)

// A limitError says that an alignment is sound but too large for the options.
type limitError string

func (e limitError) Error() string { return string(e) }

// planVertices holds an alignment to the limits, and chooses its vertices. They are nil if no layer needs them.
func (b *batch) planVertices(r *route) (*densify.Line, error) {
	nameBytes := len(b.rows.source) + 2*len(r.Name) + 2*len(r.GlobalID)
	perRow := verticesPerRow + nameBytes/bytesPerVertex
	rows, err := b.countRows(r)
	if err != nil {
		return nil, err
	}
	cost := perRow * rows

	var plan *densify.Line
	if b.rows.wants(feature.Alignments, feature.Rails) || b.wantsSegments() {
		plan, err = densify.Plan(r.track, b.densifyOptions(r))
		if err != nil {
			return nil, limitError(fmt.Sprintf("it would have more than the limit of %d vertices; "+
				"raise --tolerance or --max-segment, or check its length and radii", maxVertices))
		}
		cost += plan.Count()
		if len(r.Cant) > 0 {
			cost += 2 * plan.Count()
		}
	}
	if cost > b.budget {
		const format = "with it the file would pass the limit of %d vertices, where a row counts as %d; " +
			"raise --tolerance or --station-interval, choose fewer --layers, or split the file"
		return nil, limitError(fmt.Sprintf(format, maxFileVertices, perRow))
	}
	b.budget -= cost
	return plan, nil
}

func (b *batch) wantsSegments() bool {
	return b.rows.wants(feature.HorizontalSegments, feature.VerticalSegments, feature.CantSegments)
}

// countRows returns at least as many rows as an alignment's segments, objects and stations make.
func (b *batch) countRows(r *route) (rows int, err error) {
	if b.wantsSegments() || b.rows.wants(feature.Referents, feature.Products) {
		rows = len(r.Plan) + len(r.Profile) + len(r.Cant) + len(r.Referents) + len(r.Products)
	}
	if !b.rows.wants(feature.Stations) {
		return rows, nil
	}
	stations := r.stationing.Count(b.interval(r))
	if stations > maxStations {
		return 0, limitError(fmt.Sprintf("its %.4g m would have more than the limit of %d stations; "+
			"raise --station-interval, or check its length", r.track.Length(), maxStations))
	}
	return rows + int(stations), nil
}

func (o Options) densifyOptions(r *route) densify.Options {
	options := densify.Options{
		Tolerance: o.Tolerance, MaxChord: o.MaxSegment, Equations: r.stationing.Equations(), Limit: maxVertices,
		Stretch: r.mapping.Stretch, Bend: r.mapping.Bend, Tilted: r.mapping.Tilted(),
	}
	if len(r.Cant) > 0 {
		options.RailHeadDistance = r.RailHeadDistance
	}
	return options
}
