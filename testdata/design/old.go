package design

import (
	"cmp"
	"fmt"
	"math"
)

// Old adds an alignment as IFC4x1 has it. It has no cant.
func (f *File) Old(l Line, startStation float64) Added {
	plan := f.oldPlan(l)
	profile := f.oldProfile(l)
	vertical := "$"
	if len(profile) > 0 {
		vertical = f.Add("IFCALIGNMENT2DVERTICAL(%s)", List(profile...)).String()
	}
	start := cmp.Or(startStation, f.Faults.Origin)
	horizontal := f.Add("IFCALIGNMENT2DHORIZONTAL(%s,%s)", f.L(start), List(plan...))
	curve := f.Add("IFCALIGNMENTCURVE(%v,%s,'centre line')", horizontal, vertical)
	alignment := f.Rooted("IFCALIGNMENT", "'%s',$,$,$,$,%v,$", l.Name, curve)
	return Added{Alignment: alignment, Plan: curve, Profile: curve}
}

func (f *File) oldPlan(l Line) (segments []Ref) {
	l.starts(func(s Plan, x, y, heading float64) {
		if s.Length == 0 {
			return
		}
		geometry := f.oldGeometry(s, f.Point(x, y), heading)
		segment := f.Add("IFCALIGNMENT2DHORIZONTALSEGMENT(.T.,$,$,%v)", geometry)
		segments = append(segments, segment)
	})
	return segments
}

// oldNames are IFC4x1's names for the transitions that IFC 4.3 renamed.
var oldNames = map[string]string{"CLOTHOID": "CLOTHOIDCURVE", "HELMERTCURVE": "BIQUADRATICPARABOLA"}

func (f *File) oldGeometry(s Plan, point Ref, heading float64) Ref {
	start := fmt.Sprintf("%v,%s,%s", point, f.direction(heading), f.L(s.Length))
	switch s.Type {
	case "LINE":
		return f.Add("IFCLINESEGMENT2D(%s)", start)
	case "CIRCULARARC":
		return f.Add("IFCCIRCULARARCSEGMENT2D(%s,%s,%s)", start, f.L(math.Abs(s.R0)), flag(s.R0 > 0))
	}
	radii := f.oldRadius(s.R0) + "," + f.oldRadius(s.R1)
	turnsLeft := flag(s.R0+s.R1 > 0)
	kind := cmp.Or(oldNames[s.Type], s.Type)
	return f.Add("IFCTRANSITIONCURVESEGMENT2D(%s,%s,%s,%s,.%s.)", start, radii, turnsLeft, turnsLeft, kind)
}

// oldRadius writes the radius at an end of a transition, which has no sign and is left out for a straight.
func (f *File) oldRadius(r float64) string {
	if r == 0 {
		return "$"
	}
	return f.L(math.Abs(r))
}

func (f *File) oldProfile(l Line) (segments []Ref) {
	d := 0.0
	for _, g := range l.Profile {
		segments = append(segments, f.oldGrade(g, d, l.HeightAt(d)))
		d += g.Length
	}
	return segments
}

func (f *File) oldGrade(g Grade, d, height float64) Ref {
	start := fmt.Sprintf(".T.,$,$,%s,%s,%s,%s", f.L(d+f.Faults.Origin), f.L(g.Length), f.L(height), Real(g.G0))
	radius := math.Abs(g.radius())
	isCrest := g.G1 < g.G0
	convex := flag(isCrest != f.Faults.InvertConvex)
	switch g.Type {
	case "CONSTANTGRADIENT":
		return f.Add("IFCALIGNMENT2DVERSEGLINE(%s)", start)
	case "CIRCULARARC":
		return f.Add("IFCALIGNMENT2DVERSEGCIRCULARARC(%s,%s,%s)", start, f.L(radius), convex)
	}
	if f.Faults.HundredthRadius {
		radius /= 100
	}
	return f.Add("IFCALIGNMENT2DVERSEGPARABOLICARC(%s,%s,%s)", start, f.L(radius), convex)
}
