package crs

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// tidy removes the noise that converting a unit leaves in the last digits.
func tidy(value float64) float64 {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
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
	if d := c.datum; c.Geographic() {
		shift := ""
		if h := d.toWGS84; h != nil {
			t, r := h.translation, h.rotation
			for _, value := range []float64{t[0], t[1], t[2], r[0] / arcSecond, r[1] / arcSecond, r[2] / arcSecond, h.scale * 1e6} {
				shift += "," + decimal(value)
			}
			shift = ",TOWGS84[" + shift[1:] + "]"
		}
		fmt.Fprintf(&text, "GEOGCS[%s,DATUM[%s,SPHEROID[%s,%s,%s]%s%s],PRIMEM[%s,%s]", quoted(c.Name), quoted(d.name), quoted(d.ellipsoid.name),
			decimal(d.ellipsoid.A), decimal(d.ellipsoid.inverseFlattening()), shift, authority(d.code), quoted(d.meridianName), decimal(d.meridian/degree))
	} else {
		m, name := methodByCode(c.conversion.method), strings.ReplaceAll(c.conversion.methodName, " ", "_")
		if m != nil {
			name = m.names[0]
		}
		fmt.Fprintf(&text, "PROJCS[%s,%s,PROJECTION[%s]", quoted(c.Name), c.base.wkt1(false), quoted(name))
		for _, p := range c.conversion.parameters {
			if r := roleOfCode[p.code]; m != nil && !strings.Contains(name, "(") {
				p.name = cmp.Or(m.renames[r], string(r))
			}
			fmt.Fprintf(&text, ",PARAMETER[%s,%s]", quoted(p.name), decimal(p.value/c.unitFor(p).Size))
		}
	}
	fmt.Fprintf(&text, ",UNIT[%s,%s]", quoted(c.Unit.Name), decimal(c.Unit.Size))
	for _, a := range c.axes {
		if direction, _ := a.compass(); withAxes {
			fmt.Fprintf(&text, ",AXIS[%s,%s]", quoted(a.name), strings.ToUpper(direction))
		}
	}
	return text.String() + authority(c.Code) + "]"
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

// An object is any of the objects of PROJJSON. Each uses a few of the members.
type object struct {
	Schema       string `json:"$schema,omitempty"`
	Type         string `json:"type,omitempty"`
	Subtype      string `json:"subtype,omitempty"`
	Name         string `json:"name,omitempty"`
	Abbreviation string `json:"abbreviation,omitempty"`
	Direction    string `json:"direction,omitempty"`

	Base          *object  `json:"base_crs,omitempty"`
	Datum         *object  `json:"datum,omitempty"`
	Ellipsoid     *object  `json:"ellipsoid,omitempty"`
	PrimeMeridian *object  `json:"prime_meridian,omitempty"`
	Meridian      *object  `json:"meridian,omitempty"`
	Conversion    *object  `json:"conversion,omitempty"`
	Method        *object  `json:"method,omitempty"`
	Parameters    []object `json:"parameters,omitempty"`
	System        *object  `json:"coordinate_system,omitempty"`
	Axes          []object `json:"axis,omitempty"`

	SemiMajorAxis     float64  `json:"semi_major_axis,omitempty"`
	InverseFlattening float64  `json:"inverse_flattening,omitempty"`
	Radius            float64  `json:"radius,omitempty"`
	Longitude         *float64 `json:"longitude,omitempty"`
	Value             *float64 `json:"value,omitempty"`
	Factor            float64  `json:"conversion_factor,omitempty"`

	Unit      json.RawMessage `json:"unit,omitempty"`
	ID        *object         `json:"id,omitempty"`
	Authority string          `json:"authority,omitempty"`
	Code      int             `json:"code,omitempty"`
}

func (o object) encode() json.RawMessage {
	text, _ := json.Marshal(o) // its numbers are finite
	return text
}

func idOf(code int) *object {
	if code == 0 {
		return nil
	}
	return &object{Authority: "EPSG", Code: code}
}

func (u Unit) encode(kind string) json.RawMessage {
	switch {
	case u == degrees:
		return json.RawMessage(`"degree"`)
	case u.Size == 1 && kind != "angle":
		return json.RawMessage(map[string]string{"length": `"metre"`, "scale": `"unity"`}[kind])
	case kind == "angle":
		return object{Type: "AngularUnit", Name: cmp.Or(u.Name, "unnamed"), Factor: u.Size}.encode()
	}
	return object{Type: "LinearUnit", Name: cmp.Or(u.Name, "unnamed"), Factor: u.Size}.encode()
}

// PROJJSON returns the definition in the form that GeoParquet requires.
func (c *CRS) PROJJSON() string {
	o := c.object()
	o.Schema = "https://proj.org/schemas/v0.7/projjson.schema.json"
	return string(o.encode())
}

func (c *CRS) object() *object {
	named := func(name string) string { return cmp.Or(name, "unnamed") }
	o := &object{Type: "ProjectedCRS", Name: named(c.Name), ID: idOf(c.Code), System: &object{Subtype: "Cartesian"}}
	kind := "length"
	if d := c.datum; c.Geographic() {
		o.Type, o.System.Subtype, kind = "GeographicCRS", "ellipsoidal", "angle"
		figure := &object{Name: named(d.ellipsoid.name), SemiMajorAxis: tidy(d.ellipsoid.A), InverseFlattening: tidy(d.ellipsoid.inverseFlattening())}
		if d.ellipsoid.F == 0 {
			figure.SemiMajorAxis, figure.Radius = 0, figure.SemiMajorAxis
		}
		if o.Datum = (&object{Type: "GeodeticReferenceFrame", Name: named(d.name), Ellipsoid: figure}); math.Abs(d.meridian) > 0 {
			o.Datum.PrimeMeridian = &object{Name: named(d.meridianName), Longitude: new(tidy(d.meridian / degree))}
		}
	} else {
		o.Base = c.base.object()
		o.Conversion = &object{Name: c.conversion.name, Method: &object{Name: named(c.conversion.methodName), ID: idOf(c.conversion.method)}}
		for _, p := range c.conversion.parameters {
			unit := c.unitFor(p)
			o.Conversion.Parameters = append(o.Conversion.Parameters,
				object{Name: named(p.name), Value: new(tidy(p.value / unit.Size)), Unit: unit.encode(p.kind), ID: idOf(p.code)})
		}
	}
	for _, a := range c.axes {
		direction, meridian := a.compass()
		described := object{Name: a.name, Abbreviation: cmp.Or(a.abbreviation, "none"), Direction: direction, Unit: c.Unit.encode(kind)}
		if meridian != nil {
			described.Meridian = &object{Longitude: meridian}
		}
		o.System.Axes = append(o.System.Axes, described)
	}
	return o
}
