package ifc

import (
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/step"
)

// A cut is an IfcCurveSegment: a piece of a parent curve, with its start moved onto a placement.
type cut struct {
	alignment.PlanSegment
	frame *alignment.Frame
}

// polynomialSpirals gives the kind that each spiral usually stands for, and the power of its first term.
var polynomialSpirals = map[string]struct {
	kind  alignment.Kind
	order int
}{
	"IFCCLOTHOID":                     {alignment.Clothoid, 1},
	"IFCSECONDORDERPOLYNOMIALSPIRAL":  {alignment.Helmert, 2},
	"IFCTHIRDORDERPOLYNOMIALSPIRAL":   {alignment.Bloss, 3},
	"IFCSEVENTHORDERPOLYNOMIALSPIRAL": {alignment.Viennese, 7},
}

func isParameter(v step.Value) bool { return v.Kind() == step.Typed && v.Text() == "IFCPARAMETERVALUE" }

// cutOf reads where an IfcCurveSegment stands and what its parent is. RC2 has no SegmentStart.
func (m *mapper) cutOf(n node) (c cut, parent node) {
	if !n.is("IFCCURVESEGMENT") {
		n.unusable("a curve segment")
	}
	c.frame = m.frame(n.ref(1, "Placement"))
	c.Entity, c.X, c.Y, c.Heading = n.ID, c.frame.Origin.X, c.frame.Origin.Y, math.Atan2(c.frame.X.Y, c.frame.X.X)
	c.Length = math.Abs(m.metres(n.number(n.count()-2, "SegmentLength")))
	return c, n.ref(n.count()-1, "ParentCurve")
}

func (m *mapper) curveSegment(n node) cut {
	c, parent := m.cutOf(n)
	start, length := step.Value{}, n.At(n.count()-2)
	if n.count() > 4 {
		start = n.At(2)
		n.optional(2)
	}
	if math.Abs(c.frame.X.Z) > 1e-6 {
		n.fail("leaves the plane of its curve")
	}
	reverse := length.Plain().Number() < 0

	switch parent.Type {
	case "IFCLINE":
		c.Kind = alignment.Line
	case "IFCPOLYLINE": // RC2 exporters use one for a straight
		c.Kind = alignment.Line
		if points := parent.refs(0); len(points) != 2 {
			parent.unusable("the parent curve of a segment, since it has more than two points")
		} else if c.Heading == 0 {
			run := m.point(points[1]).Sub(m.point(points[0]))
			c.Heading = math.Atan2(run.Y, run.X)
		}
	case "IFCCIRCLE":
		c.Kind, c.StartCurvature = alignment.Arc, m.curvature(parent.number(1, "Radius"))
		if isParameter(length) { // an angle; on other parents exporters use it for plain length
			c.Length = math.Abs(length.Plain().Number() * m.angle / c.StartCurvature)
		}
		if reverse {
			c.StartCurvature = -c.StartCurvature
		}
		c.EndCurvature = c.StartCurvature
	case "IFCPOLYNOMIALCURVE":
		m.cutPolynomial(&c, parent, start, length)
	default:
		c.Kind, c.Spiral = m.spiral(parent, c.Length)
		c.Spiral.From, c.Spiral.Reverse = m.metres(start.Plain().Number()), reverse
		if c.Kind == alignment.Clothoid { // the model has its own form for this one
			rate, sense := c.Spiral.Terms[1], math.Copysign(1, length.Plain().Number())
			c.StartCurvature = sense * rate * c.Spiral.From
			c.EndCurvature, c.Spiral = c.StartCurvature+rate*c.Length, nil
		}
	}
	return c
}

// spiral reads the curvature law of any IfcSpiral. A term A of order n adds sign(A)·sⁿ/|A|ⁿ⁺¹.
func (m *mapper) spiral(n node, span float64) (alignment.Kind, *alignment.Spiral) {
	term := func(i, order int) float64 {
		inverse := m.curvature(n.numberOr(i, 0))
		return math.Copysign(math.Pow(math.Abs(inverse), float64(order+1)), inverse)
	}
	switch n.Type {
	case "IFCCOSINESPIRAL", "IFCCOSINE":
		return alignment.Cosine, &alignment.Spiral{Cosine: term(1, 0), Terms: []float64{term(2, 0)}, Span: span}
	case "IFCSINESPIRAL", "IFCSINE":
		return alignment.Sine, &alignment.Spiral{Sine: term(1, 0), Terms: []float64{term(3, 0), term(2, 1)}, Span: span}
	}
	form, ok := polynomialSpirals[n.Type]
	if !ok {
		n.unusable("the parent curve of a segment")
	}
	terms := make([]float64, form.order+1)
	for order := range terms {
		terms[order] = term(1+form.order-order, order)
	}
	return form.kind, &alignment.Spiral{Terms: terms}
}

// maxDegree is the highest power that an IfcPolynomialCurve may have.
const maxDegree = 15

func (m *mapper) cutPolynomial(c *cut, parent node, start, length step.Value) {
	p := alignment.Polynomial{X: parent.numbers(parent.At(1), "CoefficientsX"), Y: parent.numbers(parent.At(2), "CoefficientsY")}
	if max(len(p.X), len(p.Y)) > maxDegree+1 {
		parent.fail("has a degree above the limit of 15")
		return
	}
	c.Kind = alignment.Freeform
	if len(p.X) == 2 && len(p.Y) == 4 && p.Y[1] == 0 && p.Y[2] == 0 {
		c.Kind = alignment.Cubic
	}
	for _, coefficients := range [][]float64{p.X, p.Y} {
		for i := range coefficients {
			coefficients[i] = m.metres(coefficients[i])
		}
	}
	from := start.Plain().Number()
	if p.From = m.metres(from); isParameter(start) {
		p.From = p.ArcLength(from)
	}
	if isParameter(length) && (isParameter(start) || from == 0) {
		c.Length = math.Abs(p.ArcLength(from+length.Plain().Number()) - p.From)
	}
	if length.Plain().Number() < 0 { // backwards along u is forwards along −u
		p.X, p.Y, p.From = mirrored(p.X), mirrored(p.Y), -p.From
	}
	c.Polynomial = &p
}

func mirrored(coefficients []float64) []float64 {
	coefficients = slices.Clone(coefficients)
	for i := 1; i < len(coefficients); i += 2 {
		coefficients[i] = -coefficients[i]
	}
	return coefficients
}
