package graph

import (
	"math"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/schema"
)

var prefixes = map[string]float64{
	"": 1, "KILO": 1e3, "HECTO": 1e2, "DECA": 10, "DECI": 0.1, "CENTI": 0.01, "MILLI": 1e-3, "MICRO": 1e-6,
}

// Project returns the file's IfcProject, if it has one.
func (g *Graph) Project() Node {
	if ids := g.File.OfType("IFCPROJECT"); len(ids) > 0 {
		return g.Node(ids[0])
	}
	return Node{graph: g}
}

// AssignedUnits returns the units of the project's assignment; one that it lacks has no size. Units that stand
// elsewhere in the file do not count.
func (g *Graph) AssignedUnits() (length, angle alignment.Unit) {
	var unread []int64
	assignment := g.Project().Maybe(schema.UnitsInContext)
	for _, id := range assignment.Targets(schema.Units) {
		var unit Node
		fault := g.Attempt(func() { unit = g.Node(id) })
		switch kind := unit.As(schema.NamedUnit).Text(schema.UnitType); {
		case fault != nil:
			unread = append(unread, id)
		case kind == "LENGTHUNIT" && length.Size == 0:
			length = unit.Unit()
		case kind == "PLANEANGLEUNIT" && angle.Size == 0:
			angle = unit.Unit()
		}
	}
	if length.Size == 0 {
		assignment.FollowAll(unread) // one of them may be the length unit, so that its fault is the file's
	}
	return length, angle
}

// Unit reads a unit of length or of angle.
func (n Node) Unit() (unit alignment.Unit) {
	if !n.graph.Descend(n) {
		return unit
	}
	defer n.graph.Ascend()
	switch n.Type {
	case "IFCSIUNIT":
		prefix := n.Text(schema.Prefix)
		unit.Name = strings.ToLower(prefix + n.Text(schema.UnitName))
		unit.Size = prefixes[prefix]
	case "IFCCONVERSIONBASEDUNIT", "IFCCONVERSIONBASEDUNITWITHOFFSET":
		factor := n.Ref(schema.ConversionFactor)
		if n.NumberOr(schema.ConversionOffset, 0) != 0 {
			n.Fail("has a ConversionOffset, which no unit of length or angle can have")
		}
		unit.Name = n.Text(schema.Name)
		unit.Size = factor.Number(schema.ValueComponent) * factor.Ref(schema.UnitComponent).Unit().Size
	default:
		n.Unusable("a unit")
	}
	if !(unit.Size > 0) || math.IsInf(unit.Size, 0) {
		n.Fail("has no positive size")
	}
	return unit
}

// Curvature converts a signed radius from the file's unit. A radius of 0 is straight.
func (g *Graph) Curvature(radius float64) float64 {
	if radius == 0 {
		return 0
	}
	return 1 / (radius * g.Metre)
}
