package transforms

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/check"
)

// segmentRows adds the rows of one of an alignment's layouts, in order.
type segmentRows struct {
	rows  *rows
	layer *feature.Layer
	route *route
	lines *lines
	index int64

	withProperties bool
}

// add adds the row of a segment that starts at a distance, with the columns that all three layouts share.
func (s *segmentRows) add(segment alignment.Segment, from float64) feature.Feature {
	r := s.route
	to := from + segment.Length
	row := s.rows.add(s.layer, r, alignment.Identity{Entity: segment.Entity}, r.between(s.lines, from, to))
	row.SetInteger("index", s.index)
	row.SetText("kind", string(segment.Kind))
	row.SetText("start_tag", segment.StartTag)
	row.SetText("end_tag", segment.EndTag)
	row.SetReal("distance_m", from)
	row.SetReal("station_m", r.stationing.At(from))
	row.SetReal("length_m", segment.Length)
	row.SetReal("distance_end_m", to)
	row.SetReal("station_end_m", r.stationing.Before(to))
	if s.withProperties {
		row.SetText("properties", r.SegmentProperties[segment.Entity])
	}
	s.index++
	return row
}

func (b *batch) addSegments(r *route, l *lines) {
	rowsOf := func(layer *feature.Layer, count int) *segmentRows {
		b.rows.reserve(layer, r, count)
		return &segmentRows{rows: b.rows, layer: layer, route: r, lines: l, withProperties: b.rows.hasProperties(layer)}
	}
	if b.rows.wants(feature.HorizontalSegments) {
		rows := rowsOf(feature.HorizontalSegments, len(r.Plan))
		distance := 0.0
		for i, s := range r.Plan {
			if s.Length > 0 {
				r.describePlan(rows.add(s.Segment, distance), i, distance)
				distance += s.Length
			}
		}
	}
	if b.rows.wants(feature.VerticalSegments) {
		rows := rowsOf(feature.VerticalSegments, len(r.Profile))
		for _, s := range r.Profile {
			if s.Length > 0 {
				r.describeProfile(rows.add(s.Segment, s.Distance), s)
			}
		}
	}
	if b.rows.wants(feature.CantSegments) {
		rows := rowsOf(feature.CantSegments, len(r.Cant))
		for _, s := range r.Cant {
			if s.Length > 0 {
				describeCant(rows.add(s.Segment, s.Distance), s)
			}
		}
	}
}

// negligible is the curvature, turn or change of gradient that only rounding tells from none.
const negligible = 1e-9

// radius returns NaN, which is null, for a straight.
func radius(curvature float64) float64 {
	if math.Abs(curvature) < negligible {
		return math.NaN()
	}
	return 1 / curvature
}

// hasDesignRadii reports whether a transition states its radii. A cubic's are its design parameters, though the curve
// does not quite have them.
func hasDesignRadii(s alignment.PlanSegment) bool {
	isTransition := s.Kind != alignment.Line && s.Kind != alignment.Arc
	isStated := s.Polynomial == nil || s.StartCurvature != 0 || s.EndCurvature != 0
	return isTransition && isStated && s.Spiral == nil
}

func (r *route) describePlan(row feature.Feature, i int, distance float64) {
	s := r.Plan[i]
	start := r.track.At(distance)
	end := r.track.Before(distance + s.Length)
	if hasDesignRadii(s) {
		start.Curvature, end.Curvature = s.StartCurvature, s.EndCurvature
	}
	row.SetReal("radius_start_m", radius(start.Curvature))
	row.SetReal("radius_end_m", radius(end.Curvature))
	row.SetReal("azimuth_start_deg", r.mapping.Azimuth(start.Heading))
	row.SetReal("azimuth_end_deg", r.mapping.Azimuth(end.Heading))
	endPoint := r.mapping.Point(centreOf(end))
	row.SetReal("end_x", endPoint.X)
	row.SetReal("end_y", endPoint.Y)
	if local, ok := tangentsMeet(start, end); ok {
		meeting := r.mapping.Point(local)
		row.SetReal("pi_x", meeting.X)
		row.SetReal("pi_y", meeting.Y)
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

// tangentsMeet returns the point of intersection of a curve that turns by less than half a circle.
func tangentsMeet(start, end alignment.Pose) (alignment.Vector, bool) {
	turn := end.Heading - start.Heading
	if !(math.Abs(turn) > negligible && math.Abs(turn) < math.Pi-negligible) {
		return alignment.Vector{}, false
	}
	chord := centreOf(end).Sub(centreOf(start))
	reach := chord.Cross(tangentOf(end)).Z / math.Sin(turn)
	return centreOf(start).Add(tangentOf(start).Scale(reach)), true
}

func tangentOf(p alignment.Pose) alignment.Vector {
	return alignment.Vector{X: math.Cos(p.Heading), Y: math.Sin(p.Heading)}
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
	if change := gradient - s.StartGradient; math.Abs(change) > negligible {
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
