package place

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
)

// A patch stands in for a conversion within one square of the map. It is the polynomial, cubic in either direction,
// that agrees with the conversion at 4 × 4 places. The earth is so much larger than the square that the two differ by
// nanometres, and a polynomial takes a tenth of the time: see BenchmarkMapping.
type patch struct {
	// terms[i][j] is the factor of the ith product of Newton's form in x and the jth in y.
	terms [4][4][2]float64
}

const (
	patchMetres = 1000
	// patchError is the most metres by which a patch may differ from the conversion where it is tried. One that lies
	// at a pole, or across a seam of the projection, fails and is not used.
	patchError = 1e-7
)

// nodes are the places at which a patch is exact, in a square from 0 to 1.
var nodes = [4]float64{0.04, 0.31, 0.69, 0.96}

func (p *patch) at(u, v float64) (x, y float64) {
	u0, u1, u2 := u-nodes[0], u-nodes[1], u-nodes[2]
	v0, v1, v2 := v-nodes[0], v-nodes[1], v-nodes[2]
	row := func(t *[4][2]float64) (x, y float64) {
		return t[0][0] + v0*(t[1][0]+v1*(t[2][0]+v2*t[3][0])), t[0][1] + v0*(t[1][1]+v1*(t[2][1]+v2*t[3][1]))
	}
	x0, y0 := row(&p.terms[0])
	x1, y1 := row(&p.terms[1])
	x2, y2 := row(&p.terms[2])
	x3, y3 := row(&p.terms[3])
	return x0 + u0*(x1+u1*(x2+u2*x3)), y0 + u0*(y1+u1*(y2+u2*y3))
}

// newPatch returns nil if the polynomial is not close enough.
func (m *Mapping) newPatch(exact func(u, v float64) (x, y float64)) *patch {
	p := &patch{}
	for i, u := range nodes {
		for j, v := range nodes {
			p.terms[i][j][0], p.terms[i][j][1] = exact(u, v)
		}
	}
	// Divided differences, first in y and then in x.
	for _, term := range []func(along, across int) *[2]float64{
		func(along, across int) *[2]float64 { return &p.terms[across][along] },
		func(along, across int) *[2]float64 { return &p.terms[along][across] },
	} {
		for order := 1; order < 4; order++ {
			for along := 3; along >= order; along-- {
				for across := range 4 {
					this, before, step := term(along, across), term(along-1, across), nodes[along]-nodes[along-order]
					this[0], this[1] = (this[0]-before[0])/step, (this[1]-before[1])/step
				}
			}
		}
	}
	for _, try := range [][2]float64{{0, 0}, {0, 1}, {1, 0}, {1, 1}, {0.5, 0.5}} { // where a cubic strays most
		var got, want alignment.Vector
		got.X, got.Y = p.at(try[0], try[1])
		if want.X, want.Y = exact(try[0], try[1]); !(m.Metres(got, want) <= patchError) {
			return nil
		}
	}
	return p
}

// Patched returns a mapping that converts through patches, if the tolerance dwarfs their error. It is not safe for
// concurrent use. The squares are fixed on the map, so a point has the same result whichever line or layer it is in.
func (m *Mapping) Patched(tolerance float64) *Mapping {
	if !m.smooth || tolerance < 100*patchError {
		return m
	}
	type square struct {
		isKnown     bool
		east, north float64
		patch       *patch
	}
	var recent [64]square
	patched, perUnit := *m, m.mapUnit/patchMetres
	patched.convert = func(x, y float64) (float64, float64) {
		east, north := math.Floor(x*perUnit), math.Floor(y*perUnit)
		s := &recent[(int64(east)*19+int64(north)*7)&63]
		if !s.isKnown || s.east != east || s.north != north {
			*s = square{true, east, north, m.newPatch(func(u, v float64) (float64, float64) { return m.convert((east+u)/perUnit, (north+v)/perUnit) })}
		}
		if s.patch == nil {
			return m.convert(x, y)
		}
		return s.patch.at(x*perUnit-east, y*perUnit-north)
	}
	return &patched
}
