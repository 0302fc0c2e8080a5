package curve

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
	"github.com/chainage/chainage/readers/internal/schema"
)

// profile maps the segments of an IfcGradientCurve, which lie in the plane of distance and height.
func (r *Reader) profile(curve graph.Node, planLength float64) []alignment.ProfileSegment {
	pieces := r.gradientPieces(curve)
	profile := make([]alignment.ProfileSegment, 0, len(pieces))
	for i, piece := range pieces {
		next := planLength
		if i+1 < len(pieces) {
			next = pieces[i+1].X
		}
		before := len(profile)
		var err error
		profile, err = appendProfile(profile, piece, next-piece.X)
		if err != nil {
			r.graph.Fail(piece.Entity, "cannot be read as a piece of a profile: "+err.Error())
		}
		if !r.graph.SpendSegments(max(len(profile)-before, 0)) {
			break
		}
	}
	return layout.TrimProfile(profile)
}

// gradientPieces returns the segments as plane curves, closed by one of no length if the curve has an EndPoint.
func (r *Reader) gradientPieces(curve graph.Node) []alignment.PlanSegment {
	segments := curve.Refs(schema.Segments)
	if !r.graph.SpendSegments(len(segments)) {
		return nil
	}
	end := curve.Maybe(schema.EndPoint)
	pieces := make([]alignment.PlanSegment, 0, len(segments)+1)
	for i, n := range segments {
		next := end
		if i+1 < len(segments) {
			next = segments[i+1]
		}
		c, ok := r.cutOrSkip(n, next)
		if !ok {
			continue
		}
		if c.isLinear || math.Abs(c.frame.Origin.Z) > 0.001 {
			n.Fail("is not placed in the plane of distance and height")
		}
		if i > 0 {
			c.Joint = jointAfter(segments[i-1])
		}
		pieces = append(pieces, c.PlanSegment)
	}
	if end.Exists() && len(pieces) > 0 && pieces[len(pieces)-1].Length > 0 {
		pieces = append(pieces, startingAt(end.Frame(), end.ID))
	}
	return pieces
}

// appendProfile turns a curve in the plane of distance and height into profile segments. Its length is along the arc in
// some files and horizontal in others, so the room up to the next start decides, if it fits either reading.
func appendProfile(
	profile []alignment.ProfileSegment, c alignment.PlanSegment, room float64,
) ([]alignment.ProfileSegment, error) {
	p := c.Polynomial
	isParabola := c.Length != 0 && p != nil && len(p.X) == 2 && len(p.Y) == 3 && p.X[1] != 0
	if isParabola && c.Heading == 0 && p.From == 0 { // the slope may be in the coefficients alone
		c.Heading = math.Atan(p.Y[1] / p.X[1])
	}
	s := alignment.ProfileSegment{Segment: c.Segment, Distance: c.X, Height: c.Y, StartGradient: math.Tan(c.Heading)}
	if c.Length == 0 {
		s.Kind = alignment.Line
		s.EndGradient = s.StartGradient
		return append(profile, s), nil
	}
	end, err := c.End()
	if err != nil {
		return nil, err
	}
	const slack = 0.01
	s.Length = end.X - c.X
	if room > 0 && room > s.Length-slack && room < c.Length+slack {
		s.Length = room
	}
	end, err = stretch(&c, end, s.Length)
	if err != nil {
		return nil, err
	}
	s.EndGradient = math.Tan(end.Heading)
	s.StartCurvature = c.StartCurvature
	switch {
	case isParabola:
		s.Kind = alignment.Parabola
	case c.Kind != alignment.Line && c.Kind != alignment.Arc && c.Kind != alignment.Clothoid:
		return parabolasAlong(profile, c)
	}
	return append(profile, s), nil
}

// stretch lengthens or shortens a curve, which ends at end, until it spans a horizontal length. It returns the new end.
func stretch(c *alignment.PlanSegment, end alignment.Pose, span float64) (_ alignment.Pose, err error) {
	for step := 0; step < 20 && err == nil; step++ {
		short := span - (end.X - c.X)
		if math.Abs(short) < 1e-10 {
			break
		}
		c.Length += short / math.Cos(end.Heading)
		end, err = c.End()
	}
	return end, err
}

// parabolasAlong follows any other curve with parabolas, to within fitTolerance.
func parabolasAlong(profile []alignment.ProfileSegment, c alignment.PlanSegment) ([]alignment.ProfileSegment, error) {
	track, err := trackOf(c)
	if err != nil {
		return nil, err
	}
	const minSplits = 2 // so that a curve that bends both ways cannot pass for one parabola
	header := alignment.Segment{Entity: c.Entity, Kind: alignment.Parabola, Joint: alignment.Corner}
	var split func(from, to float64, depth int)
	split = func(from, to float64, depth int) {
		start := track.At(from)
		end := track.At(to)
		s := alignment.ProfileSegment{
			Segment: header, Distance: start.X, Height: start.Y,
			StartGradient: math.Tan(start.Heading), EndGradient: math.Tan(end.Heading),
		}
		s.Length = end.X - start.X
		height, _, _, _ := s.End()
		if depth < minSplits || math.Abs(height-end.Y) > fitTolerance && depth < maxSplits {
			split(from, (from+to)/2, depth+1)
			split((from+to)/2, to, depth+1)
			return
		}
		profile = append(profile, s)
	}
	split(0, c.Length, 0)
	return profile, nil
}
