package projection

import "math"

// zone returns the area between the equator and the parallel with this sine, over π, on the ellipsoid of size 1.
func (s *spheroid) zone(sin float64) float64 {
	if s.e == 0 {
		return 2 * sin
	}
	return (1 - s.e2) * (sin/(1-s.e2*sin*sin) + math.Atanh(s.e*sin)/s.e)
}

// fromZone undoes zone by Newton's method.
func (s *spheroid) fromZone(area float64) (lat float64) {
	const steps, rounding = 5, 1e-14
	sin := area / s.zone(1)
	for range steps {
		w := 1 - s.e2*sin*sin
		sin -= (s.zone(sin) - area) * w * w / (2 * (1 - s.e2))
	}
	roundedPastPole := math.Abs(sin) > 1 && math.Abs(sin) < 1+rounding
	if roundedPastPole {
		sin = math.Copysign(1, sin)
	}
	return math.Asin(sin)
}

type albers struct {
	*spheroid
	cone
	c float64
}

func newAlbers(s *spheroid, origin, first, second float64) albers {
	m1 := s.parallel(first)
	q1 := s.zone(math.Sin(first))
	n := math.Sin(first)
	if math.Abs(first-second) > sameAngle {
		m2 := s.parallel(second)
		q2 := s.zone(math.Sin(second))
		n = (m1*m1 - m2*m2) / (q2 - q1)
	}
	p := albers{spheroid: s, cone: cone{n: n}, c: m1*m1 + n*q1}
	p.apex = p.radius(origin)
	return p
}

func (p albers) radius(lat float64) float64 {
	return p.a * math.Sqrt(p.c-p.cone.n*p.zone(math.Sin(lat))) / p.cone.n
}

func (p albers) Forward(lon, lat float64) (x, y float64) { return p.plane(lon, p.radius(lat)) }

func (p albers) Inverse(x, y float64) (lon, lat float64) {
	lon, radius := p.polar(x, y)
	r := radius * p.cone.n / p.a
	return lon, p.fromZone((p.c - r*r) / p.cone.n)
}

// azimuthal is Lambert's azimuthal equal-area projection, by way of the sphere of equal area.
type azimuthal struct {
	*spheroid
	centre              tilt
	pole, width, height float64
}

func newAzimuthal(s *spheroid, latitude float64) azimuthal {
	p := azimuthal{spheroid: s, pole: s.zone(1)}
	p.centre.sin, p.centre.cos = p.authalic(latitude)
	radius := s.a * math.Sqrt(p.pole/2)
	stretch := 1.0
	if math.Abs(latitude) < math.Pi/2-sameAngle { // so that the centre has the same scale in every direction
		stretch = s.a * s.parallel(latitude) / (radius * p.centre.cos)
	} else {
		p.centre = tilt{math.Copysign(1, latitude), 0}
	}
	p.width, p.height = radius*stretch, radius/stretch
	return p
}

func (p azimuthal) authalic(lat float64) (sin, cos float64) {
	sin = p.zone(math.Sin(lat)) / p.pole
	return sin, math.Sqrt(max(0, (1-sin)*(1+sin)))
}

func (p azimuthal) Forward(lon, lat float64) (x, y float64) {
	sin, cos := p.authalic(lat)
	d := p.centre.apply(towards(lon, sin, cos))
	k := math.Sqrt(2 / (1 + d.x))
	return p.width * k * d.y, p.height * k * d.z
}

func (p azimuthal) Inverse(x, y float64) (lon, lat float64) {
	x, y = x/p.width, y/p.height
	square := x*x + y*y
	k := math.Sqrt(1 - square/4)
	d := p.centre.undo(direction{1 - square/2, k * x, k * y})
	return math.Atan2(d.y, d.x), p.fromZone(d.z * p.pole)
}
