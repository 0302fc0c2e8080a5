package transforms

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/check"
)

func (b *batch) addSegments(r *route, l *lines) {
	// segmentRow returns a function that adds the next row of a layer, with the columns that all three share.
	segmentRow := func(layer *feature.Layer) func(alignment.Segment, float64) feature.Feature {
		var index int64
		return func(s alignment.Segment, from float64) feature.Feature {
			to := from + s.Length
			row := b.row(layer, r.mapping.CRS, r, alignment.Identity{Entity: s.Entity}, r.between(l, from, to))
			row.SetInteger("index", index)
			row.SetText("kind", string(s.Kind))
			row.SetText("start_tag", s.StartTag)
			row.SetText("end_tag", s.EndTag)
			row.SetReal("distance_m", from)
			row.SetReal("station_m", r.stationing.At(from))
			row.SetReal("length_m", s.Length)
			row.SetReal("distance_end_m", to)
			row.SetReal("station_end_m", r.stationing.Before(to))
			index++
			return row
		}
	}
	if b.wants(feature.HorizontalSegments) {
		add, distance := segmentRow(feature.HorizontalSegments), 0.0
		for i, s := range r.Plan {
			if s.Length > 0 {
				r.describePlan(add(s.Segment, distance), i, distance)
				distance += s.Length
			}
		}
	}
	if b.wants(feature.VerticalSegments) {
		add := segmentRow(feature.VerticalSegments)
		for _, s := range r.Profile {
			if s.Length > 0 {
				r.describeProfile(add(s.Segment, s.Distance), s)
			}
		}
	}
	if b.wants(feature.CantSegments) {
		add := segmentRow(feature.CantSegments)
		for _, s := range r.Cant {
			if s.Length > 0 {
				describeCant(add(s.Segment, s.Distance), s)
			}
		}
	}
}

// radius returns NaN, which is null, for a curvature that only rounding tells from a straight's.
func radius(curvature float64) float64 {
	if math.Abs(curvature) < 1e-9 {
		return math.NaN()
	}
	return 1 / curvature
}

func (r *route) describePlan(row feature.Feature, i int, distance float64) {
	s := r.Plan[i]
	start, end := r.track.At(distance), r.track.Before(distance+s.Length)
	// A cubic's stated radius is its design parameter, though the curve does not quite have it.
	if s.Spiral == nil && (s.Polynomial == nil || s.StartCurvature != 0 || s.EndCurvature != 0) && s.Kind != alignment.Line && s.Kind != alignment.Arc {
		start.Curvature, end.Curvature = s.StartCurvature, s.EndCurvature
	}
	row.SetReal("radius_start_m", radius(start.Curvature))
	row.SetReal("radius_end_m", radius(end.Curvature))
	row.SetReal("azimuth_start_deg", r.mapping.Azimuth(start.Heading))
	row.SetReal("azimuth_end_deg", r.mapping.Azimuth(end.Heading))
	at := r.mapping.Point(centreOf(end))
	row.SetReal("end_x", at.X)
	row.SetReal("end_y", at.Y)

	if turn := end.Heading - start.Heading; math.Abs(turn) > 1e-9 && math.Abs(turn) < math.Pi-1e-9 {
		along := func(p alignment.Pose) alignment.Vector {
			return alignment.Vector{X: math.Cos(p.Heading), Y: math.Sin(p.Heading)}
		}
		reach := centreOf(end).Sub(centreOf(start)).Cross(along(end)).Z / math.Sin(turn)
		at := r.mapping.Point(centreOf(start).Add(along(start).Scale(reach)))
		row.SetReal("pi_x", at.X)
		row.SetReal("pi_y", at.Y)
	}
	if s.Joint == alignment.Tangential || s.Joint == alignment.Angled {
		row.SetBoolean("tangential", s.Joint == alignment.Tangential)
	} else if distance > 0 {
		_, turn := check.Joint(r.track.Before(distance), s)
		row.SetBoolean("tangential", math.Abs(turn) <= check.Kink)
	}
	if i+1 < len(r.Plan) {
		gap, _ := check.Joint(end, r.Plan[i+1])
		row.SetReal("gap_m", gap)
	}
}

func (r *route) describeProfile(row feature.Feature, s alignment.ProfileSegment) {
	height, gradient, curvature, _ := s.End() // it has compiled
	heightAt := func(distance, z float64) float64 {
		p := centreOf(r.track.At(distance))
		p.Z = z
		return r.mapping.Height(p)
	}
	row.SetReal("height_start_m", heightAt(s.Distance, s.Height))
	row.SetReal("height_end_m", heightAt(s.Distance+s.Length, height))
	row.SetReal("gradient_start", s.StartGradient)
	row.SetReal("gradient_end", gradient)
	if s.Kind == alignment.Clothoid && math.Abs(s.StartCurvature) > math.Abs(curvature) {
		curvature = s.StartCurvature
	}
	row.SetReal("radius_m", radius(curvature))
	if change := gradient - s.StartGradient; math.Abs(change) > 1e-9 {
		reach := (gradient*s.Length - (height - s.Height)) / change
		row.SetReal("pvi_distance_m", s.Distance+reach)
		row.SetReal("pvi_station_m", r.stationing.At(s.Distance+reach))
		row.SetReal("pvi_height_m", heightAt(s.Distance+reach, s.Height+s.StartGradient*reach))
	}
}

func describeCant(row feature.Feature, s alignment.CantSegment) {
	left, right := s.End()
	row.SetReal("cant_left_start_m", s.StartLeft)
	row.SetReal("cant_left_end_m", left)
	row.SetReal("cant_right_start_m", s.StartRight)
	row.SetReal("cant_right_end_m", right)
}
