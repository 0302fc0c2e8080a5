package alignment

import "math"

// Polynomial is the curve (Σ X[n]·uⁿ, Σ Y[n]·uⁿ). A segment uses the piece that begins at the arc length From,
// counted from u = 0, and moves that start and its tangent onto its own.
type Polynomial struct {
	X, Y []float64
	From float64
}

const polynomialPanels = 16

// ArcLength returns the length of the curve from 0 to u, which is negative if u is.
func (p Polynomial) ArcLength(u float64) float64 {
	sum := 0.0
	for i := range polynomialPanels {
		from := u * float64(i) / polynomialPanels
		to := u * float64(i+1) / polynomialPanels
		sum += integrate(p.speed, from, to)
	}
	return sum
}

func (p Polynomial) speed(u float64) float64 {
	_, dx, _ := horner(p.X, u)
	_, dy, _ := horner(p.Y, u)
	return math.Sqrt(dx*dx + dy*dy)
}

// walk returns the parameter that lies the arc length s beyond the parameter from.
func (p Polynomial) walk(from, s float64) float64 {
	const (
		mostSteps = 30
		lastMiss  = 1e-7 // the step that follows it squares the error
	)
	u := from + s/p.speed(from)
	for range mostSteps {
		miss := integrate(p.speed, from, u) - s
		u -= miss / p.speed(u)
		isFar := math.Abs(miss) > lastMiss // false for NaN too
		if !isFar {
			break
		}
	}
	return u
}

// horner returns a polynomial's value and its first two derivatives.
func horner(coefficients []float64, u float64) (value, first, second float64) {
	for n := len(coefficients) - 1; n >= 0; n-- {
		second = second*u + 2*first
		first = first*u + value
		value = value*u + coefficients[n]
	}
	return value, first, second
}

// parametric is the figure of a polynomial. It keeps the parameters at the starts of panels of equal length.
type parametric struct {
	curve          Polynomial
	panel          float64
	starts         [polynomialPanels]float64
	x, y, sin, cos float64 // the start and its tangent
}

func newParametric(p Polynomial, length float64) figure {
	c := &parametric{curve: p, panel: length / polynomialPanels}
	if p.From != 0 {
		for range polynomialPanels {
			c.starts[0] = p.walk(c.starts[0], p.From/polynomialPanels)
		}
	}
	for i := 1; i < polynomialPanels; i++ {
		c.starts[i] = p.walk(c.starts[i-1], c.panel)
	}
	var dx, dy float64
	c.x, dx, _ = horner(p.X, c.starts[0])
	c.y, dy, _ = horner(p.Y, c.starts[0])
	c.sin, c.cos = math.Sincos(math.Atan2(dy, dx))
	return c
}

func (c *parametric) parameter(s float64) float64 {
	panel := min(max(int(s/c.panel), 0), polynomialPanels-1)
	return c.curve.walk(c.starts[panel], s-float64(panel)*c.panel)
}

func (c *parametric) at(s float64) (x, y, turn float64) {
	u := c.parameter(s)
	x, dx, _ := horner(c.curve.X, u)
	y, dy, _ := horner(c.curve.Y, u)
	x, y = x-c.x, y-c.y
	turn = math.Atan2(c.cos*dy-c.sin*dx, c.cos*dx+c.sin*dy)
	return c.cos*x + c.sin*y, c.cos*y - c.sin*x, turn
}

func (c *parametric) curvature(s float64) float64 {
	u := c.parameter(s)
	_, dx, ddx := horner(c.curve.X, u)
	_, dy, ddy := horner(c.curve.Y, u)
	speed := math.Sqrt(dx*dx + dy*dy)
	return (dx*ddy - dy*ddx) / (speed * speed * speed)
}
