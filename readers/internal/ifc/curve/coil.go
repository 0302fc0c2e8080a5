package curve

import (
	"math"
	"math/cmplx"

	"github.com/chainage/chainage/pipeline/alignment"
)

// isCoil reports whether a segment is a clothoid that winds up, as one does whose lengths are read as parameters.
func isCoil(s alignment.PlanSegment) bool {
	const (
		leastTurn = 2 * math.Pi
		// From here on the heading, counted from the inflection, has too few digits left.
		greatestHeading = 1e7
	)
	if s.Kind != alignment.Clothoid || s.Spiral != nil || s.Polynomial != nil {
		return false
	}
	sharpest := max(math.Abs(s.StartCurvature), math.Abs(s.EndCurvature))
	rate := math.Abs(s.EndCurvature-s.StartCurvature) / s.Length
	return sharpest*s.Length > leastTurn && sharpest*sharpest/(2*rate) < greatestHeading
}

// coilEnd returns where a coil ends, to about 1e-8 of its clothoid constant. It takes the same time for any number of
// turns, whereas following them all takes a tenth of the time on an archive.
func coilEnd(s alignment.PlanSegment) (x, y float64) {
	rate := (s.EndCurvature - s.StartCurvature) / s.Length
	constant := 1 / math.Sqrt(math.Abs(rate))
	from := s.StartCurvature / rate / constant
	to := from + s.Length/constant
	chord := (fresnel(to) - fresnel(from)) * cmplx.Rect(constant, -from*from/2)
	if rate < 0 {
		chord = cmplx.Conj(chord)
	}
	chord *= cmplx.Rect(1, s.Heading)
	return s.X + real(chord), s.Y + imag(chord)
}

// fresnel returns the point at arc length u from the inflection of the clothoid whose curvature is u.
func fresnel(u float64) complex128 {
	const (
		crossover  = 18 // the heading at which the two series are equally good
		powerTerms = 72
	)
	heading := u * u / 2
	var sum complex128
	if heading < crossover {
		term := complex(u, 0)
		for n := 0.0; n < powerTerms; n++ {
			sum += term * complex(1/(2*n+1), 0)
			term *= complex(0, heading/(n+1))
		}
		return sum
	}
	// The asymptotic series gives the way from the point that the curve winds around.
	term := complex(0, -1/u)
	for n := 0.0; n < crossover; n++ {
		sum += term
		term *= complex(0, -(2*n+1)/(u*u))
	}
	eye := math.Copysign(math.SqrtPi/2, u)
	return complex(eye, eye) + sum*cmplx.Rect(1, heading)
}
