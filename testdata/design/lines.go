package design

import "math/rand/v2"

// Railway is the track of testdata/archive/rail/valley-line.ifc, in that file's local coordinates.
func Railway() Line {
	return Line{
		Name: "Valley line, track 1", X: 120, Y: 80, Heading: 0.35, Height: 42,
		Plan: []Plan{
			{"LINE", 260, 0, 0}, {"CLOTHOID", 110, 0, 650}, {"CIRCULARARC", 380, 650, 650}, {"CLOTHOID", 110, 650, 0}, {"LINE", 180, 0, 0},
			{"BLOSSCURVE", 120, 0, -520}, {"CIRCULARARC", 460, -520, -520}, {"BLOSSCURVE", 120, -520, 0}, {"LINE", 360, 0, 0},
		},
		Profile: []Grade{
			{"CONSTANTGRADIENT", 420, 0.004, 0.004}, {"CIRCULARARC", 96, 0.004, 0.012}, {"CONSTANTGRADIENT", 740, 0.012, 0.012},
			{"CIRCULARARC", 180, 0.012, -0.006}, {"CONSTANTGRADIENT", 664, -0.006, -0.006},
		},
		Cant: []Cant{
			{"CONSTANTCANT", 260, 0, 0, 0, 0}, {"LINEARTRANSITION", 110, 0, 0, 0, 0.11}, {"CONSTANTCANT", 380, 0, 0, 0.11, 0.11},
			{"LINEARTRANSITION", 110, 0, 0, 0.11, 0}, {"CONSTANTCANT", 180, 0, 0, 0, 0}, {"BLOSSCURVE", 120, 0, 0.135, 0, 0},
			{"CONSTANTCANT", 460, 0.135, 0.135, 0, 0}, {"BLOSSCURVE", 120, 0.135, 0, 0, 0}, {"CONSTANTCANT", 360, 0, 0, 0, 0},
		},
	}
}

// Road is the centre line of testdata/archive/road/ring-road.ifc, in that file's local coordinates.
func Road() Line {
	return Line{
		Name: "Ring road", X: 35, Y: -20, Heading: 1.2, Height: 112.5,
		Plan: []Plan{
			{"LINE", 140, 0, 0}, {"CLOTHOID", 60, 0, -250}, {"CIRCULARARC", 210, -250, -250}, {"CLOTHOID", 60, -250, 0},
			{"LINE", 130, 0, 0}, {"CIRCULARARC", 200, 400, 400},
		},
		Profile: []Grade{
			{"CONSTANTGRADIENT", 150, -0.02, -0.02}, {"PARABOLICARC", 120, -0.02, 0.03}, {"CONSTANTGRADIENT", 200, 0.03, 0.03},
			{"PARABOLICARC", 160, 0.03, -0.01}, {"CONSTANTGRADIENT", 170, -0.01, -0.01},
		},
	}
}

// Random returns a sound line with curves to both sides, a profile and cant. The same seed gives the same line.
func Random(seed uint64) Line {
	r := rand.New(rand.NewPCG(seed, 1))
	between := func(low, high float64) float64 { return low + r.Float64()*(high-low) }
	l := Line{Name: "Random", X: between(-900, 900), Y: between(-900, 900), Heading: between(0.2, 6), Height: between(0, 500)}
	add := func(kind, cantKind string, length, r0, r1, c0, c1 float64) {
		l.Plan = append(l.Plan, Plan{kind, length, r0, r1})
		l.Cant = append(l.Cant, Cant{cantKind, length, max(-c0, 0), max(-c1, 0), max(c0, 0), max(c1, 0)})
	}
	side := float64(2*r.IntN(2) - 1)
	for i := range 2 + r.IntN(2) {
		side = -side
		radius, cant := side*between(150, 2500), side*between(0.03, 0.16)
		shape := []string{"CLOTHOID", "BLOSSCURVE", "COSINECURVE", "SINECURVE", "HELMERTCURVE", "VIENNESEBEND"}[r.IntN(6)*min(i, 1)]
		ramp := shape
		if shape == "CLOTHOID" {
			ramp = "LINEARTRANSITION"
		}
		add("LINE", "CONSTANTCANT", between(20, 300), 0, 0, 0, 0)
		add(shape, ramp, between(30, 150), 0, radius, 0, cant)
		add("CIRCULARARC", "CONSTANTCANT", between(30, 250), radius, radius, cant, cant)
		add(shape, ramp, between(30, 150), radius, 0, cant, 0)
	}
	gradient, part := between(-0.03, 0.03), l.Length()/7
	for i := range 3 {
		next := between(0.01, 0.04) * float64(1-2*(i%2))
		if next-gradient < 0.005 && gradient-next < 0.005 {
			next += 0.012
		}
		curve := []string{"PARABOLICARC", "CIRCULARARC"}[r.IntN(2)*min(i, 1)]
		l.Profile = append(l.Profile, Grade{"CONSTANTGRADIENT", part, gradient, gradient}, Grade{curve, part, gradient, next})
		gradient = next
	}
	l.Profile = append(l.Profile, Grade{"CONSTANTGRADIENT", part, gradient, gradient})
	return l
}
