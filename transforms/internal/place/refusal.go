package place

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// The remedies for a file whose CRS is missing or wrong, and for one that is in none.
const (
	askCRS        = "`chainage crs` with --region finds the right one"
	controlRemedy = "place it by control points in NAME.wld3 and their CRS in NAME.prj, both beside it, " +
		"or export it with a map conversion"
)

// misplaced says that a landing does not fit, why that may be, and what to do.
func (s *Site) misplaced(l landing) *alignment.Finding {
	start := l.points[0]
	coordinates := fmt.Sprintf("the coordinates (%.0f, %.0f)", start.X, start.Y)
	cause := s.whyMisplaced(l)
	switch {
	case l.isNowhere():
		return new(finding.OutsideCRSArea.New(fmt.Sprintf("%s lie nowhere in %s: %s", coordinates, s.crs, cause)))
	case s.policy.Region != nil:
		const format = "%s of %s lie at %.2f°, %.2f°, outside %s: %s"
		place := l.places[0]
		message := fmt.Sprintf(format, coordinates, s.crs, place.Lon, place.Lat, s.policy.Region, cause)
		return new(finding.OutsideRegion.New(message))
	}
	message := fmt.Sprintf("%s lie %.1f° outside the area of %s: %s", coordinates, l.outside, s.crs, cause)
	f := finding.OutsideCRSArea.New(message)
	f.Value = &l.outside
	return &f
}

// whyMisplaced names the likely cause of a landing that does not fit, and its remedy.
func (s *Site) whyMisplaced(l landing) string {
	offset := l.reading.offset
	unscaled := func(p crs.Point) crs.Point {
		return crs.Point{X: offset.X + (p.X-offset.X)/l.reading.scale, Y: offset.Y + (p.Y-offset.Y)/l.reading.scale}
	}
	offsetTimes := func(factor float64) func(crs.Point) crs.Point {
		return func(p crs.Point) crs.Point {
			return crs.Point{X: p.X + (factor-1)*offset.X, Y: p.Y + (factor-1)*offset.Y}
		}
	}
	swapped := func(p crs.Point) crs.Point { return crs.Point{X: p.Y, Y: p.X} }
	switch {
	case s.isControlled && s.hasGridCoordinates():
		return "the file has grid coordinates of its own, which the world file may not be meant for; " + askCRS
	case s.isControlled:
		return "check the points of the world file, eastings first, and the CRS that is given for them"
	case !near(l.reading.scale, 1) && s.wouldFit(l, unscaled):
		const format = "they would fit without the map conversion's Scale, which makes lengths %.6g times as long"
		return fmt.Sprintf(format, l.reading.scale) + remedy
	case s.wouldFit(l, offsetTimes(0)):
		return "they would fit without the map conversion's offset, which seems to be doubled" + remedy
	case s.wouldFit(l, swapped) && s.SwapsAxes:
		return "they would fit without --swap-axes; give that only to the files that need it, in a --crs-map"
	case s.wouldFit(l, swapped) && math.Hypot(offset.X, offset.Y) > largeOffset:
		return "they would fit with the axes swapped; if the whole model has x to the north, pass --swap-axes; " +
			"if only the map conversion's Eastings and Northings are exchanged, that would mirror the line, " +
			"so have the export corrected"
	case s.wouldFit(l, swapped):
		return "they would fit with the axes swapped; pass --swap-axes, or let `chainage crs` write a --crs-map"
	}
	for _, factor := range []float64{1000, 0.001, 0.3048, 1 / 0.3048} {
		if math.Hypot(offset.X, offset.Y) > largeOffset && s.wouldFit(l, offsetTimes(factor)) {
			const format = "they would fit with the map conversion's offset %.5g times as large, so its unit is wrong"
			return fmt.Sprintf(format, factor) + remedy
		}
	}
	if s.fromZero(l) < LocalReach {
		return "they are local; " + controlRemedy
	}
	if s.policy.Region != nil && l.outside <= FarthestReach {
		return "if that is where the work is, widen --region; if not, the CRS is wrong, and " + askCRS
	}
	return "they are probably in another CRS, and " + askCRS
}

// wouldFit reports whether a change would bring a landing into the region, or the CRS's area if that is known.
func (s *Site) wouldFit(l landing, change func(crs.Point) crs.Point) bool {
	points := make([]crs.Point, len(l.points))
	for i, p := range l.points {
		points[i] = change(p)
	}
	changed := s.land(l.reading, points)
	if s.fromZero(changed) < LocalReach {
		return false
	}
	if s.policy.Region != nil {
		return s.fits(changed)
	}
	return changed.outside <= AreaMargin && len(s.area) > 0
}

// Cause returns the kind of a refusal, as the report names it, for an alignment that starts at a local point.
func (s *Site) Cause(refusal alignment.Finding, start alignment.Vector) string {
	isOutside := finding.OutsideCRSArea.Is(refusal) || finding.OutsideRegion.Is(refusal)
	isAboutCRS := (isOutside || finding.NoCRS.Is(refusal)) && s.file.Georeference.Fault == "" && !s.hasWorld
	switch {
	case finding.LocalCoordinates.Is(refusal), isAboutCRS && IsLocal(InMetres(s.file, start)):
		return "local"
	case !isAboutCRS:
		return "other"
	case isOutside:
		return "wrong-crs"
	case refusal.Severity == alignment.Info:
		return "missing-crs"
	}
	return "unusable-crs"
}
