package transforms

import (
	"fmt"
	"math"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
)

// interval returns the spacing of an alignment's stations.
func (b *batch) interval(r *route) float64 {
	switch {
	case b.StationInterval == 0 && r.notation == 0:
		return 100
	case b.StationInterval == 0:
		return 100 * r.notation.Foot()
	case b.IntervalInFeet:
		return b.StationInterval * r.notation.Foot()
	}
	return b.StationInterval
}

func (b *batch) addStations(r *route) {
	if !b.wants(feature.Stations) {
		return
	}
	for _, mark := range r.stationing.Rounds(b.interval(r)) {
		pose := r.section(mark.Distance)
		row := b.row(feature.Stations, r.mapping.CRS, r, r.Identity, r.point(centreOf(pose), r.hasHeights))
		row.SetReal("distance_m", mark.Distance)
		row.SetReal("station_m", mark.Station)
		row.SetText("label", r.notation.Label(mark.Station))
		row.SetReal("azimuth_deg", r.mapping.Azimuth(pose.Heading))
		row.SetReal("curvature", pose.Curvature)
		if r.covers(mark.Distance) {
			row.SetReal("height_m", r.mapping.Height(centreOf(pose)))
			row.SetReal("gradient", pose.Gradient)
		}
		if len(r.Cant) > 0 {
			row.SetReal("cant_left_m", pose.CantLeft)
			row.SetReal("cant_right_m", pose.CantRight)
			row.SetReal("cant_m", pose.CantRight-pose.CantLeft)
			row.SetReal("bank_deg", pose.Bank*180/math.Pi)
		}
	}
}

// A spot is a position, worked out.
type spot struct {
	geometry                    geom.T
	distance, lateral, vertical float64
}

// addPlaced works out every referent and product, whichever layers are wanted, because that is also a check.
func (b *batch) addPlaced(r *route) {
	tracks := map[*alignment.Alignment]*alignment.Track{nil: r.track}
	add := func(layer *feature.Layer, object alignment.Identity, p alignment.Position) (row feature.Feature, ok bool) {
		s := b.locate(r, object, p, tracks)
		if !b.wants(layer) {
			return row, false
		}
		row = b.row(layer, r.mapping.CRS, r, object, s.geometry)
		row.SetReal("distance_m", s.distance)
		row.SetReal("station_m", r.stationing.At(s.distance))
		row.SetReal("offset_lateral_m", s.lateral)
		row.SetReal("offset_vertical_m", s.vertical)
		return row, true
	}
	for _, referent := range r.Referents {
		if referent.Inherited {
			continue
		}
		if row, ok := add(feature.Referents, referent.Identity, referent.Position); ok {
			row.SetText("type", referent.Type)
			if equation, isEquation := r.stationing.EquationAt(referent.Entity); isEquation {
				row.SetReal("station_m", equation.Ahead)
				row.SetReal("incoming_station_m", equation.Back)
			} else if referent.IncomingStation != nil {
				row.SetReal("incoming_station_m", *referent.IncomingStation)
			}
		}
	}
	for _, product := range r.Products {
		if row, ok := add(feature.Products, product.Identity, product.Position); ok {
			row.SetText("ifc_class", product.Class)
			row.SetText("properties", product.Properties)
		}
	}
}

// locate works out a position, and reports where the source disagrees with the result.
func (b *batch) locate(r *route, object alignment.Identity, p alignment.Position, tracks map[*alignment.Alignment]*alignment.Track) spot {
	s := spot{distance: p.Distance + p.Longitudinal + p.Inner.X, lateral: p.Lateral + p.Inner.Y, vertical: p.Vertical + p.Inner.Z}
	mismatch := func(size float64, message string) {
		b.findings = append(b.findings, alignment.Finding{
			Code: "placement-mismatch", Severity: alignment.Warning, Message: fmt.Sprintf("#%d %s", object.Entity, message),
			Alignment: new(r.Entity), Entity: new(object.Entity), Distance: new(s.distance), Value: &size,
		})
	}
	track, compiled := tracks[p.Curve]
	if !compiled {
		track, _ = alignment.NewTrack(p.Curve)
		tracks[p.Curve] = track
	}
	if track == nil {
		mismatch(math.NaN(), "has no position, because the curve that it is placed along cannot be drawn; export the file again")
		return s
	}

	frame := track.Frame(p)
	point := frame.Apply(p.Inner)
	_, _, hasHeights := track.ProfileRange()
	s.geometry = r.point(point, hasHeights || s.vertical != 0)
	if p.Curve != nil { // give the distance and the offset from the alignment, not from that curve
		s.distance, s.lateral = r.track.Nearest(point.X, point.Y)
	}
	if beyond := max(-p.Distance, p.Distance-track.Length()); beyond > max(b.GapTolerance, 0.01) {
		mismatch(beyond, fmt.Sprintf("lies %.3f m beyond an end of its curve, and is put on the tangent there; check its DistanceAlong", beyond))
	}
	off := math.Inf(1)
	for _, cached := range p.Cached {
		if math.IsNaN(cached.Z) || !hasHeights {
			cached.Z = frame.Origin.Z
		}
		off = min(off, cached.Sub(frame.Origin).Norm())
	}
	if len(p.Cached) > 0 && off > b.GapTolerance {
		mismatch(off, fmt.Sprintf("is %.4f m from its cached CartesianPosition, which other programs may show instead; export the file again", off))
	}
	return s
}
