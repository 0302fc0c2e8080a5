package curve

import (
	"cmp"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/schema"
	"github.com/chainage/chainage/readers/internal/step"
)

// trimmedCurve adds a piece of a line or a circle.
func (t *tracer) trimmedCurve(n graph.Node) {
	basis := n.Ref(schema.BasisCurve)
	switch basis.Type {
	case "IFCLINE":
		t.trimmedLine(n, basis)
	case "IFCCIRCLE":
		t.trimmedCircle(n, basis)
	default:
		basis.Unusable("the basis of a trimmed curve")
	}
}

// trimOf returns the point of a trim or its parameter. Of both it takes the point, unless the curve prefers the other.
func trimOf(n graph.Node, trim schema.Attribute) (point *alignment.Vector, parameter float64) {
	hasParameter := false
	for _, v := range n.Value(trim).All() {
		if v.Kind() == step.Reference {
			point = new(n.Follow(v.ID()).Point())
		} else {
			parameter, hasParameter = v.Plain().Number(), true
		}
	}
	if point == nil && !hasParameter {
		n.Fail("has no " + trim.String())
	}
	if hasParameter && n.Text(schema.MasterRepresentation) == "PARAMETER" {
		return nil, parameter
	}
	return point, parameter
}

func (t *tracer) trimmedLine(n, line graph.Node) {
	origin, is3D := line.Ref(schema.Pnt).Point3D()
	vector := line.Ref(schema.Dir)
	vector.Ref(schema.Orientation) // which is required here
	stride := vector.Direction(schema.Orientation, graph.XAxis).Scale(vector.Metres(schema.Magnitude))
	end := func(trim schema.Attribute) alignment.Vector {
		point, parameter := trimOf(n, trim)
		if point != nil {
			return *point
		}
		return origin.Add(stride.Scale(parameter))
	}
	t.straight(n.ID, end(schema.Trim1), end(schema.Trim2), is3D)
}

func (t *tracer) trimmedCircle(n, circle graph.Node) {
	const fullTurn = 2 * math.Pi
	frame := circle.Ref(schema.Position).Frame()
	angle := func(trim schema.Attribute) float64 {
		point, parameter := trimOf(n, trim)
		if point == nil {
			return parameter * t.graph.Radian
		}
		local := frame.Inverse().Apply(*point)
		return math.Atan2(local.Y, local.X)
	}
	sense := 1.0
	if n.IsFalse(schema.SenseAgreement) {
		sense = -1
	}
	from := angle(schema.Trim1)
	turn := math.Mod(sense*(angle(schema.Trim2)-from), fullTurn)
	turn = math.Mod(turn+fullTurn, fullTurn)
	t.circle(circle, from, sense*cmp.Or(turn, fullTurn), n.ID)
}

// circle adds a piece of a circle from an angle on, as a part of the given entity.
func (t *tracer) circle(circle graph.Node, from, sweep float64, entity int64) {
	position := circle.Ref(schema.Position)
	frame := position.Frame()
	radius := circle.Metres(schema.Radius)
	at := func(share float64) alignment.Vector {
		sin, cos := math.Sincos(from + share*sweep)
		return frame.Apply(alignment.Vector{X: radius * cos, Y: radius * sin})
	}
	const nearlyWhole = 6 // radians; three points do not fix a whole circle
	arcs := 1 + math.Floor(math.Abs(sweep)/nearlyWhole)
	for i := 0.0; i < arcs; i++ {
		t.arc(entity, at(i/arcs), at((i+0.5)/arcs), at((i+1)/arcs), position.Is("IFCAXIS2PLACEMENT3D"))
	}
}
