package place

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// AreaMargin is how many degrees outside its CRS's area of use an alignment may be.
const AreaMargin = 1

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

// chooseLanding returns that of the first reading of the map conversion that fits, or else of the likeliest. One that
// is in the CRS's own area comes before one that is only in its country.
func (s *Site) chooseLanding(local []alignment.Vector) landing {
	chosen := s.land(s.toMap[0], s.toMap[0].apply(local))
	for _, reading := range s.toMap[1:] {
		other := s.land(reading, reading.apply(local))
		isNearer := chosen.outside > AreaMargin && other.outside <= AreaMargin
		if s.fits(other) && (isNearer || !s.fits(chosen)) {
			chosen = other
		}
	}
	return chosen
}

// admit returns where some local points land, or why they must stay off the map. Unguarded, that is only if they have
// no coordinates in the output.
func (s *Site) admit(local []alignment.Vector, isGuarded bool) (landing, *alignment.Finding) {
	l := s.chooseLanding(local)
	if l.reading.misnamed != "" {
		s.note(finding.UnitName.New(l.reading.misnamed))
	}
	hasRegion := s.policy.Region != nil
	isConverted := s.policy.target != nil && s.policy.target != s.crs
	mustFit := isGuarded || hasRegion || l.isNowhere() && isConverted
	if mustFit && !s.fits(l) {
		return l, s.misplaced(l)
	}
	if doubled := s.looksDoubled(l); doubled != nil {
		if isGuarded {
			return l, doubled
		}
		s.note(*doubled)
	}
	if local := s.looksLocal(l); local != nil {
		if isGuarded && !hasRegion {
			return l, local
		}
		s.noteOnce(*local)
	}
	return l, nil
}

func (s *Site) place(a *alignment.Alignment, local []alignment.Vector) (*Mapping, *alignment.Finding) {
	l, refusal := s.admit(local, !s.policy.Unguarded)
	if refusal != nil {
		return nil, refusal
	}
	if l.reading.remark != "" {
		s.note(finding.MapScale.New(l.reading.remark))
	}

	target, output := s.policy.target, s.policy.Main
	if target == nil {
		target = s.crs
		output = s.policy.own(s.crs)
	}
	anywhere := s.policy.Unguarded || l.outside > AreaMargin // which it is only if that has been allowed
	op, err := s.policy.Grids.NewOperation(s.crs, target, l.points, anywhere)
	if err != nil {
		return nil, new(finding.NoTransformation.New(err.Error()))
	}
	toMap := a.Placement.Within(l.reading.frame)
	m := newMapping(toMap, s.crs.Unit.Size, op, output)
	m.source = s.crs
	if !m.measure(l.points, s.crs.Unit.Size) {
		message := fmt.Sprintf("%s does not reach this place; choose another --output-crs", target)
		return nil, new(finding.NoTransformation.New(message))
	}
	if !l.isChecked() && !s.policy.Unguarded {
		message := fmt.Sprintf("whether the file lies in the area of %s was not checked, "+
			"because its projection is not built in; a build with `-tags proj` checks it", s.crs)
		s.note(finding.AreaUnchecked.New(message))
	}
	if !l.isNowhere() {
		m.Countries = l.countries()
	}
	s.noteGround(l, m.Countries)
	s.noteShift(op)
	s.noteHeights()
	s.noteOutputArea(target, l)
	return m, nil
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
			"an NTv2 grid that covers the place does better, in a folder given as --grids DIR", op.Shift, op.Accuracy)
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
func (s *Site) noteOutputArea(target *crs.CRS, l landing) {
	if target == s.crs || target.Geographic() {
		return
	}
	isOutside := func(p atlas.Place) bool { return target.Area.Outside(p.Lon, p.Lat) > AreaMargin }
	if slices.ContainsFunc(l.places, isOutside) {
		message := fmt.Sprintf("the file lies outside the area of the output CRS %s, where that is distorted; "+
			"choose another --output-crs", target)
		s.note(finding.OutsideOutputArea.New(message))
	}
}
