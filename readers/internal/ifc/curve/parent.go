package curve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
)

// shaped gives a cut the shape of its parent, with parameters as the standard defines them.
func (r *Reader) shaped(c cut) cut {
	switch c.parent.Type {
	case "IFCLINE":
		c.Kind = alignment.Line
		if c.length.isParameter {
			c.Length *= magnitudeOf(c.parent)
		}
	case "IFCPOLYLINE":
		cutPolyline(&c)
	case "IFCCIRCLE":
		r.cutCircle(&c)
	case "IFCPOLYNOMIALCURVE":
		r.cutPolynomial(&c)
	default:
		r.cutSpiral(&c)
	}
	return c
}

// magnitudeOf returns the length, in the file's unit, of one step of a line's parameter.
func magnitudeOf(line graph.Node) float64 {
	return cmp.Or(math.Abs(line.Maybe(schema.Dir).Value(schema.Magnitude).Plain().Number()), 1)
}

// cutPolyline reads the polyline that RC2 exporters use for a straight.
func cutPolyline(c *cut) {
	c.Kind = alignment.Line
	points := c.parent.Refs(schema.Points)
	if len(points) != 2 {
		c.parent.Unusable("the parent curve of a segment, since it has more than two points")
	} else if c.Heading == 0 {
		run := points[1].Point().Sub(points[0].Point())
		c.Heading = math.Atan2(run.Y, run.X)
	}
}

func (r *Reader) cutCircle(c *cut) {
	curvature := r.graph.Curvature(c.parent.Number(schema.Radius))
	if c.length.isParameter { // an angle
		c.Length = math.Abs(c.length.value * r.graph.Radian / curvature)
	}
	if c.length.value < 0 {
		curvature = -curvature
	}
	c.Kind = alignment.Arc
	c.StartCurvature, c.EndCurvature = curvature, curvature
}

func (r *Reader) cutSpiral(c *cut) {
	c.Kind, c.Spiral = r.spiral(c.parent, c.Length)
	c.Spiral.From = c.start.value * r.graph.Metre
	c.Spiral.Reverse = c.length.value < 0
	if c.Kind != alignment.Clothoid {
		return
	}
	perParameter := metresPerParameter(c.parent)
	if c.start.isParameter {
		c.Spiral.From = c.start.value * perParameter
	}
	if c.length.isParameter {
		c.Length = math.Abs(c.length.value) * perParameter
	}
	// The model has its own form for this one.
	rate := c.Spiral.Terms[1]
	sense := math.Copysign(1, c.length.value)
	c.StartCurvature = sense * rate * c.Spiral.From
	c.EndCurvature = c.StartCurvature + rate*c.Length
	c.Spiral = nil
}

// metresPerParameter returns the arc length of one unit of a clothoid's parameter: A·√π.
func metresPerParameter(clothoid graph.Node) float64 {
	return math.Abs(clothoid.MetresOrZero(schema.ClothoidConstant)) * math.SqrtPi
}

// spiralKinds gives the kind that each spiral usually stands for, and the highest power in its curvature.
var spiralKinds = map[string]struct {
	kind  alignment.Kind
	order int
}{
	"IFCCLOTHOID":                     {alignment.Clothoid, 1},
	"IFCSECONDORDERPOLYNOMIALSPIRAL":  {alignment.Helmert, 2},
	"IFCTHIRDORDERPOLYNOMIALSPIRAL":   {alignment.Bloss, 3},
	"IFCSEVENTHORDERPOLYNOMIALSPIRAL": {alignment.Viennese, 7},
	"IFCCOSINESPIRAL":                 {alignment.Cosine, 0},
	"IFCCOSINE":                       {alignment.Cosine, 0},
	"IFCSINESPIRAL":                   {alignment.Sine, 1},
	"IFCSINE":                         {alignment.Sine, 1},
}

// termsByOrder are the attributes that hold each power of a spiral's curvature.
var termsByOrder = []schema.Attribute{
	schema.ConstantTerm, schema.LinearTerm, schema.QuadraticTerm, schema.CubicTerm,
	schema.QuarticTerm, schema.QuinticTerm, schema.SexticTerm, schema.SepticTerm,
}

// spiral reads the curvature law of any IfcSpiral. A term A of order n adds sign(A)·sⁿ/|A|ⁿ⁺¹.
func (r *Reader) spiral(n graph.Node, span float64) (alignment.Kind, *alignment.Spiral) {
	form, ok := spiralKinds[n.Type]
	if !ok {
		n.Unusable("the parent curve of a segment")
	}
	term := func(a schema.Attribute, order int) float64 {
		inverse := r.graph.Curvature(n.NumberOr(a, 0))
		return math.Copysign(math.Pow(math.Abs(inverse), float64(order+1)), inverse)
	}
	spiral := &alignment.Spiral{Terms: make([]float64, form.order+1)}
	for order := range spiral.Terms {
		spiral.Terms[order] = term(termsByOrder[order], order)
	}
	switch form.kind {
	case alignment.Clothoid:
		spiral.Terms[1] = term(schema.ClothoidConstant, 1)
	case alignment.Cosine, alignment.Sine:
		spiral.Cosine = term(schema.CosineTerm, 0)
		spiral.Sine = term(schema.SineTerm, 0)
		spiral.Span = span
	}
	return form.kind, spiral
}

// maxDegree is the highest power that an IfcPolynomialCurve may have.
const maxDegree = 15

func (r *Reader) cutPolynomial(c *cut) {
	p := alignment.Polynomial{
		X: r.coefficients(c.parent, schema.CoefficientsX),
		Y: r.coefficients(c.parent, schema.CoefficientsY),
	}
	if max(len(p.X), len(p.Y)) > maxDegree+1 {
		c.parent.Fail(fmt.Sprintf("has a degree above the limit of %d", maxDegree))
		return
	}
	heights := r.coefficients(c.parent, schema.CoefficientsZ)
	if len(heights) > 1 && slices.ContainsFunc(heights[1:], func(z float64) bool { return z != 0 }) {
		c.parent.Fail("has CoefficientsZ, and so leaves the plane of its curve")
	}
	c.Kind = alignment.Freeform
	if len(p.X) == 2 && len(p.Y) == 4 && p.Y[1] == 0 && p.Y[2] == 0 {
		c.Kind = alignment.Cubic
	}
	p.From = c.start.value * r.graph.Metre
	if c.start.isParameter {
		p.From = p.ArcLength(c.start.value)
	}
	if c.length.isParameter && (c.start.isParameter || c.start.value == 0) {
		c.Length = math.Abs(p.ArcLength(c.start.value+c.length.value) - p.From)
	}
	if c.length.value < 0 { // backwards along u is forwards along −u
		p = alignment.Polynomial{X: mirrored(p.X), Y: mirrored(p.Y), From: -p.From}
	}
	c.Polynomial = &p
}

// coefficients returns those of one coordinate of a polynomial curve, in metres.
func (r *Reader) coefficients(n graph.Node, a schema.Attribute) []float64 {
	coefficients := n.Numbers(n.Value(a), a)
	for i := range coefficients {
		coefficients[i] *= r.graph.Metre
	}
	return coefficients
}

func mirrored(coefficients []float64) []float64 {
	coefficients = slices.Clone(coefficients)
	for i := 1; i < len(coefficients); i += 2 {
		coefficients[i] = -coefficients[i]
	}
	return coefficients
}
