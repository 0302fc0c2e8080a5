// Package crs identifies coordinate reference systems and converts between them.
//
// A [CRS] comes from an EPSG code, a title or WKT. Its coordinates are in its own unit and in the order that GIS
// software uses: east before north, whatever order the definition has. [NewOperation] chooses one conversion for a
// set of points, in pure Go or, under the build tag proj, through PROJ where that does better.
package crs

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/chainage/chainage/transforms/internal/projection"
)

// CRS is a projected or a geographic system. It must not be modified once made.
type CRS struct {
	Code int // 0 if it is not in EPSG
	Name string
	Unit Unit // of both coordinates
	Area Area // of use; empty if unknown

	axes       [2]axis
	datum      datum
	base       *CRS // the geographic system of a projected one
	conversion conversion
	wkt        string // as it was given, if it was

	plane *plane // nil unless it is projected by a method that is built in
}

// Unit is a unit of length, angle or scale, with its size in metres or radians.
type Unit struct {
	Name string
	Size float64
}

const degree = math.Pi / 180

var (
	metres  = Unit{"metre", 1}
	degrees = Unit{"degree", degree}
)

type axis struct{ name, abbreviation, direction string }

type conversion struct {
	name       string
	method     int // 0 if unknown
	methodName string
	parameters []parameter
}

// A parameter has its value in metres, radians or as a ratio.
type parameter struct {
	code  int
	name  string
	kind  string // "length", "angle" or "scale"
	value float64
}

// Geographic reports whether the coordinates are longitude and latitude.
func (c *CRS) Geographic() bool { return c.base == nil }

// Label returns "EPSG:n", or the name of a system with no code.
func (c *CRS) Label() string {
	if c.Code != 0 {
		return fmt.Sprint("EPSG:", c.Code)
	}
	return cmp.Or(c.Name, "unnamed")
}

func (c *CRS) String() string {
	if c.Code != 0 {
		return fmt.Sprintf("%s (%s)", c.Label(), c.Name)
	}
	return fmt.Sprintf("%q", c.Label())
}

// A plane is a projection with its central meridian, false origin, unit and axis directions.
type plane struct {
	projection.Projection
	meridian       float64 // from Greenwich
	falseX, falseY float64
	signX, signY   float64 // negative for westings and southings
	unit           float64
	southFirst     bool // the Czech order, southing before westing, which GIS software keeps
}

// prepare builds the projection, if its method is built in.
func (c *CRS) prepare() {
	p := &plane{meridian: c.datum.meridian, signX: 1, signY: 1, unit: c.Unit.Size}
	values := projection.Parameters{Scale: 1}
	roles := map[role]*float64{
		latitude: &values.Latitude, parallel1: &values.Parallel1, parallel2: &values.Parallel2, scale: &values.Scale,
		azimuth: &values.Azimuth, skew: &values.Skew, easting: &p.falseX, northing: &p.falseY,
	}
	for _, parameter := range c.conversion.parameters {
		if role := roleOfCode[parameter.code]; role == longitude {
			p.meridian += parameter.value
		} else if role != "" {
			*roles[role] = parameter.value
		}
	}
	for _, a := range c.axes {
		switch a.direction {
		case "west":
			p.signX = -1
		case "south":
			p.signY = -1
		}
	}
	p.southFirst = c.axes[0].direction == "south" && c.axes[1].direction == "west"
	if p.Projection = projection.New(c.conversion.method, c.datum.ellipsoid.Ellipsoid, values); p.Projection != nil {
		c.plane = p
	}
}

func (c *CRS) builtIn() bool { return c.Geographic() || c.plane != nil }

// toAngles returns the longitude from Greenwich and the latitude, in radians on the system's own datum.
func (c *CRS) toAngles(x, y float64) (lon, lat float64) {
	p := c.plane
	if p == nil {
		return x*c.Unit.Size + c.datum.meridian, y * c.Unit.Size
	}
	if p.southFirst {
		x, y = y, x
	}
	lon, lat = p.Inverse(p.signX*(x*p.unit-p.falseX), p.signY*(y*p.unit-p.falseY))
	return lon + p.meridian, lat
}

// origin returns the meridian from which the system counts longitudes.
func (c *CRS) origin() float64 {
	if c.plane != nil {
		return c.plane.meridian
	}
	return c.datum.meridian
}

// fromAngles takes a longitude that counts from origin and is not wrapped.
func (c *CRS) fromAngles(lon, lat float64) (x, y float64) {
	p := c.plane
	if p == nil {
		return lon / c.Unit.Size, lat / c.Unit.Size
	}
	x, y = p.Forward(lon, lat)
	x, y = (p.falseX+p.signX*x)/p.unit, (p.falseY+p.signY*y)/p.unit
	if p.southFirst {
		return y, x
	}
	return x, y
}

func wrap(angle float64) float64 { return math.Remainder(angle, 2*math.Pi) }

// Degrees returns a point's longitude from Greenwich and latitude, to within the size of a datum shift. They are NaN
// if the point is no place on the earth. The error says that the system's projection is not built in.
func (c *CRS) Degrees(x, y float64) (lon, lat float64, err error) {
	if !c.builtIn() {
		op := external(c, WGS84(), []Point{{x, y}}, true)
		if op == nil && hasPROJ {
			return math.NaN(), math.NaN(), nil
		} else if op == nil {
			return 0, 0, c.unsupported()
		}
		lon, lat = op.Apply(x, y)
		return lon, lat, nil
	}
	lon, lat = c.toAngles(x, y)
	// Far from their origin inverse projections wrap around, and would put any number somewhere.
	if backX, backY := c.fromAngles(wrap(lon-c.origin()), lat); !(math.Hypot(backX-x, backY-y) < 0.1 && math.Abs(lat) <= math.Pi/2) {
		return math.NaN(), math.NaN(), nil
	}
	return wrap(lon) / degree, lat / degree, nil
}

func (c *CRS) unsupported() error {
	method := strings.ReplaceAll(c.conversion.methodName, "_", " ")
	if hasPROJ {
		return fmt.Errorf("neither chainage nor PROJ can convert %s, which uses the method %q; pass --output-crs source", c, method)
	}
	return fmt.Errorf("%s uses the method %q, which is not built in; use a build with `-tags proj`, or pass --output-crs source", c, method)
}

// Tangent returns a plane in metres with its origin at a place on a geographic system, and its y axis to the north. The
// longitude counts from the system's prime meridian.
func (c *CRS) Tangent(lon, lat float64) *CRS {
	plane := &CRS{
		Name: fmt.Sprintf("%s / plane at %.7f, %.7f", c.Name, lon/degree, lat/degree), Unit: metres, Area: c.Area,
		axes: eastNorth, datum: c.datum, base: c,
		conversion: newConversion(methodByCode(projection.TransverseMercator), map[role]float64{longitude: lon, latitude: lat}),
	}
	plane.prepare()
	return plane
}

var eastNorth = [2]axis{{"Easting", "E", "east"}, {"Northing", "N", "north"}}
