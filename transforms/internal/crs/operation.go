package crs

import (
	"fmt"
	"math"
	"slices"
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
	// GridWouldHelp says that a grid shift is published for the datum, which this build cannot apply.
	GridWouldHelp bool
	// Smooth says that Apply is a built-in formula, and not the identity or PROJ's, which may interpolate in a grid.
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
	places := make([]Point, len(points))
	for i, p := range points {
		lon, lat := from.toAngles(p.X, p.Y)
		places[i] = Point{wrap(lon) / degree, lat / degree}
	}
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
	op.setFormula(from, to, way, places[0].X*degree)
	return op, nil
}

func (d datum) benefitsFromGrid() bool { return d.hasGrid && !d.geocentric }

// setFormula makes Apply follow a route. Its longitudes stay within half a turn of the anchor, which is in radians.
func (op *Operation) setFormula(from, to *CRS, way route, anchor float64) {
	source, target := from.datum.ellipsoid.Ellipsoid, to.datum.ellipsoid.Ellipsoid
	const sameAxis, sameFlattening = 0.001, 1e-10
	figuresDiffer := math.Abs(source.A-target.A) > sameAxis || math.Abs(source.F-target.F) > sameFlattening
	shifts := slices.ContainsFunc(way, func(l leg) bool { return !l.helmert.isNull() })
	moves := len(way) > 0 && (figuresDiffer || shifts)
	anchorInTarget := wrap(anchor - to.origin())
	op.Apply = func(x, y float64) (float64, float64) {
		lon, lat := from.toAngles(x, y)
		if moves {
			position := toSpace(source, lon, lat)
			lon, lat = fromSpace(target, way.shift(position))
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
	if d.hasGrid && !hasPROJ {
		remedy = "use a build with `-tags proj`, which applies grids, or " + remedy
	}
	const risk = "leaving it out could be hundreds of metres wrong"
	return fmt.Errorf("no shift is known here for the datum %q, and %s; %s", d.name, risk, remedy)
}
