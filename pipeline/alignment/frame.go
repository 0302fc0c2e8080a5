package alignment

import "math"

// Vector is a point or a direction in space.
type Vector struct{ X, Y, Z float64 }

// Add returns v + w.
func (v Vector) Add(w Vector) Vector { return Vector{v.X + w.X, v.Y + w.Y, v.Z + w.Z} }

// Sub returns v − w.
func (v Vector) Sub(w Vector) Vector { return Vector{v.X - w.X, v.Y - w.Y, v.Z - w.Z} }

// Scale returns k·v.
func (v Vector) Scale(k float64) Vector { return Vector{k * v.X, k * v.Y, k * v.Z} }

// Dot returns the scalar product of v and w.
func (v Vector) Dot(w Vector) float64 { return v.X*w.X + v.Y*w.Y + v.Z*w.Z }

// Cross returns the vector product of v and w.
func (v Vector) Cross(w Vector) Vector {
	return Vector{v.Y*w.Z - v.Z*w.Y, v.Z*w.X - v.X*w.Z, v.X*w.Y - v.Y*w.X}
}

// Norm returns the length of v.
func (v Vector) Norm() float64 { return math.Sqrt(v.Dot(v)) }

// Frame is a coordinate system given in an outer one. A nil *Frame is the outer system itself.
type Frame struct{ Origin, X, Y, Z Vector }

// Apply takes a point from the frame to the outer system.
func (f *Frame) Apply(p Vector) Vector {
	if f == nil {
		return p
	}
	return f.Origin.Add(f.Turn(p))
}

// Turn takes a direction from the frame to the outer system.
func (f *Frame) Turn(d Vector) Vector {
	if f == nil {
		return d
	}
	return f.X.Scale(d.X).Add(f.Y.Scale(d.Y)).Add(f.Z.Scale(d.Z))
}

// Within returns f as seen from outside outer, where f is given in outer.
func (f *Frame) Within(outer *Frame) *Frame {
	if f == nil {
		return outer
	}
	return &Frame{
		Origin: outer.Apply(f.Origin),
		X:      outer.Turn(f.X),
		Y:      outer.Turn(f.Y),
		Z:      outer.Turn(f.Z),
	}
}

// Inverse returns the frame that undoes f, whose axes must be perpendicular and of length 1.
func (f *Frame) Inverse() *Frame {
	if f == nil {
		return nil
	}
	inverse := &Frame{
		X: Vector{f.X.X, f.Y.X, f.Z.X},
		Y: Vector{f.X.Y, f.Y.Y, f.Z.Y},
		Z: Vector{f.X.Z, f.Y.Z, f.Z.Z},
	}
	inverse.Origin = inverse.Turn(f.Origin).Scale(-1)
	return inverse
}
