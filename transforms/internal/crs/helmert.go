package crs

import (
	"math"

	"github.com/chainage/chainage/transforms/internal/projection"
)

// A vector is a position from the centre of the earth, in metres.
type vector [3]float64

// A helmert is a similarity of space with small rotations, in the position-vector convention, about a pivot.
type helmert struct {
	translation, rotation, pivot vector
	scale                        float64 // the difference from 1
}

func (h *helmert) isNull() bool { return *h == helmert{} }

func (h *helmert) finite() bool {
	v := h.apply(vector{1, 1, 1})
	return !math.IsNaN(v[0] + v[1] + v[2])
}

func (h *helmert) turn(v vector, sense float64) vector {
	rx, ry, rz := sense*h.rotation[0], sense*h.rotation[1], sense*h.rotation[2]
	return vector{v[0] - rz*v[1] + ry*v[2], v[1] + rz*v[0] - rx*v[2], v[2] - ry*v[0] + rx*v[1]}
}

func (h *helmert) apply(v vector) vector {
	for i := range v {
		v[i] -= h.pivot[i]
	}
	v = h.turn(v, 1)
	for i := range v {
		v[i] = v[i]*(1+h.scale) + h.pivot[i] + h.translation[i]
	}
	return v
}

func (h *helmert) undo(v vector) vector {
	for i := range v {
		v[i] = (v[i] - h.pivot[i] - h.translation[i]) / (1 + h.scale)
	}
	v = h.turn(v, -1)
	for i := range v {
		v[i] += h.pivot[i]
	}
	return v
}

// toSpace returns the position of a place on the surface of the ellipsoid.
func toSpace(e projection.Ellipsoid, lon, lat float64) vector {
	e2 := e.F * (2 - e.F)
	sinLat, cosLat := math.Sincos(lat)
	sinLon, cosLon := math.Sincos(lon)
	normal := e.A / math.Sqrt(1-e2*sinLat*sinLat)
	return vector{normal * cosLat * cosLon, normal * cosLat * sinLon, normal * (1 - e2) * sinLat}
}

// fromSpace uses Bowring's formula, which is exact to a micrometre within kilometres of the surface.
func fromSpace(e projection.Ellipsoid, v vector) (lon, lat float64) {
	e2 := e.F * (2 - e.F)
	b := e.A * (1 - e.F)
	p := math.Sqrt(v[0]*v[0] + v[1]*v[1])
	sin, cos := v[2]*e.A, p*b
	norm := math.Sqrt(sin*sin + cos*cos)
	sin, cos = sin/norm, cos/norm
	rise := v[2] + e2/(1-e2)*b*sin*sin*sin
	run := p - e2*e.A*cos*cos*cos
	return math.Atan2(v[1], v[0]), math.Atan2(rise, run)
}
