package alignment

import "math"

// Spiral is a curve given by its curvature at arc length s:
//
//	Σ Terms[n]·sⁿ + Cosine·cos(πs/Span) + Sine·sin(2πs/Span)
//
// A segment uses the piece that begins at s = From and runs forwards, or backwards if Reverse is set.
type Spiral struct {
	Terms              []float64
	Cosine, Sine, Span float64
	From               float64
	Reverse            bool
}

// A law gives a curve's curvature at arc length s, and its integral from 0: the turn.
type law struct{ curvature, turn func(s float64) float64 }

func (p Spiral) law() law {
	sense := 1.0
	if p.Reverse {
		sense = -1
	}
	wave := 0.0
	if p.Cosine != 0 || p.Sine != 0 {
		wave = math.Pi / p.Span
	}
	heading := func(s float64) float64 {
		sum := 0.0
		for n := len(p.Terms) - 1; n >= 0; n-- {
			sum = (sum + p.Terms[n]/float64(n+1)) * s
		}
		if wave != 0 {
			sum += p.Cosine*math.Sin(wave*s)/wave - p.Sine*math.Cos(2*wave*s)/(2*wave)
		}
		return sum
	}
	start := heading(p.From)
	return law{
		curvature: func(u float64) float64 {
			s := p.From + sense*u
			value, _, _ := horner(p.Terms, s)
			return sense * (value + p.Cosine*math.Cos(wave*s) + p.Sine*math.Sin(2*wave*s))
		},
		turn: func(u float64) float64 { return heading(p.From+sense*u) - start },
	}
}

func transitionLaw(seg PlanSegment) law {
	form := shapes[seg.Kind]
	length := seg.Length
	k0 := seg.StartCurvature
	change := seg.EndCurvature - k0
	swing := 0.0
	if seg.Kind == Viennese {
		// The second derivative of the Viennese shape is 420·t²·(1 − 4t + 5t² − 2t³).
		swing = -420 * seg.GravityHeight * seg.BankChange / length
	}
	return law{
		curvature: func(s float64) float64 {
			t := s / length
			return k0 + change*form.share(t) + swing/length*t*t*(1+t*(-4+t*(5-2*t)))
		},
		turn: func(s float64) float64 {
			t := s / length
			bump := t * (1 - t)
			return k0*s + change*length*form.area(t) + swing*bump*bump*bump/3
		},
	}
}

// cubicSpiralLaw is that of y = rate·s³/6 from s = from on, whose heading has the sine rate·s²/2.
func cubicSpiralLaw(rate, from float64) law {
	heading := func(s float64) float64 { return math.Asin(rate * s * s / 2) }
	start := heading(from)
	return law{
		curvature: func(s float64) float64 { return rate * (from + s) / math.Cos(heading(from+s)) },
		turn:      func(s float64) float64 { return heading(from+s) - start },
	}
}

// intrinsic is the figure of a law. It keeps the positions at the starts of equal panels, so that any point is one
// quadrature away, whatever the length.
type intrinsic struct {
	law    law
	panel  float64
	starts [][2]float64
}

// panelTurn is the most that a panel may turn through for the quadrature to be good to the last digits.
const panelTurn = 0.5

func newIntrinsic(l law, length float64) (figure, error) {
	sharpest := 0.0
	for i := range 9 {
		sharpest = max(sharpest, math.Abs(l.curvature(length*float64(i)/8)))
	}
	if math.IsNaN(sharpest) {
		return nil, errShape
	}
	if sharpest*length > maxTurn {
		return nil, errTurn
	}
	// An even count puts the middle of a Helmert curve, where its law changes, between two panels.
	panels := 4 + 2*int(sharpest*length/(2*panelTurn))
	c := &intrinsic{law: l, panel: length / float64(panels), starts: make([][2]float64, panels)}
	for i := 1; i < panels; i++ {
		c.starts[i][0], c.starts[i][1] = c.advance(i-1, float64(i)*c.panel)
	}
	return c, nil
}

func (c *intrinsic) advance(panel int, to float64) (x, y float64) {
	from := float64(panel) * c.panel
	for _, node := range gauss {
		sin, cos := sincos(c.law.turn(from + node.at*(to-from)))
		x += node.weight * cos
		y += node.weight * sin
	}
	return c.starts[panel][0] + x*(to-from), c.starts[panel][1] + y*(to-from)
}

func (c *intrinsic) at(s float64) (x, y, turn float64) {
	panel := min(max(int(s/c.panel), 0), len(c.starts)-1)
	x, y = c.advance(panel, s)
	return x, y, c.law.turn(s)
}

func (c *intrinsic) curvature(s float64) float64 { return c.law.curvature(s) }
