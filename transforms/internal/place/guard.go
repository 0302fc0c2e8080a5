package place

import (
	"cmp"
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// areaMargin is how many degrees outside its CRS's area of use an alignment may be.
const areaMargin = 1

// samples returns points along a track in local metres, some kilometres apart at most.
func samples(a *alignment.Alignment, track *alignment.Track) []alignment.Vector {
	const (
		spacing   = 2000
		fewest    = 3
		mostExtra = 200
	)
	extra := int(min(track.Length()/spacing, mostExtra))
	points := make([]alignment.Vector, fewest+extra)
	for i := range points {
		distance := track.Length() * float64(i) / float64(len(points)-1)
		pose := track.At(distance)
		points[i] = a.Placement.Apply(alignment.Vector{X: pose.X, Y: pose.Y, Z: pose.Z})
	}
	return points
}

func (c conversion) apply(local []alignment.Vector) []crs.Point {
	points := make([]crs.Point, len(local))
	for i, p := range local {
		p = c.frame.Apply(p)
		points[i] = crs.Point{X: p.X, Y: p.Y}
	}
	return points
}

// outside returns by how many degrees the farthest point is outside an area. It is infinite for one that is nowhere.
func outside(c *crs.CRS, area crs.Area, points []crs.Point) (most float64, err error) {
	for _, p := range points {
		lon, lat, err := c.Degrees(p.X, p.Y)
		if err != nil {
			return 0, err
		}
		most = max(most, area.Outside(lon, lat))
	}
	return most, nil
}

// Place returns the mapping of an alignment. If that leaves it unplaced, the finding says why; it is then either among
// the site's findings or has its Alignment set.
func (s *Site) Place(a *alignment.Alignment, track *alignment.Track) (*Mapping, *alignment.Finding) {
	if s.policy.local() {
		return localMapping(a, s.policy.Main), nil
	}
	if s.refusal != nil {
		s.note(*s.refusal)
		return localMapping(a, Unplaced), s.refusal
	}
	mapping, refusal := s.place(a, samples(a, track))
	if refusal != nil {
		refusal.Alignment = new(a.Entity)
		refusal.Entity = new(a.Entity)
		return localMapping(a, Unplaced), refusal
	}
	return mapping, nil
}

// chooseReading returns the first reading of the map conversion that puts some points in the CRS's area, or else the
// likeliest, and by how many degrees it misses the area. The error says that the area cannot be checked.
func (s *Site) chooseReading(local []alignment.Vector) (reading conversion, by float64, unchecked error) {
	reading = s.toMap[0]
	by, unchecked = outside(s.crs, s.crs.Area, reading.apply(local))
	for _, other := range s.toMap[1:] {
		otherBy, _ := outside(s.crs, s.crs.Area, other.apply(local))
		if by > areaMargin && otherBy <= areaMargin {
			reading, by = other, otherBy
		}
	}
	return reading, by, unchecked
}

// isTooFar reports whether an alignment that is so many degrees outside the CRS's area must stay off the map.
func (s *Site) isTooFar(by float64) bool {
	if s.policy.guard {
		return by > areaMargin
	}
	isNowhere := math.IsInf(by, 1)
	isConverted := s.policy.target != nil && s.policy.target != s.crs
	return isNowhere && isConverted
}

func (s *Site) place(a *alignment.Alignment, local []alignment.Vector) (*Mapping, *alignment.Finding) {
	reading, by, unchecked := s.chooseReading(local)
	points := reading.apply(local)
	if reading.misnamed != "" {
		s.note(finding.UnitName.New(reading.misnamed))
	}
	if s.isTooFar(by) {
		return nil, s.outsideArea(by, reading, points)
	}
	if doubt := s.implausible(reading, points); doubt != nil {
		if s.policy.guard {
			return nil, doubt
		}
		s.note(*doubt)
	}
	if reading.remark != "" {
		s.note(finding.MapScale.New(reading.remark))
	}

	target, output := s.policy.target, s.policy.Main
	if target == nil {
		target = s.crs
		output = s.policy.own(s.crs)
	}
	op, err := crs.NewOperation(s.crs, target, points, !s.policy.guard)
	if err != nil {
		return nil, new(finding.NoTransformation.New(err.Error()))
	}
	toMap := a.Placement.Within(reading.frame)
	m := newMapping(toMap, s.crs.Unit.Size, op, output)
	if !m.measure(points, s.crs.Unit.Size) {
		message := fmt.Sprintf("%s does not reach this place; choose another --output-crs", target)
		return nil, new(finding.NoTransformation.New(message))
	}
	if unchecked != nil && s.policy.guard {
		message := fmt.Sprintf("whether the file lies in the area of %s was not checked, "+
			"because its projection is not built in; a build with `-tags proj` checks it", s.crs)
		s.note(finding.AreaUnchecked.New(message))
	}
	s.noteShift(op)
	s.noteHeights()
	s.noteOutputArea(target, points)
	return m, nil
}

func (s *Site) outsideArea(by float64, reading conversion, points []crs.Point) *alignment.Finding {
	var value *float64
	where := "nowhere in"
	if !math.IsInf(by, 0) {
		value = &by
		where = fmt.Sprintf("%.1f° outside the area of", by)
	}
	cause := s.whyOutside(reading, points)
	message := fmt.Sprintf("the coordinates (%.0f, %.0f) lie %s %s: %s", points[0].X, points[0].Y, where, s.crs, cause)
	f := finding.OutsideCRSArea.New(message)
	f.Value = value
	return &f
}

// whyOutside names the likely cause of points outside the CRS's area, and its remedy.
func (s *Site) whyOutside(reading conversion, points []crs.Point) string {
	offset := reading.offset
	unscaled := func(p crs.Point) crs.Point {
		return crs.Point{X: offset.X + (p.X-offset.X)/reading.scale, Y: offset.Y + (p.Y-offset.Y)/reading.scale}
	}
	offsetTimes := func(factor float64) func(crs.Point) crs.Point {
		return func(p crs.Point) crs.Point {
			return crs.Point{X: p.X + (factor-1)*offset.X, Y: p.Y + (factor-1)*offset.Y}
		}
	}
	withoutOffset := func(p crs.Point) crs.Point { return crs.Point{X: p.X - offset.X, Y: p.Y - offset.Y} }
	swapped := func(p crs.Point) crs.Point { return crs.Point{X: p.Y, Y: p.X} }
	switch {
	case !near(reading.scale, 1) && s.wouldFit(points, unscaled):
		const format = "they would fit without the map conversion's Scale, which makes lengths %.6g times as long"
		return fmt.Sprintf(format, reading.scale) + remedy
	case s.wouldFit(points, withoutOffset):
		return "they would fit without the map conversion's offset, which seems to be doubled" + remedy
	case s.wouldFit(points, swapped):
		return "they would fit with the axes swapped" + remedy
	}
	for _, factor := range []float64{1000, 0.001, 0.3048, 1 / 0.3048} {
		if math.Hypot(offset.X, offset.Y) > largeOffset && s.wouldFit(points, offsetTimes(factor)) {
			const format = "they would fit with the map conversion's offset %.5g times as large, so its unit is wrong"
			return fmt.Sprintf(format, factor) + remedy
		}
	}
	return "they are probably local, or in another CRS; " +
		"give the right one with --input-crs and --force-crs, or pass --no-area-check"
}

// wouldFit reports whether a change would bring some points into the CRS's area, if that is known.
func (s *Site) wouldFit(points []crs.Point, change func(crs.Point) crs.Point) bool {
	changed := make([]crs.Point, len(points))
	for i, p := range points {
		changed[i] = change(p)
	}
	by, _ := outside(s.crs, s.crs.Area, changed)
	return by <= areaMargin && len(s.crs.Area) > 0
}

// noteShift reports what the user should know of the quality of an operation's datum shift.
func (s *Site) noteShift(op *crs.Operation) {
	const avoid = "; pass --output-crs source to avoid it"
	switch {
	case math.IsNaN(op.Accuracy):
		message := fmt.Sprintf("the datum shift (%s) has no published accuracy", op.Shift)
		s.note(finding.DatumAssumed.New(message + avoid))
	case op.Strained:
		message := fmt.Sprintf("the datum shift (%s) is used outside the area for which it is published", op.Shift)
		s.note(finding.DatumAssumed.New(message + avoid))
	case op.GridWouldHelp:
		message := fmt.Sprintf("the datum shift (%s) is good to %g m; "+
			"a build with `-tags proj` can use a grid, where one covers the place", op.Shift, op.Accuracy)
		s.note(finding.GridAvailable.New(message))
	}
}

// noteHeights reports an output CRS that names another vertical CRS than the file's.
func (s *Site) noteHeights() {
	asked := s.policy.vertical
	if asked == "" || asked == s.VerticalCRS {
		return
	}
	own := cmp.Or(s.VerticalCRS, "not named")
	message := fmt.Sprintf("heights stay in the file's vertical CRS (%s) and are not converted to %s; "+
		"convert them afterwards if the two differ", own, asked)
	s.note(finding.HeightsUnconverted.New(message))
}

// noteOutputArea reports points outside the area of a projected output CRS.
func (s *Site) noteOutputArea(target *crs.CRS, points []crs.Point) {
	if target == s.crs || target.Geographic() {
		return
	}
	by, _ := outside(s.crs, target.Area, points)
	if by > areaMargin {
		message := fmt.Sprintf("the file lies outside the area of the output CRS %s, where that is distorted; "+
			"choose another --output-crs", target)
		s.note(finding.OutsideOutputArea.New(message))
	}
}
