package projection

import "math"

// A direction is a point on the unit sphere.
type direction struct{ x, y, z float64 }

func towards(lon, sinLat, cosLat float64) direction {
	sin, cos := math.Sincos(lon)
	return direction{cosLat * cos, cosLat * sin, sinLat}
}

// towardsIsometric is towards for an isometric latitude.
func towardsIsometric(lon, psi float64) direction {
	sin, cos := onSphere(psi)
	return towards(lon, sin, cos)
}

// A tilt turns the sphere about its y axis, so that the point on the central meridian at some latitude comes to
// (1, 0, 0).
type tilt struct{ sin, cos float64 }

func (t tilt) apply(d direction) direction {
	return direction{t.cos*d.x + t.sin*d.z, d.y, t.cos*d.z - t.sin*d.x}
}

func (t tilt) undo(d direction) direction { return tilt{-t.sin, t.cos}.apply(d) }

// gauss is the conformal sphere that touches the ellipsoid most closely at one latitude. The oblique projections
// are those of this sphere.
type gauss struct {
	*spheroid
	stretch, shift, radius float64
	centre                 tilt
}

func newGauss(s *spheroid, latitude, scale float64) gauss {
	sin, cos := math.Sincos(latitude)
	g := gauss{spheroid: s, stretch: math.Sqrt(1 + s.e2*cos*cos*cos*cos/(1-s.e2))}
	latitudeOnSphere := math.Asin(sin / g.stretch)
	g.centre.sin, g.centre.cos = math.Sincos(latitudeOnSphere)
	g.shift = math.Asinh(g.centre.sin/g.centre.cos) - g.stretch*s.isometric(latitude)
	g.radius = scale * s.a * math.Sqrt(1-s.e2) / (1 - s.e2*sin*sin)
	return g
}

func (g gauss) toSphere(lon, lat float64) direction {
	psi := g.stretch*g.isometric(lat) + g.shift
	return towardsIsometric(g.stretch*lon, psi)
}

func (d direction) isometric() float64 { return math.Asinh(d.z / math.Sqrt(d.x*d.x+d.y*d.y)) }

func (g gauss) fromSphere(d direction) (lon, lat float64) {
	lon = math.Atan2(d.y, d.x) / g.stretch
	psi := (d.isometric() - g.shift) / g.stretch
	return lon, g.fromIsometric(psi)
}

type stereographic struct{ gauss }

func (s stereographic) Forward(lon, lat float64) (x, y float64) {
	d := s.centre.apply(s.toSphere(lon, lat))
	k := 2 * s.radius / (1 + d.x)
	return k * d.y, k * d.z
}

func (s stereographic) Inverse(x, y float64) (lon, lat float64) {
	x, y = x/(2*s.radius), y/(2*s.radius)
	k := 2 / (1 + x*x + y*y)
	return s.fromSphere(s.centre.undo(direction{k - 1, k * x, k * y}))
}

// hotine is Mercator's projection about the great circle through the centre at some azimuth. With an azimuth and a skew
// of 90° it is the Swiss projection.
type hotine struct {
	gauss
	sinAzimuth, cosAzimuth, sinSkew, cosSkew float64
	start                                    float64 // the distance along the line from the origin to the centre
}

func newHotine(g gauss, azimuth, skew float64, fromEquator bool) hotine {
	h := hotine{gauss: g}
	h.sinAzimuth, h.cosAzimuth = math.Sincos(azimuth)
	h.sinSkew, h.cosSkew = math.Sincos(skew)
	if fromEquator {
		h.start = g.radius * math.Atan(g.centre.sin/g.centre.cos/h.cosAzimuth)
	}
	return h
}

func (h hotine) Forward(lon, lat float64) (x, y float64) {
	d := h.centre.apply(h.toSphere(lon, lat))
	along := h.radius*math.Atan2(d.y*h.sinAzimuth+d.z*h.cosAzimuth, d.x) + h.start
	right := h.radius * math.Atanh(d.y*h.cosAzimuth-d.z*h.sinAzimuth)
	return along*h.sinSkew + right*h.cosSkew, along*h.cosSkew - right*h.sinSkew
}

func (h hotine) Inverse(x, y float64) (lon, lat float64) {
	along := (x*h.sinSkew + y*h.cosSkew - h.start) / h.radius
	right := (x*h.cosSkew - y*h.sinSkew) / h.radius
	d := towardsIsometric(along, right)
	east := d.y*h.sinAzimuth + d.z*h.cosAzimuth
	north := d.y*h.cosAzimuth - d.z*h.sinAzimuth
	return h.fromSphere(h.centre.undo(direction{d.x, east, north}))
}

// krovak is a conformal cone whose axis leans from the pole along the central meridian.
type krovak struct {
	gauss
	cone
	lean    tilt
	equator float64
}

func newKrovak(g gauss, colatitude, parallel float64) krovak {
	k := krovak{gauss: g, cone: cone{n: math.Sin(parallel)}}
	k.lean.sin, k.lean.cos = math.Sincos(-colatitude)
	tan := math.Tan(parallel)
	psi := math.Asinh(tan)
	k.equator = g.radius / tan * math.Exp(k.cone.n*psi)
	return k
}

func (k krovak) Forward(lon, lat float64) (x, y float64) {
	d := k.lean.apply(k.toSphere(lon, lat))
	around := math.Atan2(d.y, d.x)
	radius := k.equator * math.Exp(-k.cone.n*d.isometric())
	return k.plane(around, radius)
}

func (k krovak) Inverse(x, y float64) (lon, lat float64) {
	around, radius := k.polar(x, y)
	psi := math.Log(k.equator/radius) / k.cone.n
	return k.fromSphere(k.lean.undo(towardsIsometric(around, psi)))
}
