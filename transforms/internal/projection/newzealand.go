package projection

import (
	"math"
	"math/cmplx"
)

// newZealand is the New Zealand Map Grid: a complex polynomial of the isometric latitude and the longitude.
type newZealand struct{ a float64 }

const (
	newZealandOrigin = -41 * math.Pi / 180
	newZealandUnit   = 1e5 * math.Pi / (180 * 3600) // of latitude in the series: 100,000 arc-seconds
)

// The coefficients that define the grid.
var (
	newZealandIsometric = series{
		0.6399175073, -0.1358797613, 0.063294409, -0.02526853, 0.0117879,
		-0.0055161, 0.0026906, -0.001333, 0.00067, -0.00034,
	}
	newZealandPlane = series{
		0.7557853228, 0.249204646 + 0.003371507i, -0.001541739 + 0.041058560i,
		-0.10162907 + 0.01727609i, -0.26623489 - 0.36249218i, -0.6870983 - 1.1651967i,
	}
)

// newNewZealand returns nil for any origin but the one that the coefficients are made for.
func newNewZealand(s *spheroid, origin float64) Projection {
	if math.Abs(origin-newZealandOrigin) > sameAngle {
		return nil
	}
	return newZealand{s.a}
}

func (n newZealand) Forward(lon, lat float64) (x, y float64) {
	rise := (lat - newZealandOrigin) / newZealandUnit
	psi, _ := newZealandIsometric.at(complex(rise, 0))
	z, _ := newZealandPlane.at(psi + complex(0, lon))
	return n.a * imag(z), n.a * real(z)
}

func (n newZealand) Inverse(x, y float64) (lon, lat float64) {
	z := newZealandPlane.solve(complex(y/n.a, x/n.a))
	rise := newZealandIsometric.solve(complex(real(z), 0))
	return imag(z), newZealandOrigin + real(rise)*newZealandUnit
}

// A series is the coefficients of a polynomial, from the first power on.
type series []complex128

func (s series) at(z complex128) (value, slope complex128) {
	for k := len(s) - 1; k >= 0; k-- {
		inner := value + s[k]
		slope = slope*z + inner
		value = inner * z
	}
	return value, slope
}

// solve returns where the series has a value, by Newton's method, or NaN.
func (s series) solve(want complex128) complex128 {
	const mostRounds, settled = 20, 1e-13
	z := want / s[0]
	for range mostRounds {
		value, slope := s.at(z)
		step := (value - want) / slope
		z -= step
		if cmplx.Abs(step) < settled {
			return z
		}
	}
	return cmplx.NaN()
}
