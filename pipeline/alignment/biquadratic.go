package alignment

import "math"

// biquadraticLaw is that of the Finnish biquadratic parabola, which is to Helmert's curve what the cubic is to the
// clothoid: y″ follows Helmert's shape along x, from the flatter end, and the curve is cut at the arc length L.
func biquadraticLaw(s PlanSegment) law {
	flat, sharp := s.StartCurvature, s.EndCurvature
	isLeaving := math.Abs(flat) > math.Abs(sharp)
	if isLeaving {
		flat, sharp = sharp, flat
	}
	length, form := s.Length, shapes[Helmert]
	slope := func(x float64) float64 { return flat*x + (sharp-flat)*length*form.area(x/length) }
	speed := func(x float64) float64 { return math.Sqrt(1 + slope(x)*slope(x)) }
	// abscissa finds x for an arc length by Newton's method. The integral is parted where the shape changes.
	abscissa := func(arc float64) float64 {
		const mostSteps, lastMiss = 30, 1e-7 // the step that follows it squares the error
		x := arc
		for range mostSteps {
			middle := min(x, length/2)
			miss := integrate(speed, 0, middle) + integrate(speed, middle, x) - arc
			x -= miss / speed(x)
			if !(math.Abs(miss) > lastMiss) { // also for NaN
				break
			}
		}
		return x
	}
	entering := law{
		curvature: func(arc float64) float64 {
			x := abscissa(arc)
			return (flat + (sharp-flat)*form.share(x/length)) / math.Pow(speed(x), 3)
		},
		turn: func(arc float64) float64 { return math.Atan(slope(abscissa(arc))) },
	}
	if !isLeaving {
		return entering
	}
	whole := entering.turn(length)
	return law{
		curvature: func(arc float64) float64 { return entering.curvature(length - arc) },
		turn:      func(arc float64) float64 { return whole - entering.turn(length-arc) },
	}
}
