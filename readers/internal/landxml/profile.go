package landxml

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// A pvi is a point of vertical intersection, which may have a curve.
type pvi struct {
	*element
	distance, height float64
}

// negligible is the length, in metres, below which a piece of a profile is only rounding.
const negligible = 1e-6

func (d *draft) readProfile(e *element) error {
	var designs []*element
	for _, profile := range e.all("Profile") {
		designs = append(designs, profile.all("ProfAlign")...)
	}
	points, err := d.pointsOf(d.choose(designs))
	if len(points) == 1 {
		d.report(finding.NotApplied, points[0].element, "is the only point of its profile, so no heights are drawn; "+
			"export the whole profile")
	}
	if err != nil || len(points) < 2 {
		return err
	}
	gradient := func(i int) float64 {
		return (points[i+1].height - points[i].height) / (points[i+1].distance - points[i].distance)
	}
	from, joint := points[0].distance, alignment.Unstated
	for i := 1; i < len(points); i++ {
		before, point := points[i-1], points[i]
		var curves []alignment.ProfileSegment
		if i+1 < len(points) {
			curves, err = d.curvesAt(point, gradient(i-1), gradient(i))
		}
		if err != nil {
			return err
		}
		to, next := point.distance, point.distance
		if len(curves) > 0 {
			last := curves[len(curves)-1]
			to, next = curves[0].Distance, last.Distance+last.Length
		}
		if to-from > negligible {
			line := alignment.ProfileSegment{Distance: from, StartGradient: gradient(i - 1), EndGradient: gradient(i - 1)}
			line.Height = before.height + line.StartGradient*(from-before.distance)
			line.Segment = d.segmentOf(before.element, alignment.Line, to-from)
			line.Joint = joint
			d.Profile = append(d.Profile, line)
		} else if from-to > closure && (i == 1 || i+1 == len(points)) { // between two segments the checks find it
			const format = "is overrun by a vertical curve, by %.3f m; the curve is drawn as stated, so check the design"
			end := point
			if i == 1 {
				end = before
			}
			d.report(finding.SegmentMismatch, end.element, fmt.Sprintf(format, from-to))
		}
		d.Profile = append(d.Profile, curves...)
		from, joint = next, alignment.Unstated
		if len(curves) == 0 {
			joint = alignment.Angled
		}
	}
	return nil
}

// choose returns the one of an alignment's profiles or cant layouts that has its name, or else the first, or nil.
func (d *draft) choose(layouts []*element) *element {
	if len(layouts) == 0 {
		return nil
	}
	hasItsName := func(e *element) bool { return e.text("name") == d.Name }
	chosen := layouts[max(slices.IndexFunc(layouts, hasItsName), 0)]
	if len(layouts) > 1 {
		const format = "is named %s, and is the one that is drawn of the alignment's %d; " +
			"to have another drawn, give it the alignment's name"
		d.report(finding.ExtraLayout, chosen, fmt.Sprintf(format, brief(chosen.text("name")), len(layouts)))
	}
	return chosen
}

// pointsOf returns the points of a ProfAlign, which may be nil, without those that are repeated.
func (d *draft) pointsOf(design *element) (points []pvi, err error) {
	if design == nil {
		return nil, nil
	}
	for _, e := range design.children {
		if e.name == "Feature" {
			continue
		}
		numbers, err := d.lengths(e)
		if err != nil || len(numbers) != 2 {
			return nil, cmp.Or(err, e.fault("holds no station and height, but "+brief(e.content)))
		}
		point := pvi{element: e, distance: numbers[0] - d.StartStation, height: numbers[1]}
		if len(points) == 0 || point.distance > points[len(points)-1].distance+negligible {
			points = append(points, point)
			continue
		}
		last := &points[len(points)-1]
		switch {
		case point.distance < last.distance-closure:
			return nil, e.fault("has a station before that of the point above it")
		case math.Abs(point.height-last.height) > closure:
			const message = "gives the station of the point above it another height; it is passed over, so check the design"
			d.report(finding.SegmentMismatch, e, message).Value = new(point.height - last.height)
		case e.name != "PVI":
			last.element = e
		}
	}
	return points, nil
}

// curvesAt returns the segments that join two gradients at a point. A corner has none.
func (d *draft) curvesAt(p pvi, in, out float64) ([]alignment.ProfileSegment, error) {
	// curve returns a segment that starts so far before the point, on the first gradient.
	curve := func(kind alignment.Kind, before, length, endGradient float64) alignment.ProfileSegment {
		return alignment.ProfileSegment{
			Segment:  d.segmentOf(p.element, kind, length),
			Distance: p.distance - before, Height: p.height - in*before,
			StartGradient: in, EndGradient: endGradient,
		}
	}
	var curves []alignment.ProfileSegment
	var err error
	switch p.name {
	case "PVI":
	case "ParaCurve":
		var length float64
		length, err = d.length(p.element, "length")
		curves = append(curves, curve(alignment.Parabola, length/2, length, out))
	case "UnsymParaCurve":
		a, aErr := d.length(p.element, "lengthIn")
		b, bErr := d.length(p.element, "lengthOut")
		err = cmp.Or(aErr, bErr)
		if a == 0 || b == 0 { // which leaves a corner
			break
		}
		middle := (in*a + out*b) / (a + b)
		second := curve(alignment.Parabola, 0, b, out)
		second.Height += a * (middle - in) / 2
		second.StartGradient = middle
		curves = append(curves, curve(alignment.Parabola, a, a, middle), second)
	case "CircCurve":
		var before, after float64
		before, after, err = d.reachOfCircle(p, math.Atan(in), math.Atan(out))
		curves = append(curves, curve(alignment.Arc, before, before+after, out))
	default:
		err = p.fault("is no kind of profile element")
	}
	if slices.ContainsFunc(curves, func(s alignment.ProfileSegment) bool { return s.Length < 0 }) {
		err = p.fault("has a negative length")
	}
	return slices.DeleteFunc(curves, func(s alignment.ProfileSegment) bool { return s.Length <= negligible }), err
}

// reachOfCircle returns how far before and after a point its circle touches two slopes. Only some exporters sign the
// radius, and the length is along the arc for some and in plan for others, so that is only a check.
func (d *draft) reachOfCircle(p pvi, in, out float64) (before, after float64, err error) {
	radius, radiusErr := d.length(p.element, "radius")
	stated, lengthErr := d.lengthOr(p.element, "length", math.NaN())
	turn := math.Abs(out - in)
	tangent := math.Abs(radius) * math.Tan(turn/2)
	before = tangent * math.Cos(in)
	after = tangent * math.Cos(out)
	alongArc := math.Abs(radius) * turn
	off := min(math.Abs(math.Abs(stated)-alongArc), math.Abs(math.Abs(stated)-before-after))
	const slack = 0.1 // metres; heights that are rounded to a millimetre make centimetres of a long radius
	if off > slack+alongArc/1000 && radiusErr == nil {
		const format = "states a length of %.3f m, where its radius and gradients make %.3f m; " +
			"the radius is used, so check the design"
		f := d.report(finding.SegmentMismatch, p.element, fmt.Sprintf(format, stated, alongArc))
		f.Distance = &p.distance
	}
	return before, after, cmp.Or(radiusErr, lengthErr)
}
