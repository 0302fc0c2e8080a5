package curve

import (
	"math"
	"sort"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
)

// A slope relates the length along a track's profile to the distance in plan.
type slope struct {
	track   *alignment.Track
	breaks  []float64 // between which the profile is smooth
	lengths []float64 // along the profile, at each break
}

func newSlope(track *alignment.Track) *slope {
	s := &slope{track: track, breaks: smoothPieces(track), lengths: []float64{0}}
	for i := 1; i < len(s.breaks); i++ {
		s.lengths = append(s.lengths, s.lengths[i-1]+s.between(s.breaks[i-1], s.breaks[i]))
	}
	return s
}

// length returns that of the whole profile.
func (s *slope) length() float64 { return s.lengths[len(s.lengths)-1] }

func (s *slope) stretch(d float64) float64 { return math.Hypot(1, s.track.Section(d).Gradient) }

// between returns the length along a smooth piece of the profile, by Gauss's two-point rule on a few panels.
func (s *slope) between(from, to float64) (length float64) {
	const panels = 8
	width := (to - from) / panels
	reach := width / (2 * math.Sqrt(3))
	for i := range panels {
		middle := from + (float64(i)+0.5)*width
		length += width * (s.stretch(middle-reach) + s.stretch(middle+reach)) / 2
	}
	return length
}

// inPlan returns the distance at a length along the profile. Beyond the ends it goes on as at them.
func (s *slope) inPlan(length float64) float64 {
	i := max(sort.SearchFloat64s(s.lengths, length)-1, 0)
	d := s.breaks[i]
	for range 6 { // Newton's method
		d += (length - s.lengths[i] - s.between(s.breaks[i], d)) / s.stretch(d)
	}
	return d
}

// slopeOf returns the slope of a curve, or nil if that cannot be drawn.
func (r *Reader) slopeOf(curve graph.Node) *slope {
	if known := r.slopes[curve.ID]; known != nil {
		return known
	}
	track, err := alignment.NewTrack(r.Read(curve))
	if err != nil {
		curve.Fail("cannot be measured along: " + err.Error())
		return nil
	}
	r.slopes[curve.ID] = newSlope(track)
	return r.slopes[curve.ID]
}

// InPlan returns the distance in plan at a length along the slope of a curve.
func (r *Reader) InPlan(curve graph.Node, length float64) float64 {
	if s := r.slopeOf(curve); s != nil {
		return s.inPlan(length)
	}
	return length
}
