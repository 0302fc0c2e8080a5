package transforms

import (
	"cmp"
	"fmt"
	"math"
	"sort"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/finding"
)

// addPlaced works out every referent and product, whichever layers are wanted, because that is also a check.
func (b *batch) addPlaced(r *route) {
	s := &surveyor{route: r, tolerance: b.GapTolerance, tracks: map[*alignment.Alignment]*alignment.Track{nil: r.track}}
	for _, referent := range r.Referents {
		if referent.Inherited {
			continue
		}
		at := s.locateReferent(referent)
		if !b.rows.wants(feature.Referents) {
			continue
		}
		row := b.addSpot(feature.Referents, r, referent.Identity, at)
		r.describeReferent(row, referent)
		if b.rows.hasProperties(feature.Referents) {
			row.SetText("properties", referent.Properties)
		}
	}
	for _, product := range r.Products {
		at := s.locate(product.Entity, product.Position)
		if b.rows.wants(feature.Products) {
			row := b.addSpot(feature.Products, r, product.Identity, at)
			row.SetText("ifc_class", product.Class)
			row.SetText("properties", product.Properties)
		}
	}
	b.findings = append(b.findings, s.mismatches...)
}

func (b *batch) addSpot(layer *feature.Layer, r *route, object alignment.Identity, at spot) feature.Feature {
	row := b.rows.add(layer, r, object, at.geometry)
	row.SetReal("distance_m", at.distance)
	row.SetReal("station_m", r.stationing.At(at.distance))
	row.SetReal("offset_lateral_m", at.lateral)
	row.SetReal("offset_vertical_m", at.vertical)
	return row
}

func (r *route) describeReferent(row feature.Feature, referent alignment.Referent) {
	row.SetText("type", referent.Type)
	if referent.Unlocated && referent.Station != nil {
		row.SetReal("station_m", *referent.Station)
	}
	if equation, isEquation := r.stationing.EquationAt(referent.Entity); isEquation {
		row.SetReal("station_m", equation.Ahead)
		row.SetReal("incoming_station_m", equation.Back)
	} else if referent.IncomingStation != nil {
		row.SetReal("incoming_station_m", *referent.IncomingStation)
	}
}

// A spot is a position, worked out.
type spot struct {
	geometry                    geom.T
	distance, lateral, vertical float64
}

// A surveyor works out positions along a route, and notes where the source disagrees with the results.
type surveyor struct {
	*route
	tolerance  float64
	tracks     map[*alignment.Alignment]*alignment.Track // of the curves that positions are measured along
	mismatches []alignment.Finding
}

// trackOf returns the track of a position's curve, or nil if that cannot be drawn.
func (s *surveyor) trackOf(p alignment.Position) *alignment.Track {
	track, compiled := s.tracks[p.Curve]
	if !compiled {
		track, _ = alignment.NewTrack(p.Curve)
		s.tracks[p.Curve] = track
	}
	return track
}

func (s *surveyor) mismatch(entity int64, at spot, size float64, message string) {
	f := finding.PlacementMismatch.On(s.Entity, entity, fmt.Sprintf("#%d %s", entity, message))
	f.Distance = &at.distance
	f.Value = &size
	s.mismatches = append(s.mismatches, f)
}

// locateReferent puts one that has no position at its station. If that is not on the line, it has no geometry.
func (s *surveyor) locateReferent(referent alignment.Referent) spot {
	if referent.Unlocated && referent.Station != nil {
		distances, err := s.stationing.Find(*cmp.Or(referent.IncomingStation, referent.Station), s.notation.Label)
		if err != nil {
			return spot{distance: math.NaN()}
		}
		referent.Distance = distances[0]
	}
	return s.locate(referent.Entity, referent.Position)
}

func (s *surveyor) locate(entity int64, p alignment.Position) spot {
	at := spot{
		distance: p.Distance + p.Longitudinal + p.Inner.X,
		lateral:  p.Lateral + p.Inner.Y,
		vertical: p.Vertical + p.Inner.Z,
	}
	track := s.trackOf(p)
	if track == nil {
		s.mismatch(entity, at, math.NaN(),
			"has no position, because the curve that it is placed along cannot be drawn; export the file again")
		return at
	}
	frame := track.Frame(onCorner(track, p))
	point := frame.Apply(p.Inner)
	_, _, hasHeights := track.ProfileRange()
	at.geometry = s.point(point, hasHeights || at.vertical != 0)
	if p.Curve != nil { // give the distance and the offset from the alignment, not from that curve
		at.distance, at.lateral = s.track.Nearest(point.X, point.Y)
	}

	const rounding = 0.01
	beyond := max(-p.Distance, p.Distance-track.Length())
	if beyond > max(s.tolerance, rounding) {
		s.mismatch(entity, at, beyond, fmt.Sprintf("lies %.3f m beyond an end of its curve, "+
			"and is put on the tangent there; check its DistanceAlong", beyond))
	}
	off := fromCopy(p, frame.Origin, hasHeights)
	if len(p.Cached) > 0 && off > s.tolerance {
		s.mismatch(entity, at, off, fmt.Sprintf("is %.4f m from its cached CartesianPosition, "+
			"which other programs may show instead; export the file again", off))
	}
	return at
}

// onCorner moves a position back onto a corner that its distance has passed only by being rounded.
func onCorner(track *alignment.Track, p alignment.Position) alignment.Position {
	const (
		rounding  = 0.0005 // metres
		leastTurn = 0.001  // radians; no curve turns so much in that distance
	)
	if p.Distance < rounding || p.Distance > track.Length() {
		return p
	}
	turn := track.At(p.Distance).Heading - track.At(p.Distance-rounding).Heading
	if math.Abs(math.Remainder(turn, 2*math.Pi)) < leastTurn {
		return p
	}
	breaks, _ := track.Breaks()
	i := sort.SearchFloat64s(breaks, p.Distance-rounding)
	if i < len(breaks) {
		p.Distance = min(p.Distance, breaks[i])
	}
	return p
}

// fromCopy returns how far a point is from the nearest reading of the source's own copy of it.
func fromCopy(p alignment.Position, point alignment.Vector, hasHeights bool) float64 {
	off := math.Inf(1)
	for _, cached := range p.Cached {
		if math.IsNaN(cached.Z) || !hasHeights {
			cached.Z = point.Z
		}
		off = min(off, cached.Sub(point).Norm())
	}
	return off
}
