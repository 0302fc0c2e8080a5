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
	// Countries names those in which the alignment lies.
	Countries []string

	source  *crs.CRS         // of the map, or nil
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
	m := &Mapping{
		CRS:      output,
		Accuracy: op.Accuracy,
		frame:    frame,
		mapUnit:  mapUnit,
		convert:  op.Apply,
		smooth:   op.Smooth,
		zUnit:    output.Unit,
	}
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
	p = m.Apply(p)
	if m.CRS.Geographic && math.Abs(p.X) > 180 {
		p.X = math.Remainder(p.X, 360)
	}
	return p
}

// Height returns the height of a point in metres, in the source's vertical datum.
func (m *Mapping) Height(p alignment.Vector) float64 { return m.frame.Apply(p).Z * m.mapUnit }

// Azimuth returns a heading in degrees clockwise from the y axis of the map, or of the local coordinates.
func (m *Mapping) Azimuth(heading float64) float64 {
	const rounding = 1e-11
	sin, cos := math.Sincos(heading)
	d := m.frame.Turn(alignment.Vector{X: cos, Y: sin})
	signed := degrees(math.Atan2(d.X, d.Y))
	azimuth := math.Mod(signed+360, 360)
	if azimuth > 360-rounding {
		return 0
	}
	return azimuth
}

// Tilted reports whether heights and plan coordinates are mixed.
func (m *Mapping) Tilted() bool {
	const leastTilt = 1e-9
	up := m.frame.Turn(alignment.Vector{Z: 1})
	return math.Hypot(up.X, up.Y) > leastTilt*math.Abs(up.Z)
}

// Metres returns roughly how far apart two output coordinates are.
func (m *Mapping) Metres(a, b alignment.Vector) float64 {
	if !m.CRS.Geographic {
		return math.Hypot(a.X-b.X, a.Y-b.Y) * m.CRS.Unit
	}
	longitudes := math.Remainder(a.X-b.X, 360)
	east := longitudes * math.Cos(a.Y*math.Pi/180)
	north := a.Y - b.Y
	return math.Hypot(east, north) * metresPerDegree
}

// metresPerDegree is the length of the longest degree, that of latitude at a pole.
const metresPerDegree = 111_694

// directions are those in which a mapping is measured: along the axes and the diagonals.
var directions = [...]crs.Point{
	{X: 1},
	{Y: 1},
	{X: math.Sqrt2 / 2, Y: math.Sqrt2 / 2},
	{X: -math.Sqrt2 / 2, Y: math.Sqrt2 / 2},
}

// measure finds Stretch and Bend from differences around some points of the map. It reports whether all are finite.
func (m *Mapping) measure(points []crs.Point, mapUnit float64) bool {
	const (
		reach     = 50.0  // metres: long enough to rise above rounding, short against the earth
		safety    = 1.1   // covers the directions and the places between those tried
		leastBend = 1e-11 // less is rounding
	)
	for _, p := range points {
		at := func(dx, dy float64) (v alignment.Vector) {
			v.X, v.Y = m.convert(p.X+dx/mapUnit, p.Y+dy/mapUnit)
			return v
		}
		centre := at(0, 0)
		for _, d := range directions {
			ahead := at(reach*d.X, reach*d.Y)
			behind := at(-reach*d.X, -reach*d.Y)
			m.Stretch = max(m.Stretch, m.Metres(centre, ahead)/reach)
			midpoint := ahead.Add(behind).Scale(0.5)
			bow := m.Metres(centre, midpoint)
			m.Bend = max(m.Bend, safety*2*bow/(reach*reach))
		}
	}
	scale := mapUnit * max(m.frame.X.Norm(), m.frame.Y.Norm(), m.frame.Z.Norm())
	m.Stretch = max(1, m.Stretch*scale)
	m.Bend = m.Bend * scale * scale
	if m.Bend < leastBend {
		m.Bend = 0
	}
	return m.Stretch+m.Bend < math.MaxFloat64
}

// Invert returns the point in the alignment's plan whose output coordinates are target's, by Newton's method from a
// guess. It undoes Apply exactly, whatever approximations an inverse operation would have.
func (m *Mapping) Invert(target, guess alignment.Vector) (alignment.Vector, bool) {
	const (
		mostSteps = 30
		lastStep  = 1e-5 // metres; a step this short leaves far less
	)
	p := guess
	for range mostSteps {
		here := m.Apply(p)
		east := m.Apply(p.Add(alignment.Vector{X: 1})).Sub(here)
		north := m.Apply(p.Add(alignment.Vector{Y: 1})).Sub(here)
		miss := target.Sub(here)
		if m.CRS.Geographic {
			miss.X = math.Remainder(miss.X, 360)
		}
		determinant := east.Cross(north).Z
		step := alignment.Vector{X: miss.Cross(north).Z / determinant, Y: east.Cross(miss).Z / determinant}
		p = p.Add(step)
		if step.Norm() < lastStep {
			return p, true
		}
	}
	return p, false
}
