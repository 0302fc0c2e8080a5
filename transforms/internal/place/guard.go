package place

import (
	"cmp"
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// areaMargin is how many degrees outside its CRS's area of use an alignment may be.
const areaMargin = 1

// samples returns points along a track in local metres, some kilometres apart at most.
func samples(a *alignment.Alignment, track *alignment.Track) []alignment.Vector {
	const spacing, most = 2000, 200
	points := make([]alignment.Vector, 3+int(min(track.Length()/spacing, most)))
	for i := range points {
		pose := track.At(track.Length() * float64(i) / float64(len(points)-1))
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
		refusal.Severity, refusal.Alignment, refusal.Entity = alignment.Warning, new(a.Entity), new(a.Entity)
		return localMapping(a, Unplaced), refusal
	}
	return mapping, nil
}

func (s *Site) place(a *alignment.Alignment, local []alignment.Vector) (*Mapping, *alignment.Finding) {
	reading := s.toMap[0]
	by, unchecked := outside(s.crs, s.crs.Area, reading.apply(local))
	for _, other := range s.toMap[1:] {
		if otherBy, _ := outside(s.crs, s.crs.Area, other.apply(local)); by > areaMargin && otherBy <= areaMargin {
			reading, by = other, otherBy
		}
	}
	points, target := reading.apply(local), s.policy.target
	if by > areaMargin && (s.policy.guard || math.IsInf(by, 0) && target != nil && target != s.crs) {
		return nil, s.outsideArea(by, reading, points)
	}
	if reading.remark != "" {
		s.note(alignment.Finding{Code: "map-scale", Severity: alignment.Warning, Message: reading.remark})
	}

	output := s.policy.Main
	if target == nil {
		target, output = s.crs, s.policy.own(s.crs)
	}
	op, err := crs.NewOperation(s.crs, target, points, !s.policy.guard)
	if err != nil {
		return nil, &alignment.Finding{Code: "no-transformation", Message: err.Error()}
	}
	m := newMapping(a.Placement.Within(reading.frame), s.crs.Unit.Size, op, output)
	if !m.measure(points, s.crs.Unit.Size) {
		return nil, &alignment.Finding{Code: "no-transformation", Message: fmt.Sprintf("%s does not reach this place; choose another --output-crs", target)}
	}
	if unchecked != nil && s.policy.guard {
		s.note(alignment.Finding{Code: "area-unchecked", Severity: alignment.Info, Message: fmt.Sprintf(
			"whether the file lies in the area of %s was not checked, because its projection is not built in; a build with `-tags proj` checks it", s.crs)})
	}
	s.noteOperation(op, target, points)
	return m, nil
}

func (s *Site) outsideArea(by float64, reading conversion, points []crs.Point) *alignment.Finding {
	fits := func(change func(crs.Point) crs.Point) bool {
		changed := make([]crs.Point, len(points))
		for i, p := range points {
			changed[i] = change(p)
		}
		by, _ := outside(s.crs, s.crs.Area, changed)
		return by <= areaMargin && len(s.crs.Area) > 0
	}
	cause := "they are probably local, or in another CRS; give the right one with --input-crs and --force-crs, or pass --no-area-check"
	switch offset := reading.offset; {
	case fits(func(p crs.Point) crs.Point { return crs.Point{X: p.X - offset.X, Y: p.Y - offset.Y} }):
		cause = "they would fit without the map conversion's offset, which seems to be doubled; have the export corrected"
	case fits(func(p crs.Point) crs.Point { return crs.Point{X: p.Y, Y: p.X} }):
		cause = "they would fit with the axes swapped; have the export corrected"
	}
	f := &alignment.Finding{Code: "outside-crs-area"}
	where := "nowhere in"
	if !math.IsInf(by, 0) {
		f.Value, where = &by, fmt.Sprintf("%.1f° outside the area of", by)
	}
	f.Message = fmt.Sprintf("the coordinates (%.0f, %.0f) lie %s %s: %s", points[0].X, points[0].Y, where, s.crs, cause)
	return f
}

// noteOperation reports what the user should know of an operation's quality.
func (s *Site) noteOperation(op *crs.Operation, target *crs.CRS, points []crs.Point) {
	note := func(code string, severity alignment.Severity, message string) {
		s.note(alignment.Finding{Code: code, Severity: severity, Message: message})
	}
	switch {
	case math.IsNaN(op.Accuracy):
		note("datum-assumed", alignment.Warning, fmt.Sprintf("the datum shift (%s) has no published accuracy; pass --output-crs source to avoid it", op.Shift))
	case op.Strained:
		note("datum-assumed", alignment.Warning, fmt.Sprintf("the datum shift (%s) is used outside the area for which it is published; pass --output-crs source to avoid it", op.Shift))
	case op.GridWouldHelp:
		note("grid-available", alignment.Info, fmt.Sprintf("the datum shift (%s) is good to %g m; a build with `-tags proj` can use a grid, where one covers the place", op.Shift, op.Accuracy))
	}
	if asked := s.policy.vertical; asked != "" && asked != s.VerticalCRS {
		note("heights-unconverted", alignment.Warning, fmt.Sprintf("heights stay in the file's vertical CRS (%s) and are not converted to %s; convert them afterwards if the two differ", cmp.Or(s.VerticalCRS, "not named"), asked))
	}
	if target != s.crs && !target.Geographic() {
		if by, _ := outside(s.crs, target.Area, points); by > areaMargin {
			note("outside-output-area", alignment.Warning, fmt.Sprintf("the file lies outside the area of the output CRS %s, where that is distorted; choose another --output-crs", target))
		}
	}
}
