// Package design makes IFC files for tests, and knows where their alignments lie.
//
// It shares no code with the product: positions come from integrating the curvature in small Runge–Kutta steps,
// straight from the definitions.
package design

import "math"

// Plan is a horizontal segment, with IFC's name for its type. A radius of 0 is straight.
type Plan struct {
	Type           string
	Length, R0, R1 float64
}

// Grade is a vertical segment with its gradients.
type Grade struct {
	Type           string
	Length, G0, G1 float64
}

// Cant is a cant segment with the left and the right rail's values at its start and its end.
type Cant struct {
	Type                         string
	Length                       float64
	Left0, Left1, Right0, Right1 float64
}

// Line is an alignment, in metres and radians.
type Line struct {
	Name                  string
	X, Y, Heading, Height float64
	Plan                  []Plan
	Profile               []Grade
	Cant                  []Cant
}

// Width is the rail head distance of every line.
const Width = 1.5

// Share is the part of a transition's change that is done at the fraction t of its length.
func Share(kind string, t float64) float64 {
	switch kind {
	case "BLOSSCURVE":
		return 3*t*t - 2*t*t*t
	case "COSINECURVE":
		return (1 - math.Cos(math.Pi*t)) / 2
	case "SINECURVE":
		return t - math.Sin(2*math.Pi*t)/(2*math.Pi)
	case "HELMERTCURVE":
		if t > 0.5 {
			return 1 - 2*(1-t)*(1-t)
		}
		return 2 * t * t
	case "VIENNESEBEND":
		return t * t * t * t * (35 - 84*t + 70*t*t - 20*t*t*t)
	}
	return t
}

// Curvature returns one over a radius.
func Curvature(radius float64) float64 {
	if radius == 0 {
		return 0
	}
	return 1 / radius
}

func (s Plan) curvatures() (start, end float64) { return Curvature(s.R0), Curvature(s.R1) }

// Walk integrates a curvature over a length, from a place and a heading.
func Walk(x, y, heading, length float64, curvature func(s float64) float64) (float64, float64, float64) {
	const stepsPerMetre, shortest, longest = 2, 100, 500 // a length outside these gets as many steps as they do
	metres := min(max(length, shortest), longest)
	steps := stepsPerMetre * math.Ceil(metres)
	h := length / steps
	var dx, dy float64
	for i := 0.0; i < steps; i++ {
		k0 := curvature(i * h)
		k1 := curvature((i + 0.5) * h)
		k2 := curvature((i + 1) * h)
		middle := heading + h*(5*k0+8*k1-k2)/24
		end := heading + h*(k0+4*k1+k2)/6
		dx += h * (math.Cos(heading) + 4*math.Cos(middle) + math.Cos(end)) / 6
		dy += h * (math.Sin(heading) + 4*math.Sin(middle) + math.Sin(end)) / 6
		heading = end
	}
	return x + dx, y + dy, heading
}

// Length returns the length in plan.
func (l Line) Length() (length float64) {
	for _, s := range l.Plan {
		length += s.Length
	}
	return length
}

// At returns the place and the heading at a distance.
func (l Line) At(d float64) (x, y, heading float64) {
	x, y, heading = l.X, l.Y, l.Heading
	for _, s := range l.Plan {
		if d <= 0 {
			break
		}
		k0, k1 := s.curvatures()
		curvature := func(at float64) float64 { return k0 + (k1-k0)*Share(s.Type, at/s.Length) }
		x, y, heading = Walk(x, y, heading, min(d, s.Length), curvature)
		d -= s.Length
	}
	return x, y, heading
}

// radius returns that of a vertical curve, positive in a sag.
func (g Grade) radius() float64 {
	if g.Type == "CIRCULARARC" {
		return g.Length / (math.Sin(math.Atan(g.G1)) - math.Sin(math.Atan(g.G0)))
	}
	return g.Length / (g.G1 - g.G0)
}

// HeightAt returns the height at a distance.
func (l Line) HeightAt(d float64) float64 {
	z := l.Height
	for _, g := range l.Profile {
		covered := min(max(d, 0), g.Length)
		z += g.rise(covered)
		d -= g.Length
	}
	return z
}

// rise returns the height that a vertical segment gains over its first x metres.
func (g Grade) rise(x float64) float64 {
	if g.Type != "CIRCULARARC" {
		return g.G0*x + (g.G1-g.G0)*x*x/(2*g.Length)
	}
	r := g.radius()
	start := r * math.Sin(math.Atan(g.G0)) // from the circle's centre
	end := start + x
	startDepth := math.Sqrt(r*r - start*start)
	endDepth := math.Sqrt(r*r - end*end)
	return math.Copysign(1, r) * (startDepth - endDepth)
}

// CantAt returns the left and the right cant at a distance.
func (l Line) CantAt(d float64) (left, right float64) {
	const rounding = 1e-9
	for _, c := range l.Cant {
		if d <= c.Length+rounding {
			share := Share(c.Type, d/c.Length)
			left = c.Left0 + share*(c.Left1-c.Left0)
			right = c.Right0 + share*(c.Right1-c.Right0)
			return left, right
		}
		d -= c.Length
	}
	return 0, 0
}
