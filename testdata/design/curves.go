package design

import (
	"math"
	"strings"
)

// Both adds an alignment of IFC 4.3 with layouts and curves.
func (f *File) Both(l Line) Added {
	added, shape := f.curves(l)
	added.Alignment = f.layouts(l, shape.String())
	return added
}

// Curves adds an alignment of IFC 4.3 that has only curves.
func (f *File) Curves(l Line) Added {
	added, _ := f.curves(l)
	added.Alignment = f.Drawn(l.Name, max(added.Plan, added.Profile, added.Cant))
	return added
}

// Drawn adds an alignment whose Axis representation is a curve.
func (f *File) Drawn(name string, curve Ref) Ref {
	return f.Rooted("IFCALIGNMENT", "'%s',$,$,$,%v,$", name, f.shape(curve))
}

func (f *File) shape(curve Ref) Ref {
	return f.Add("IFCPRODUCTDEFINITIONSHAPE($,$,(%v))", f.Add("IFCSHAPEREPRESENTATION(%v,'Axis','Curve3D',(%v))", f.Context, curve))
}

// Segment adds an IfcCurveSegment.
func (f *File) Segment(placement Ref, start, length float64, parent Ref) Ref {
	return f.Add("IFCCURVESEGMENT(.CONTSAMEGRADIENT.,%v,%s,%s,%v)", placement, f.Measure(start), f.Measure(length), parent)
}

// parent adds the curve whose curvature goes from k0 to k1 over a length in some shape. half is 1 for the second half
// of a Helmert curve.
func (f *File) parent(origin Ref, kind string, length, k0, k1 float64, half int) Ref {
	// terms writes the coefficients of the powers of s/length, from 0 up, as a spiral's terms, from the highest down.
	terms := func(coefficients ...float64) string {
		texts := make([]string, len(coefficients))
		for n, c := range coefficients {
			if texts[len(texts)-1-n] = "$"; c != 0 {
				texts[len(texts)-1-n] = f.L(math.Copysign(math.Pow(math.Abs(c)/math.Pow(length, float64(n)), -1/float64(n+1)), c))
			}
		}
		return strings.Join(texts, ",")
	}
	change := k1 - k0
	switch kind {
	case "CIRCULARARC":
		return f.Add("IFCCIRCLE(%v,%s)", origin, f.L(math.Abs(1/k0)))
	case "CLOTHOID", "LINEARTRANSITION":
		return f.Add("IFCCLOTHOID(%v,%s)", origin, strings.TrimSuffix(terms(0, change), ",$"))
	case "BLOSSCURVE":
		return f.Add("IFCTHIRDORDERPOLYNOMIALSPIRAL(%v,%s)", origin, terms(k0, 0, 3*change, -2*change))
	case "VIENNESEBEND":
		return f.Add("IFCSEVENTHORDERPOLYNOMIALSPIRAL(%v,%s)", origin, terms(k0, 0, 0, 0, 35*change, -84*change, 70*change, -20*change))
	case "HELMERTCURVE":
		return f.Add("IFCSECONDORDERPOLYNOMIALSPIRAL(%v,%s)", origin, []string{terms(k0, 0, 2*change), terms(k0-change, 4*change, -2*change)}[half])
	case "COSINECURVE":
		return f.Add("IFCCOSINESPIRAL(%v,%s,%s)", origin, terms(-change/2), terms(k0+change/2))
	case "SINECURVE":
		return f.Add("IFCSINESPIRAL(%v,%s,%s)", origin, terms(-change/(2*math.Pi)), terms(k0, change))
	}
	return f.Add("IFCLINE(%v,%v)", f.Point(0, 0), f.Add("IFCVECTOR(%v,1.)", f.Add("IFCDIRECTION((1.,0.))")))
}

func (f *File) curves(l Line) (added Added, shape Ref) {
	origin := f.Placement2D(0, 0, 0)
	straight := f.parent(origin, "LINE", 0, 0, 0, 0)
	var segments []Ref
	l.starts(func(s Plan, x, y, heading float64) {
		k0, k1, start, length, parent := Curvature(s.R0), Curvature(s.R1), 0.0, s.Length, straight
		if s.Type != "LINE" {
			parent = f.parent(origin, s.Type, s.Length, k0, k1, 0)
		}
		switch s.Type {
		case "CIRCULARARC":
			length = math.Copysign(length, k0)
		case "CLOTHOID":
			start = k0 * s.Length / (k1 - k0)
		case "HELMERTCURVE":
			segments = append(segments, f.Segment(f.Placement2D(x, y, heading), 0, length/2, parent))
			x, y, heading = Line{X: x, Y: y, Heading: heading, Plan: []Plan{s}}.At(length / 2)
			start, length, parent = length/2, length/2, f.parent(origin, s.Type, s.Length, k0, k1, 1)
		}
		segments = append(segments, f.Segment(f.Placement2D(x, y, heading), start, length, parent))
	})
	added.Plan = f.Add("IFCCOMPOSITECURVE(%s,.F.)", List(segments...))
	if len(l.Profile) == 0 {
		return added, f.shape(added.Plan)
	}

	segments = nil
	d := 0.0
	for _, g := range l.Profile {
		length, parent := g.Length*math.Hypot(1, g.G0), straight
		switch g.Type {
		case "CIRCULARARC":
			length, parent = g.radius()*(math.Atan(g.G1)-math.Atan(g.G0)), f.parent(origin, g.Type, 0, 1/g.radius(), 0, 0)
			length = math.Copysign(length, g.radius())
		case "PARABOLICARC": // with the horizontal length, as some exporters give it
			length, parent = g.Length, f.Add("IFCPOLYNOMIALCURVE(%v,(0.,1.),(0.,%s,%.15E),$)", origin, Real(g.G0), f.unit/(2*g.radius()))
		}
		segments, d = append(segments, f.Segment(f.Placement2D(d, l.HeightAt(d), math.Atan(g.G0)), 0, length, parent)), d+g.Length
	}
	end := f.Placement2D(d, l.HeightAt(d), math.Atan(l.Profile[len(l.Profile)-1].G1))
	added.Profile = f.Add("IFCGRADIENTCURVE(%s,.F.,%v,%v)", List(segments...), added.Plan, end)
	if len(l.Cant) == 0 {
		return added, f.shape(added.Profile)
	}

	banked := func(d float64) Ref {
		left, right := l.CantAt(d)
		sin := (right - left) / Width
		return f.Add("IFCAXIS2PLACEMENT3D(%v,%v,$)", f.Point(d, (left+right)/2, 0), f.Add("IFCDIRECTION((0.,%s,%s))", Real(sin), Real(math.Sqrt(1-sin*sin))))
	}
	segments, d = nil, 0
	for _, c := range l.Cant {
		parent := straight
		if c.Type != "CONSTANTCANT" {
			parent = f.parent(origin, c.Type, c.Length, 0, 0.001, 0)
		}
		if c.Type == "HELMERTCURVE" {
			c.Length /= 2
			segments, d = append(segments, f.Segment(banked(d), 0, c.Length, parent)), d+c.Length
		}
		segments, d = append(segments, f.Segment(banked(d), 0, c.Length, parent)), d+c.Length
	}
	added.Cant = f.Add("IFCSEGMENTEDREFERENCECURVE(%s,.F.,%v,%v)", List(segments...), added.Profile, banked(d))
	return added, f.shape(added.Cant)
}
