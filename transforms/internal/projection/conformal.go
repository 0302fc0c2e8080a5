package projection

import "math"

type mercator struct {
	*spheroid
	radius float64
}

func (m mercator) Forward(lon, lat float64) (x, y float64) {
	return m.radius * lon, m.radius * m.isometric(lat)
}

func (m mercator) Inverse(x, y float64) (lon, lat float64) {
	return x / m.radius, m.fromIsometric(y / m.radius)
}

// A cone is the plane's polar coordinates about an apex at (0, apex). Longitudes shrink by n; radii have the sign of n.
type cone struct{ n, apex float64 }

func (c cone) plane(lon, radius float64) (x, y float64) {
	sin, cos := math.Sincos(c.n * lon)
	return radius * sin, c.apex - radius*cos
}

func (c cone) polar(x, y float64) (lon, radius float64) {
	sign := math.Copysign(1, c.n)
	return math.Atan2(sign*x, sign*(c.apex-y)) / c.n, sign * math.Hypot(x, c.apex-y)
}

// conic is Lambert's conformal conic projection. With n = ±1 it is the polar stereographic.
type conic struct {
	*spheroid
	cone
	equator float64 // the radius at latitude 0
}

func newConic(s *spheroid, origin, first, second, scale float64) conic {
	n := math.Sin(first)
	if math.Abs(first-second) > sameAngle {
		ratio := s.parallel(first) / s.parallel(second)
		n = math.Log(ratio) / (s.isometric(second) - s.isometric(first))
	}
	firstRadius := scale * s.a * s.parallel(first) / n
	equator := firstRadius * math.Exp(n*s.isometric(first))
	c := conic{spheroid: s, cone: cone{n: n}, equator: equator}
	if math.Abs(origin) < math.Pi/2-sameAngle {
		c.apex = c.radius(origin)
	}
	return c
}

func newPolar(s *spheroid, pole, scale float64) conic {
	n := math.Copysign(1, pole)
	equator := n * 2 * s.a * scale / math.Sqrt(1-s.e2) * math.Exp(-s.e*math.Atanh(s.e))
	return conic{spheroid: s, cone: cone{n: n}, equator: equator}
}

func newPolarAtParallel(s *spheroid, parallel float64) conic {
	if math.Abs(parallel) > math.Pi/2-sameAngle {
		return newPolar(s, parallel, 1)
	}
	n := math.Copysign(1, parallel)
	equator := n * s.a * s.parallel(parallel) * math.Exp(n*s.isometric(parallel))
	return conic{spheroid: s, cone: cone{n: n}, equator: equator}
}

func (c conic) radius(lat float64) float64 { return c.equator * math.Exp(-c.cone.n*c.isometric(lat)) }

func (c conic) Forward(lon, lat float64) (x, y float64) { return c.plane(lon, c.radius(lat)) }

func (c conic) Inverse(x, y float64) (lon, lat float64) {
	lon, radius := c.polar(x, y)
	return lon, c.fromIsometric(math.Log(c.equator/radius) / c.cone.n)
}
