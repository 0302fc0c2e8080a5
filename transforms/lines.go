package transforms

import (
	"errors"
	"math"
	"slices"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/densify"
)

// lines holds an alignment's vertices in output coordinates, with the station as M. The segment layers are slices of
// the centre line.
type lines struct {
	layout              geom.Layout
	centre, left, right []float64
	distances           []float64 // of the centre's vertices
}

func (r *route) lines(plan *densify.Line, withRails bool) (*lines, error) {
	l := &lines{layout: geom.XYM}
	if r.hasHeights {
		l.layout = geom.XYZM
	}
	room := plan.Count() + plan.Count()/32 + 2
	l.centre, l.distances = make([]float64, 0, room*l.layout.Stride()), make([]float64, 0, room)
	if withRails = withRails && len(r.Cant) > 0; withRails {
		l.left, l.right = make([]float64, 0, cap(l.centre)), make([]float64, 0, cap(l.centre))
	}
	sum := 0.0
	for v := range plan.All() {
		station := r.stationing.At(v.Distance)
		if v.Arriving {
			station = r.stationing.Before(v.Distance)
		}
		if !v.RailsOnly {
			l.centre, l.distances = r.appendVertex(l.centre, centreOf(v.Pose), station, &sum), append(l.distances, v.Distance)
		}
		if withRails {
			left, right := r.track.Rails(v.Pose)
			l.left, l.right = r.appendVertex(l.left, left, station, &sum), r.appendVertex(l.right, right, station, &sum)
		}
	}
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, errors.New("some of its points have no coordinates in the output CRS")
	}
	return l, nil
}

// appendVertex also adds the coordinates to a sum, which is finite only if all are.
func (r *route) appendVertex(flat []float64, p alignment.Vector, station float64, sum *float64) []float64 {
	p = r.mapping.Apply(p)
	*sum += p.X + p.Y + p.Z + station
	if r.hasHeights {
		return append(flat, p.X, p.Y, p.Z, station)
	}
	return append(flat, p.X, p.Y, station)
}

// nearest returns the first and the last of the vertices whose distance is nearest to d.
func (l *lines) nearest(d float64) (first, last int) {
	first, _ = slices.BinarySearch(l.distances, d)
	if first == len(l.distances) || first > 0 && d-l.distances[first-1] < l.distances[first]-d {
		first, _ = slices.BinarySearch(l.distances, l.distances[first-1])
	}
	for last = first; last+1 < len(l.distances) && l.distances[last+1] == l.distances[first]; last++ {
	}
	return first, last
}

// between returns the centre line between two distances, or nil if they are beyond the plan.
func (r *route) between(l *lines, from, to float64) geom.T {
	if from, to = max(from, 0), min(to, r.track.Length()); to <= from {
		return nil
	}
	_, first := l.nearest(from)
	last, _ := l.nearest(to)
	if stride := l.layout.Stride(); last > first {
		return geom.NewLineStringFlat(l.layout, slices.Clip(l.centre[first*stride:(last+1)*stride]))
	}
	// It is so short that both its ends were merged into one vertex.
	flat := r.appendVertex(nil, centreOf(r.track.At(from)), r.stationing.At(from), new(0.0))
	return geom.NewLineStringFlat(l.layout, r.appendVertex(flat, centreOf(r.track.Before(to)), r.stationing.Before(to), new(0.0)))
}

func (b *batch) addLines(r *route, l *lines) {
	if b.wants(feature.Alignments) {
		b.addAlignment(r, geom.NewLineStringFlat(l.layout, l.centre))
	}
	if b.wants(feature.Rails) && l.left != nil {
		b.row(feature.Rails, r.mapping.CRS, r, r.Identity, geom.NewLineStringFlat(l.layout, l.left)).SetText("side", "left")
		b.row(feature.Rails, r.mapping.CRS, r, r.Identity, geom.NewLineStringFlat(l.layout, l.right)).SetText("side", "right")
	}
}

func (b *batch) addAlignment(r *route, line geom.T) {
	row := b.row(feature.Alignments, r.mapping.CRS, r, r.Identity, line)
	row.SetText("description", r.Description)
	row.SetText("type", r.Type)
	row.SetText("tag", r.Tag)
	if r.Parent != 0 {
		row.SetInteger("parent_entity", r.Parent)
	}
	row.SetText("ifc_schema", b.file.Schema)
	row.SetText("source_crs", b.site.SourceCRS)
	row.SetText("vertical_crs", b.site.VerticalCRS)
	row.SetReal("crs_accuracy_m", r.mapping.Accuracy)
	row.SetReal("length_m", r.track.Length())
	row.SetReal("station_start_m", r.stationing.At(0))
	row.SetReal("station_end_m", r.stationing.Before(r.track.Length()))
	if from, to, ok := r.track.ProfileRange(); ok {
		row.SetReal("length_3d_m", r.track.Length3D())
		row.SetReal("z_from_m", from)
		row.SetReal("z_to_m", to)
	}
	if len(r.Cant) > 0 {
		row.SetReal("rail_head_distance_m", r.RailHeadDistance)
	}
	row.SetText("properties", r.Properties)
}
