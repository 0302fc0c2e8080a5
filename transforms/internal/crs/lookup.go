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
			c := &CRS{Code: code, Name: row[1], datum: datumOf(row.Int(3)), Area: areaOf(row[5])}
			c.axes, c.Unit = axesOf(row.Int(4))
			return c
		}
		if row := epsg.Compound.Find(code); row != nil {
			return Lookup(row.Int(3))
		}
		return nil
	})
}

// HasHeight reports whether a system has the ellipsoidal height as its third axis.
func (c *CRS) HasHeight() bool {
	row := epsg.Geographic.Find(c.Code)
	return row != nil && row.Int(6) == 0
}

// WGS84 returns EPSG:4326.
func WGS84() *CRS { return Lookup(4326) }

func unknownCode(code int) error {
	return fmt.Errorf("EPSG:%d is no projected or geographic CRS in EPSG %s", code, epsg.Release())
}

func projectedOf(row epsg.Row) *CRS {
	c := &CRS{Code: row.Int(0), Name: row[1], base: Lookup(row.Int(3)), Area: areaOf(row[6])}
	definition := epsg.Conversions.Find(row.Int(4))
	if c.base == nil || definition == nil {
		return nil
	}
	c.datum = c.base.datum
	c.axes, c.Unit = axesOf(row.Int(5))
	c.conversion = conversion{name: definition[1], method: definition.Int(2), methodName: epsg.Methods.Row(definition[2])[1]}
	for i := 3; i < len(definition) && definition[i] != ""; i += 3 {
		c.conversion.parameters = append(c.conversion.parameters, parameter{
			code: definition.Int(i), name: epsg.Parameters.Row(definition[i])[1],
			kind: epsg.Units.Row(definition[i+2])[2], value: measure(definition, i+1, i+2),
		})
	}
	c.prepare()
	return c
}

const sexagesimal = "9110" // DDD.MMSSsss

// measure returns a row's value in metres, radians or as a ratio.
func measure(row epsg.Row, value, unit int) float64 {
	if row[value] == "" {
		return 0
	}
	if row[unit] != sexagesimal {
		return row.Float(value) * unitOf(row[unit]).Size
	}
	whole, digits, _ := strings.Cut(strconv.FormatFloat(math.Abs(row.Float(value)), 'f', 12, 64), ".")
	parts := epsg.Row{whole, digits[:2], digits[2:4] + "." + digits[4:]}
	return math.Copysign(parts.Float(0)+parts.Float(1)/60+parts.Float(2)/3600, row.Float(value)) * degree
}

func unitOf(code string) Unit {
	row := epsg.Units.Row(code)
	// The units with no size are all ways of writing degrees.
	if size := row.Float(3); size != 0 && math.Abs(size/degree-1) > 1e-12 {
		return Unit{row[1], size}
	}
	return degrees
}

func axesOf(code int) ([2]axis, Unit) {
	row := epsg.Axes.Find(code)
	return [2]axis{{row[2], row[3], row[4]}, {row[5], row[6], row[7]}}, unitOf(row[1])
}

// A datum is a geodetic reference frame.
type datum struct {
	code         int // 0 if it is not in EPSG
	name         string
	ellipsoid    ellipsoid
	meridianName string
	meridian     float64

	// frame is the code under which its shifts are listed. A datum that differs from another only by its prime
	// meridian has that one's.
	frame      int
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
		figure, meridian := epsg.Ellipsoids.Find(row.Int(3)), epsg.Meridians.Find(row.Int(4))
		d := datum{
			code: code, name: strings.TrimSuffix(row[1], " ensemble"), meridianName: meridian[1], meridian: measure(meridian, 2, 3),
			frame: cmp.Or(row.Int(5), code), geocentric: row.Int(6) == 1, hasGrid: row.Int(7) == 1,
			ellipsoid: ellipsoid{projection.Ellipsoid{A: measure(figure, 2, 3)}, figure[1]},
		}
		if inverse := figure.Float(4); inverse != 0 {
			d.ellipsoid.F = 1 / inverse
		} else if figure[5] != "" {
			d.ellipsoid.F = 1 - figure.Float(5)/figure.Float(2)
		}
		return d
	})
}
