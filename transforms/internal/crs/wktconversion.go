package crs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/transforms/internal/projection"
)

// sameAngle is the difference, in radians, below which WKT's angles count as one.
const sameAngle = 1e-9

// readConversion reads the projection and the axes of a projected CRS. With a method or a parameter that is not
// understood, the system is kept, but counts as not built in.
func (c *CRS) readConversion(e *element) error {
	holder := cmp.Or(e.child("CONVERSION"), e)
	name := holder.child("METHOD", "PROJECTION")
	if name == nil {
		return errors.New("it names no projection")
	}
	c.conversion = conversion{name: "unnamed", methodName: name.text(0)}
	given, err := c.readParameters(holder)
	if err != nil {
		return err
	}
	statedAxes := c.readAxes(e)

	m := cmp.Or(methodByCode(name.code()), methodNamed(name.text(0)))
	if e.keyword == "PROJCS" {
		m = given.refine(m, e)
	}
	if m == nil || len(given.strangers) > 0 {
		return nil
	}
	if !statedAxes {
		c.assumeAxes(m)
	}
	c.conversion = newConversion(m, given.values)
	c.prepare()
	return nil
}

// wktParameters are the parameters of a projection, as WKT gave them.
type wktParameters struct {
	values    map[role]float64   // in metres, radians or as ratios
	strangers map[string]float64 // those with no known role, by their folded names
}

func (p wktParameters) has(r role) bool {
	_, ok := p.values[r]
	return ok
}

// readParameters adds an element's parameters to the conversion, and returns them by role.
func (c *CRS) readParameters(holder *element) (wktParameters, error) {
	given := wktParameters{values: map[role]float64{}, strangers: map[string]float64{}}
	for _, p := range holder.all("PARAMETER") {
		name := p.text(0)
		number := p.number(1)
		if math.IsNaN(number * unitIn(p, metres).Size) {
			return given, fmt.Errorf("its parameter %q is no number", name)
		}
		r := cmp.Or(roleOfCode[p.code()], roleNamed(name))
		read := parameter{code: p.code(), name: name, kind: r.kind()}
		if r == "" {
			given.strangers[fold(name)] = number
			read.kind = "scale"
		}
		unit := unitIn(p, c.unitFor(read))
		read.value = number * unit.Size
		given.values[r] = read.value
		c.conversion.parameters = append(c.conversion.parameters, read)
	}
	return given, nil
}

// assumeAxes sets the axes that a method implies, if they are not east and north.
func (c *CRS) assumeAxes(m *method) {
	southing := axis{"Southing", "X", "south"}
	westing := axis{"Westing", "Y", "west"}
	switch m.code {
	case projection.TransverseSouth:
		c.axes = [2]axis{westing, southing}
	case projection.Krovak:
		c.axes = [2]axis{southing, westing}
	}
}

var axisTowards = map[string]axis{
	"east":  eastNorth[0],
	"north": eastNorth[1],
	"west":  {"Westing", "W", "west"},
	"south": {"Southing", "S", "south"},
}

func (a axis) isEastWest() bool { return a.direction == "east" || a.direction == "west" }

func (c *CRS) readAxes(e *element) (stated bool) {
	axes := e.all("AXIS")
	if len(axes) < 2 || axes[0].child("MERIDIAN") != nil {
		return false
	}
	first, knowsFirst := axisTowards[strings.ToLower(axes[0].text(1))]
	second, knowsSecond := axisTowards[strings.ToLower(axes[1].text(1))]
	if !knowsFirst || !knowsSecond || first.isEastWest() == second.isEastWest() {
		return false // around a pole, where directions say nothing of the order
	}
	c.axes = [2]axis{first, second}
	return true
}

// refine settles what WKT 1 leaves to the parameters: it has one name for several methods, and Esri's dialect has
// parameters of its own. Those that are understood are removed from strangers.
func (p wktParameters) refine(m *method, e *element) *method {
	name := fold(e.child("PROJECTION").text(0))
	atPole := isRightAngle(math.Abs(p.values[latitude]))
	if name == "stereographic" && atPole {
		return methodByCode(projection.PolarStereographicA)
	}
	if m == nil {
		return nil
	}
	switch m.code {
	case projection.Lambert2SP:
		return methodByCode(p.refineLambert())
	case projection.PolarStereographicA:
		if !atPole {
			p.values[parallel1] = p.values[latitude]
			return methodByCode(projection.PolarStereographicB)
		}
	case projection.MercatorA:
		return methodByCode(p.refineMercator(e))
	case projection.WebMercator:
		if p.strangers["auxiliaryspheretype"] == 0 {
			delete(p.strangers, "auxiliaryspheretype")
		}
	case projection.ColombiaUrban:
		if value, isEsri := p.strangers["height"]; isEsri {
			p.values[height] = value * unitIn(e, metres).Size
			delete(p.strangers, "height")
		}
	case projection.HotineA, projection.HotineB:
		if !p.has(azimuth) {
			p.values[azimuth] = math.Pi / 2
		}
		if !p.has(skew) {
			p.values[skew] = p.values[azimuth]
		}
	case projection.Krovak:
		return methodByCode(p.refineKrovak(e))
	}
	return m
}

func isRightAngle(angle float64) bool { return math.Abs(angle-math.Pi/2) < sameAngle }

func (p wktParameters) refineLambert() (code int) {
	if !p.has(parallel2) {
		p.values[parallel2] = p.values[parallel1]
	}
	origin := p.values[latitude]
	touchesAtOrigin := p.values[parallel1] == origin && p.values[parallel2] == origin
	if !p.has(parallel1) || touchesAtOrigin {
		return projection.Lambert1SP
	}
	if p.has(scale) && p.values[scale] != 1 {
		return projection.LambertMichigan
	}
	return projection.Lambert2SP
}

func (p wktParameters) refineMercator(e *element) (code int) {
	const webSphere = "+a=6378137 +b=6378137" // how GDAL writes web Mercator
	extension := e.child("EXTENSION").text(1)
	if strings.Contains(extension, webSphere) {
		return projection.WebMercator
	}
	if p.has(parallel1) {
		return projection.MercatorB
	}
	return projection.MercatorA
}

// refineKrovak finds which way the axes point. Esri's dialect says so with two scales and a rotation.
func (p wktParameters) refineKrovak(e *element) (code int) {
	xScale, yScale := p.strangers["xscale"], p.strangers["yscale"]
	northward := xScale == -1 && isRightAngle(p.values[skew])
	southward := xScale == 1 && p.values[skew] == 0
	if yScale == 1 && (northward || southward) {
		clear(p.strangers)
	}
	isEsri := xScale != 0
	pointsSouth := func(a *element) bool { return strings.EqualFold(a.text(1), "south") }
	hasSouthing := slices.ContainsFunc(e.all("AXIS"), pointsSouth)
	if northward || !isEsri && !hasSouthing {
		return projection.KrovakNorth
	}
	return projection.Krovak
}
