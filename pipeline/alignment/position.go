package alignment

import "math"

// Basis says how much of an alignment's geometry a [Position] follows.
type Basis uint8

// The bases. Each includes the one before it.
const (
	OnPlan    Basis = iota // at height 0
	OnProfile              // at the height of the profile, level across
	OnCant                 // in the plane of the rail heads
)

// Position is a place given by its distance along an alignment and its offsets from there.
type Position struct {
	Distance                        float64
	Lateral, Vertical, Longitudinal float64
	Basis                           Basis

	// Plumb makes the vertical offset vertical. Otherwise it is at right angles to the line.
	Plumb bool

	// Curve is what Distance is measured along if that is not the alignment itself, such as a parallel to it.
	Curve *Alignment

	// Inner is a last shift within the frame found, for an object that is placed relative to the position.
	Inner Vector

	// Cached holds the readings of the source's own copy of the result, in the alignment's coordinates and
	// without Inner. It is empty if the source has no copy. A Z that is NaN is not to be compared.
	Cached []Vector
}

// Referent marks a station on an alignment, or changes its stationing.
type Referent struct {
	Identity
	Position
	Type       string
	Properties string // property sets as a JSON object, or empty

	Station, IncomingStation *float64
	Increasing               *bool
	Restart                  bool // Station is a new count even if it agrees with the running one
	// IsEquation says that the source can mean nothing else by it, so it is never taken for a stray or a kilometre post.
	IsEquation bool

	Inherited bool // it belongs to the parent alignment, and only sets the stationing here
	Passive   bool // it takes no part in the stationing
	Unlocated bool // it has no position of its own, and lies where its Station does
}

// Product is an object placed along an alignment.
type Product struct {
	Identity
	Position
	Class      string
	Properties string // property sets as a JSON object, or empty
}

// Frame returns the frame at a position: x forward, y to the left and z up. It ignores Curve and Inner. Beyond the
// ends of the track the end tangents go on. At a corner, the tangent that arrives there governs.
func (t *Track) Frame(p Position) *Frame {
	within := min(max(p.Distance, 0), t.length)
	pose := t.arriving(within)
	if p.Basis < OnProfile {
		pose.Z, pose.Gradient = 0, 0
	}
	if p.Basis < OnCant {
		pose.CantLeft, pose.CantRight, pose.Bank = 0, 0, 0
	}
	sin, cos := math.Sincos(pose.Heading)
	run := Vector{cos, sin, pose.Gradient}
	forward := run.Scale(1 / run.Norm())
	left := Vector{-sin, cos, 0}
	up := forward.Cross(left)
	if p.Plumb {
		up = Vector{Z: 1}
	}
	sin, cos = math.Sincos(pose.Bank)
	bankedLeft := left.Scale(cos).Sub(up.Scale(sin))
	bankedUp := up.Scale(cos).Add(left.Scale(sin))

	centre := Vector{pose.X, pose.Y, pose.Z + (pose.CantLeft+pose.CantRight)/2}
	beyondEnd := run.Scale(p.Distance - within)
	frame := &Frame{Origin: centre.Add(beyondEnd), X: forward, Y: bankedLeft, Z: bankedUp}
	frame.Origin = frame.Apply(Vector{p.Longitudinal, p.Lateral, p.Vertical})
	return frame
}

// arriving returns the pose at a distance, with the heading and the gradient from before any corner there.
func (t *Track) arriving(d float64) Pose {
	const (
		rounding = 1e-6 // of a distance that is meant to be that of a corner
		corner   = 1e-5 // the least change that is not a curve's own over that distance
	)
	pose := t.At(d)
	earlier := max(d-rounding, 0)
	isPlanBreak := t.starts.search(earlier, false) != t.starts.search(d, false)
	if isPlanBreak {
		heading := t.At(earlier).Heading
		if math.Abs(math.Remainder(heading-pose.Heading, 2*math.Pi)) > corner {
			pose.Heading = heading
		}
	}
	if t.profile.covers(earlier, false) {
		_, gradient := t.profile.at(earlier, false)
		if math.Abs(gradient-pose.Gradient) > corner {
			pose.Gradient = gradient
		}
	}
	return pose
}
