package crs

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/chainage/chainage/transforms/internal/epsg"
	"github.com/chainage/chainage/transforms/internal/projection"
)

// A memo keeps the results of a function.
type memo[K comparable, V any] struct{ results sync.Map }

func (m *memo[K, V]) get(key K, compute func() V) V {
	result, ok := m.results.Load(key)
	if !ok {
		result, _ = m.results.LoadOrStore(key, compute())
	}
	return result.(V)
}

var systems memo[int, *CRS]

// Lookup returns the projected or geographic system with an EPSG code, or nil. For a compound one it returns the
// horizontal part.
func Lookup(code int) *CRS {
	return systems.get(code, func() *CRS {
		if row := epsg.Projected.Find(code); row != nil {
			return projectedOf(row)
		}
		if row := epsg.Geographic.Find(code); row != nil {
			return geographicOf(row)
		}
		if row := epsg.Compound.Find(code); row != nil {
			return Lookup(row.Int(epsg.CompoundHorizontal))
		}
		return nil
	})
}

// HasHeight reports whether a system has the ellipsoidal height as its third axis.
func (c *CRS) HasHeight() bool {
	row := epsg.Geographic.Find(c.Code)
	return row != nil && row.Int(epsg.GeographicIs2D) == 0
}

// WGS84 returns EPSG:4326.
func WGS84() *CRS { return Lookup(4326) }

func unknownCode(code int) error {
	return fmt.Errorf("EPSG:%d is no projected or geographic CRS in EPSG %s", code, epsg.Release())
}

// cell returns a code as it stands between two other values of a row, to search a table for.
func cell(code int) string { return "\t" + strconv.Itoa(code) + "\t" }

func geographicOf(row epsg.Row) *CRS {
	c := &CRS{
		Code:  row.Int(epsg.Code),
		Name:  row[epsg.Name],
		Area:  areaOf(row[epsg.GeographicExtents]),
		datum: datumOf(row.Int(epsg.GeographicDatum)),
	}
	c.axes, c.Unit = axesOf(row.Int(epsg.GeographicAxes))
	return c
}

func projectedOf(row epsg.Row) *CRS {
	base := Lookup(row.Int(epsg.ProjectedBase))
	definition := epsg.Conversions.Find(row.Int(epsg.ProjectedConversion))
	if base == nil || definition == nil {
		return nil
	}
	c := &CRS{
		Code:       row.Int(epsg.Code),
		Name:       row[epsg.Name],
		Area:       areaOf(row[epsg.ProjectedExtents]),
		datum:      base.datum,
		base:       base,
		conversion: conversionOf(definition),
	}
	if later := row[epsg.ProjectedLaterBase]; later != "" {
		c.laterDatum = epsg.Geographic.Row(later).Int(epsg.GeographicDatum)
	}
	c.axes, c.Unit = axesOf(row.Int(epsg.ProjectedAxes))
	c.prepare()
	return c
}

func conversionOf(row epsg.Row) conversion {
	method := row.Int(epsg.ConversionMethod)
	c := conversion{name: row[epsg.Name], method: method, methodName: methodTitle(method)}
	for i := epsg.ConversionFirstParameter; i < len(row) && row[i] != ""; i += epsg.ParameterColumns {
		c.parameters = append(c.parameters, parameterOf(row[i:]))
	}
	return c
}

// parameterOf reads the parameter with which some cells of a conversion begin.
func parameterOf(cells epsg.Row) parameter {
	code := cells.Int(epsg.ParameterCode)
	unit := epsg.Units.Row(cells[epsg.ParameterUnit])
	return parameter{
		code:  code,
		name:  parameterTitle(code),
		kind:  unit[epsg.UnitKind],
		value: measure(cells, epsg.ParameterValue, epsg.ParameterUnit),
	}
}

func methodTitle(code int) string { return epsg.Methods.Find(code)[epsg.Name] }

func parameterTitle(code int) string { return epsg.Parameters.Find(code)[epsg.Name] }

const sexagesimal = "9110" // DDD.MMSSsss

// measure returns a row's value in metres, radians or as a ratio.
func measure(row epsg.Row, value, unit int) float64 {
	if row[value] == "" {
		return 0
	}
	if row[unit] == sexagesimal {
		return fromSexagesimal(row.Float(value)) * degree
	}
	return row.Float(value) * unitOf(row[unit]).Size
}

// fromSexagesimal turns DDD.MMSSsss into degrees.
func fromSexagesimal(packed float64) float64 {
	text := strconv.FormatFloat(math.Abs(packed), 'f', 12, 64)
	wholeDigits, digits, _ := strings.Cut(text, ".")
	whole, _ := strconv.ParseFloat(wholeDigits, 64)
	minutes, _ := strconv.ParseFloat(digits[:2], 64)
	seconds, _ := strconv.ParseFloat(digits[2:4]+"."+digits[4:], 64)
	return math.Copysign(whole+minutes/60+seconds/3600, packed)
}

func unitOf(code string) Unit {
	row := epsg.Units.Row(code)
	size := row.Float(epsg.UnitSize)
	// The units with no size are all ways of writing degrees.
	isDegree := size == 0 || math.Abs(size/degree-1) <= 1e-12
	if isDegree {
		return degrees
	}
	return Unit{row[epsg.Name], size}
}

func axesOf(code int) ([2]axis, Unit) {
	row := epsg.Axes.Find(code)
	first := axis{row[epsg.AxesFirstName], row[epsg.AxesFirstAbbreviation], row[epsg.AxesFirstDirection]}
	second := axis{row[epsg.AxesSecondName], row[epsg.AxesSecondAbbreviation], row[epsg.AxesSecondDirection]}
	return [2]axis{first, second}, unitOf(row[epsg.AxesUnit])
}

// A datum is a geodetic reference frame.
type datum struct {
	code         int // 0 if it is not in EPSG
	name         string
	ellipsoid    ellipsoid
	meridianName string
	meridian     float64

	// frame is the code under which its shifts are listed. A datum that differs from another only by its prime
	// meridian has that one's, and so has one that was split off from another.
	frame      int
	parent     int  // the datum that EPSG has split it off from, as ETRS89-NOR from ETRS89, or else its own code
	geocentric bool // it is a modern one, within a few metres of WGS 84
	hasGrid    bool // a grid shift from it is published

	toWGS84 *helmert // as WKT gave it
}

type ellipsoid struct {
	projection.Ellipsoid
	name string
}

var datums memo[int, datum]

func datumOf(code int) datum {
	return datums.get(code, func() datum {
		row := epsg.Datums.Find(code)
		meridian := epsg.Meridians.Find(row.Int(epsg.DatumMeridian))
		parent := cmp.Or(row.Int(epsg.DatumParent), code)
		return datum{
			code:         code,
			name:         strings.TrimSuffix(row[epsg.Name], " ensemble"),
			ellipsoid:    ellipsoidOf(row.Int(epsg.DatumEllipsoid)),
			meridianName: meridian[epsg.Name],
			meridian:     measure(meridian, epsg.MeridianLongitude, epsg.MeridianUnit),
			frame:        cmp.Or(row.Int(epsg.DatumOnGreenwich), parent),
			parent:       parent,
			geocentric:   row.Int(epsg.DatumGeocentric) == 1,
			hasGrid:      row.Int(epsg.DatumHasGrid) == 1,
		}
	})
}

func ellipsoidOf(code int) ellipsoid {
	row := epsg.Ellipsoids.Find(code)
	e := ellipsoid{name: row[epsg.Name]}
	e.A = measure(row, epsg.EllipsoidSemiMajor, epsg.EllipsoidUnit)
	if inverse := row.Float(epsg.EllipsoidInverseFlattening); inverse != 0 {
		e.F = 1 / inverse
	} else if row[epsg.EllipsoidSemiMinor] != "" {
		e.F = 1 - row.Float(epsg.EllipsoidSemiMinor)/row.Float(epsg.EllipsoidSemiMajor)
	}
	return e
}
