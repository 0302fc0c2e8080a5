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

// readConversion reads the projection and the axes of a projected CRS. With a method or a parameter that is not
// understood, the system is kept, but counts as not built in.
func (c *CRS) readConversion(e *element) error {
	holder := cmp.Or(e.child("CONVERSION"), e)
	name := holder.child("METHOD", "PROJECTION")
	if name == nil {
		return errors.New("it names no projection")
	}
	values, strangers := map[role]float64{}, map[string]float64{}
	c.conversion = conversion{name: "unnamed", methodName: name.text(0)}
	for _, p := range holder.all("PARAMETER") {
		if math.IsNaN(p.number(1) * unitIn(p, metres).Size) {
			return fmt.Errorf("its parameter %q is no number", p.text(0))
		}
		r := cmp.Or(roleOfCode[p.code()], roleNamed(p.text(0)))
		read := parameter{code: p.code(), name: p.text(0), kind: r.kind()}
		if r == "" {
			strangers[fold(p.text(0))], read.kind = p.number(1), "scale"
		}
		unit := map[string]Unit{"length": c.Unit, "angle": c.base.Unit, "scale": {Size: 1}}[read.kind]
		read.value = p.number(1) * unitIn(p, unit).Size
		values[r], c.conversion.parameters = read.value, append(c.conversion.parameters, read)
	}
	statedAxes := c.readAxes(e)

	m := cmp.Or(methodByCode(name.code()), methodNamed(name.text(0)))
	if e.keyword == "PROJCS" {
		m = refine(m, e, values, strangers)
	}
	if m == nil || len(strangers) > 0 {
		return nil
	}
	switch southWest := [2]axis{{"Southing", "X", "south"}, {"Westing", "Y", "west"}}; {
	case statedAxes:
	case m.code == projection.TransverseSouth:
		c.axes = [2]axis{southWest[1], southWest[0]}
	case m.code == projection.Krovak:
		c.axes = southWest
	}
	c.conversion = newConversion(m, values)
	c.prepare()
	return nil
}

func (c *CRS) readAxes(e *element) (stated bool) {
	axes := e.all("AXIS")
	if len(axes) < 2 || axes[0].child("MERIDIAN") != nil {
		return false
	}
	first, second := strings.ToLower(axes[0].text(1)), strings.ToLower(axes[1].text(1))
	names := map[string]axis{"east": eastNorth[0], "north": eastNorth[1], "west": {"Westing", "W", "west"}, "south": {"Southing", "S", "south"}}
	isEastWest := func(direction string) bool { return direction == "east" || direction == "west" }
	if names[first].name == "" || names[second].name == "" || isEastWest(first) == isEastWest(second) {
		return false // around a pole, where directions say nothing of the order
	}
	c.axes = [2]axis{names[first], names[second]}
	return true
}

// refine settles what WKT 1 leaves to the parameters: it has one name for several methods, and Esri's dialect has
// parameters of its own. Those that are understood are removed from strangers.
func refine(m *method, e *element, values map[role]float64, strangers map[string]float64) *method {
	name := fold(e.child("PROJECTION").text(0))
	has := func(r role) bool { _, ok := values[r]; return ok }
	atPole := math.Abs(math.Abs(values[latitude])-math.Pi/2) < 1e-9
	if name == "stereographic" && atPole {
		return methodByCode(projection.PolarStereographicA)
	}
	if m == nil {
		return nil
	}
	switch m.code {
	case projection.Lambert2SP:
		if !has(parallel2) {
			values[parallel2] = values[parallel1]
		}
		if !has(parallel1) || values[parallel1] == values[latitude] && values[parallel2] == values[latitude] {
			return methodByCode(projection.Lambert1SP)
		}
		if has(scale) && values[scale] != 1 {
			return methodByCode(projection.LambertMichigan)
		}
	case projection.PolarStereographicA:
		if !atPole {
			values[parallel1] = values[latitude]
			return methodByCode(projection.PolarStereographicB)
		}
	case projection.MercatorA:
		if strings.Contains(e.child("EXTENSION").text(1), "+a=6378137 +b=6378137") { // how GDAL writes web Mercator
			return methodByCode(projection.WebMercator)
		}
		if has(parallel1) {
			return methodByCode(projection.MercatorB)
		}
	case projection.WebMercator:
		if strangers["auxiliaryspheretype"] == 0 {
			delete(strangers, "auxiliaryspheretype")
		}
	case projection.HotineA, projection.HotineB:
		if !has(azimuth) {
			values[azimuth] = math.Pi / 2
		}
		if !has(skew) {
			values[skew] = values[azimuth]
		}
	case projection.Krovak:
		isEsri := strangers["xscale"] != 0
		northward := isEsri && strangers["xscale"] == -1 && math.Abs(values[skew]-math.Pi/2) < 1e-9
		if strangers["yscale"] == 1 && (northward || strangers["xscale"] == 1 && values[skew] == 0) {
			clear(strangers)
		}
		if northward || !isEsri && !slices.ContainsFunc(e.all("AXIS"), func(a *element) bool { return strings.EqualFold(a.text(1), "south") }) {
			return methodByCode(projection.KrovakNorth)
		}
	}
	return m
}
