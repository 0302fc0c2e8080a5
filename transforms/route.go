package transforms

import (
	"errors"
	"math"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/place"
	"github.com/chainage/chainage/transforms/internal/station"
)

// A route is an alignment with its geometry, its stationing and its place.
type route struct {
	*alignment.Alignment
	track      *alignment.Track
	stationing *station.Scale
	notation   station.Notation
	mapping    *place.Mapping
	hasHeights bool

	refusal  *alignment.Finding // why it is unplaced, if it is
	findings []alignment.Finding
}

func newRoute(a *alignment.Alignment, file *alignment.File, site *place.Site) (*route, error) {
	track, err := alignment.NewTrack(a)
	if err != nil {
		return nil, err
	}
	r := &route{Alignment: a, track: track, notation: station.NotationOf(file.LengthUnit)}
	_, _, r.hasHeights = track.ProfileRange()

	r.stationing, r.findings = station.New(a, track.Length())
	breaks, _ := track.Breaks()
	r.stationing.Snap(breaks)
	if !r.withinReach() {
		return nil, errors.New("its stations or its placement exceed the limit of 1e12 m")
	}

	if err := r.place(site); err != nil {
		return nil, err
	}
	if r.refusal != nil && r.refusal.Alignment != nil { // any other is among the site's findings
		r.findings = append(r.findings, *r.refusal)
	}
	return r, nil
}

// place finds the route's mapping. One that is placed with its axes swapped becomes its mirror image.
func (r *route) place(site *place.Site) error {
	r.mapping, r.refusal = site.Place(r.Alignment, r.track)
	if r.refusal != nil || !site.SwapsAxes {
		return nil
	}
	mirrored := place.Mirrored(r.Alignment, r.track)
	track, err := alignment.NewTrack(mirrored)
	if err != nil {
		return err
	}
	r.Alignment, r.track = mirrored, track
	r.mapping, r.refusal = site.Place(mirrored, track)
	return nil
}

// withinReach is false for NaN too.
func (r *route) withinReach() bool {
	const farthest = 1e12
	first := math.Abs(r.stationing.At(0))
	last := math.Abs(r.stationing.At(r.track.Length()))
	origin := r.Placement.Apply(alignment.Vector{})
	return first+last+origin.Norm() < farthest
}

func centreOf(p alignment.Pose) alignment.Vector { return alignment.Vector{X: p.X, Y: p.Y, Z: p.Z} }

func isFinite(p alignment.Vector) bool { return p.Norm() < math.MaxFloat64 }

// covers reports whether the profile gives a height at a distance.
func (r *route) covers(d float64) bool {
	from, to, ok := r.track.ProfileRange()
	return ok && d >= from && d <= to
}

// section returns the pose at a distance, with the gradient that the profile ends on if it ends there.
func (r *route) section(d float64) alignment.Pose {
	pose := r.track.At(d)
	if _, to, ok := r.track.ProfileRange(); ok && d == to {
		pose.Gradient = r.track.Before(d).Gradient
	}
	return pose
}

// point returns a point of an alignment in output coordinates, or nil if it has none.
func (r *route) point(local alignment.Vector, withHeight bool) geom.T {
	p := r.mapping.Point(local)
	switch {
	case !isFinite(p):
		return nil
	case withHeight:
		return geom.NewPointFlat(geom.XYZ, []float64{p.X, p.Y, p.Z})
	}
	return geom.NewPointFlat(geom.XY, []float64{p.X, p.Y})
}
