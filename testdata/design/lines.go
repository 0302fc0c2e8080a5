package design

import (
	"math"
	"math/rand/v2"
)

// Railway is the track of testdata/archive/rail/valley-line.ifc, in that file's local coordinates.
func Railway() Line {
	return Line{
		Name: "Valley line, track 1", X: 120, Y: 80, Heading: 0.35, Height: 42,
		Plan: []Plan{
			{Type: "LINE", Length: 260},
			{Type: "CLOTHOID", Length: 110, R1: 650},
			{Type: "CIRCULARARC", Length: 380, R0: 650, R1: 650},
			{Type: "CLOTHOID", Length: 110, R0: 650},
			{Type: "LINE", Length: 180},
			{Type: "BLOSSCURVE", Length: 120, R1: -520},
			{Type: "CIRCULARARC", Length: 460, R0: -520, R1: -520},
			{Type: "BLOSSCURVE", Length: 120, R0: -520},
			{Type: "LINE", Length: 360},
		},
		Profile: []Grade{
			{Type: "CONSTANTGRADIENT", Length: 420, G0: 0.004, G1: 0.004},
			{Type: "CIRCULARARC", Length: 96, G0: 0.004, G1: 0.012},
			{Type: "CONSTANTGRADIENT", Length: 740, G0: 0.012, G1: 0.012},
			{Type: "CIRCULARARC", Length: 180, G0: 0.012, G1: -0.006},
			{Type: "CONSTANTGRADIENT", Length: 664, G0: -0.006, G1: -0.006},
		},
		Cant: []Cant{
			{Type: "CONSTANTCANT", Length: 260},
			{Type: "LINEARTRANSITION", Length: 110, Right1: 0.11},
			{Type: "CONSTANTCANT", Length: 380, Right0: 0.11, Right1: 0.11},
			{Type: "LINEARTRANSITION", Length: 110, Right0: 0.11},
			{Type: "CONSTANTCANT", Length: 180},
			{Type: "BLOSSCURVE", Length: 120, Left1: 0.135},
			{Type: "CONSTANTCANT", Length: 460, Left0: 0.135, Left1: 0.135},
			{Type: "BLOSSCURVE", Length: 120, Left0: 0.135},
			{Type: "CONSTANTCANT", Length: 360},
		},
	}
}

// Road is the centre line of testdata/archive/road/ring-road.ifc, in that file's local coordinates.
func Road() Line {
	return Line{
		Name: "Ring road", X: 35, Y: -20, Heading: 1.2, Height: 112.5,
		Plan: []Plan{
			{Type: "LINE", Length: 140},
			{Type: "CLOTHOID", Length: 60, R1: -250},
			{Type: "CIRCULARARC", Length: 210, R0: -250, R1: -250},
			{Type: "CLOTHOID", Length: 60, R0: -250},
			{Type: "LINE", Length: 130},
			{Type: "CIRCULARARC", Length: 200, R0: 400, R1: 400},
		},
		Profile: []Grade{
			{Type: "CONSTANTGRADIENT", Length: 150, G0: -0.02, G1: -0.02},
			{Type: "PARABOLICARC", Length: 120, G0: -0.02, G1: 0.03},
			{Type: "CONSTANTGRADIENT", Length: 200, G0: 0.03, G1: 0.03},
			{Type: "PARABOLICARC", Length: 160, G0: 0.03, G1: -0.01},
			{Type: "CONSTANTGRADIENT", Length: 170, G0: -0.01, G1: -0.01},
		},
	}
}

// Random returns a sound line with curves to both sides, a profile and cant. The same seed gives the same line.
func Random(seed uint64) Line {
	r := dice{rand.New(rand.NewPCG(seed, 1))}
	l := Line{
		Name:    "Random",
		X:       r.between(-900, 900),
		Y:       r.between(-900, 900),
		Heading: r.between(0.2, 6),
		Height:  r.between(0, 500),
	}
	r.addCurves(&l)
	l.Profile = r.profile(l.Length())
	return l
}

// dice draw the parts of a random line.
type dice struct{ *rand.Rand }

func (r dice) between(low, high float64) float64 { return low + r.Float64()*(high-low) }

// kind draws the type of the curve with some index. Curve 0 always has the first type.
func (r dice) kind(index int, kinds ...string) string {
	drawn := kinds[r.IntN(len(kinds))]
	if index == 0 {
		return kinds[0]
	}
	return drawn
}

// addCurves gives a line two or three canted curves, to alternate sides, each after a straight.
func (r dice) addCurves(l *Line) {
	add := func(kind, cantKind string, length, r0, r1, c0, c1 float64) {
		l.Plan = append(l.Plan, Plan{Type: kind, Length: length, R0: r0, R1: r1})
		l.Cant = append(l.Cant, Cant{
			Type: cantKind, Length: length,
			Left0: max(-c0, 0), Left1: max(-c1, 0),
			Right0: max(c0, 0), Right1: max(c1, 0),
		})
	}
	side := float64(2*r.IntN(2) - 1)
	curves := 2 + r.IntN(2)
	for i := range curves {
		side = -side
		radius := side * r.between(150, 2500)
		cant := side * r.between(0.03, 0.16)
		shape := r.kind(i, "CLOTHOID", "BLOSSCURVE", "COSINECURVE", "SINECURVE", "HELMERTCURVE", "VIENNESEBEND")
		ramp := shape
		if shape == "CLOTHOID" {
			ramp = "LINEARTRANSITION"
		}
		add("LINE", "CONSTANTCANT", r.between(20, 300), 0, 0, 0, 0)
		add(shape, ramp, r.between(30, 150), 0, radius, 0, cant)
		add("CIRCULARARC", "CONSTANTCANT", r.between(30, 250), radius, radius, cant, cant)
		add(shape, ramp, r.between(30, 150), radius, 0, cant, 0)
	}
}

// profile divides a length evenly among constant gradients and the vertical curves between them.
func (r dice) profile(length float64) (grades []Grade) {
	const curves, leastChange, nudge = 3, 0.005, 0.012
	part := length / (2*curves + 1)
	add := func(kind string, g0, g1 float64) {
		grades = append(grades, Grade{Type: kind, Length: part, G0: g0, G1: g1})
	}
	gradient := r.between(-0.03, 0.03)
	for i := range curves {
		next := r.between(0.01, 0.04)
		if i%2 == 1 {
			next = -next
		}
		if math.Abs(next-gradient) < leastChange {
			next += nudge
		}
		curve := r.kind(i, "PARABOLICARC", "CIRCULARARC")
		add("CONSTANTGRADIENT", gradient, gradient)
		add(curve, gradient, next)
		gradient = next
	}
	add("CONSTANTGRADIENT", gradient, gradient)
	return grades
}
