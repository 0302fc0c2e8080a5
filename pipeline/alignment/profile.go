package alignment

import (
	"fmt"
	"math"
)

// ProfileSegment is one piece of the vertical layout. Its Kind is Line, Parabola, Arc or Clothoid. The two gradients
// and the length fix the curve; a line uses only the first gradient.
type ProfileSegment struct {
	Segment
	Distance, Height           float64 // at the start
	StartGradient, EndGradient float64
	StartCurvature             float64 // of a clothoid; positive in a sag
}

// End returns the height, the gradient and the curvature (positive in a sag) with which the segment ends. The
// curvature of a parabola is that at its apex.
func (s ProfileSegment) End() (height, gradient, curvature float64, err error) {
	curve, err := compileProfile(s)
	if err != nil {
		return 0, 0, 0, err
	}
	height, gradient = curve.at(s.Length)
	return height, gradient, curve.endCurvature, nil
}

type profileCurve struct {
	course       // of height and gradient
	endCurvature float64
}

func compileProfile(s ProfileSegment) (profileCurve, error) {
	if !inExtent(s.Distance, s.Length, s.Height, s.StartGradient, s.EndGradient, s.StartCurvature) {
		return profileCurve{}, errExtent
	}
	var curve profileCurve
	var err error
	switch {
	case s.Kind == Line || s.Length <= 0:
		curve = parabola(s.Height, s.StartGradient, 0)
	case s.Kind == Parabola:
		rate := (s.EndGradient - s.StartGradient) / s.Length
		curve = parabola(s.Height, s.StartGradient, rate)
	case s.Kind == Arc:
		curve = verticalArc(s)
	case s.Kind == Clothoid:
		curve, err = verticalClothoid(s)
	default:
		err = fmt.Errorf("%q is no kind of profile segment", s.Kind)
	}
	if err == nil && !inExtent(curve.at(s.Length)) {
		err = errShape
	}
	return curve, err
}

func parabola(height, gradient, rate float64) profileCurve {
	return profileCurve{course: course{value: height, slope: gradient, rate: rate}, endCurvature: rate}
}

// verticalArc uses that the sine of the slope changes at a constant rate along a circle.
func verticalArc(s ProfileSegment) profileCurve {
	sin0, cos0 := math.Sincos(math.Atan(s.StartGradient))
	sin1 := math.Sin(math.Atan(s.EndGradient))
	curvature := (sin1 - sin0) / s.Length
	height := s.Height
	heights := func(x float64) (float64, float64) {
		sin := sin0 + curvature*x
		cos := math.Sqrt(1 - sin*sin)
		return height + x*(sin+sin0)/(cos+cos0), sin / cos
	}
	return profileCurve{course: course{other: heights}, endCurvature: curvature}
}

// verticalClothoid finds the arc length at which a clothoid with the two slopes spans the segment's length in plan.
func verticalClothoid(s ProfileSegment) (profileCurve, error) {
	const (
		mostSteps = 100
		precision = 1e-13 // relative
	)
	slope := math.Atan(s.StartGradient)
	turn := math.Atan(s.EndGradient) - slope
	arc := PlanSegment{
		Segment:        Segment{Kind: Clothoid, Length: s.Length},
		Heading:        slope,
		StartCurvature: s.StartCurvature,
	}
	for range mostSteps {
		arc.EndCurvature = 2*turn/arc.Length - arc.StartCurvature
		curve, err := compilePlan(arc)
		if err != nil {
			return profileCurve{}, err
		}
		reach := curve.at(arc.Length).X
		if math.Abs(reach-s.Length) <= precision*s.Length {
			heights := heightsOf(curve, s.Height, arc.Length/s.Length)
			return profileCurve{course: course{other: heights}, endCurvature: arc.EndCurvature}, nil
		}
		arc.Length *= s.Length / reach
	}
	return profileCurve{}, errShape
}

// heightsOf reads a curve in the plane of distance and height as a function of distance.
func heightsOf(curve planCurve, height, stretch float64) func(float64) (float64, float64) {
	const (
		mostSteps = 30
		precision = 1e-11 // metres
	)
	return func(x float64) (float64, float64) {
		var pose Pose
		s := x * stretch
		for range mostSteps {
			pose = curve.at(s)
			if math.Abs(pose.X-x) < precision {
				break
			}
			s -= (pose.X - x) / math.Cos(pose.Heading)
		}
		return height + pose.Y, math.Tan(pose.Heading)
	}
}
