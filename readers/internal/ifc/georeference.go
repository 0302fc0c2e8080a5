package ifc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/repair"
	"github.com/chainage/chainage/readers/internal/step"
)

// readGeoreference collects what the file says of its place. A fault in that keeps it off the map, and loses nothing else.
func (m *mapper) readGeoreference() {
	g := &m.out.Georeference
	fault := m.attempt(func() {
		operation, context := m.chooseOperation()
		if world := m.frame(context.maybe(4)); *world != identity {
			g.World = world
		}
		if operation.exists() {
			target := operation.maybe(1)
			g.CRS, g.Conversion = m.crsName(target), m.conversion(operation, target)
		} else if ids := m.file.OfType("IFCPROJECTEDCRS", "IFCGEOGRAPHICCRS"); len(ids) > 0 {
			g.CRS = m.crsName(m.node(ids[0]))
			for _, id := range ids[1:] {
				if other := m.node(id); m.ok() && other.is("IFCPROJECTEDCRS") && other.text(0) != g.CRS.Name {
					other.fail(fmt.Sprintf("names another CRS than #%d, and no map conversion chooses between them", ids[0]))
				}
			}
		}
		if g.Conversion == nil && len(m.drafts) > 0 {
			m.readPropertyGeoreference(g)
		}
		if g.Conversion == nil && len(m.file.Debris) > 0 {
			m.fail(0, "a map conversion may be among the statements that cannot be read")
		}
	})
	if fault != nil {
		g.Fault = fault.Error()
	}
}

// chooseOperation returns the conversion and the context that hold for the alignments. A file may have several, such
// as one for the model and one for drawings.
func (m *mapper) chooseOperation() (operation, context node) {
	used := m.contextInUse()
	rank := func(context node) int {
		switch {
		case context.exists() && context.ID == used:
			return 3
		case strings.EqualFold(context.text(1), "Model"):
			return 2
		}
		return 1
	}
	operation, context = m.none(), m.none()
	var rival node
	for _, id := range m.file.OfType("IFCMAPCONVERSION", "IFCMAPCONVERSIONSCALED", "IFCRIGIDOPERATION") {
		candidate := m.node(id)
		source := m.none()
		for _, id := range m.side(candidate, 0) {
			source = m.rootContext(m.follow(id, candidate))
		}
		switch {
		case source.is("IFCPROJECTEDCRS", "IFCGEOGRAPHICCRS"): // it links two CRSs, and says nothing of the model
		case !operation.exists() || rank(source) > rank(context):
			operation, context, rival = candidate, source, m.none()
		case rank(source) == rank(context) && !m.sameOperation(operation, candidate):
			rival = candidate
		}
	}
	if operation.exists() && rival.exists() {
		rival.fail(fmt.Sprintf("places the model differently from #%d", operation.ID))
	}
	if !context.exists() {
		for _, id := range m.file.OfType("IFCGEOMETRICREPRESENTATIONCONTEXT") {
			if candidate := m.node(id); !context.exists() || rank(candidate) > rank(context) {
				context = candidate
			}
		}
	}
	return operation, context
}

// sameOperation reports whether two conversions agree, or lead to different CRSs so that both may be right.
func (m *mapper) sameOperation(a, b node) bool {
	first, second := m.conversion(a, a.maybe(1)), m.conversion(b, b.maybe(1))
	second.Entity = first.Entity
	return *first == *second || a.maybe(1).text(0) != b.maybe(1).text(0)
}

func (m *mapper) rootContext(n node) node {
	for depth := 0; n.is("IFCGEOMETRICREPRESENTATIONSUBCONTEXT") && depth < maxDepth; depth++ {
		n = n.maybe(6)
	}
	return n
}

// contextInUse returns the context of the first alignment's Axis representation, or 0.
func (m *mapper) contextInUse() (id int64) {
	m.attempt(func() {
		for _, d := range m.drafts[:min(1, len(m.drafts))] {
			for _, representation := range d.node.maybe(representationAttribute).refs(2) {
				if strings.EqualFold(representation.text(1), "Axis") {
					id = m.rootContext(representation.maybe(0)).ID
				}
			}
		}
	})
	return id
}

func (m *mapper) crsName(n node) *alignment.CRSName {
	if !n.exists() {
		return nil
	}
	name := &alignment.CRSName{Entity: n.ID, Name: n.text(0), Description: n.text(1), GeodeticDatum: n.text(2)}
	if n.is("IFCPROJECTEDCRS") {
		if name.VerticalDatum = n.text(3); n.isReference(6) {
			unit := m.unit(n.maybe(6))
			if !m.NoRepair {
				if finding := repair.LengthUnit(&unit); finding != nil && unit != m.out.LengthUnit {
					m.out.Findings = append(m.out.Findings, *finding)
				}
			}
			name.MapUnit = unit.Size
		}
	}
	for _, id := range m.file.OfType("IFCWELLKNOWNTEXT") {
		if wkt := m.node(id); slices.Contains(m.side(wkt, 1), n.ID) {
			name.WKT = wkt.text(0)
		}
	}
	return name
}

func (m *mapper) conversion(n, target node) *alignment.MapConversion {
	c := &alignment.MapConversion{Entity: n.ID}
	c.Offset = alignment.Vector{X: n.number(2, "its easting"), Y: n.number(3, "its northing"), Z: n.numberOr(4, 0)}
	if n.is("IFCRIGIDOPERATION") {
		if c.Angular = strings.HasSuffix(n.At(2).Text(), "PLANEANGLEMEASURE"); c.Angular {
			size := m.angleUnitOf(target, c.Offset)
			c.Offset.X, c.Offset.Y = c.Offset.X*size, c.Offset.Y*size
		}
		return c
	}
	c.Rotation, c.Scale = rotation(n.numberOr(5, 0), n.numberOr(6, 0)), n.numberOr(7, 0)
	if n.is("IFCMAPCONVERSIONSCALED") {
		c.Factor = alignment.Vector{X: n.numberOr(8, 0), Y: n.numberOr(9, 0), Z: n.numberOr(10, 0)}
	} else { // the form with ten attributes has whole scales for y and z
		scale := cmp.Or(c.Scale, 1)
		c.Factor = alignment.Vector{Y: n.numberOr(8, 0) / scale, Z: n.numberOr(9, 0) / scale}
	}
	return c
}

// rotation returns the angle of a direction of any length. One of no length, or none at all, is no rotation.
func rotation(abscissa, ordinate float64) float64 {
	if abscissa == 0 && ordinate == 0 {
		return 0
	}
	return math.Atan2(ordinate, abscissa)
}

// angleUnitOf returns the unit of a geographic CRS. One that states none has the degrees of nearly all such systems,
// unless the project counts in radians and the values could be radians.
func (m *mapper) angleUnitOf(crs node, offset alignment.Vector) float64 {
	if crs.is("IFCGEOGRAPHICCRS") && crs.isReference(4) {
		return m.unit(crs.maybe(4)).Size
	}
	if size := m.out.AngleUnit.Size; size != 1 || math.Abs(offset.X) <= math.Pi && math.Abs(offset.Y) <= math.Pi/2 {
		return size
	}
	return math.Pi / 180
}

// readPropertyGeoreference reads the property sets that stand in for the entities in files before IFC4.
func (m *mapper) readPropertyGeoreference(g *alignment.Georeference) {
	holders := m.file.OfType("IFCPROJECT")
	wanted := map[int64]bool{}
	for _, project := range holders[:min(1, len(holders))] {
		for _, site := range m.children[project] {
			holders = append(append(holders, site), m.children[site]...)
		}
	}
	for _, id := range holders {
		wanted[id] = m.byID[id] == nil
	}
	var sets []propertySet
	byHolder := m.setsOf(wanted, "epset_")
	for _, id := range slices.Backward(holders) { // so that the project's override the site's
		sets = append(sets, byHolder[id]...)
	}

	conversion, crs := named(sets, "ePSet_MapConversion"), named(sets, "ePSet_ProjectedCRS")
	if conversion != nil {
		number := func(name string) float64 {
			value, ok := numberOf(conversion[name])
			if !ok && (conversion[name].Kind() != step.Unset || name == "eastings" || name == "northings") {
				m.fail(0, "ePSet_MapConversion has no number for "+name)
			}
			return value
		}
		g.Conversion = &alignment.MapConversion{
			Offset:   alignment.Vector{X: number("eastings"), Y: number("northings"), Z: number("orthogonalheight")},
			Rotation: rotation(number("xaxisabscissa"), number("xaxisordinate")), Scale: number("scale"),
		}
	}
	if name := cmp.Or(crs["name"].Text(), conversion["targetcrs"].Text()); g.CRS == nil && (name != "" || crs != nil) {
		g.CRS = &alignment.CRSName{
			Name: name, Description: crs["description"].Text(), GeodeticDatum: crs["geodeticdatum"].Text(), VerticalDatum: crs["verticaldatum"].Text(),
			MapUnit: unitNamed(crs["mapunit"].Text()),
		}
	}
}

// unitNamed returns the size of a length unit that is given only as text, or 0.
func unitNamed(name string) float64 {
	switch name = strings.ToLower(strings.Trim(name, ". ")); {
	case strings.Contains(name, "survey") || strings.HasPrefix(name, "us"):
		return 1200.0 / 3937
	case name == "foot" || name == "feet" || name == "ft":
		return 0.3048
	case name == "mm" || strings.HasPrefix(name, "milli"):
		return 0.001
	case name == "m" || strings.HasPrefix(name, "met"):
		return 1
	}
	return 0
}
