package ifc

import (
	"cmp"
	"math"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/repair"
)

var prefixes = map[string]float64{"": 1, "KILO": 1e3, "HECTO": 1e2, "DECA": 10, "DECI": 0.1, "CENTI": 0.01, "MILLI": 1e-3, "MICRO": 1e-6}

// project returns the file's IfcProject, if it has one.
func (m *mapper) project() node {
	if ids := m.file.OfType("IFCPROJECT"); len(ids) > 0 {
		return m.node(ids[0])
	}
	return m.none()
}

// readUnits takes the units from the project's assignment. Units that stand elsewhere in the file do not count.
func (m *mapper) readUnits() {
	var length, angle alignment.Unit
	var unread []int64
	assignment := m.project().maybe(8)
	for _, id := range assignment.ids(0) {
		var unit node
		if m.attempt(func() { unit = m.node(id) }) != nil {
			unread = append(unread, id)
		} else if unit.text(1) == "LENGTHUNIT" && length.Size == 0 {
			length = m.unit(unit)
		} else if unit.text(1) == "PLANEANGLEUNIT" && angle.Size == 0 {
			angle = m.unit(unit)
		}
	}
	if length.Size == 0 {
		assignment.all(unread) // one of them may be the length unit, so that its fault is the file's
		m.report(alignment.Info, "no-unit", 0, 0, "the file assigns no length unit, so metres are assumed; export it with an IfcUnitAssignment")
	}
	m.out.LengthUnit = cmp.Or(length, alignment.Unit{Name: "metre", Size: 1})
	m.out.AngleUnit = cmp.Or(angle, alignment.Unit{Name: "radian", Size: 1})
	if m.angle = m.out.AngleUnit.Size; m.NoRepair {
		return
	}
	if finding := repair.LengthUnit(&m.out.LengthUnit); finding != nil {
		m.out.Findings = append(m.out.Findings, *finding)
	}
}

func (m *mapper) unit(n node) (unit alignment.Unit) {
	if !m.descend(n) {
		return unit
	}
	defer m.ascend()
	switch n.Type {
	case "IFCSIUNIT":
		unit = alignment.Unit{Name: strings.ToLower(n.text(2) + n.text(3)), Size: prefixes[n.text(2)]}
	case "IFCCONVERSIONBASEDUNIT", "IFCCONVERSIONBASEDUNITWITHOFFSET":
		factor := n.ref(3, "ConversionFactor")
		unit = alignment.Unit{Name: n.text(2), Size: factor.number(0, "ValueComponent") * m.unit(factor.ref(1, "UnitComponent")).Size}
	default:
		n.unusable("a unit")
	}
	if !(unit.Size > 0) || math.IsInf(unit.Size, 0) {
		n.fail("has no positive size")
	}
	return unit
}

// metres converts a length from the file's unit.
func (m *mapper) metres(length float64) float64 { return length * m.out.LengthUnit.Size }

// curvature converts a signed radius from the file's unit. A radius of 0 is straight.
func (m *mapper) curvature(radius float64) float64 {
	if radius == 0 {
		return 0
	}
	return 1 / m.metres(radius)
}
