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
		x = t[0][0] + v0*(t[1][0]+v1*(t[2][0]+v2*t[3][0]))
		y = t[0][1] + v0*(t[1][1]+v1*(t[2][1]+v2*t[3][1]))
		return x, y
	}
	x0, y0 := row(&p.terms[0])
	x1, y1 := row(&p.terms[1])
	x2, y2 := row(&p.terms[2])
	x3, y3 := row(&p.terms[3])
	x = x0 + u0*(x1+u1*(x2+u2*x3))
	y = y0 + u0*(y1+u1*(y2+u2*y3))
	return x, y
}

// newPatch returns nil if the polynomial is not close enough.
func (m *Mapping) newPatch(exact func(u, v float64) (x, y float64)) *patch {
	p := &patch{}
	for i, u := range nodes {
		for j, v := range nodes {
			p.terms[i][j][0], p.terms[i][j][1] = exact(u, v)
		}
	}
	inY := func(along, across int) *[2]float64 { return &p.terms[across][along] }
	inX := func(along, across int) *[2]float64 { return &p.terms[along][across] }
	divideDifferences(inY)
	divideDifferences(inX)

	for _, try := range [][2]float64{{0, 0}, {0, 1}, {1, 0}, {1, 1}, {0.5, 0.5}} { // where a cubic strays most
		var got, want alignment.Vector
		got.X, got.Y = p.at(try[0], try[1])
		want.X, want.Y = exact(try[0], try[1])
		isClose := m.Metres(got, want) <= patchError // false for NaN too
		if !isClose {
			return nil
		}
	}
	return p
}

// divideDifferences turns the values at the nodes into the factors of Newton's form, along one direction.
func divideDifferences(term func(along, across int) *[2]float64) {
	for order := 1; order < len(nodes); order++ {
		for along := len(nodes) - 1; along >= order; along-- {
			step := nodes[along] - nodes[along-order]
			for across := range nodes {
				this := term(along, across)
				before := term(along-1, across)
				this[0] = (this[0] - before[0]) / step
				this[1] = (this[1] - before[1]) / step
			}
		}
	}
}

// A square is one square of the map, by its number to the east and to the north, and its patch if it has one.
type square struct {
	isKnown     bool
	east, north float64
	patch       *patch
}

// recentSquares is how many squares a patched mapping keeps. It is a power of two.
const recentSquares = 64

// slotOf spreads neighbouring squares over the places for recent ones.
func slotOf(east, north float64) int64 {
	return (int64(east)*19 + int64(north)*7) & (recentSquares - 1)
}

// newSquare fits a patch to a square. perUnit is the squares in one unit of the map.
func (m *Mapping) newSquare(east, north, perUnit float64) square {
	exact := func(u, v float64) (float64, float64) { return m.convert((east+u)/perUnit, (north+v)/perUnit) }
	return square{isKnown: true, east: east, north: north, patch: m.newPatch(exact)}
}

// Patched returns a mapping that converts through patches, if the tolerance dwarfs their error. It is not safe for
// concurrent use. The squares are fixed on the map, so a point has the same result whichever line or layer it is in.
func (m *Mapping) Patched(tolerance float64) *Mapping {
	if !m.smooth || tolerance < 100*patchError {
		return m
	}
	var recent [recentSquares]square
	perUnit := m.mapUnit / patchMetres
	patched := *m
	patched.convert = func(x, y float64) (float64, float64) {
		east := math.Floor(x * perUnit)
		north := math.Floor(y * perUnit)
		s := &recent[slotOf(east, north)]
		if !s.isKnown || s.east != east || s.north != north {
			*s = m.newSquare(east, north, perUnit)
		}
		if s.patch == nil {
			return m.convert(x, y)
		}
		return s.patch.at(x*perUnit-east, y*perUnit-north)
	}
	return &patched
}
