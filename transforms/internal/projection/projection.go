// Package projection implements the map projections of nearly all national grids, forward and inverse.
//
// Methods and parameters are known by their EPSG codes. Angles are radians and lengths metres. Longitudes count from
// the projection's own central meridian, and the false origin is left to the caller.
package projection

import "math"

// Projection maps between the ellipsoid and the plane, with x to the east and y to the north.
type Projection interface {
	Forward(lon, lat float64) (x, y float64)
	Inverse(x, y float64) (lon, lat float64)
}

// EPSG codes of the methods.
const (
	WebMercator          = 1024
	KrovakNorth          = 1041
	LambertMichigan      = 1051
	ColombiaUrban        = 1052
	Lambert1SP           = 9801
	Lambert2SP           = 9802
	MercatorA            = 9804
	MercatorB            = 9805
	Cassini              = 9806
	TransverseMercator   = 9807
	TransverseSouth      = 9808
	ObliqueStereographic = 9809
	PolarStereographicA  = 9810
	NewZealandMapGrid    = 9811
	HotineA              = 9812
	HotineB              = 9815
	Krovak               = 9819
	LambertAzimuthal     = 9820
	Albers               = 9822
	PolarStereographicB  = 9829
)

// sameAngle is the difference below which two latitudes count as one.
const sameAngle = 1e-10

// Parameters are the values of a method by their role, whichever code a method gives that role.
type Parameters struct {
	Latitude             float64 // of the natural origin, the false origin or the centre
	Parallel1, Parallel2 float64 // standard parallels; the first is also Krovak's pseudo standard parallel
	Scale                float64
	Azimuth              float64 // of Hotine's central line, or the co-latitude of Krovak's cone axis
	Skew                 float64 // from Hotine's rectified grid to the skew one
	Height               float64 // of Colombia Urban's plane above the ellipsoid
}

// New returns a projection, or nil if the method is not one of this package's.
func New(method int, e Ellipsoid, p Parameters) Projection {
	s := newSpheroid(e)
	switch method {
	case TransverseMercator, TransverseSouth:
		return newTransverse(s, p.Latitude, p.Scale)
	case Lambert1SP:
		return newConic(s, p.Latitude, p.Latitude, p.Latitude, p.Scale)
	case Lambert2SP, LambertMichigan:
		return newConic(s, p.Latitude, p.Parallel1, p.Parallel2, p.Scale)
	case PolarStereographicA:
		return newPolar(s, p.Latitude, p.Scale)
	case PolarStereographicB:
		return newPolarAtParallel(s, p.Parallel1)
	case MercatorA:
		return mercator{s, s.a * p.Scale}
	case MercatorB:
		return mercator{s, s.a * s.parallel(p.Parallel1)}
	case WebMercator:
		return mercator{newSpheroid(Ellipsoid{A: e.A}), e.A}
	case ObliqueStereographic:
		return stereographic{newGauss(s, p.Latitude, p.Scale)}
	case HotineA, HotineB:
		return newHotine(newGauss(s, p.Latitude, p.Scale), p.Azimuth, p.Skew, method == HotineA)
	case Krovak, KrovakNorth:
		return newKrovak(newGauss(s, p.Latitude, p.Scale), p.Azimuth, p.Parallel1)
	case Cassini:
		return cassini{s, newTransverse(s, p.Latitude, 1)}
	case Albers:
		return newAlbers(s, p.Latitude, p.Parallel1, p.Parallel2)
	case LambertAzimuthal:
		return newAzimuthal(s, p.Latitude)
	case ColombiaUrban:
		return newUrban(s, p.Latitude, p.Height)
	case NewZealandMapGrid:
		return newNewZealand(s, p.Latitude)
	}
	return nil
}

// Ellipsoid is a figure of the earth: its semi-major axis and its flattening.
type Ellipsoid struct{ A, F float64 }

// A spheroid is an ellipsoid with the constants that projections derive from it.
type spheroid struct {
	a, e, e2, n float64
	toGeodetic  [6]float64 // the sine series from conformal to geodetic latitude
}

func newSpheroid(e Ellipsoid) *spheroid {
	s := &spheroid{a: e.A, e2: e.F * (2 - e.F), n: e.F / (2 - e.F)}
	s.e = math.Sqrt(s.e2)
	s.toGeodetic = s.series([6][]float64{
		{2, -2.0 / 3, -2, 116.0 / 45, 26.0 / 45, -2854.0 / 675},
		{7.0 / 3, -8.0 / 5, -227.0 / 45, 2704.0 / 315, 2323.0 / 945},
		{56.0 / 15, -136.0 / 35, -1262.0 / 105, 73814.0 / 2835},
		{4279.0 / 630, -332.0 / 35, -399572.0 / 14175},
		{4174.0 / 315, -144838.0 / 6237},
		{601676.0 / 22275},
	})
	return s
}

// series evaluates coefficients that are polynomials in the third flattening, the kth beginning at the power k.
func (s *spheroid) series(polynomials [6][]float64) (coefficients [6]float64) {
	for k, polynomial := range polynomials {
		for i, factor := range polynomial {
			coefficients[k] += factor * math.Pow(s.n, float64(k+1+i))
		}
	}
	return coefficients
}

// sineSeries returns Σ c[k]·sin((k+1)θ) by Clenshaw's recurrence, given the sine and cosine of θ.
func sineSeries[N float64 | complex128](c *[6]N, sin, cos N) N {
	var next, afterNext N
	for k := len(c) - 1; k >= 0; k-- {
		next, afterNext = c[k]+2*cos*next-afterNext, next
	}
	return next * sin
}

// parallel returns the radius of a parallel on the ellipsoid of size 1.
func (s *spheroid) parallel(lat float64) float64 {
	sin, cos := math.Sincos(lat)
	return cos / math.Sqrt(1-s.e2*sin*sin)
}

// isometric returns the isometric latitude, which is what Mercator's projection plots.
func (s *spheroid) isometric(lat float64) float64 {
	return math.Asinh(math.Tan(lat)) - s.e*math.Atanh(s.e*math.Sin(lat))
}

func (s *spheroid) fromIsometric(psi float64) float64 {
	return s.fromConformal(onSphere(psi))
}

// onSphere returns the sine and cosine of the latitude that has an isometric latitude on a sphere.
func onSphere(psi float64) (sin, cos float64) {
	exp := math.Exp(-math.Abs(psi))
	return math.Copysign((1-exp*exp)/(1+exp*exp), psi), 2 * exp / (1 + exp*exp)
}

// fromConformal returns the latitude whose conformal latitude has this sine and cosine.
func (s *spheroid) fromConformal(sin, cos float64) float64 {
	return math.Atan2(sin, cos) + sineSeries(&s.toGeodetic, 2*sin*cos, cos*cos-sin*sin)
}
