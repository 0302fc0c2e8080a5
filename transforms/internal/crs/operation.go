package crs

import (
	"fmt"
	"math"
	"slices"
	"strings"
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
	if other := external(from, to, points, false); other != nil && (own == nil || math.IsNaN(own.Accuracy) || other.usesGrid && other.Accuracy <= own.Accuracy) {
		return other, nil
	}
	return own, err
}

func builtInOperation(from, to *CRS, points []Point, anywhere bool) (*Operation, error) {
	places := make([]Point, len(points))
	for _, c := range []*CRS{from, to} {
		if !c.builtIn() {
			return nil, c.unsupported()
		}
	}
	for i, p := range points {
		lon, lat := from.toAngles(p.X, p.Y)
		places[i] = Point{wrap(lon) / degree, lat / degree}
	}
	var way route
	if !sameDatum(from.datum, to.datum) {
		var stranded *datum
		if way, stranded = findRoute(from.datum, to.datum, places, anywhere); stranded != nil {
			return nil, noShift(stranded, *stranded != from.datum)
		}
	}
	op := &Operation{Smooth: true, Accuracy: way.accuracy(), Strained: way.outside(places) > 0}
	var names []string
	for _, l := range way {
		names = append(names, l.name)
	}
	op.Shift = strings.Join(names, " + ")
	benefits := func(d datum) bool { return d.hasGrid && !d.geocentric }
	op.GridWouldHelp = !hasPROJ && len(way) > 0 && (benefits(from.datum) || benefits(to.datum))

	source, target := from.datum.ellipsoid.Ellipsoid, to.datum.ellipsoid.Ellipsoid
	moves := len(way) > 0 && (math.Abs(source.A-target.A) > 0.001 || math.Abs(source.F-target.F) > 1e-10 ||
		slices.ContainsFunc(way, func(l leg) bool { return !l.helmert.isNull() }))
	anchor := places[0].X * degree
	anchorInTarget := wrap(anchor - to.origin())
	op.Apply = func(x, y float64) (float64, float64) {
		lon, lat := from.toAngles(x, y)
		if moves {
			lon, lat = fromSpace(target, way.shift(toSpace(source, lon, lat)))
		}
		if lon -= anchor; math.Abs(lon) > math.Pi {
			lon = wrap(lon)
		}
		return to.fromAngles(anchorInTarget+lon, lat)
	}
	return op, nil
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
	return fmt.Errorf("no shift is known here for the datum %q, and leaving it out could be hundreds of metres wrong; %s", d.name, remedy)
}
