package crs

import (
	"fmt"
	"math"
)

// Point is a pair of coordinates.
type Point struct{ X, Y float64 }

// Operation converts coordinates from one system to another, near the points that it was chosen for.
type Operation struct {
	// Apply gives NaN or infinity where it fails. It does not jump at the antimeridian: longitudes go on past 180°.
	Apply func(x, y float64) (float64, float64)

	Shift    string  // the name of the datum shift, or empty for none
	Accuracy float64 // of the shift, in metres; NaN if unknown
	Strained bool    // the points are outside the area for which the shift is published
	// GridWouldHelp says that a grid shift is published for the datum, and none is applied.
	GridWouldHelp bool
	// Smooth says that Apply is a built-in formula, and not the identity, a grid's or PROJ's, which may be a grid's.
	Smooth bool

	usesGrid bool
}

// NewOperation chooses one operation for all of some points, which must be places on the earth. With anywhere set, it
// may use a datum shift far outside its area.
func NewOperation(from, to *CRS, points []Point, anywhere bool) (*Operation, error) {
	if from == to {
		return &Operation{Apply: func(x, y float64) (float64, float64) { return x, y }}, nil
	}
	own, err := builtInOperation(from, to, points, anywhere)
	if own != nil && own.Accuracy == 0 {
		return own, nil
	}
	other := external(from, to, points, false)
	if other != nil && other.improvesOn(own) {
		return other, nil
	}
	return own, err
}

// improvesOn reports whether PROJ's operation is to be preferred to the built-in one, which may be nil.
func (op *Operation) improvesOn(own *Operation) bool {
	if own == nil || math.IsNaN(own.Accuracy) {
		return true
	}
	return op.usesGrid && op.Accuracy <= own.Accuracy
}

func builtInOperation(from, to *CRS, points []Point, anywhere bool) (*Operation, error) {
	for _, c := range []*CRS{from, to} {
		if !c.builtIn() {
			return nil, c.unsupported()
		}
	}
	places := from.places(points)
	var way route
	if !sameDatum(from.datum, to.datum) {
		var stranded *datum
		way, stranded = findRoute(from.datum, to.datum, places, anywhere)
		if stranded != nil {
			ofOutput := *stranded != from.datum
			return nil, noShift(stranded, ofOutput)
		}
	}
	benefits := from.datum.benefitsFromGrid() || to.datum.benefitsFromGrid()
	op := &Operation{
		Shift:         way.name(),
		Accuracy:      way.accuracy(),
		Strained:      way.outside(places) > 0,
		GridWouldHelp: !hasPROJ && len(way) > 0 && benefits,
		Smooth:        true,
	}
	op.setFormula(from, to, way.between(from.datum, to.datum), places[0].X*degree)
	return op, nil
}

func (d datum) benefitsFromGrid() bool { return d.hasGrid && !d.geocentric }

// places returns the longitudes from Greenwich and the latitudes of some points, in degrees.
func (c *CRS) places(points []Point) []Point {
	places := make([]Point, len(points))
	for i, p := range points {
		lon, lat := c.toAngles(p.X, p.Y)
		places[i] = Point{wrap(lon) / degree, lat / degree}
	}
	return places
}

// A datumShift takes a longitude from Greenwich and a latitude, in radians, to another datum.
type datumShift func(lon, lat float64) (float64, float64)

// between returns the shift along a route from one datum to another, or nil if it moves nothing.
func (r route) between(from, to datum) datumShift {
	source, target := from.ellipsoid.Ellipsoid, to.ellipsoid.Ellipsoid
	const sameAxis, sameFlattening = 0.001, 1e-10
	figuresDiffer := math.Abs(source.A-target.A) > sameAxis || math.Abs(source.F-target.F) > sameFlattening
	moves := len(r) > 0 && (figuresDiffer || r.steps() > 0)
	if !moves {
		return nil
	}
	return func(lon, lat float64) (float64, float64) {
		position := toSpace(source, lon, lat)
		return fromSpace(target, r.shift(position))
	}
}

// setFormula makes Apply use a shift, which may be nil. Its longitudes stay within half a turn of the anchor, which is
// in radians.
func (op *Operation) setFormula(from, to *CRS, shift datumShift, anchor float64) {
	anchorInTarget := wrap(anchor - to.origin())
	op.Apply = func(x, y float64) (float64, float64) {
		lon, lat := from.toAngles(x, y)
		if shift != nil {
			lon, lat = shift(lon, lat)
		}
		lon -= anchor
		if math.Abs(lon) > math.Pi {
			lon = wrap(lon)
		}
		return to.fromAngles(anchorInTarget+lon, lat)
	}
}

func sameDatum(a, b datum) bool {
	if a.frame != 0 {
		return a.frame == b.frame
	}
	return b.frame == 0 && fold(a.name) == fold(b.name) && a.ellipsoid == b.ellipsoid
}

func noShift(d *datum, ofOutput bool) error {
	remedy := "pass --output-crs source, or give the shift as TOWGS84 in a .prj file with --input-crs and --force-crs"
	if ofOutput {
		remedy = "choose an --output-crs that is made for this place, or source"
	}
	if file := publishedGrid(d); file != "" {
		remedy = fmt.Sprintf("pass --grids DIR with an NTv2 grid that covers the place, such as %s, or %s", file, remedy)
	} else if d.hasGrid && !hasPROJ {
		remedy = "use a build with `-tags proj`, which applies grids, or " + remedy
	}
	const risk = "leaving it out could be hundreds of metres wrong"
	return fmt.Errorf("no shift is known here for the datum %q, and %s; %s", d.name, risk, remedy)
}
