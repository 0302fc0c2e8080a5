package design

import (
	"cmp"
	"slices"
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

func flag(truth bool) string {
	if truth {
		return ".T."
	}
	return ".F."
}

// starts calls visit with each plan segment and where it starts, and last with one of no length at the end.
func (l Line) starts(visit func(s Plan, x, y, heading float64)) {
	at := l
	segments := append(slices.Clone(l.Plan), Plan{Type: "LINE"})
	for _, s := range segments {
		visit(s, at.X, at.Y, at.Heading)
		at.Plan = []Plan{s}
		at.X, at.Y, at.Heading = at.At(s.Length)
	}
}

// Layouts adds an alignment with nested layouts, as from IFC 4.3 RC3 on. Layouts that the line lacks are left out.
func (f *File) Layouts(l Line) Ref { return f.layouts(l, "$") }

func (f *File) layouts(l Line, representation string) Ref {
	var layouts []Ref
	layout := func(kind, rest string, segments []Ref) {
		if len(segments) == 0 {
			return
		}
		added := f.Rooted(kind, "$,$,$,$,$%s", rest)
		f.Nest(added, segments...)
		layouts = append(layouts, added)
	}
	start := ""
	if f.Faults.Origin != 0 {
		start = "," + f.L(f.Faults.Origin)
	}
	layout("IFCALIGNMENTHORIZONTAL", start, f.horizontalSegments(l))
	layout("IFCALIGNMENTVERTICAL", "", f.verticalSegments(l))
	layout("IFCALIGNMENTCANT", ","+f.L(Width), f.cantSegments(l))

	alignment := f.Rooted("IFCALIGNMENT", "'%s',$,$,$,%s,$", l.Name, representation)
	if len(layouts) > 0 {
		f.Nest(alignment, layouts...)
	}
	return alignment
}

func (f *File) alignmentSegment(parameters Ref) Ref {
	return f.Rooted("IFCALIGNMENTSEGMENT", "$,$,$,$,$,%v", parameters)
}

func (f *File) horizontalSegments(l Line) (segments []Ref) {
	if len(l.Plan) == 0 {
		return nil
	}
	l.starts(func(s Plan, x, y, heading float64) {
		start := f.Point(x, y)
		parameters := f.Add("IFCALIGNMENTHORIZONTALSEGMENT($,$,%v,%s,%s,%s,%s,$,.%s.)",
			start, f.direction(heading), f.radius(s.R0), f.radius(s.R1), f.L(s.Length), s.Type)
		segments = append(segments, f.alignmentSegment(parameters))
	})
	return segments
}

func (f *File) radius(r float64) string {
	if f.Faults.InvertRadii || f.Faults.UnsignedRadii && r < 0 {
		r = -r
	}
	return f.L(r)
}

func (f *File) verticalSegments(l Line) (segments []Ref) {
	d := 0.0
	for _, g := range l.Profile {
		start := f.L(d + f.Faults.Origin)
		height := f.L(l.HeightAt(d))
		parameters := f.Add("IFCALIGNMENTVERTICALSEGMENT($,$,%s,%s,%s,%s,%s,$,.%s.)",
			start, f.L(g.Length), height, Real(g.G0), Real(g.G1), g.Type)
		segments = append(segments, f.alignmentSegment(parameters))
		d += g.Length
	}
	return segments
}

func (f *File) cantSegments(l Line) (segments []Ref) {
	d := 0.0
	for _, c := range l.Cant {
		if f.Faults.RampsConstant && c.Type == "LINEARTRANSITION" {
			c.Type = "CONSTANTCANT"
		}
		start := f.L(d + f.Faults.Origin)
		left := f.cant(c.Left0) + "," + f.cant(c.Left1)
		right := f.cant(c.Right0) + "," + f.cant(c.Right1)
		parameters := f.Add("IFCALIGNMENTCANTSEGMENT($,$,%s,%s,%s,%s,.%s.)", start, f.L(c.Length), left, right, c.Type)
		segments = append(segments, f.alignmentSegment(parameters))
		d += c.Length
	}
	return segments
}

func (f *File) cant(metres float64) string {
	if f.Faults.Millimetres {
		return Real(metres * 1000)
	}
	return f.L(metres)
}

// Along adds an IfcLinearPlacement of IFC 4.3.
func (f *File) Along(curve Ref, distance, lateral, vertical float64) Ref {
	along := f.Measure(distance)
	point := f.Add("IFCPOINTBYDISTANCEEXPRESSION(%s,%s,%s,$,%v)", along, f.L(lateral), f.L(vertical), curve)
	axes := f.Add("IFCAXIS2PLACEMENTLINEAR(%v,$,$)", point)
	return f.Add("IFCLINEARPLACEMENT($,%v,$)", axes)
}

// Referent nests a referent in an alignment. The names and STEP values of its Pset_Stationing alternate.
func (f *File) Referent(a Added, kind string, distance float64, stationing ...string) Ref {
	placement := f.Along(a.Plan, distance, 0, 0)
	referent := f.Rooted("IFCREFERENT", "$,$,$,%v,$,.%s.", placement, kind)
	f.Nest(a.Alignment, referent)
	f.Properties(referent, "Pset_Stationing", stationing...)
	return referent
}

// Measure writes a length as the value of a property.
func (f *File) Measure(metres float64) string { return "IFCLENGTHMEASURE(" + f.L(metres) + ")" }
