package projection

import "math"

// transverse is the transverse Mercator projection by Krüger's series to the sixth order, which is good to a
// micrometre within 4,000 km of the central meridian.
type transverse struct {
	*spheroid
	radius, originY   float64
	forward, backward [6]complex128
}

func newTransverse(s *spheroid, latitude, scale float64) *transverse {
	n2 := s.n * s.n
	rectifying := 1 + n2*(1.0/4+n2*(1.0/64+n2/256))
	t := &transverse{spheroid: s, radius: scale * s.a / (1 + s.n) * rectifying}
	forward := s.series([6][]float64{
		{1.0 / 2, -2.0 / 3, 5.0 / 16, 41.0 / 180, -127.0 / 288, 7891.0 / 37800},
		{13.0 / 48, -3.0 / 5, 557.0 / 1440, 281.0 / 630, -1983433.0 / 1935360},
		{61.0 / 240, -103.0 / 140, 15061.0 / 26880, 167603.0 / 181440},
		{49561.0 / 161280, -179.0 / 168, 6601661.0 / 7257600},
		{34729.0 / 80640, -3418889.0 / 1995840},
		{212378941.0 / 319334400},
	})
	backward := s.series([6][]float64{
		{1.0 / 2, -2.0 / 3, 37.0 / 96, -1.0 / 360, -81.0 / 512, 96199.0 / 604800},
		{1.0 / 48, 1.0 / 15, -437.0 / 1440, 46.0 / 105, -1118711.0 / 3870720},
		{17.0 / 480, -37.0 / 840, -209.0 / 4480, 5569.0 / 90720},
		{4397.0 / 161280, -11.0 / 504, -830251.0 / 7257600},
		{4583.0 / 161280, -108847.0 / 3991680},
		{20648693.0 / 638668800},
	})
	for k := range forward {
		t.forward[k] = complex(forward[k], 0)
		t.backward[k] = complex(-backward[k], 0)
	}
	_, t.originY = t.Forward(0, latitude)
	return t
}

// correct adds a sine series in twice the complex angle north + i·east to that angle.
func correct(series *[6]complex128, north, east float64) (float64, float64) {
	sin, cos := math.Sincos(2 * north)
	exp := math.Exp(2 * east)
	sinh, cosh := (exp-1/exp)/2, (exp+1/exp)/2
	sum := sineSeries(series, complex(sin*cosh, cos*sinh), complex(cos*cosh, -sin*sinh))
	return north + real(sum), east + imag(sum)
}

func (t *transverse) Forward(lon, lat float64) (x, y float64) {
	tan := math.Sinh(t.isometric(lat))
	sin, cos := math.Sincos(lon)
	north := math.Atan2(tan, cos)
	east := math.Asinh(sin / math.Hypot(tan, cos))
	north, east = correct(&t.forward, north, east)
	return t.radius * east, t.radius*north - t.originY
}

func (t *transverse) Inverse(x, y float64) (lon, lat float64) {
	north, east := correct(&t.backward, (y+t.originY)/t.radius, x/t.radius)
	sin, cos := math.Sincos(north)
	sinh := math.Sinh(east)
	cosh := math.Sqrt(1 + sinh*sinh)
	lon = math.Atan2(sinh, cos)
	lat = t.fromConformal(sin/cosh, math.Sqrt(sinh*sinh+cos*cos)/cosh)
	return lon, lat
}

// cassini is the Cassini–Soldner projection by the series that EPSG defines it with.
type cassini struct {
	*spheroid
	meridian *transverse // which is true to length along the central meridian
}

func (c cassini) Forward(lon, lat float64) (x, y float64) {
	sin, cos := math.Sincos(lat)
	normal := c.a / math.Sqrt(1-c.e2*sin*sin)
	tan := sin / cos
	a := lon * cos
	t := tan * tan
	second := c.e2 * cos * cos / (1 - c.e2)
	_, arc := c.meridian.Forward(0, lat)
	x = normal * a * (1 - t*a*a*(1.0/6+(8-t+8*second)*a*a/120))
	y = arc + normal*tan*a*a*(0.5+(5-t+6*second)*a*a/24)
	return x, y
}

// Inverse corrects the transverse Mercator's inverse, which is close, until the forward series agrees.
func (c cassini) Inverse(x, y float64) (lon, lat float64) {
	const mostSteps, closeEnough = 30, 1e-8
	aimX, aimY := x, y
	for range mostSteps {
		lon, lat = c.meridian.Inverse(aimX, aimY)
		gotX, gotY := c.Forward(lon, lat)
		if math.Hypot(gotX-x, gotY-y) < closeEnough {
			break
		}
		aimX, aimY = aimX+x-gotX, aimY+y-gotY
	}
	return lon, lat
}
