package crs

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// tidy removes the noise that converting a unit leaves in the last digits.
func tidy(value float64) float64 {
	const digits = 15
	text := strconv.FormatFloat(value, 'g', digits, 64)
	value, _ = strconv.ParseFloat(text, 64)
	return value
}

func decimal(value float64) string { return strconv.FormatFloat(tidy(value), 'f', -1, 64) }

func quoted(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

func authority(code int) string {
	if code == 0 {
		return ""
	}
	return fmt.Sprintf(`,AUTHORITY["EPSG","%d"]`, code)
}

func (e ellipsoid) inverseFlattening() float64 {
	if e.F == 0 {
		return 0
	}
	return 1 / e.F
}

// compass returns the direction of an axis in one word, and the meridian along which it runs, for one around a pole.
func (a axis) compass() (direction string, meridian *float64) {
	direction, along, isPolar := strings.Cut(strings.ToLower(a.direction), " along ")
	if !isPolar {
		return direction, nil
	}
	number, side, _ := strings.Cut(along, "°")
	longitude, _ := strconv.ParseFloat(number, 64)
	if side == "w" {
		longitude = -longitude
	}
	return direction, &longitude
}

// WKT returns the definition as OGC's WKT 1, which GeoPackage requires.
func (c *CRS) WKT() string { return c.wkt1(true) }

func (c *CRS) wkt1(withAxes bool) string {
	var text strings.Builder
	if c.Geographic() {
		c.openGeographic(&text)
	} else {
		c.openProjected(&text)
	}
	fmt.Fprintf(&text, ",UNIT[%s,%s]", quoted(c.Unit.Name), decimal(c.Unit.Size))
	if withAxes {
		for _, a := range c.axes {
			direction, _ := a.compass()
			fmt.Fprintf(&text, ",AXIS[%s,%s]", quoted(a.name), strings.ToUpper(direction))
		}
	}
	return text.String() + authority(c.Code) + "]"
}

// openGeographic writes a GEOGCS up to its unit.
func (c *CRS) openGeographic(text *strings.Builder) {
	d := c.datum
	fmt.Fprintf(text, "GEOGCS[%s", quoted(c.Name))
	fmt.Fprintf(text, ",DATUM[%s,%s%s%s]", quoted(d.name), d.ellipsoid.wkt1(), d.toWGS84.wkt1(), authority(d.code))
	fmt.Fprintf(text, ",PRIMEM[%s,%s]", quoted(d.meridianName), decimal(d.meridian/degree))
}

func (e ellipsoid) wkt1() string {
	return fmt.Sprintf("SPHEROID[%s,%s,%s]", quoted(e.name), decimal(e.A), decimal(e.inverseFlattening()))
}

// wkt1 returns a comma and the TOWGS84, or nothing for nil.
func (h *helmert) wkt1() string {
	if h == nil {
		return ""
	}
	var values []string
	for _, length := range h.translation {
		values = append(values, decimal(length))
	}
	for _, angle := range h.rotation {
		values = append(values, decimal(angle/arcSecond))
	}
	partsPerMillion := h.scale * 1e6
	values = append(values, decimal(partsPerMillion))
	return ",TOWGS84[" + strings.Join(values, ",") + "]"
}

// openProjected writes a PROJCS up to its unit.
func (c *CRS) openProjected(text *strings.Builder) {
	m := methodByCode(c.conversion.method)
	name := strings.ReplaceAll(c.conversion.methodName, " ", "_")
	if m != nil {
		name = m.names[0]
	}
	fmt.Fprintf(text, "PROJCS[%s,%s,PROJECTION[%s]", quoted(c.Name), c.base.wkt1(false), quoted(name))
	hasWKT1Names := m != nil && !m.epsgNames
	for _, p := range c.conversion.parameters {
		if hasWKT1Names {
			r := roleOfCode[p.code]
			p.name = cmp.Or(m.renames[r], string(r))
		}
		value := p.value / c.unitFor(p).Size
		fmt.Fprintf(text, ",PARAMETER[%s,%s]", quoted(p.name), decimal(value))
	}
}

func (c *CRS) unitFor(p parameter) Unit {
	switch p.kind {
	case "length":
		return c.Unit
	case "angle":
		return c.base.Unit
	}
	return Unit{"unity", 1}
}
