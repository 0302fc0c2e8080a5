package projection

import (
	"math"
	"math/rand/v2"
	"testing"
)

const degree = math.Pi / 180

var wgs84 = Ellipsoid{A: 6378137, F: 1 / 298.257223563}

func TestClosedFormsOnTheUnitSphere(t *testing.T) {
	const lon, lat = 3 * degree, 40 * degree
	sinLon, cosLon := math.Sincos(lon)
	sin, cos := math.Sincos(lat)
	psi := math.Atanh(sin)
	footpoint := math.Atan2(sin, cos*cosLon)
	k := 2 / (1 + cos*cosLon) // the stereographic scale about (0, 0)
	polar := 2 * math.Tan(math.Pi/4-lat/2)
	sinHalf, cosHalf := math.Sincos(lon / 2) // a cone that touches at 30° halves the longitudes
	conformal := math.Sqrt(3) * math.Exp((math.Atanh(0.5)-psi)/2)
	equalArea := 2 * math.Sqrt(1.25-sin)

	equator := Parameters{Scale: 1}
	pole := Parameters{Latitude: 90 * degree, Parallel1: 90 * degree, Scale: 1}
	thirty := Parameters{Latitude: 30 * degree, Parallel1: 30 * degree, Parallel2: 30 * degree, Scale: 1}
	eastward := Parameters{Azimuth: 90 * degree, Skew: 90 * degree, Scale: 1}
	for _, c := range []struct {
		method     int
		parameters Parameters
		x, y       float64
	}{
		{MercatorA, equator, lon, psi},
		{MercatorB, Parameters{Parallel1: 60 * degree}, lon / 2, psi / 2},
		{WebMercator, equator, lon, psi},
		{HotineB, eastward, lon, psi},
		{HotineA, equator, math.Atanh(cos * sinLon), footpoint},
		{TransverseMercator, equator, math.Atanh(cos * sinLon), footpoint},
		{Cassini, equator, math.Asin(cos * sinLon), footpoint},
		{ObliqueStereographic, equator, k * cos * sinLon, k * sin},
		{LambertAzimuthal, equator, math.Sqrt(k) * cos * sinLon, math.Sqrt(k) * sin},
		{PolarStereographicA, pole, polar * sinLon, -polar * cosLon},
		{PolarStereographicB, thirty, 0.75 * polar * sinLon, -0.75 * polar * cosLon},
		{Lambert1SP, thirty, conformal * sinHalf, math.Sqrt(3) - conformal*cosHalf},
		{Krovak, thirty, conformal * sinHalf, -conformal * cosHalf},
		{Albers, thirty, equalArea * sinHalf, math.Sqrt(3) - equalArea*cosHalf},
	} {
		x, y := New(c.method, Ellipsoid{A: 1}, c.parameters).Forward(lon, lat)
		if !(math.Hypot(x-c.x, y-c.y) < 1e-9) {
			t.Errorf("method %d gives %.12f %.12f, want %.12f %.12f", c.method, x, y, c.x, c.y)
		}
	}
}

func TestTheMeridianQuadrantOfWGS84(t *testing.T) {
	const want = 10_001_965.729
	_, got := New(TransverseMercator, wgs84, Parameters{Scale: 1}).Forward(0, 90*degree)
	if !(math.Abs(got-want) < 0.001) {
		t.Errorf("the pole is %.4f m from the equator, want %.3f", got, want)
	}
}

var (
	conformalMethods = []int{
		TransverseMercator, Lambert1SP, Lambert2SP, PolarStereographicA, PolarStereographicB,
		MercatorA, MercatorB, ObliqueStereographic, HotineA, HotineB, Krovak,
	}
	equalAreaMethods = []int{Albers, LambertAzimuthal}

	midLatitudes = Parameters{
		Latitude: 48 * degree, Parallel1: 45 * degree, Parallel2: 51 * degree,
		Scale: 1, Azimuth: 30 * degree, Skew: 20 * degree,
	}
)

// eachPlace visits the projections of some methods on WGS 84, at places within 3° of their origin.
func eachPlace(methods []int, visit func(method int, p Projection, lon, lat float64)) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, method := range methods {
		p := New(method, wgs84, midLatitudes)
		for range 20 {
			lon := (6*random.Float64() - 3) * degree
			lat := (6*random.Float64() + 45) * degree
			visit(method, p, lon, lat)
		}
	}
}

// metreSteps returns the images, as x + iy, of a metre to the east and a metre to the north on WGS 84.
func metreSteps(p Projection, lon, lat float64) (east, north complex128) {
	const h = 1e-5
	at := func(lon, lat float64) complex128 { return complex(p.Forward(lon, lat)) }
	e2 := wgs84.F * (2 - wgs84.F)
	w := math.Sqrt(1 - e2*math.Sin(lat)*math.Sin(lat))
	parallelRadius := wgs84.A * math.Cos(lat) / w
	meridianRadius := wgs84.A * (1 - e2) / (w * w * w)
	east = (at(lon+h, lat) - at(lon-h, lat)) / complex(2*h*parallelRadius, 0)
	north = (at(lon, lat+h) - at(lon, lat-h)) / complex(2*h*meridianRadius, 0)
	return east, north
}

func TestConformalMethodsKeepSquares(t *testing.T) {
	eachPlace(conformalMethods, func(method int, p Projection, lon, lat float64) {
		east, north := metreSteps(p, lon, lat)
		if turn := north / east; !(math.Hypot(real(turn), imag(turn)-1) < 1e-8) {
			t.Errorf("method %d at %g %g: north is %v times east, want i", method, lon, lat, turn)
		}
	})
}

func TestEqualAreaMethodsKeepAreas(t *testing.T) {
	eachPlace(equalAreaMethods, func(method int, p Projection, lon, lat float64) {
		east, north := metreSteps(p, lon, lat)
		area := real(east)*imag(north) - imag(east)*real(north)
		if !(math.Abs(area-1) < 1e-8) {
			t.Errorf("method %d at %g %g: a square metre becomes %.10f", method, lon, lat, area)
		}
	})
}

func TestConesAreTrueAlongBothStandardParallels(t *testing.T) {
	for _, method := range []int{Lambert2SP, Albers} {
		for _, lat := range []float64{midLatitudes.Parallel1, midLatitudes.Parallel2} {
			east, _ := metreSteps(New(method, wgs84, midLatitudes), 0, lat)
			if !(math.Abs(real(east)-1) < 1e-8) {
				t.Errorf("method %d has the scale %.10f at %g°", method, real(east), lat/degree)
			}
		}
	}
}

func TestInverseUndoesForward(t *testing.T) {
	for _, methods := range [][]int{conformalMethods, equalAreaMethods, {Cassini, WebMercator, ColombiaUrban}} {
		eachPlace(methods, func(method int, p Projection, lon, lat float64) {
			backLon, backLat := p.Inverse(p.Forward(lon, lat))
			if miss := wgs84.A * math.Hypot(backLon-lon, backLat-lat); !(miss < 1e-6) {
				t.Errorf("method %d at %g %g comes back %g m away", method, lon, lat, miss)
			}
		})
	}
}

func TestAnUnknownMethodHasNoProjection(t *testing.T) {
	const polyconic = 9818
	if p := New(polyconic, wgs84, midLatitudes); p != nil {
		t.Errorf("got %T", p)
	}
}
