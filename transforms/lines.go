package transforms

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/densify"
)

// lines holds an alignment's vertices. Until they are placed each is x, y, z and the station, in the alignment's own
// coordinates; afterwards they have the layout and are in the output's. The segment layers are slices of the centre.
type lines struct {
	layout, railLayout  geom.Layout
	centre, left, right []float64
	distances           []float64  // of the centre's vertices
	sections            *[]section // where the rails are to have vertices; nil if they are not wanted
}

const localStride = 4

// A section is a cut across the track.
type section struct {
	alignment.Pose
	station float64
}

// spareSections saves each alignment with rails an allocation of three times the size of its centre line.
var spareSections = sync.Pool{New: func() any { return new([]section) }}

func appendVertex(flat []float64, p alignment.Vector, station float64) []float64 {
	return append(flat, p.X, p.Y, p.Z, station)
}

// densify makes the centre line, and notes the sections for the rails. With no plan there are no vertices.
func (r *route) densify(plan *densify.Line, withRails bool) *lines {
	l := &lines{}
	if plan == nil {
		return l
	}
	room := plan.Count() + plan.Count()/32 + 2 // some breaks take two vertices
	l.centre = make([]float64, 0, room*localStride)
	l.distances = make([]float64, 0, room)
	if withRails {
		l.sections = spareSections.Get().(*[]section)
		*l.sections = slices.Grow((*l.sections)[:0], room)
	}
	for v := range plan.All() {
		station := r.stationing.At(v.Distance)
		if v.Arriving {
			station = r.stationing.Before(v.Distance)
		}
		if !v.RailsOnly {
			l.centre = appendVertex(l.centre, centreOf(v.Pose), station)
			l.distances = append(l.distances, v.Distance)
		}
		if withRails {
			*l.sections = append(*l.sections, section{v.Pose, station})
		}
	}
	return l
}

// applyCant makes the rails: at each section they lie to either side of the centre, each lifted by its cant.
func (l *lines) applyCant(track *alignment.Track) {
	if l.sections == nil {
		return
	}
	l.left = make([]float64, 0, len(*l.sections)*localStride)
	l.right = make([]float64, 0, len(*l.sections)*localStride)
	for _, s := range *l.sections {
		left, right := track.Rails(s.Pose)
		l.left = appendVertex(l.left, left, s.station)
		l.right = appendVertex(l.right, right, s.station)
	}
	spareSections.Put(l.sections)
	l.sections = nil
}

// place takes the vertices to the output's coordinates.
func (l *lines) place(r *route) error {
	l.layout, l.railLayout = geom.XYM, geom.XYM
	if r.hasHeights {
		l.layout, l.railLayout = geom.XYZM, geom.XYZM
	}
	// On a map, or waiting to be put on one, cant above a plan at 0 would be a false height.
	if r.CantAbovePlan && r.mapping.CRS.Local() && r.refusal == nil {
		l.railLayout = geom.XYZM
	}
	var centreOK, leftOK, rightOK bool
	l.centre, centreOK = r.placeVertices(l.centre, l.layout)
	l.left, leftOK = r.placeVertices(l.left, l.railLayout)
	l.right, rightOK = r.placeVertices(l.right, l.railLayout)
	if !centreOK || !leftOK || !rightOK {
		return errors.New("some of its points have no coordinates in the output CRS")
	}
	return nil
}

// placeVertices overwrites local vertices with the output's, and reports whether all of those are finite.
func (r *route) placeVertices(local []float64, layout geom.Layout) (placed []float64, ok bool) {
	placed = local[:0]
	sum := 0.0
	for v := range slices.Chunk(local, localStride) {
		station := v[3]
		p := r.mapping.Apply(alignment.Vector{X: v[0], Y: v[1], Z: v[2]})
		sum += p.X + p.Y + p.Z + station
		if layout == geom.XYZM {
			placed = append(placed, p.X, p.Y, p.Z, station)
		} else {
			placed = append(placed, p.X, p.Y, station)
		}
	}
	return placed, !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// nearest returns the first and the last of the vertices whose distance is nearest to d.
func (l *lines) nearest(d float64) (first, last int) {
	first, _ = slices.BinarySearch(l.distances, d)
	isPastTheEnd := first == len(l.distances)
	if isPastTheEnd || first > 0 && d-l.distances[first-1] < l.distances[first]-d {
		first, _ = slices.BinarySearch(l.distances, l.distances[first-1])
	}
	last = first
	for last+1 < len(l.distances) && l.distances[last+1] == l.distances[first] {
		last++
	}
	return first, last
}

// between returns the placed centre line between two distances, or nil if they are beyond the plan.
func (r *route) between(l *lines, from, to float64) geom.T {
	from = max(from, 0)
	to = min(to, r.track.Length())
	if to <= from {
		return nil
	}
	_, first := l.nearest(from)
	last, _ := l.nearest(to)
	if last > first {
		stride := l.layout.Stride()
		return geom.NewLineStringFlat(l.layout, slices.Clip(l.centre[first*stride:(last+1)*stride]))
	}
	// It is so short that both its ends were merged into one vertex.
	ends := appendVertex(nil, centreOf(r.track.At(from)), r.stationing.At(from))
	ends = appendVertex(ends, centreOf(r.track.Before(to)), r.stationing.Before(to))
	ends, _ = r.placeVertices(ends, l.layout)
	return geom.NewLineStringFlat(l.layout, ends)
}
