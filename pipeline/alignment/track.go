package alignment

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
)

// Pose is the state of an alignment at one distance, in the alignment's own coordinates.
type Pose struct {
	X, Y, Heading, Curvature float64

	// Outside the profile, Z holds the nearest known height (0 if there is none) and Gradient is 0.
	Z, Gradient float64

	// Outside the cant layout these are 0. The sine of Bank is (CantRight − CantLeft)/rail head distance.
	CantLeft, CantRight, Bank float64
}

// Track is the compiled geometry of an [Alignment]. It is safe for concurrent use.
type Track struct {
	plan             []planCurve
	starts           *starts
	length           float64
	profile, cant    layout
	railHeadDistance float64

	cells func() []cell
}

// NewTrack compiles the layouts of a. Segments with no length are skipped. An error names the segment at fault.
func NewTrack(a *Alignment) (*Track, error) {
	t := &Track{railHeadDistance: a.RailHeadDistance}
	t.cells = sync.OnceValue(t.cut)
	for _, add := range []func(*Alignment) error{t.addPlan, t.addProfile, t.addCant} {
		if err := add(a); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (s Segment) blame(err error) error { return fmt.Errorf("segment #%d: %w", s.Entity, err) }

func (t *Track) addPlan(a *Alignment) error {
	t.plan = make([]planCurve, 0, len(a.Plan))
	t.starts = &starts{}
	for _, s := range a.Plan {
		if s.Length <= 0 {
			continue
		}
		curve, err := compilePlan(s)
		if err != nil {
			return s.blame(err)
		}
		t.plan = append(t.plan, curve)
		t.starts.at = append(t.starts.at, t.length)
		t.length += s.Length
	}
	if t.length == 0 {
		return errors.New("the plan has no segment with a length")
	}
	return nil
}

func (t *Track) addProfile(a *Alignment) error {
	spans := make([]span, 0, len(a.Profile))
	for _, s := range a.Profile {
		if s.Length <= 0 {
			continue
		}
		curve, err := compileProfile(s)
		if err != nil {
			return s.blame(err)
		}
		spans = append(spans, span{from: s.Distance, to: s.Distance + s.Length, course: curve.course})
	}
	t.profile = newLayout(spans, t.length, bridgeHeights)
	return nil
}

func (t *Track) addCant(a *Alignment) error {
	spans := make([]span, 0, len(a.Cant))
	for _, s := range a.Cant {
		if s.Length <= 0 {
			continue
		}
		at, err := compileCant(s)
		if err != nil {
			return s.blame(err)
		}
		endLeft, endRight := s.End()
		spans = append(spans, span{
			from: s.Distance, to: s.Distance + s.Length, course: course{other: at},
			isSteady: endLeft == s.StartLeft && endRight == s.StartRight, bank: t.bank(endLeft, endRight),
		})
	}
	width := a.RailHeadDistance
	isLength := width > 0 && inExtent(width)
	if len(spans) > 0 && !isLength {
		return fmt.Errorf("the cant layout has a rail head distance of %g m, which must be a positive length", width)
	}
	t.cant = newLayout(spans, t.length, bridgeCant)
	return nil
}

// Length returns the length in plan.
func (t *Track) Length() float64 { return t.length }

// ProfileRange returns the distances between which heights are known. It reports false if there are none.
func (t *Track) ProfileRange() (from, to float64, ok bool) {
	return t.profile.from, t.profile.to, len(t.profile.spans) > 0
}

// CantRange returns the distances that the cant layout covers. It reports false if it covers none.
func (t *Track) CantRange() (from, to float64, ok bool) {
	return t.cant.from, t.cant.to, len(t.cant.spans) > 0
}

// Breaks returns, each in order, the distances strictly inside the track at which a plan segment starts, and those at
// which the profile or the cant starts, ends or changes segment. Between breaks the geometry is smooth.
func (t *Track) Breaks() (plan, others []float64) {
	others = append(t.profile.breaks(), t.cant.breaks()...)
	others = slices.DeleteFunc(others, func(d float64) bool { return d <= 0 || d >= t.length })
	slices.Sort(others)
	return slices.Clone(t.starts.at[1:]), slices.Compact(others)
}

// At returns the pose at distance d, which is clamped to the track. At a break it is that of the segments that start.
func (t *Track) At(d float64) Pose { return t.pose(d, false, true) }

// Before is like [Track.At], but at a break it gives the pose of the segments that end.
func (t *Track) Before(d float64) Pose { return t.pose(d, true, true) }

// Section is like [Track.At] but leaves out X, Y and Heading, which take most of the time.
func (t *Track) Section(d float64) Pose { return t.pose(d, false, false) }

// pose sets the fields of its result one by one, since copying a whole Pose that was just written stalls the processor.
func (t *Track) pose(d float64, before, position bool) (pose Pose) {
	if d <= 0 {
		d, before = 0, false
	} else if d >= t.length {
		d, before = t.length, true
	}

	i := t.starts.search(d, before)
	curve := &t.plan[i]
	along := d - t.starts.at[i]
	if position {
		pose.X, pose.Y, pose.Heading = curve.position(along)
	}
	pose.Curvature = curve.curvature(along)
	p := &t.profile
	switch {
	case p.covers(d, before):
		pose.Z, pose.Gradient = p.at(d, before)
	case len(p.spans) > 0:
		nearest := min(max(d, p.from), p.to)
		pose.Z, _ = p.at(nearest, d >= p.to)
	}
	if t.cant.covers(d, before) {
		s := t.cant.spanAt(d, before)
		pose.CantLeft, pose.CantRight = s.atDistance(d)
		pose.Bank = s.bank
		if !s.isSteady {
			pose.Bank = t.bank(pose.CantLeft, pose.CantRight)
		}
	}
	return pose
}

func (t *Track) bank(left, right float64) float64 {
	if left == right {
		return 0
	}
	sine := (right - left) / t.railHeadDistance
	return math.Asin(min(max(sine, -1), 1))
}

// Rails returns the points on the left and the right rail head at a pose of this track.
func (t *Track) Rails(p Pose) (left, right Vector) {
	sin, cos := math.Sincos(p.Heading)
	_, level := sincos(p.Bank)
	half := t.railHeadDistance / 2 * level
	left = Vector{p.X - half*sin, p.Y + half*cos, p.Z + p.CantLeft}
	right = Vector{p.X + half*sin, p.Y - half*cos, p.Z + p.CantRight}
	return left, right
}

// Length3D returns the length along the profile, without the steps that a faulty profile may have.
func (t *Track) Length3D() float64 {
	breaks := append(t.profile.breaks(), 0, t.length)
	slices.Sort(breaks)
	stretch := func(d float64) float64 {
		if !t.profile.covers(d, false) {
			return 1
		}
		_, gradient := t.profile.at(d, false)
		return math.Sqrt(1 + gradient*gradient)
	}
	sum := 0.0
	for i, to := range breaks[1:] {
		from := breaks[i]
		if from < 0 || to > t.length || from == to {
			continue
		}
		atStart := stretch(from)
		if atStart == stretch((from+to)/2) { // a constant gradient
			sum += atStart * (to - from)
		} else {
			sum += integrate(stretch, from, to)
		}
	}
	return sum
}
