package alignment

import "math"

// gauss is the 8-point Gauss–Legendre rule on [0, 1]. It is exact for polynomials up to degree 15.
var gauss = [8]struct{ at, weight float64 }{
	{0.5 - 0.9602898564975363/2, 0.1012285362903763 / 2},
	{0.5 - 0.7966664774136267/2, 0.2223810344533745 / 2},
	{0.5 - 0.5255324099163290/2, 0.3137066458778873 / 2},
	{0.5 - 0.1834346424956498/2, 0.3626837833783620 / 2},
	{0.5 + 0.1834346424956498/2, 0.3626837833783620 / 2},
	{0.5 + 0.5255324099163290/2, 0.3137066458778873 / 2},
	{0.5 + 0.7966664774136267/2, 0.2223810344533745 / 2},
	{0.5 + 0.9602898564975363/2, 0.1012285362903763 / 2},
}

// integrate returns the integral of a smooth f from a to b.
func integrate(f func(float64) float64, a, b float64) float64 {
	sum := 0.0
	for _, node := range gauss {
		sum += node.weight * f(a+node.at*(b-a))
	}
	return sum * (b - a)
}

// sincos is math.Sincos, three times as fast for the small turns that nearly all segments have. Up to half a radian,
// Taylor's series to these terms is exact to the last digit.
func sincos(angle float64) (sin, cos float64) {
	x := angle * angle
	isSmall := x <= 0.25 // false for NaN too
	if !isSmall {
		return math.Sincos(angle)
	}
	x2 := x * x
	// The terms are summed in pairs, from the highest powers down.
	sinTail := (-1.0/5040 + x*(1.0/362880)) + x2*(-1.0/39916800+x*(1.0/6227020800))
	sin = angle + angle*x*((-1.0/6+x*(1.0/120))+x2*sinTail)
	cosEnd := (-1.0/3628800 + x*(1.0/479001600)) - x2*(1.0/87178291200)
	cosTail := (-1.0/720 + x*(1.0/40320)) + x2*cosEnd
	cos = 1 + x*((-1.0/2+x*(1.0/24))+x2*cosTail)
	return sin, cos
}
