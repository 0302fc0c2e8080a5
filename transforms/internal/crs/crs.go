// Package crs identifies coordinate reference systems and converts between them.
//
// A [CRS] comes from an EPSG code, a title or WKT. Its coordinates are in its own unit and in the order that GIS
// software uses: east before north, whatever order the definition has. [NewOperation] chooses one conversion for a
// set of points, in pure Go or, under the build tag proj, through PROJ where that does better. [Grids] adds
// NTv2 grids to the choice.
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
	laterDatum int  // the datum that EPSG has moved a projected system to, or 0
	conversion conversion
	wkt        string // as it was given, if it was

	plane *plane // nil unless it is projected by a method that is built in
}

// Unit is a unit of length, angle or scale, with its size in metres or radians.
type Unit struct {
	Name string
	Size float64
}

const (
	degree    = math.Pi / 180
	arcSecond = degree / 3600
)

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

// FalseOrigin returns how many metres the zero of a projected system's coordinates is from its projection's origin.
func (c *CRS) FalseOrigin() float64 {
	if c.plane == nil {
		return 0
	}
	return math.Hypot(c.plane.falseX, c.plane.falseY)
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
		latitude:  &values.Latitude,
		parallel1: &values.Parallel1,
		parallel2: &values.Parallel2,
		scale:     &values.Scale,
		azimuth:   &values.Azimuth,
		skew:      &values.Skew,
		height:    &values.Height,
		easting:   &p.falseX,
		northing:  &p.falseY,
	}
	for _, parameter := range c.conversion.parameters {
		role := roleOfCode[parameter.code]
		if role == longitude {
			p.meridian += parameter.value
		} else if role != "" {
			*roles[role] = parameter.value
		}
	}
	p.orient(c.axes)
	p.Projection = projection.New(c.conversion.method, c.datum.ellipsoid.Ellipsoid, values)
	if p.Projection != nil {
		c.plane = p
	}
}

// orient takes the signs and the order of the coordinates from the axes.
func (p *plane) orient(axes [2]axis) {
	for _, a := range axes {
		switch a.direction {
		case "west":
			p.signX = -1
		case "south":
			p.signY = -1
		}
	}
	p.southFirst = axes[0].direction == "south" && axes[1].direction == "west"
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
	east := p.signX * (x*p.unit - p.falseX)
	north := p.signY * (y*p.unit - p.falseY)
	lon, lat = p.Inverse(east, north)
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
	east, north := p.Forward(lon, lat)
	x = (p.falseX + p.signX*east) / p.unit
	y = (p.falseY + p.signY*north) / p.unit
	if p.southFirst {
		return y, x
	}
	return x, y
}

// fromGreenwich undoes toAngles.
func (c *CRS) fromGreenwich(lon, lat float64) (x, y float64) {
	return c.fromAngles(wrap(lon-c.origin()), lat)
}

func wrap(angle float64) float64 { return math.Remainder(angle, 2*math.Pi) }

// Degrees returns a point's longitude from Greenwich and latitude, to within the size of a datum shift. They are NaN
// if the point is no place on the earth. The error says that the system's projection is not built in.
func (c *CRS) Degrees(x, y float64) (lon, lat float64, err error) {
	if !c.builtIn() {
		return c.externalDegrees(x, y)
	}
	lon, lat = c.toAngles(x, y)
	// Far from their origin inverse projections wrap around, and would put any number somewhere.
	const largestMiss = 0.1 // in the system's unit
	backX, backY := c.fromGreenwich(lon, lat)
	onEarth := math.Hypot(backX-x, backY-y) < largestMiss && math.Abs(lat) <= math.Pi/2
	if !onEarth {
		return math.NaN(), math.NaN(), nil
	}
	return wrap(lon) / degree, lat / degree, nil
}

func (c *CRS) externalDegrees(x, y float64) (lon, lat float64, err error) {
	if !hasPROJ {
		return 0, 0, c.unsupported()
	}
	op := external(c, WGS84(), []Point{{x, y}}, true)
	if op == nil {
		return math.NaN(), math.NaN(), nil
	}
	lon, lat = op.Apply(x, y)
	return lon, lat, nil
}

func (c *CRS) unsupported() error {
	method := strings.ReplaceAll(c.conversion.methodName, "_", " ")
	if hasPROJ {
		const remedy = "pass --output-crs source"
		return fmt.Errorf("neither chainage nor PROJ can convert %s, which uses the method %q; %s", c, method, remedy)
	}
	const remedy = "use a build with `-tags proj`, or pass --output-crs source"
	return fmt.Errorf("%s uses the method %q, which is not built in; %s", c, method, remedy)
}

// Tangent returns a plane in metres with its origin at a place on a geographic system, and its y axis to the north. The
// longitude counts from the system's prime meridian.
func (c *CRS) Tangent(lon, lat float64) *CRS {
	method := methodByCode(projection.TransverseMercator)
	origin := map[role]float64{longitude: lon, latitude: lat}
	plane := &CRS{
		Name:       fmt.Sprintf("%s / plane at %.7f, %.7f", c.Name, lon/degree, lat/degree),
		Unit:       metres,
		Area:       c.Area,
		axes:       eastNorth,
		datum:      c.datum,
		base:       c,
		conversion: newConversion(method, origin),
	}
	plane.prepare()
	return plane
}

var (
	eastNorth         = [2]axis{{"Easting", "E", "east"}, {"Northing", "N", "north"}}
	latitudeLongitude = [2]axis{{"Geodetic latitude", "Lat", "north"}, {"Geodetic longitude", "Lon", "east"}}
)
