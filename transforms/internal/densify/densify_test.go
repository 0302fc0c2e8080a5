package densify

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
)

var millimetre = Options{Tolerance: 0.001, Stretch: 1, Limit: 10_000}

func trackOf(t *testing.T, plan ...alignment.PlanSegment) *alignment.Track {
	t.Helper()
	track, err := alignment.NewTrack(&alignment.Alignment{Plan: plan})
	if err != nil {
		t.Fatal(err)
	}
	return track
}

// straight runs for 100 m to the east.
func straight(x, y float64) alignment.PlanSegment {
	return alignment.PlanSegment{Segment: alignment.Segment{Kind: alignment.Line, Length: 100}, X: x, Y: y}
}

func curve(kind alignment.Kind, length, startCurvature, endCurvature float64) alignment.PlanSegment {
	segment := alignment.Segment{Kind: kind, Length: length}
	return alignment.PlanSegment{Segment: segment, StartCurvature: startCurvature, EndCurvature: endCurvature}
}

func verticesOf(t *testing.T, track *alignment.Track, o Options) []Vertex {
	t.Helper()
	line, err := Plan(track, o)
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(line.All())
}

func TestChordsKeepToTheToleranceAndUseMostOfIt(t *testing.T) {
	for _, s := range []alignment.PlanSegment{
		curve(alignment.Arc, 400, 1.0/300, 0),
		curve(alignment.Clothoid, 400, 0, 1.0/300),
	} {
		track := trackOf(t, s)
		vertices := verticesOf(t, track, millimetre)
		worst := 0.0
		for i, to := range vertices[1:] {
			from := vertices[i]
			middle := track.At((from.Distance + to.Distance) / 2)
			dx, dy := to.X-from.X, to.Y-from.Y
			twiceArea := dx*(middle.Y-from.Y) - dy*(middle.X-from.X)
			worst = max(worst, math.Abs(twiceArea)/math.Hypot(dx, dy))
		}
		if !(worst > 0.0008 && worst <= 0.001) {
			t.Errorf("the chords leave the %s by %g m", s.Kind, worst)
		}
	}
}

func TestTheVerticesOfStraights(t *testing.T) {
	short := millimetre
	short.MaxChord = 30
	equation := millimetre
	equation.Equations = []float64{40}
	single := trackOf(t, straight(0, 0))
	for name, c := range map[string]struct {
		track   *alignment.Track
		options Options
		want    []float64
	}{
		"one chord":    {single, millimetre, []float64{0, 100}},
		"equal chords": {single, short, []float64{0, 25, 50, 75, 100}},
		"equation":     {single, equation, []float64{0, 40, 40, 100}},
		"folded jump":  {trackOf(t, straight(0, 0), straight(100, 0.0004)), millimetre, []float64{0, 100, 200}},
		"jump":         {trackOf(t, straight(0, 0), straight(100, 0.1)), millimetre, []float64{0, 100, 100, 200}},
	} {
		var got []float64
		for _, v := range verticesOf(t, c.track, c.options) {
			got = append(got, v.Distance)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: the vertices are at %v, want %v", name, got, c.want)
		}
	}
}

func TestTheLimitOfVertices(t *testing.T) {
	o := millimetre
	o.MaxChord = 0.001 // 100,000 chords
	if _, err := Plan(trackOf(t, straight(0, 0)), o); !errors.Is(err, ErrLimit) {
		t.Errorf("the error is %v", err)
	}
}
