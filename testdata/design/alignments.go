package design

import (
	"cmp"
	"fmt"
	"math"
)

// Added holds the entities of an alignment that was added.
type Added struct {
	Alignment Ref
	// Plan, Profile and Cant are the curves along which things may be placed. In IFC4x1 the first two are one.
	Plan, Profile, Cant Ref
}

func (f *File) direction(heading float64) string {
	return Real(heading * cmp.Or(f.Faults.AngleFactor, 1))
}

func flag(truth bool) string { return map[bool]string{true: ".T.", false: ".F."}[truth] }

// starts calls visit with each plan segment and where it starts, and last with one of no length at the end.
func (l Line) starts(visit func(s Plan, x, y, heading float64)) {
	at := l
	for _, s := range append(l.Plan[:len(l.Plan):len(l.Plan)], Plan{Type: "LINE"}) {
		visit(s, at.X, at.Y, at.Heading)
		at.Plan = []Plan{s}
		at.X, at.Y, at.Heading = at.At(s.Length)
	}
}

// Layouts adds an alignment with nested layouts, as from IFC 4.3 RC3 on. Layouts that the line lacks are left out.
func (f *File) Layouts(l Line) Ref { return f.layouts(l, "$") }

func (f *File) layouts(l Line, representation string) Ref {
	var layouts, segments []Ref
	segment := func(format string, values ...any) {
		segments = append(segments, f.Rooted("IFCALIGNMENTSEGMENT", "$,$,$,$,$,%v", f.Add(format, values...)))
	}
	layout := func(kind, rest string) {
		if len(segments) > 0 {
			layouts = append(layouts, f.Rooted(kind, "$,$,$,$,$%s", rest))
			f.Nest(layouts[len(layouts)-1], segments...)
		}
		segments = nil
	}
	radius := func(r float64) string {
		if f.Faults.InvertRadii || f.Faults.UnsignedRadii && r < 0 {
			r = -r
		}
		return f.L(r)
	}
	if len(l.Plan) > 0 {
		l.starts(func(s Plan, x, y, heading float64) {
			segment("IFCALIGNMENTHORIZONTALSEGMENT($,$,%v,%s,%s,%s,%s,$,.%s.)", f.Point(x, y), f.direction(heading), radius(s.R0), radius(s.R1), f.L(s.Length), s.Type)
		})
	}
	start := ""
	if f.Faults.Origin != 0 {
		start = "," + f.L(f.Faults.Origin)
	}
	layout("IFCALIGNMENTHORIZONTAL", start)

	d := 0.0
	for _, g := range l.Profile {
		segment("IFCALIGNMENTVERTICALSEGMENT($,$,%s,%s,%s,%s,%s,$,.%s.)", f.L(d+f.Faults.Origin), f.L(g.Length), f.L(l.HeightAt(d)), Real(g.G0), Real(g.G1), g.Type)
		d += g.Length
	}
	layout("IFCALIGNMENTVERTICAL", "")

	d = 0
	cant := f.L
	if f.Faults.Millimetres {
		cant = func(metres float64) string { return Real(metres * 1000) }
	}
	for _, c := range l.Cant {
		if f.Faults.RampsConstant && c.Type == "LINEARTRANSITION" {
			c.Type = "CONSTANTCANT"
		}
		segment("IFCALIGNMENTCANTSEGMENT($,$,%s,%s,%s,%s,%s,%s,.%s.)", f.L(d+f.Faults.Origin), f.L(c.Length), cant(c.Left0), cant(c.Left1), cant(c.Right0), cant(c.Right1), c.Type)
		d += c.Length
	}
	layout("IFCALIGNMENTCANT", ","+f.L(Width))

	alignment := f.Rooted("IFCALIGNMENT", "'%s',$,$,$,%s,$", l.Name, representation)
	if len(layouts) > 0 {
		f.Nest(alignment, layouts...)
	}
	return alignment
}

// Old adds an alignment as IFC4x1 has it. It has no cant.
func (f *File) Old(l Line, startStation float64) Added {
	var plan, profile []Ref
	l.starts(func(s Plan, x, y, heading float64) {
		if s.Length == 0 {
			return
		}
		start := fmt.Sprintf("%v,%s,%s", f.Point(x, y), f.direction(heading), f.L(s.Length))
		var geometry Ref
		switch s.Type {
		case "LINE":
			geometry = f.Add("IFCLINESEGMENT2D(%s)", start)
		case "CIRCULARARC":
			geometry = f.Add("IFCCIRCULARARCSEGMENT2D(%s,%s,%s)", start, f.L(math.Abs(s.R0)), flag(s.R0 > 0))
		default:
			radius := func(r float64) string { return map[bool]string{true: "$", false: f.L(math.Abs(r))}[r == 0] }
			kind := cmp.Or(map[string]string{"CLOTHOID": "CLOTHOIDCURVE", "HELMERTCURVE": "BIQUADRATICPARABOLA"}[s.Type], s.Type)
			geometry = f.Add("IFCTRANSITIONCURVESEGMENT2D(%s,%s,%s,%s,%s,.%s.)", start, radius(s.R0), radius(s.R1), flag(s.R0+s.R1 > 0), flag(s.R0+s.R1 > 0), kind)
		}
		plan = append(plan, f.Add("IFCALIGNMENT2DHORIZONTALSEGMENT(.T.,$,$,%v)", geometry))
	})
	d := 0.0
	for _, g := range l.Profile {
		start := fmt.Sprintf(".T.,$,$,%s,%s,%s,%s", f.L(d+f.Faults.Origin), f.L(g.Length), f.L(l.HeightAt(d)), Real(g.G0))
		radius, convex := math.Abs(g.radius()), flag(g.G1 < g.G0 != f.Faults.InvertConvex)
		switch d += g.Length; g.Type {
		case "CONSTANTGRADIENT":
			profile = append(profile, f.Add("IFCALIGNMENT2DVERSEGLINE(%s)", start))
		case "CIRCULARARC":
			profile = append(profile, f.Add("IFCALIGNMENT2DVERSEGCIRCULARARC(%s,%s,%s)", start, f.L(radius), convex))
		default:
			if f.Faults.HundredthRadius {
				radius /= 100
			}
			profile = append(profile, f.Add("IFCALIGNMENT2DVERSEGPARABOLICARC(%s,%s,%s)", start, f.L(radius), convex))
		}
	}
	vertical := "$"
	if len(profile) > 0 {
		vertical = f.Add("IFCALIGNMENT2DVERTICAL(%s)", List(profile...)).String()
	}
	curve := f.Add("IFCALIGNMENTCURVE(%v,%s,'centre line')", f.Add("IFCALIGNMENT2DHORIZONTAL(%s,%s)", f.L(cmp.Or(startStation, f.Faults.Origin)), List(plan...)), vertical)
	return Added{Alignment: f.Rooted("IFCALIGNMENT", "'%s',$,$,$,$,%v,$", l.Name, curve), Plan: curve, Profile: curve}
}

// Along adds an IfcLinearPlacement of IFC 4.3.
func (f *File) Along(curve Ref, distance, lateral, vertical float64) Ref {
	point := f.Add("IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(%s),%s,%s,$,%v)", f.L(distance), f.L(lateral), f.L(vertical), curve)
	return f.Add("IFCLINEARPLACEMENT($,%v,$)", f.Add("IFCAXIS2PLACEMENTLINEAR(%v,$,$)", point))
}

// Referent nests a referent in an alignment. The names and STEP values of its Pset_Stationing alternate.
func (f *File) Referent(a Added, kind string, distance float64, stationing ...string) Ref {
	referent := f.Rooted("IFCREFERENT", "$,$,$,%v,$,.%s.", f.Along(a.Plan, distance, 0, 0), kind)
	f.Nest(a.Alignment, referent)
	f.Properties(referent, "Pset_Stationing", stationing...)
	return referent
}

// Measure writes a length as the value of a property.
func (f *File) Measure(metres float64) string { return "IFCLENGTHMEASURE(" + f.L(metres) + ")" }
