// Package georef collects what an IFC file says of its place on the earth. It interprets none of it: that takes the
// CRS, which the transforms know.
package georef

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/property"
	"github.com/chainage/chainage/readers/internal/repair"
	"github.com/chainage/chainage/readers/internal/schema"
)

// Reader reads the georeference of one file.
type Reader struct {
	Graph      *graph.Graph
	Properties *property.Reader
	// Alignments are those that were read, in order.
	Alignments            []graph.Node
	LengthUnit, AngleUnit alignment.Unit
	NoRepair              bool
}

// Read returns the georeference. A fault in it keeps the file off the map, and loses nothing else.
func (r Reader) Read() (g alignment.Georeference) {
	fault := r.Graph.Attempt(func() { r.read(&g) })
	if fault != nil {
		g.Fault = fault.Error()
	}
	return g
}

func (r Reader) read(g *alignment.Georeference) {
	operation, context := r.chooseOperation()
	g.Hint = hintOf(context)
	world := context.Maybe(schema.WorldCoordinateSystem).Frame()
	if *world != graph.Identity {
		g.World = world
	}
	if operation.Exists() {
		g.CRS = r.crsName(operation.Maybe(schema.TargetCRS))
		g.Conversion = r.conversion(operation)
		return
	}
	g.CRS = r.onlyCRS()
	if len(r.Alignments) > 0 {
		r.readPropertySets(g)
	}
	if g.Conversion == nil && len(r.Graph.File.Debris) > 0 {
		r.Graph.Fail(0, "a map conversion may be among the statements that cannot be read")
	}
}

// onlyCRS returns the CRS of a file that has no operation to name one, or nil.
func (r Reader) onlyCRS() *alignment.CRSName {
	ids := r.Graph.File.OfType("IFCPROJECTEDCRS", "IFCGEOGRAPHICCRS")
	if len(ids) == 0 {
		return nil
	}
	name := r.crsName(r.Graph.Node(ids[0]))
	for _, id := range ids[1:] {
		other := r.Graph.Node(id)
		if r.Graph.OK() && other.Is("IFCPROJECTEDCRS") && other.Text(schema.Name) != name.Name {
			other.Fail(fmt.Sprintf("names another CRS than #%d, and no map conversion chooses between them", ids[0]))
		}
	}
	return name
}

func (r Reader) crsName(n graph.Node) *alignment.CRSName {
	if !n.Exists() {
		return nil
	}
	name := &alignment.CRSName{
		Entity: n.ID, Name: n.Text(schema.Name), Description: n.Text(schema.Description),
		GeodeticDatum: n.Text(schema.GeodeticDatum), VerticalDatum: n.Text(schema.VerticalDatum),
	}
	if n.Refers(schema.MapUnit) {
		unit := r.lengthUnit(n.Maybe(schema.MapUnit))
		name.MapUnit = unit.Size
		if unit != r.LengthUnit { // else it has been reported, and all lengths share the fault
			name.MapUnitByName = repair.SizeByName(unit)
		}
	}
	for _, id := range r.Graph.File.OfType("IFCWELLKNOWNTEXT") {
		wkt := r.Graph.Node(id)
		if slices.Contains(r.Graph.Side(wkt, schema.CoordinateReferenceSystem), n.ID) {
			name.WKT = wkt.Text(schema.WellKnownText)
		}
	}
	return name
}

// lengthUnit reads a unit of a CRS. Its repair is reported unless that of the project's unit has said the same.
func (r Reader) lengthUnit(n graph.Node) alignment.Unit {
	unit := n.Unit()
	if r.NoRepair {
		return unit
	}
	repaired := repair.LengthUnit(&unit)
	if repaired != nil && unit != r.LengthUnit {
		r.Graph.Report(*repaired)
	}
	return unit
}

func (r Reader) conversion(n graph.Node) *alignment.MapConversion {
	if n.Is("IFCRIGIDOPERATION") {
		return r.shift(n)
	}
	c := &alignment.MapConversion{Entity: n.ID}
	c.Offset.X = n.Number(schema.Eastings)
	c.Offset.Y = n.Number(schema.Northings)
	c.Offset.Z = n.NumberOr(schema.OrthogonalHeight, 0)
	c.Rotation = rotation(n.NumberOr(schema.XAxisAbscissa, 0), n.NumberOr(schema.XAxisOrdinate, 0))
	c.Scale = n.NumberOr(schema.Scale, 0)
	if n.Has(schema.FactorX) {
		c.Factor.X = n.NumberOr(schema.FactorX, 0)
		c.Factor.Y = n.NumberOr(schema.FactorY, 0)
		c.Factor.Z = n.NumberOr(schema.FactorZ, 0)
		return c
	}
	// ScaleY and ScaleZ are whole scales, not factors on Scale.
	scale := cmp.Or(c.Scale, 1)
	c.Factor.Y = n.NumberOr(schema.ScaleY, 0) / scale
	c.Factor.Z = n.NumberOr(schema.ScaleZ, 0) / scale
	return c
}

// shift reads an IfcRigidOperation.
func (r Reader) shift(n graph.Node) *alignment.MapConversion {
	c := &alignment.MapConversion{Entity: n.ID}
	c.Offset.X = n.Number(schema.FirstCoordinate)
	c.Offset.Y = n.Number(schema.SecondCoordinate)
	c.Offset.Z = n.NumberOr(schema.Height, 0)
	measure := n.Value(schema.FirstCoordinate).Text()
	c.Angular = measure == "IFCPLANEANGLEMEASURE" || measure == "IFCPOSITIVEPLANEANGLEMEASURE"
	if c.Angular {
		size := r.angleUnitOf(n.Maybe(schema.TargetCRS), c.Offset)
		c.Offset.X *= size
		c.Offset.Y *= size
		c.Offset.Z *= r.heightUnitOf(n.Maybe(schema.TargetCRS)) / r.LengthUnit.Size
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
func (r Reader) angleUnitOf(crs graph.Node, offset alignment.Vector) float64 {
	if unit := unitOf(crs, "PLANEANGLEUNIT"); unit.Exists() {
		return unit.Unit().Size
	}
	couldBeRadians := math.Abs(offset.X) <= math.Pi && math.Abs(offset.Y) <= math.Pi/2
	if r.AngleUnit.Size != 1 || couldBeRadians {
		return r.AngleUnit.Size
	}
	return math.Pi / 180
}

// heightUnitOf returns the unit of heights on a geographic CRS, which is the project's unless it states one.
func (r Reader) heightUnitOf(crs graph.Node) float64 {
	if unit := unitOf(crs, "LENGTHUNIT"); unit.Exists() {
		return r.lengthUnit(unit).Size
	}
	return r.LengthUnit.Size
}

// unitOf returns a geographic CRS's unit of some type, if it has one.
func unitOf(crs graph.Node, unitType string) graph.Node {
	for _, a := range []schema.Attribute{schema.AngleUnit, schema.HeightUnit, schema.Unit} {
		unit := crs.Maybe(a)
		if unit.As(schema.NamedUnit).Text(schema.UnitType) == unitType {
			return unit
		}
	}
	return graph.Node{}
}
