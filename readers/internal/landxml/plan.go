package landxml

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

const (
	// closure is the distance within which a segment meets its stated end.
	closure = 0.01
	// samePoint is the distance within which two points differ only by rounding.
	samePoint = 0.001
)

// readPlan reads each child of CoordGeom as a segment from its own start.
func (d *draft) readPlan(e *element) error {
	readers := map[string]func(*element) error{
		"Line": d.readLine, "Curve": d.readCurve, "Spiral": d.readSpiral,
		"IrregularLine": d.readIrregularLine, "Chain": d.readChain,
	}
	var pieces []*element
	for _, geometry := range e.all("CoordGeom") {
		pieces = append(pieces, geometry.children...)
	}
	pieces = slices.DeleteFunc(pieces, func(piece *element) bool { return piece.name == "Feature" })
	hasPlace := func(piece *element) bool { return piece.name != "Curve" || piece.first("Start") != nil }
	if !slices.ContainsFunc(pieces, hasPlace) {
		return errNoGeometry
	}
	var last *element
	for _, piece := range pieces {
		read := readers[piece.name]
		if read == nil {
			return piece.fault("is no kind of plan element")
		}
		count := len(d.Plan)
		if err := read(piece); err != nil {
			return err
		}
		if len(d.Plan) > count {
			last = piece
			d.Plan[count].StartTag = piece.first("Start").text("name")
			d.Plan[len(d.Plan)-1].EndTag = piece.first("End").text("name")
		}
	}
	if last == nil {
		return errNoGeometry
	}
	d.closePlan(last)
	return nil
}

// closePlan adds a segment of no length at the last stated end, which no next start would hold the plan to.
func (d *draft) closePlan(last *element) {
	computed, unsound := d.Plan[len(d.Plan)-1].End()
	end, err := d.pointIn(last, "End")
	if err == nil && unsound == nil {
		closing := alignment.PlanSegment{X: end.X, Y: end.Y, Heading: computed.Heading}
		closing.Segment = d.segmentOf(last.first("End"), alignment.Line, 0)
		d.Plan = append(d.Plan, closing)
	}
}

// pointIn returns a point that an element must have.
func (d *draft) pointIn(e *element, name string) (alignment.Vector, error) {
	child := e.first(name)
	if child == nil {
		return alignment.Vector{}, e.fault("has no <" + name + ">")
	}
	return d.point(child)
}

func (d *draft) ends(e *element) (start, end alignment.Vector, err error) {
	start, err = d.pointIn(e, "Start")
	if err == nil {
		end, err = d.pointIn(e, "End")
	}
	return start, end, err
}

// statedLength returns an element's length, or NaN if it states none.
func (d *draft) statedLength(e *element) (float64, error) {
	length, err := d.lengthOr(e, "length", math.NaN())
	if length < 0 {
		return 0, e.fault("has a negative length")
	}
	return length, err
}

func headingOf(from, to alignment.Vector) float64 { return math.Atan2(to.Y-from.Y, to.X-from.X) }

// miss returns how far a segment ends from a point.
func miss(s alignment.PlanSegment, end alignment.Vector) float64 {
	computed, err := s.End()
	if err != nil {
		return math.Inf(1)
	}
	return math.Hypot(computed.X-end.X, computed.Y-end.Y)
}

func (d *draft) addSegment(s alignment.PlanSegment) {
	if s.Length > 0 {
		d.Plan = append(d.Plan, s)
	}
}

func (d *draft) lineBetween(e *element, start, end alignment.Vector) alignment.PlanSegment {
	line := alignment.PlanSegment{X: start.X, Y: start.Y, Heading: headingOf(start, end)}
	line.Segment = d.segmentOf(e, alignment.Line, end.Sub(start).Norm())
	return line
}

func (d *draft) readLine(e *element) error {
	length, err := d.statedLength(e)
	if err != nil || length == 0 {
		return err
	}
	start, end, err := d.ends(e)
	if err != nil {
		return err
	}
	line := d.lineBetween(e, start, end)
	if line.Length == 0 && length > closure {
		return e.fault("has a length, but ends where it starts")
	}
	if !math.IsNaN(length) && line.Length > 0 {
		line.Length = length
	}
	d.addSegment(line)
	return nil
}

// sideOf returns 1 for an element that turns left, and -1 for one that turns right.
func sideOf(e *element) (float64, error) {
	switch e.word("rot") {
	case "ccw":
		return 1, nil
	case "cw":
		return -1, nil
	}
	return 0, e.fault("has no rot of cw or ccw")
}

func (d *draft) readCurve(e *element) error {
	length, err := d.statedLength(e)
	if err != nil || length == 0 {
		return err
	}
	start, end, endsErr := d.ends(e)
	side, sideErr := sideOf(e)
	radius, radiusErr := d.lengthOr(e, "radius", 0)
	if err := cmp.Or(endsErr, sideErr, radiusErr); err != nil {
		return err
	}
	centre, err := d.centreOf(e, start, end, side, math.Abs(radius), length)
	if err != nil {
		return err
	}
	radius = cmp.Or(math.Abs(radius), start.Sub(centre).Norm())
	if radius == 0 || start == centre {
		return e.fault("starts at its centre")
	}
	turn := side * (headingOf(centre, end) - headingOf(centre, start))
	sweep := math.Mod(turn+2*math.Pi, 2*math.Pi)
	if end.Sub(start).Norm() < samePoint {
		sweep = sweepOfClosed(e)
	}
	arc := alignment.PlanSegment{X: start.X, Y: start.Y, StartCurvature: side / radius, EndCurvature: side / radius}
	arc.Heading = headingOf(centre, start) + side*math.Pi/2
	arc.Segment = d.segmentOf(e, alignment.Arc, length)
	// A railway curve by the chord definition states the length of its chords.
	isByChords := e.word("crvType") == "chord" && !math.IsNaN(length) && math.Abs(sweep*radius/length-1) < 0.01
	if math.IsNaN(length) || isByChords {
		arc.Length = sweep * radius
	}
	if isByChords && math.Abs(arc.Length-length) > closure {
		const message = "states its length along chords; stations count along the arc, and so run ahead of the design's"
		d.report(finding.SegmentMismatch, e, message).Value = new(arc.Length - length)
	}
	d.addSegment(arc)
	return nil
}

// sweepOfClosed tells a whole circle from a curve of no length, which their rounded points cannot.
func sweepOfClosed(e *element) float64 {
	const nearlyWhole = 6 // radians; it is more in any other unit
	delta, _ := parseNumber(e.text("delta"))
	if math.Abs(delta) > nearlyWhole {
		return 2 * math.Pi
	}
	return 0
}

// centreOf returns a curve's Center, or else the one that its ends and its radius give. length may be NaN.
func (d *draft) centreOf(
	e *element, start, end alignment.Vector, side, radius, length float64,
) (alignment.Vector, error) {
	chord := end.Sub(start)
	half := chord.Norm() / 2
	if e.first("Center") != nil || half == 0 || radius < half-closure {
		return d.pointIn(e, "Center")
	}
	rise := side * math.Sqrt(max(radius*radius-half*half, 0))
	if length > math.Pi*radius {
		rise = -rise
	}
	left := alignment.Vector{X: -chord.Y, Y: chord.X}.Scale(1 / chord.Norm())
	return start.Add(chord.Scale(0.5)).Add(left.Scale(rise)), nil
}

func (d *draft) readIrregularLine(e *element) error {
	list, width := e.first("PntList2D"), 2
	if list == nil {
		list, width = e.first("PntList3D"), 3
	}
	var between []alignment.Vector
	if list != nil {
		numbers, err := d.lengths(list)
		if err != nil || len(numbers)%width != 0 {
			return cmp.Or(err, list.fault("ends in the middle of a point"))
		}
		for point := range slices.Chunk(numbers, width) {
			between = append(between, alignment.Vector{X: point[1], Y: point[0]})
		}
	}
	start, end, err := d.ends(e)
	if err != nil && e.first("Start") == nil && e.first("End") == nil && len(between) > 1 {
		start, end, err = between[0], between[len(between)-1], nil
	}
	d.addRun(e, slices.Concat([]alignment.Vector{start}, between, []alignment.Vector{end}))
	return err
}

func (d *draft) readChain(e *element) error {
	var points []alignment.Vector
	for name := range strings.FieldsSeq(e.content) {
		if d.points[name] == nil {
			return e.fault("refers to the CgPoint " + brief(name) + ", which the file lacks")
		}
		point, err := d.point(d.points[name])
		if err != nil {
			return err
		}
		points = append(points, point)
	}
	d.addRun(e, points)
	return nil
}

// addRun adds the lines between some points. A list often repeats its Start and End, rounded otherwise.
func (d *draft) addRun(e *element, points []alignment.Vector) {
	points = slices.CompactFunc(points, func(a, b alignment.Vector) bool { return a.Sub(b).Norm() < samePoint })
	for i := 1; i < len(points); i++ {
		line := d.lineBetween(e, points[i-1], points[i])
		line.Joint = alignment.Corner
		d.addSegment(line)
	}
}
