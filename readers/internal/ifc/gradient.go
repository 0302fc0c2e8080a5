package ifc

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
)

// gradientSegments maps the segments of an IfcGradientCurve, which lie in the plane of distance and height.
func (m *mapper) gradientSegments(segments []node, end node, plan []alignment.PlanSegment) []alignment.ProfileSegment {
	if !m.spend(len(segments) * segmentBytes) {
		return nil
	}
	cuts := make([]cut, len(segments), len(segments)+1)
	for i, n := range segments {
		if cuts[i] = m.curveSegment(n); i > 0 {
			cuts[i].Joint = jointAfter(segments[i-1])
		}
	}
	if end.exists() && len(cuts) > 0 && cuts[len(cuts)-1].Length > 0 {
		f := m.frame(end)
		last := alignment.PlanSegment{X: f.Origin.X, Y: f.Origin.Y, Heading: math.Atan2(f.X.Y, f.X.X)}
		last.Entity, last.Kind = end.ID, alignment.Line
		cuts = append(cuts, cut{PlanSegment: last})
	}
	planEnd := lengthOf(plan)
	profile := make([]alignment.ProfileSegment, 0, len(cuts))
	for i, c := range cuts {
		next := planEnd
		if i+1 < len(cuts) {
			next = cuts[i+1].X
		}
		before := len(profile)
		var err error
		if profile, err = appendProfile(profile, c.PlanSegment, next-c.X); err != nil {
			m.fail(c.Entity, "cannot be read as a piece of a profile: "+err.Error())
		}
		if !m.spend(max(len(profile)-before, 0) * segmentBytes) {
			break
		}
	}
	return dropEmpty(profile, profileHeader)
}

// appendProfile turns a curve in the plane of distance and height into profile segments. Its length is along the arc in
// some files and horizontal in others, so the room up to the next start decides, if it fits either reading.
func appendProfile(profile []alignment.ProfileSegment, c alignment.PlanSegment, room float64) ([]alignment.ProfileSegment, error) {
	s := alignment.ProfileSegment{Segment: c.Segment, Distance: c.X, Height: c.Y, StartGradient: math.Tan(c.Heading)}
	if s.EndGradient = s.StartGradient; c.Length == 0 {
		s.Kind = alignment.Line
		return append(profile, s), nil
	}
	p := c.Polynomial
	isParabola := p != nil && len(p.X) == 2 && len(p.Y) == 3 && p.X[1] != 0
	if isParabola && c.Heading == 0 && p.From == 0 { // the slope may be in the coefficients alone
		c.Heading = math.Atan(p.Y[1] / p.X[1])
		s.StartGradient = math.Tan(c.Heading)
	}
	end, err := c.End()
	if err != nil {
		return nil, err
	}
	const slack = 0.01
	if s.Length = end.X - c.X; room > 0 && room > s.Length-slack && room < c.Length+slack {
		s.Length = room
	}
	for range 20 { // lengthen or shorten the arc until it spans s.Length
		if math.Abs(end.X-c.X-s.Length) < 1e-10 {
			break
		}
		c.Length += (s.Length - (end.X - c.X)) / math.Cos(end.Heading)
		if end, err = c.End(); err != nil {
			return nil, err
		}
	}
	switch s.EndGradient, s.StartCurvature = math.Tan(end.Heading), c.StartCurvature; {
	case isParabola:
		s.Kind = alignment.Parabola
	case c.Kind != alignment.Line && c.Kind != alignment.Arc && c.Kind != alignment.Clothoid:
		return parabolasAlong(profile, c)
	}
	return append(profile, s), nil
}

// parabolasAlong follows any other curve with parabolas, to within fitTolerance.
func parabolasAlong(profile []alignment.ProfileSegment, c alignment.PlanSegment) ([]alignment.ProfileSegment, error) {
	track, err := alignment.NewTrack(&alignment.Alignment{Plan: []alignment.PlanSegment{c}})
	if err != nil {
		return nil, err
	}
	var split func(from, to float64, depth int)
	split = func(from, to float64, depth int) {
		a, b := track.At(from), track.At(to)
		s := alignment.ProfileSegment{
			Segment:  alignment.Segment{Entity: c.Entity, Kind: alignment.Parabola, Length: b.X - a.X, Joint: alignment.Corner},
			Distance: a.X, Height: a.Y, StartGradient: math.Tan(a.Heading), EndGradient: math.Tan(b.Heading),
		}
		height, _, _, _ := s.End()
		if depth < 2 || math.Abs(height-b.Y) > fitTolerance && depth < maxSplits {
			split(from, (from+to)/2, depth+1)
			split((from+to)/2, to, depth+1)
			return
		}
		profile = append(profile, s)
	}
	split(0, c.Length, 0)
	return profile, nil
}

// referenceSegments maps the segments of an IfcSegmentedReferenceCurve to cant. Each placement gives the lift and the
// roll at a segment's start; the parent curve only names the shape of the way to the next.
func (m *mapper) referenceSegments(segments []node, end node, railHeadDistance float64) []alignment.CantSegment {
	if !m.spend(len(segments) * segmentBytes) {
		return nil
	}
	at := func(f *alignment.Frame) (s alignment.CantSegment) {
		roll := f.Z.Y
		if math.Abs(f.Z.Y) > math.Abs(f.Z.Z) { // the axis is up the plane of distance and height, not across it
			roll = -f.Z.Z
		}
		s.Distance, s.StartLeft, s.StartRight = f.Origin.X, f.Origin.Y-roll*railHeadDistance/2, f.Origin.Y+roll*railHeadDistance/2
		s.EndLeft, s.EndRight = s.StartLeft, s.StartRight
		return s
	}
	var cant []alignment.CantSegment
	isHalf := false // the segment before is the first half of a Helmert curve
	for _, n := range segments {
		c, parent := m.cutOf(n)
		s := at(c.frame)
		if s.Segment = c.Segment; !parent.is("IFCLINE", "IFCPOLYLINE", "IFCCIRCLE", "IFCPOLYNOMIALCURVE", "IFCCLOTHOID") {
			s.Kind, _ = m.spiral(parent, c.Length)
		}
		if last := len(cant) - 1; isHalf && s.Kind == alignment.Helmert && math.Abs(cant[last].Length-s.Length) < 0.001 {
			cant[last].Length, isHalf = cant[last].Length+s.Length, false
			continue
		}
		cant, isHalf = append(cant, s), s.Kind == alignment.Helmert
	}
	if end.exists() && len(cant) > 0 && cant[len(cant)-1].Length > 0 {
		cant = append(cant, at(m.frame(end)))
	}
	for i := range cant {
		if i+1 < len(cant) {
			cant[i].EndLeft, cant[i].EndRight = cant[i+1].StartLeft, cant[i+1].StartRight
		}
		if cant[i].Kind == "" {
			cant[i].Kind = rampOrConstant(cant[i])
		}
	}
	return dropEmpty(cant, cantHeader)
}
