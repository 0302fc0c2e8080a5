package design

import (
	"math"
	"slices"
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
	last := max(added.Plan, added.Profile, added.Cant)
	added.Alignment = f.Drawn(l.Name, last)
	return added
}

// Drawn adds an alignment whose Axis representation is a curve.
func (f *File) Drawn(name string, curve Ref) Ref {
	return f.Rooted("IFCALIGNMENT", "'%s',$,$,$,%v,$", name, f.shape(curve))
}

func (f *File) shape(curve Ref) Ref {
	axis := f.Add("IFCSHAPEREPRESENTATION(%v,'Axis','Curve3D',(%v))", f.Context, curve)
	return f.Add("IFCPRODUCTDEFINITIONSHAPE($,$,(%v))", axis)
}

// Segment adds an IfcCurveSegment.
func (f *File) Segment(placement Ref, start, length float64, parent Ref) Ref {
	return f.Add("IFCCURVESEGMENT(.CONTSAMEGRADIENT.,%v,%s,%s,%v)", placement, f.Measure(start), f.Measure(length), parent)
}

// parent adds the curve whose curvature goes from k0 to k1 over a length in some shape. half is 1 for the second half
// of a Helmert curve.
func (f *File) parent(origin Ref, kind string, length, k0, k1 float64, half int) Ref {
	terms := func(coefficients ...float64) string { return f.spiralTerms(length, coefficients) }
	change := k1 - k0
	switch kind {
	case "CIRCULARARC":
		radius := math.Abs(1 / k0)
		return f.Add("IFCCIRCLE(%v,%s)", origin, f.L(radius))
	case "CLOTHOID", "LINEARTRANSITION":
		constant := strings.TrimSuffix(terms(0, change), ",$")
		return f.Add("IFCCLOTHOID(%v,%s)", origin, constant)
	case "BLOSSCURVE":
		return f.Add("IFCTHIRDORDERPOLYNOMIALSPIRAL(%v,%s)", origin, terms(k0, 0, 3*change, -2*change))
	case "VIENNESEBEND":
		polynomial := terms(k0, 0, 0, 0, 35*change, -84*change, 70*change, -20*change)
		return f.Add("IFCSEVENTHORDERPOLYNOMIALSPIRAL(%v,%s)", origin, polynomial)
	case "HELMERTCURVE":
		polynomial := terms(k0, 0, 2*change)
		if half == 1 {
			polynomial = terms(k0-change, 4*change, -2*change)
		}
		return f.Add("IFCSECONDORDERPOLYNOMIALSPIRAL(%v,%s)", origin, polynomial)
	case "COSINECURVE":
		return f.Add("IFCCOSINESPIRAL(%v,%s,%s)", origin, terms(-change/2), terms(k0+change/2))
	case "SINECURVE":
		return f.Add("IFCSINESPIRAL(%v,%s,%s)", origin, terms(-change/(2*math.Pi)), terms(k0, change))
	}
	return f.xAxis()
}

// spiralTerms writes the coefficients of the powers of s/length, from 0 up, as a spiral's terms, from the highest down.
func (f *File) spiralTerms(length float64, coefficients []float64) string {
	var texts []string
	for n, c := range slices.Backward(coefficients) {
		if c == 0 {
			texts = append(texts, "$")
			continue
		}
		factor := math.Abs(c) / math.Pow(length, float64(n)) // of the power of s
		term := math.Pow(factor, -1/float64(n+1))
		texts = append(texts, f.L(math.Copysign(term, c)))
	}
	return strings.Join(texts, ",")
}

// xAxis adds the line that is the parent of straight segments.
func (f *File) xAxis() Ref {
	point := f.Point(0, 0)
	direction := f.Add("IFCDIRECTION((1.,0.))")
	vector := f.Add("IFCVECTOR(%v,1.)", direction)
	return f.Add("IFCLINE(%v,%v)", point, vector)
}

// parents are the entities that the curves of one alignment share.
type parents struct{ origin, straight Ref }

func (f *File) curves(l Line) (added Added, shape Ref) {
	var shared parents
	shared.origin = f.Placement2D(0, 0, 0)
	shared.straight = f.xAxis()
	added.Plan = f.planCurve(l, shared)
	if len(l.Profile) == 0 {
		return added, f.shape(added.Plan)
	}
	added.Profile = f.profileCurve(l, shared, added.Plan)
	if len(l.Cant) == 0 {
		return added, f.shape(added.Profile)
	}
	added.Cant = f.cantCurve(l, shared, added.Profile)
	return added, f.shape(added.Cant)
}

func (f *File) planCurve(l Line, shared parents) Ref {
	var segments []Ref
	l.starts(func(s Plan, x, y, heading float64) {
		k0, k1 := s.curvatures()
		parent := shared.straight
		if s.Type != "LINE" {
			parent = f.parent(shared.origin, s.Type, s.Length, k0, k1, 0)
		}
		start, length := 0.0, s.Length
		switch s.Type {
		case "CIRCULARARC":
			length = math.Copysign(length, k0)
		case "CLOTHOID":
			start = k0 * s.Length / (k1 - k0)
		case "HELMERTCURVE": // in two halves
			length /= 2
			placement := f.Placement2D(x, y, heading)
			segments = append(segments, f.Segment(placement, 0, length, parent))
			whole := Line{X: x, Y: y, Heading: heading, Plan: []Plan{s}}
			x, y, heading = whole.At(length)
			start = length
			parent = f.parent(shared.origin, s.Type, s.Length, k0, k1, 1)
		}
		placement := f.Placement2D(x, y, heading)
		segments = append(segments, f.Segment(placement, start, length, parent))
	})
	return f.Add("IFCCOMPOSITECURVE(%s,.F.)", List(segments...))
}

func (f *File) profileCurve(l Line, shared parents, plan Ref) Ref {
	var segments []Ref
	d := 0.0
	for _, g := range l.Profile {
		parent, length := f.gradeParent(g, shared)
		placement := f.Placement2D(d, l.HeightAt(d), math.Atan(g.G0))
		segments = append(segments, f.Segment(placement, 0, length, parent))
		d += g.Length
	}
	last := l.Profile[len(l.Profile)-1]
	end := f.Placement2D(d, l.HeightAt(d), math.Atan(last.G1))
	return f.Add("IFCGRADIENTCURVE(%s,.F.,%v,%v)", List(segments...), plan, end)
}

// gradeParent returns the parent curve of a vertical segment, and the segment's length along it.
func (f *File) gradeParent(g Grade, shared parents) (parent Ref, length float64) {
	switch g.Type {
	case "CIRCULARARC":
		radius := g.radius()
		turn := math.Atan(g.G1) - math.Atan(g.G0)
		parent = f.parent(shared.origin, g.Type, 0, 1/radius, 0, 0)
		return parent, math.Copysign(radius*turn, radius)
	case "PARABOLICARC": // with the horizontal length, as some exporters give it
		quadratic := f.unit / (2 * g.radius())
		parent = f.Add("IFCPOLYNOMIALCURVE(%v,(0.,1.),(0.,%s,%.15E),$)", shared.origin, Real(g.G0), quadratic)
		return parent, g.Length
	}
	return shared.straight, g.Length * math.Hypot(1, g.G0)
}

func (f *File) cantCurve(l Line, shared parents, profile Ref) Ref {
	const anyChange = 0.001 // the parent gives only the shape of a ramp; the placements give its heights
	var segments []Ref
	d := 0.0
	for _, c := range l.Cant {
		parent := shared.straight
		if c.Type != "CONSTANTCANT" {
			parent = f.parent(shared.origin, c.Type, c.Length, 0, anyChange, 0)
		}
		parts := 1
		if c.Type == "HELMERTCURVE" {
			parts = 2
		}
		length := c.Length / float64(parts)
		for range parts {
			placement := f.banked(l, d)
			segments = append(segments, f.Segment(placement, 0, length, parent))
			d += length
		}
	}
	end := f.banked(l, d)
	return f.Add("IFCSEGMENTEDREFERENCECURVE(%s,.F.,%v,%v)", List(segments...), profile, end)
}

// banked adds the placement midway between the rails at a distance, tilted by the cant.
func (f *File) banked(l Line, d float64) Ref {
	left, right := l.CantAt(d)
	sin := (right - left) / Width
	cos := math.Sqrt(1 - sin*sin)
	middle := f.Point(d, (left+right)/2, 0)
	up := f.Add("IFCDIRECTION((0.,%s,%s))", Real(sin), Real(cos))
	return f.Add("IFCAXIS2PLACEMENT3D(%v,%v,$)", middle, up)
}
