package ifc

import (
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// onPlan is how far from the plan, in metres, the vertices of a polyline may be for it to be the same line.
const onPlan = 0.1

// drape gives a plan that has no profile the heights of its alignment's 3D polyline, or says that it left them out.
func (a *assembly) drape(d *draft) {
	if len(d.Profile) > 0 || !d.heights.Exists() {
		return
	}
	var vertices []alignment.Vector
	fault := a.graph.Attempt(func() { vertices = verticesOf(a.curves.Read(d.heights)) })
	hasHeight := func(v alignment.Vector) bool { return v.Z != 0 }
	d.track = nil
	if fault == nil && !slices.ContainsFunc(vertices, hasHeight) || d.compiled() == nil {
		return // a placeholder, or a plan in three coordinates
	}
	d.Profile = profileThrough(d.compiled(), vertices, d.heights.ID)
	d.track = nil
	if d.Profile == nil {
		const format = "the heights of the 3D curve #%d are left out, because it does not follow the plan; " +
			"export the alignment with a vertical layout"
		a.graph.Report(finding.NotApplied.On(d.Entity, d.heights.ID, fmt.Sprintf(format, d.heights.ID)))
	}
}

// verticesOf returns the ends of a curve's segments.
func verticesOf(curve *alignment.Alignment) (vertices []alignment.Vector) {
	track, err := alignment.NewTrack(curve)
	if err != nil {
		return nil
	}
	breaks, _ := track.Breaks()
	for _, d := range slices.Concat([]float64{0}, breaks, []float64{track.Length()}) {
		pose := track.At(d)
		vertices = append(vertices, alignment.Vector{X: pose.X, Y: pose.Y, Z: pose.Z})
	}
	return vertices
}

// footOf is [alignment.Track.Nearest], which takes long on a plan of many chords. There the vertices are those of the
// plan, so the search is spared if the vertex lies at the distance guessed.
func footOf(track *alignment.Track, v alignment.Vector, guess float64) (distance, away float64) {
	const same = 1e-6
	pose := track.At(guess)
	if guess <= track.Length()+same && math.Hypot(v.X-pose.X, v.Y-pose.Y) < same {
		return guess, 0
	}
	return track.Nearest(v.X, v.Y)
}

// profileThrough returns the straight gradients between some vertices, or nil unless they lie along the track in order,
// one way or the other.
func profileThrough(track *alignment.Track, vertices []alignment.Vector, entity int64) []alignment.ProfileSegment {
	type mark struct{ distance, height float64 }
	marks := make([]mark, len(vertices))
	for i, v := range vertices {
		guess := 0.0
		if i > 0 {
			guess = marks[i-1].distance + math.Hypot(v.X-vertices[i-1].X, v.Y-vertices[i-1].Y)
		}
		distance, away := footOf(track, v, guess)
		if !(math.Abs(away) <= onPlan) {
			return nil
		}
		closesLoop := i > 1 && i == len(vertices)-1 && distance < onPlan && marks[i-1].distance > marks[1].distance
		if closesLoop {
			distance = track.Length()
		}
		marks[i] = mark{distance, v.Z}
	}
	if len(marks) > 1 && marks[0].distance > marks[len(marks)-1].distance {
		slices.Reverse(marks)
	}
	var profile []alignment.ProfileSegment
	for i := 1; i < len(marks); i++ {
		from, to := marks[i-1], marks[i]
		length := to.distance - from.distance
		if length < -onPlan {
			return nil
		}
		if length < 1e-6 {
			continue
		}
		gradient := (to.height - from.height) / length
		profile = append(profile, alignment.ProfileSegment{
			Segment:  alignment.Segment{Entity: entity, Kind: alignment.Line, Length: length, Joint: alignment.Corner},
			Distance: from.distance, Height: from.height, StartGradient: gradient, EndGradient: gradient,
		})
	}
	return profile
}
