package transforms

import (
	"math"

	"github.com/chainage/chainage/pipeline/feature"
)

// interval returns the spacing of an alignment's stations.
func (b *batch) interval(r *route) float64 {
	const usual = 100 // metres or feet
	switch {
	case b.StationInterval == 0 && r.notation == 0:
		return usual
	case b.StationInterval == 0:
		return usual * r.notation.Foot()
	case b.IntervalInFeet:
		return b.StationInterval * r.notation.Foot()
	}
	return b.StationInterval
}

func (b *batch) addStations(r *route) {
	if !b.rows.wants(feature.Stations) {
		return
	}
	marks := r.stationing.Rounds(b.interval(r))
	b.rows.reserve(feature.Stations, r, len(marks))
	for _, mark := range marks {
		pose := r.section(mark.Distance)
		row := b.rows.add(feature.Stations, r, r.Identity, r.point(centreOf(pose), r.hasHeights))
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
