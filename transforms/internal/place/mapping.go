package place

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// Mapping takes one alignment's coordinates to those of the output.
type Mapping struct {
	CRS *feature.CRS
	// Accuracy is that of the datum shift in metres, or NaN.
	Accuracy float64
	// Stretch is the most that the mapping magnifies a length, and Bend the most that it curves a straight line, in 1/m.
	Stretch, Bend float64

	frame   *alignment.Frame // to the map, in its unit
	mapUnit float64
	convert func(x, y float64) (float64, float64)
	smooth  bool    // convert does some work, and uses no grid
	zUnit   float64 // the metres of one unit of Z in the output
}

func localMapping(a *alignment.Alignment, output *feature.CRS) *Mapping {
	return &Mapping{CRS: output, Accuracy: math.NaN(), Stretch: 1, frame: a.Placement, mapUnit: 1, zUnit: 1}
}

func newMapping(frame *alignment.Frame, mapUnit float64, op *crs.Operation, output *feature.CRS) *Mapping {
	m := &Mapping{CRS: output, Accuracy: op.Accuracy, frame: frame, mapUnit: mapUnit, convert: op.Apply, smooth: op.Smooth, zUnit: output.Unit}
	if output.Geographic {
		m.zUnit = 1
	}
	return m
}

// Apply returns a point of a line in output coordinates. Longitudes do not jump at the antimeridian.
func (m *Mapping) Apply(p alignment.Vector) alignment.Vector {
	p = m.frame.Apply(p)
	if m.convert != nil {
		p.X, p.Y = m.convert(p.X, p.Y)
	}
	p.Z *= m.mapUnit / m.zUnit
	return p
}

// Point is like Apply, but keeps a longitude within ±180°.
func (m *Mapping) Point(p alignment.Vector) alignment.Vector {
	if p = m.Apply(p); m.CRS.Geographic && math.Abs(p.X) > 180 {
		p.X = math.Remainder(p.X, 360)
	}
	return p
}

// Height returns the height of a point in metres, in the source's vertical datum.
func (m *Mapping) Height(p alignment.Vector) float64 { return m.frame.Apply(p).Z * m.mapUnit }

// Azimuth returns a heading in degrees clockwise from the y axis of the map, or of the local coordinates.
func (m *Mapping) Azimuth(heading float64) float64 {
	sin, cos := math.Sincos(heading)
	d := m.frame.Turn(alignment.Vector{X: cos, Y: sin})
	azimuth := math.Mod(math.Atan2(d.X, d.Y)*180/math.Pi+360, 360)
	if azimuth > 360-1e-11 {
		return 0
	}
	return azimuth
}

// Tilted reports whether heights and plan coordinates are mixed.
func (m *Mapping) Tilted() bool {
	up := m.frame.Turn(alignment.Vector{Z: 1})
	return math.Hypot(up.X, up.Y) > 1e-9*math.Abs(up.Z)
}

// Metres returns roughly how far apart two output coordinates are.
func (m *Mapping) Metres(a, b alignment.Vector) float64 {
	if !m.CRS.Geographic {
		return math.Hypot(a.X-b.X, a.Y-b.Y) * m.CRS.Unit
	}
	return math.Hypot(math.Remainder(a.X-b.X, 360)*math.Cos(a.Y*math.Pi/180), a.Y-b.Y) * metresPerDegree
}

// metresPerDegree is the length of the longest degree, that of latitude at a pole.
const metresPerDegree = 111_694

// measure finds Stretch and Bend from differences around some points of the map. It reports whether all are finite.
func (m *Mapping) measure(points []crs.Point, mapUnit float64) bool {
	const reach = 50.0 // metres: long enough to rise above rounding, short against the earth
	for _, p := range points {
		at := func(dx, dy float64) (v alignment.Vector) {
			v.X, v.Y = m.convert(p.X+dx/mapUnit, p.Y+dy/mapUnit)
			return v
		}
		centre := at(0, 0)
		for _, d := range [][2]float64{{1, 0}, {0, 1}, {math.Sqrt2 / 2, math.Sqrt2 / 2}, {-math.Sqrt2 / 2, math.Sqrt2 / 2}} {
			ahead, behind := at(reach*d[0], reach*d[1]), at(-reach*d[0], -reach*d[1])
			m.Stretch = max(m.Stretch, m.Metres(centre, ahead)/reach)
			// The factor covers the directions and the places between those tried.
			m.Bend = max(m.Bend, 1.1*2*m.Metres(centre, ahead.Add(behind).Scale(0.5))/(reach*reach))
		}
	}
	scale := mapUnit * max(m.frame.X.Norm(), m.frame.Y.Norm(), m.frame.Z.Norm())
	m.Stretch, m.Bend = max(1, m.Stretch*scale), m.Bend*scale*scale
	if m.Bend < 1e-11 { // rounding
		m.Bend = 0
	}
	return m.Stretch+m.Bend < math.MaxFloat64
}

// Invert returns the point in the alignment's plan whose output coordinates are target's, by Newton's method from a
// guess. It undoes Apply exactly, whatever approximations an inverse operation would have.
func (m *Mapping) Invert(target, guess alignment.Vector) (alignment.Vector, bool) {
	p := guess
	for range 30 {
		here := m.Apply(p)
		east, north := m.Apply(p.Add(alignment.Vector{X: 1})).Sub(here), m.Apply(p.Add(alignment.Vector{Y: 1})).Sub(here)
		miss := target.Sub(here)
		if m.CRS.Geographic {
			miss.X = math.Remainder(miss.X, 360)
		}
		determinant := east.Cross(north).Z
		step := alignment.Vector{X: miss.Cross(north).Z / determinant, Y: east.Cross(miss).Z / determinant}
		if p = p.Add(step); step.Norm() < 1e-5 { // the step just taken leaves far less
			return p, true
		}
	}
	return p, false
}
