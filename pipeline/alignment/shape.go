package alignment

import "math"

// A shape moves a value from its start to its end. With t from 0 to 1, share is the part of the change done at t,
// and area is the integral of share from 0 to t.
type shape struct{ share, area func(t float64) float64 }

var linearShape = shape{
	share: func(t float64) float64 { return t },
	area:  func(t float64) float64 { return t * t / 2 },
}

var shapes = map[Kind]shape{
	Clothoid: linearShape,
	Linear:   linearShape,
	Bloss: {
		share: func(t float64) float64 { return (3 - 2*t) * t * t },
		area:  func(t float64) float64 { return (1 - t/2) * t * t * t },
	},
	Cosine: {
		share: func(t float64) float64 { return (1 - math.Cos(math.Pi*t)) / 2 },
		area:  func(t float64) float64 { return t/2 - math.Sin(math.Pi*t)/(2*math.Pi) },
	},
	Sine: {
		share: func(t float64) float64 { return t - math.Sin(2*math.Pi*t)/(2*math.Pi) },
		area:  func(t float64) float64 { return t*t/2 + (math.Cos(2*math.Pi*t)-1)/(4*math.Pi*math.Pi) },
	},
	Helmert: {
		share: func(t float64) float64 {
			if t <= 0.5 {
				return 2 * t * t
			}
			return 1 - 2*(1-t)*(1-t)
		},
		area: func(t float64) float64 {
			if t <= 0.5 {
				return 2 * t * t * t / 3
			}
			return t - 0.5 + 2*(1-t)*(1-t)*(1-t)/3
		},
	},
	Viennese: {
		share: func(t float64) float64 { return t * t * t * t * (35 + t*(-84+t*(70-20*t))) },
		area:  func(t float64) float64 { return t * t * t * t * t * (7 + t*(-14+t*(10-2.5*t))) },
	},
}

// Share returns how much of its change in curvature or cant a transition of this kind has made at the fraction t of
// its length. For a kind with no such law of its own it returns t.
func (k Kind) Share(t float64) float64 {
	if s, ok := shapes[k]; ok {
		return s.share(t)
	}
	return t
}
