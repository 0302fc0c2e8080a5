package crs

import (
	"cmp"
	"encoding/json"
	"math"
)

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

	Source         *object `json:"source_crs,omitempty"`
	Target         *object `json:"target_crs,omitempty"`
	Transformation *object `json:"transformation,omitempty"`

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

func orUnnamed(name string) string { return cmp.Or(name, "unnamed") }

func (u Unit) encode(kind string) json.RawMessage {
	switch {
	case u == degrees:
		return json.RawMessage(`"degree"`)
	case kind == "angle":
		return object{Type: "AngularUnit", Name: orUnnamed(u.Name), Factor: u.Size}.encode()
	case kind == "ratio":
		return object{Type: "ScaleUnit", Name: u.Name, Factor: u.Size}.encode()
	case u.Size != 1:
		return object{Type: "LinearUnit", Name: orUnnamed(u.Name), Factor: u.Size}.encode()
	case kind == "length":
		return json.RawMessage(`"metre"`)
	case kind == "scale":
		return json.RawMessage(`"unity"`)
	}
	return nil
}

// PROJJSON returns the definition in the form that GeoParquet requires. One with a shift of its own is a BoundCRS.
func (c *CRS) PROJJSON() string {
	o := c.object()
	if shift := c.datum.toWGS84; shift != nil {
		o = &object{Type: "BoundCRS", Source: o, Target: WGS84().object(), Transformation: shift.object()}
	}
	o.Schema = "https://proj.org/schemas/v0.7/projjson.schema.json"
	return string(o.encode())
}

func (c *CRS) object() *object {
	o := &object{Name: orUnnamed(c.Name), ID: idOf(c.Code)}
	if c.Geographic() {
		o.Type = "GeographicCRS"
		o.Datum = c.datum.object()
		o.System = &object{Subtype: "ellipsoidal", Axes: c.axisObjects("angle")}
		return o
	}
	o.Type = "ProjectedCRS"
	o.Base = c.base.object()
	o.Conversion = c.conversionObject()
	o.System = &object{Subtype: "Cartesian", Axes: c.axisObjects("length")}
	return o
}

// object describes a shift to WGS 84 that has no pivot.
func (h *helmert) object() *object {
	const positionVector, firstParameter = 9606, 8605 // EPSG numbers the seven parameters in a row
	method := &object{Name: "Position Vector transformation (geog2D domain)", ID: idOf(positionVector)}
	o := &object{Name: "Transformation to WGS 84", Method: method}
	add := func(name string, value float64, unit Unit, kind string) {
		inUnit := tidy(value / unit.Size)
		id := idOf(firstParameter + len(o.Parameters))
		o.Parameters = append(o.Parameters, object{Name: name, Value: &inUnit, Unit: unit.encode(kind), ID: id})
	}
	axes := []string{"X", "Y", "Z"}
	for i, name := range axes {
		add(name+"-axis translation", h.translation[i], metres, "length")
	}
	for i, name := range axes {
		add(name+"-axis rotation", h.rotation[i], Unit{"arc-second", arcSecond}, "angle")
	}
	add("Scale difference", h.scale, Unit{"parts per million", 1e-6}, "ratio")
	return o
}

func (d datum) object() *object {
	o := &object{Type: "GeodeticReferenceFrame", Name: orUnnamed(d.name), Ellipsoid: d.ellipsoid.object()}
	if math.Abs(d.meridian) > 0 {
		longitude := tidy(d.meridian / degree)
		o.PrimeMeridian = &object{Name: orUnnamed(d.meridianName), Longitude: &longitude}
	}
	return o
}

func (e ellipsoid) object() *object {
	name := orUnnamed(e.name)
	if e.F == 0 {
		return &object{Name: name, Radius: tidy(e.A)}
	}
	return &object{Name: name, SemiMajorAxis: tidy(e.A), InverseFlattening: tidy(e.inverseFlattening())}
}

func (c *CRS) conversionObject() *object {
	method := &object{Name: orUnnamed(c.conversion.methodName), ID: idOf(c.conversion.method)}
	o := &object{Name: c.conversion.name, Method: method}
	for _, p := range c.conversion.parameters {
		unit := c.unitFor(p)
		value := tidy(p.value / unit.Size)
		described := object{Name: orUnnamed(p.name), Value: &value, Unit: unit.encode(p.kind), ID: idOf(p.code)}
		o.Parameters = append(o.Parameters, described)
	}
	return o
}

func (c *CRS) axisObjects(kind string) (axes []object) {
	for _, a := range c.axes {
		direction, meridian := a.compass()
		described := object{
			Name:         a.name,
			Abbreviation: cmp.Or(a.abbreviation, "none"),
			Direction:    direction,
			Unit:         c.Unit.encode(kind),
		}
		if meridian != nil {
			described.Meridian = &object{Longitude: meridian}
		}
		axes = append(axes, described)
	}
	return axes
}
