package alignment

import "fmt"

// CantSegment is one piece of the cant layout. Its Kind is Constant, Linear, Helmert, Bloss, Cosine, Sine or
// Viennese. The values are each rail's height above the profile; a constant segment uses only those at its start.
type CantSegment struct {
	Segment
	Distance                                 float64 // at the start
	StartLeft, EndLeft, StartRight, EndRight float64
}

// End returns the cant of both rails where the segment ends.
func (s CantSegment) End() (left, right float64) {
	if s.Kind == Constant {
		return s.StartLeft, s.StartRight
	}
	return s.EndLeft, s.EndRight
}

// compileCant returns the left and right cant x metres after the start.
func compileCant(s CantSegment) (func(x float64) (left, right float64), error) {
	if !inExtent(s.Distance, s.Length, s.StartLeft, s.EndLeft, s.StartRight, s.EndRight) {
		return nil, errExtent
	}
	if s.Kind == Constant {
		return func(float64) (float64, float64) { return s.StartLeft, s.StartRight }, nil
	}
	form, ok := shapes[s.Kind]
	if !ok {
		return nil, fmt.Errorf("%q is no kind of cant segment", s.Kind)
	}
	return func(x float64) (float64, float64) {
		t := min(max(x/s.Length, 0), 1)
		share := form.share(t)
		left := s.StartLeft + share*(s.EndLeft-s.StartLeft)
		right := s.StartRight + share*(s.EndRight-s.StartRight)
		return left, right
	}, nil
}
