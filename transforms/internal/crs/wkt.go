package crs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
)

var (
	projectedWords  = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS"}
	geographicWords = []string{
		"GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS",
	}
	verticalWords = []string{"VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"}
	wrapperWords  = []string{"COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS", "COORDINATEMETADATA"}
	unitWords     = []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"}
)

// isWKT reports whether a text begins as WKT does.
func isWKT(text string) bool {
	keyword, _, found := strings.Cut(strings.ReplaceAll(text, "(", "["), "[")
	keyword = strings.ToUpper(strings.TrimSpace(keyword))
	if !found || strings.Contains(keyword, " ") {
		return false
	}
	return strings.HasSuffix(keyword, "CS") || strings.HasSuffix(keyword, "CRS") || keyword == "COORDINATEMETADATA"
}

// parseWKT reads WKT 1, in OGC's or Esri's dialect, or WKT 2. A definition that EPSG also has becomes that system.
func parseWKT(text string) (Named, error) {
	root, err := parseElement(text)
	if err != nil {
		return Named{}, fmt.Errorf("the WKT cannot be read: %w", err)
	}
	horizontal, vertical, shift := unwrap(root)
	var named Named
	if vertical != nil {
		named.Vertical = verticalLabel(vertical.code(), vertical.text(0))
	}
	if horizontal == nil {
		return Named{}, fmt.Errorf("the WKT is a %s, which is neither a projected nor a geographic CRS", root.keyword)
	}
	known := Lookup(horizontal.code())
	c, err := readCRS(horizontal, shift)
	if err != nil && known != nil {
		named.CRS = known
		named.Area = areaNamed(root.code(), known)
		return named, nil
	}
	if err != nil {
		return Named{}, fmt.Errorf("the WKT of %q cannot be used: %w", horizontal.text(0), err)
	}
	bothProjected := c.plane != nil && known != nil && !known.Geographic()
	if bothProjected && horizontal.child("AXIS") == nil {
		c.axes = known.axes // which WKT 1 often leaves to the code
		c.prepare()
	}
	c.wkt = text
	named.CRS = identify(c, horizontal.code())
	named.Area = named.CRS.Area
	if named.CRS.Code != 0 { // or else the definition may have been edited, and its code left
		named.Area = areaNamed(root.code(), named.CRS)
	}
	return named, nil
}

// unwrap finds the parts of a compound or a bound CRS.
func unwrap(e *element) (horizontal, vertical, shift *element) {
	parent := &element{children: []*element{e}}
	for parent != nil && horizontal == nil {
		horizontal = cmp.Or(parent.child(projectedWords...), parent.child(geographicWords...))
		vertical = cmp.Or(vertical, parent.child(verticalWords...))
		shift = cmp.Or(parent.child("ABRIDGEDTRANSFORMATION"), shift)
		target := parent.child("TARGETCRS").child(geographicWords...)
		if target != nil && !readDatum(target, degrees).geocentric {
			shift = nil // it leads to some other datum than WGS 84
		}
		parent = parent.child(wrapperWords...)
	}
	return horizontal, vertical, shift
}

// unitIn returns the unit that an element states for itself or on its first axis.
func unitIn(e *element, otherwise Unit) Unit {
	unit := cmp.Or(e.child(unitWords...), e.child("AXIS").child(unitWords...))
	if unit == nil {
		return otherwise
	}
	size := unit.number(1)
	isDegree := math.Abs(size/degree-1) < 1e-9
	if isDegree {
		return degrees
	}
	return Unit{unit.text(0), size}
}

func readCRS(e, shift *element) (*CRS, error) {
	c := &CRS{Name: e.text(0), Area: readArea(e)}
	base := e.child(geographicWords...)
	if base == nil {
		c.readGeographic(e, shift)
	} else if err := c.readProjected(e, base, shift); err != nil {
		return nil, err
	}
	if err := c.validate(e); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *CRS) readGeographic(e, shift *element) {
	c.Unit = unitIn(e, degrees)
	c.datum = readDatum(e, c.Unit)
	c.axes = latitudeLongitude
	if shift != nil {
		c.datum.toWGS84 = readAbridged(shift)
	}
}

func (c *CRS) readProjected(e, base, shift *element) (err error) {
	c.base, err = readCRS(base, shift)
	if err != nil {
		return err
	}
	c.Unit = unitIn(e, metres)
	c.datum = c.base.datum
	c.axes = eastNorth
	return c.readConversion(e)
}

// readArea returns the bounding box of a system, or nil.
func readArea(e *element) Area {
	bounds := cmp.Or(e.child("USAGE").child("BBOX"), e.child("BBOX"))
	if bounds == nil {
		return nil
	}
	b := box{south: bounds.number(0), west: bounds.number(1), north: bounds.number(2), east: bounds.number(3)}
	if math.IsNaN(b.south + b.west + b.north + b.east) {
		return nil
	}
	return Area{b}
}

// validate says why the system that was read from an element cannot be used, if it cannot.
func (c *CRS) validate(e *element) error {
	figure := c.datum.ellipsoid
	isEarth := figure.A > 6e6 && figure.A < 7e6 && figure.F >= 0 && figure.F < 0.01
	unitHasSize := c.Unit.Size > 0 // false for NaN too
	switch {
	case strings.HasPrefix(e.keyword, "PROJ") && c.base == nil:
		return errors.New("it has no geographic CRS")
	case strings.EqualFold(e.child("CS").text(0), "Cartesian") && c.base == nil:
		return errors.New("it is geocentric")
	case !isEarth || math.IsNaN(c.datum.meridian):
		return errors.New("its ellipsoid or prime meridian is missing, or is not the earth's")
	case !unitHasSize:
		return errors.New("its unit has no size")
	case c.datum.toWGS84 != nil && !c.datum.toWGS84.finite():
		return errors.New("its shift to WGS 84 is not a Helmert shift of three or seven numbers")
	}
	return nil
}

func readDatum(geographic *element, unit Unit) datum {
	frame := geographic.child("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE")
	meridian := geographic.child("PRIMEM", "PRIMEMERIDIAN")
	d := datum{
		name:         frame.text(0),
		ellipsoid:    readEllipsoid(frame.child("SPHEROID", "ELLIPSOID")),
		meridianName: cmp.Or(meridian.text(0), "Greenwich"),
	}
	if meridian != nil {
		// WKT 1 writers give degrees whatever the unit of the CRS, but for a few that give Paris in grads.
		const parisInGrads, rounding = 2.5969213, 1e-6
		longitude := meridian.number(1)
		if geographic.keyword == "GEOGCS" && math.Abs(longitude-parisInGrads) > rounding {
			unit = degrees
		}
		d.meridian = longitude * unitIn(meridian, unit).Size
	}
	d = identifyDatum(d, frame.code(), geographic.code(), geographic.text(0))
	if shift := frame.child("TOWGS84"); shift != nil {
		d.toWGS84 = readToWGS84(shift)
	}
	return d
}

func readEllipsoid(e *element) ellipsoid {
	figure := ellipsoid{name: e.text(0)}
	figure.A = e.number(1) * unitIn(e, metres).Size
	if inverse := e.number(2); inverse != 0 {
		figure.F = 1 / inverse
	}
	return figure
}

// readToWGS84 reads metres, arc-seconds and parts per million. A missing translation is NaN; the rest default to 0.
func readToWGS84(e *element) *helmert {
	const required = 3
	var values [7]float64
	for i := range values {
		if i < required || i < len(e.values) {
			values[i] = e.number(i)
		}
	}
	return &helmert{
		translation: vector{values[0], values[1], values[2]},
		rotation:    vector{values[3] * arcSecond, values[4] * arcSecond, values[5] * arcSecond},
		scale:       values[6] * 1e-6,
	}
}

// readAbridged reads the shift of a bound CRS, whose values are always metres, arc-seconds and a scale factor.
func readAbridged(e *element) *helmert {
	parameters := e.all("PARAMETER")
	if len(parameters) == 0 { // a grid, which leaves the choice to the datum's name
		return nil
	}
	sense := arcSecond
	method := fold(e.child("METHOD").text(0))
	if strings.Contains(method, "coordinateframe") {
		sense = -sense
	}
	h := &helmert{}
	for _, p := range parameters {
		name := fold(p.text(0))
		axis := -1
		if name != "" {
			axis = strings.IndexByte("xyz", name[0])
		}
		switch {
		case axis >= 0 && strings.HasSuffix(name, "translation"):
			h.translation[axis] = p.number(1)
		case axis >= 0 && strings.HasSuffix(name, "rotation"):
			h.rotation[axis] = p.number(1) * sense
		case name == "scaledifference":
			h.scale = p.number(1) - 1
		default:
			h.scale = math.NaN()
		}
	}
	return h
}
