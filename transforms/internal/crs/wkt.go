package crs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/chainage/chainage/transforms/internal/projection"
)

var (
	projectedWords  = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS"}
	geographicWords = []string{"GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"}
	verticalWords   = []string{"VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"}
	wrapperWords    = []string{"COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS", "COORDINATEMETADATA"}
	unitWords       = []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"}
)

// isWKT reports whether a text begins as WKT does.
func isWKT(text string) bool {
	keyword, _, found := strings.Cut(strings.ReplaceAll(text, "(", "["), "[")
	keyword = strings.ToUpper(strings.TrimSpace(keyword))
	return found && !strings.Contains(keyword, " ") && (strings.HasSuffix(keyword, "CS") || strings.HasSuffix(keyword, "CRS") || keyword == "COORDINATEMETADATA")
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
	c, err := readCRS(horizontal, shift)
	if known := Lookup(horizontal.code()); err != nil && known != nil {
		named.CRS = known
		return named, nil
	} else if err != nil {
		return Named{}, fmt.Errorf("the WKT of %q cannot be used: %w", horizontal.text(0), err)
	}
	if known := Lookup(horizontal.code()); known != nil && c.plane != nil && !known.Geographic() && horizontal.child("AXIS") == nil {
		c.axes = known.axes // which WKT 1 often leaves to the code
		c.prepare()
	}
	c.wkt = text
	named.CRS = identify(c, horizontal.code())
	return named, nil
}

// unwrap finds the parts of a compound or a bound CRS.
func unwrap(e *element) (horizontal, vertical, shift *element) {
	parent := &element{children: []*element{e}}
	for parent != nil && horizontal == nil {
		horizontal = cmp.Or(parent.child(projectedWords...), parent.child(geographicWords...))
		vertical, shift = cmp.Or(vertical, parent.child(verticalWords...)), cmp.Or(parent.child("ABRIDGEDTRANSFORMATION"), shift)
		if target := parent.child("TARGETCRS").child(geographicWords...); target != nil && !readDatum(target, degrees).geocentric {
			shift = nil // it leads to some other datum than WGS 84
		}
		parent = parent.child(wrapperWords...)
	}
	return horizontal, vertical, shift
}

// unitIn returns the unit that an element states for itself or on its first axis.
func unitIn(e *element, otherwise Unit) Unit {
	unit := cmp.Or(e.child(unitWords...), e.child("AXIS").child(unitWords...))
	switch size := unit.number(1); {
	case unit == nil:
		return otherwise
	case math.Abs(size/degree-1) < 1e-9:
		return degrees
	default:
		return Unit{unit.text(0), size}
	}
}

func readCRS(e, shift *element) (*CRS, error) {
	c := &CRS{Name: e.text(0), Unit: unitIn(e, degrees)}
	if base := e.child(geographicWords...); base != nil {
		var err error
		if c.base, err = readCRS(base, shift); err != nil {
			return nil, err
		}
		c.Unit, c.datum, c.axes = unitIn(e, metres), c.base.datum, eastNorth
		if err := c.readConversion(e); err != nil {
			return nil, err
		}
	} else {
		c.datum, c.axes = readDatum(e, c.Unit), [2]axis{{"Geodetic latitude", "Lat", "north"}, {"Geodetic longitude", "Lon", "east"}}
		if shift != nil {
			c.datum.toWGS84 = readAbridged(shift)
		}
	}
	if box := cmp.Or(e.child("USAGE").child("BBOX"), e.child("BBOX")); box != nil && !math.IsNaN(box.number(0)+box.number(1)+box.number(2)+box.number(3)) {
		c.Area = Area{{box.number(1), box.number(0), box.number(3), box.number(2)}}
	}
	figure := c.datum.ellipsoid
	switch {
	case strings.HasPrefix(e.keyword, "PROJ") && c.base == nil:
		return nil, errors.New("it has no geographic CRS")
	case strings.EqualFold(e.child("CS").text(0), "Cartesian") && c.base == nil:
		return nil, errors.New("it is geocentric")
	case !(figure.A > 6e6 && figure.A < 7e6 && figure.F >= 0 && figure.F < 0.01) || math.IsNaN(c.datum.meridian):
		return nil, errors.New("its ellipsoid or prime meridian is missing, or is not the earth's")
	case !(c.Unit.Size > 0):
		return nil, errors.New("its unit has no size")
	case c.datum.toWGS84 != nil && !c.datum.toWGS84.finite():
		return nil, errors.New("its shift to WGS 84 is not a Helmert shift of three or seven numbers")
	}
	return c, nil
}

func readDatum(geographic *element, unit Unit) datum {
	frame := geographic.child("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE")
	figure, meridian := frame.child("SPHEROID", "ELLIPSOID"), geographic.child("PRIMEM", "PRIMEMERIDIAN")
	d := datum{name: frame.text(0), meridianName: cmp.Or(meridian.text(0), "Greenwich")}
	d.ellipsoid = ellipsoid{projection.Ellipsoid{A: figure.number(1) * unitIn(figure, metres).Size}, figure.text(0)}
	if inverse := figure.number(2); inverse != 0 {
		d.ellipsoid.F = 1 / inverse
	}
	if meridian != nil {
		// WKT 1 writers give degrees whatever the unit of the CRS, but for a few that give Paris in grads.
		if geographic.keyword == "GEOGCS" && math.Abs(meridian.number(1)-2.5969213) > 1e-6 {
			unit = degrees
		}
		d.meridian = meridian.number(1) * unitIn(meridian, unit).Size
	}
	d = identifyDatum(d, frame.code(), geographic.code(), geographic.text(0))
	if shift := frame.child("TOWGS84"); shift != nil {
		var values [7]float64
		for i := range values {
			if i < max(len(shift.values), 3) {
				values[i] = shift.number(i)
			}
		}
		d.toWGS84 = &helmert{
			translation: vector{values[0], values[1], values[2]}, scale: values[6] * 1e-6,
			rotation: vector{values[3] * arcSecond, values[4] * arcSecond, values[5] * arcSecond},
		}
	}
	return d
}

const arcSecond = degree / 3600

// readAbridged reads the shift of a bound CRS, whose values are always metres, arc-seconds and a scale factor.
func readAbridged(e *element) *helmert {
	h, sense := &helmert{}, arcSecond
	if strings.Contains(fold(e.child("METHOD").text(0)), "coordinateframe") {
		sense = -sense
	}
	for _, p := range e.all("PARAMETER") {
		name := fold(p.text(0))
		switch axis := strings.IndexByte("xyz", (name + " ")[0]); {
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
	if len(e.all("PARAMETER")) == 0 { // a grid, which leaves the choice to the datum's name
		return nil
	}
	return h
}
