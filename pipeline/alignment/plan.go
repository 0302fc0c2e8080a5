package alignment

import (
	"errors"
	"fmt"
	"math"
)

// PlanSegment is one piece of the horizontal layout. Its Kind is Line, Arc, Clothoid, Cubic, CubicSpiral, Helmert,
// Bloss, Cosine, Sine, Viennese, BiquadraticParabola or Freeform.
type PlanSegment struct {
	Segment
	X, Y, Heading                float64 // at the start
	StartCurvature, EndCurvature float64 // an arc uses the first

	// A Viennese bend swings out by the height of the centre of gravity times the change, over its length, of
	// (right cant − left cant)/rail head distance.
	GravityHeight, BankChange float64

	// Spiral or Polynomial, if set, gives the shape in place of Kind and the two curvatures.
	Spiral     *Spiral
	Polynomial *Polynomial
}

// End returns where the segment ends. Only the plan fields of the pose are set.
func (s PlanSegment) End() (Pose, error) {
	curve, err := compilePlan(s)
	if err != nil {
		return Pose{}, err
	}
	return curve.at(s.Length), nil
}

// A figure is a plane curve that starts at the origin heading along +x, measured by arc length.
type figure interface {
	at(s float64) (x, y, turn float64)
	curvature(s float64) float64
}

// planCurve is a figure put in its place.
type planCurve struct {
	figure
	x, y, heading, sin, cos float64
}

func (c *planCurve) at(s float64) Pose {
	x, y, heading := c.position(s)
	return Pose{X: x, Y: y, Heading: heading, Curvature: c.curvature(s)}
}

func (c *planCurve) position(s float64) (x, y, heading float64) {
	ahead, left, turn := c.figure.at(s)
	return c.x + (c.cos*ahead - c.sin*left), c.y + (c.sin*ahead + c.cos*left), c.heading + turn
}

const (
	// maxTurn bounds the radians that one segment may turn through, and with that the work of compiling it.
	maxTurn = 2000
	// maxExtent bounds every length and coordinate, in metres. Beyond it a float64 no longer resolves a micrometre.
	maxExtent = 1e9
)

var (
	errExtent = fmt.Errorf("a length or coordinate is not finite or exceeds the limit of %g m", float64(maxExtent))
	errTurn   = fmt.Errorf("the radius is so small that the segment exceeds the limit of %d radians of turn", maxTurn)
	errShape  = errors.New("the values describe no curve")
)

func inExtent(values ...float64) bool {
	for _, v := range values {
		if !(math.Abs(v) <= maxExtent) {
			return false
		}
	}
	return true
}

func compilePlan(s PlanSegment) (planCurve, error) {
	if !inExtent(s.X, s.Y, s.Heading, s.Length) {
		return planCurve{}, errExtent
	}
	f, err := figureOf(s)
	if err != nil {
		return planCurve{}, err
	}
	x, y, turn := f.at(s.Length)
	if !inExtent(x, y, turn, f.curvature(0), f.curvature(s.Length)) {
		return planCurve{}, errShape
	}
	sin, cos := math.Sincos(s.Heading)
	return planCurve{figure: f, x: s.X, y: s.Y, heading: s.Heading, sin: sin, cos: cos}, nil
}

func figureOf(s PlanSegment) (figure, error) {
	switch {
	case s.Length <= 0:
		return circle(0), nil
	case s.Polynomial != nil:
		return newParametric(*s.Polynomial, s.Length), nil
	case s.Spiral != nil:
		return newIntrinsic(s.Spiral.law(), s.Length)
	case s.Kind == Line:
		return circle(0), nil
	}
	return figureByCurvatures(s)
}

// figureByCurvatures returns the figure that a curved segment's kind and two curvatures give.
func figureByCurvatures(s PlanSegment) (figure, error) {
	k0, k1 := s.StartCurvature, s.EndCurvature
	sharpest := max(math.Abs(k0), math.Abs(k1))
	isWithinLimit := sharpest*s.Length <= maxTurn // false for NaN too
	if !isWithinLimit {
		return nil, errTurn
	}
	// A cubic between two radii is a piece of the curve that starts straight, this far from where it does.
	rate := (k1 - k0) / s.Length
	from := k0 / rate
	isCubic := s.Kind == Cubic || s.Kind == CubicSpiral
	switch {
	case s.Kind == Arc, isCubic && k0 == k1:
		return circle(k0), nil
	case s.Kind == Cubic:
		cubic := Polynomial{X: []float64{0, 1}, Y: []float64{0, 0, 0, rate / 6}, From: from}
		return newParametric(cubic, s.Length), nil
	case s.Kind == BiquadraticParabola:
		return newIntrinsic(biquadraticLaw(s), s.Length)
	case s.Kind == CubicSpiral:
		return newIntrinsic(cubicSpiralLaw(rate, from), s.Length)
	}
	if _, ok := shapes[s.Kind]; !ok {
		return nil, fmt.Errorf("%q is no kind of plan segment", s.Kind)
	}
	return newIntrinsic(transitionLaw(s), s.Length)
}

// circle is the figure of constant curvature, the straight line included.
type circle float64

func (c circle) curvature(float64) float64 { return float64(c) }

func (c circle) at(s float64) (x, y, turn float64) {
	turn = float64(c) * s
	if turn == 0 {
		return s, 0, 0
	}
	// By the chord, which loses no digits however large the radius.
	sin, cos := sincos(turn / 2)
	chord := 2 * sin / float64(c)
	return chord * cos, chord * sin, turn
}
