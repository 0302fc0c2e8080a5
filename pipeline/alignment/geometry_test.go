package alignment

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/chainage/chainage/testdata/design"
)

var ifcNames = map[Kind]string{
	Clothoid: "CLOTHOID",
	Bloss:    "BLOSSCURVE",
	Cosine:   "COSINECURVE",
	Sine:     "SINECURVE",
	Helmert:  "HELMERTCURVE",
	Viennese: "VIENNESEBEND",
}

func plan(kind Kind, length, k0, k1 float64) PlanSegment {
	return PlanSegment{Segment: Segment{Entity: 7, Kind: kind, Length: length}, StartCurvature: k0, EndCurvature: k1}
}

func trackOf(t testing.TB, a Alignment) *Track {
	t.Helper()
	if a.Plan == nil {
		a.Plan = []PlanSegment{plan(Line, 100, 0, 0)}
	}
	track, err := NewTrack(&a)
	if err != nil {
		t.Fatal(err)
	}
	return track
}

func near(t *testing.T, name string, got, want, slack float64) {
	t.Helper()
	if !(math.Abs(got-want) <= slack) {
		t.Errorf("%s is %.12f, want %.12f", name, got, want)
	}
}

func TestClothoidMatchesFresnelIntegrals(t *testing.T) {
	// C(1), S(1), C(2) and S(2) for the phase πt²/2, as Abramowitz and Stegun tabulate them, scaled by 100 m.
	track := trackOf(t, Alignment{Plan: []PlanSegment{plan(Clothoid, 200, 0, 2*math.Pi/100)}})
	near(t, "x at 1", track.At(100).X, 77.98934003768228, 1e-11)
	near(t, "y at 1", track.At(100).Y, 43.82591473903548, 1e-11)
	near(t, "x at 2", track.At(200).X, 48.82534060753408, 1e-11)
	near(t, "y at 2", track.At(200).Y, 34.34156783636982, 1e-11)
}

func TestTransitionsMatchStepwiseIntegration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for kind, name := range ifcNames {
		for range 20 {
			s := plan(kind, 20+200*r.Float64(), (r.Float64()-0.5)/150, (r.Float64()-0.5)/150)
			s.X, s.Y, s.Heading, s.GravityHeight, s.BankChange = 500, -300, 6*r.Float64(), 1.8, 0.08
			curvature := func(d float64) float64 {
				u := d / s.Length
				k := s.StartCurvature + (s.EndCurvature-s.StartCurvature)*design.Share(name, u)
				if kind == Viennese {
					k -= 420 * 1.8 * 0.08 / (s.Length * s.Length) * u * u * (1 - 4*u + 5*u*u - 2*u*u*u)
				}
				return k
			}
			track := trackOf(t, Alignment{Plan: []PlanSegment{s}})
			x, y, heading := s.X, s.Y, s.Heading
			for i := range 10 {
				from := s.Length * float64(i) / 10
				x, y, heading = design.Walk(x, y, heading, s.Length/10, func(d float64) float64 { return curvature(from + d) })
				pose := track.At(from + s.Length/10)
				near(t, name+" position", math.Hypot(pose.X-x, pose.Y-y), 0, 1e-9)
				near(t, name+" heading", pose.Heading, heading, 1e-12)
				near(t, name+" curvature", pose.Curvature, curvature(from+s.Length/10), 1e-15)
			}
		}
	}
}

func TestArcsOfAnyRadius(t *testing.T) {
	quarter := trackOf(t, Alignment{Plan: []PlanSegment{plan(Arc, 150*math.Pi, -1.0/300, 0)}}).At(150 * math.Pi)
	near(t, "x", quarter.X, 300, 1e-12)
	near(t, "y", quarter.Y, -300, 1e-12)
	flat := trackOf(t, Alignment{Plan: []PlanSegment{plan(Arc, 1000, 1e-12, 0)}})
	near(t, "the sagitta of a nearly straight arc", flat.At(1000).Y, 5e-7, 1e-18)
}

func TestCubics(t *testing.T) {
	const radius, length = 300.0, 100.0
	entry := trackOf(t, Alignment{Plan: []PlanSegment{plan(Cubic, length, 0, 1/radius)}})
	walked, last := 0.0, entry.At(0)
	for d := 0.01; d < length+0.005; d += 0.01 {
		p := entry.At(d)
		near(t, "y", p.Y, p.X*p.X*p.X/(6*radius*length), 1e-10)
		walked, last = walked+math.Hypot(p.X-last.X, p.Y-last.Y), p
	}
	near(t, "the arc length", walked, length, 1e-8)

	// Leaving the curve is the same figure backwards, so the chord is as long and the turn as large.
	exit := trackOf(t, Alignment{Plan: []PlanSegment{plan(Cubic, length, 1/radius, 0)}}).At(length)
	near(t, "the chord", math.Hypot(exit.X, exit.Y), math.Hypot(last.X, last.Y), 1e-9)
	near(t, "the turn", exit.Heading, last.Heading, 1e-12)

	spiral := trackOf(t, Alignment{Plan: []PlanSegment{plan(CubicSpiral, length, 0, 1/radius)}})
	near(t, "y of the cubic spiral", spiral.At(80).Y, 80*80*80/(6*radius*length), 1e-11)
}

func profileOf(t *testing.T, segments ...ProfileSegment) *Track {
	return trackOf(t, Alignment{Profile: segments})
}

func grade(kind Kind, distance, length, height, g0, g1 float64) ProfileSegment {
	segment := Segment{Kind: kind, Length: length}
	return ProfileSegment{Segment: segment, Distance: distance, Height: height, StartGradient: g0, EndGradient: g1}
}

func TestProfileCurves(t *testing.T) {
	near(t, "the parabola", profileOf(t, grade(Parabola, 0, 100, 10, 0.02, -0.04)).At(50).Z, 10+1-0.06/100*50*50/2, 1e-12)

	// From level to 45° over 100 m is a circle of radius 100·√2.
	arc, radius := profileOf(t, grade(Arc, 0, 100, 0, 0, 1)), 100*math.Sqrt2
	near(t, "the arc", arc.At(60).Z, radius-math.Sqrt(radius*radius-60*60), 1e-12)
	near(t, "its length", arc.Length3D(), radius*math.Pi/4, 1e-6)

	x, z, slope := design.Walk(0, 0, 0.01, 90, func(s float64) float64 { return 1.0/5000 + s*1e-5 })
	s := grade(Clothoid, 0, x, 0, math.Tan(0.01), math.Tan(slope))
	s.StartCurvature = 1.0 / 5000
	near(t, "the end of the clothoid", profileOf(t, s).At(x).Z, z, 1e-9)
	x, z, _ = design.Walk(0, 0, 0.01, 40, func(s float64) float64 { return 1.0/5000 + s*1e-5 })
	near(t, "the clothoid", profileOf(t, s).At(x).Z, z, 1e-9)
}

func TestHeightsAreHeldOutsideTheProfileAndBridgedInItsGaps(t *testing.T) {
	track := profileOf(t, grade(Line, 20, 20, 5, 0.1, 0), grade(Line, 60, 20, 9, 0, 0))
	for d, want := range map[float64]float64{0: 5, 30: 6, 50: 8, 100: 9} {
		near(t, "the height", track.At(d).Z, want, 1e-12)
	}
	if from, to, _ := track.ProfileRange(); from != 20 || to != 80 {
		t.Errorf("the profile covers %g to %g", from, to)
	}
}

func TestCantAndRails(t *testing.T) {
	for kind, name := range ifcNames {
		segment := Segment{Kind: kind, Length: 50}
		ramp := CantSegment{Segment: segment, Distance: 10, StartLeft: 0.01, EndLeft: -0.05, EndRight: 0.1}
		track := trackOf(t, Alignment{Cant: []CantSegment{ramp}, RailHeadDistance: 1.5})
		share := design.Share(name, 0.7)
		left, right := track.Rails(track.At(45))
		near(t, "the left cant", left.Z, 0.01-0.06*share, 1e-15)
		near(t, "the right cant", right.Z, 0.1*share, 1e-15)
		near(t, "the rail head distance", left.Sub(right).Norm(), 1.5, 1e-15)
		near(t, "the left rail's side", left.Y, -right.Y, 0)
		near(t, "cant outside the layout", track.At(70).CantRight, 0, 0)
	}
}

func TestFrameFollowsSlopeAndCant(t *testing.T) {
	track := trackOf(t, Alignment{
		Profile: []ProfileSegment{grade(Line, 0, 100, 0, 0.75, 0)}, RailHeadDistance: 1,
		Cant: []CantSegment{{Segment: Segment{Kind: Constant, Length: 100}, StartRight: 0.6}},
	})
	for _, c := range []struct {
		at   Position
		want Vector
	}{
		{Position{Distance: 40, Lateral: 2, Vertical: 5}, Vector{X: 40, Y: 2, Z: 5}},
		{Position{Distance: 40, Vertical: 5, Basis: OnProfile}, Vector{X: 37, Z: 34}},
		{Position{Distance: 40, Vertical: 5, Basis: OnProfile, Plumb: true}, Vector{X: 40, Z: 35}},
		// The right rail.
		{Position{Distance: 40, Lateral: -0.5, Basis: OnCant, Plumb: true}, Vector{X: 40, Y: -0.4, Z: 30.6}},
		{Position{Distance: 104, Basis: OnProfile}, Vector{X: 104, Z: 78}},
	} {
		near(t, "the distance from the expected point", track.Frame(c.at).Origin.Sub(c.want).Norm(), 0, 1e-12)
	}
}

func TestAbsurdSegmentsAreRefused(t *testing.T) {
	absurd := []PlanSegment{
		plan(Line, 1e300, 0, 0),
		plan(Clothoid, 100, 0, 1e9),
		plan(Arc, 10, math.NaN(), 0),
		plan(Parabola, 10, 0, 1),
		plan(CubicSpiral, 100, 0, 1),
	}
	for _, s := range absurd {
		if _, err := NewTrack(&Alignment{Plan: []PlanSegment{s}}); err == nil || !strings.Contains(err.Error(), "#7") {
			t.Errorf("%+v gives %v", s, err)
		}
	}
}

func BenchmarkAt(b *testing.B) {
	for _, kind := range []Kind{Line, Arc, Clothoid, Cubic, CubicSpiral, Helmert, Bloss, Cosine, Sine, Viennese} {
		track := trackOf(b, Alignment{Plan: []PlanSegment{plan(kind, 100, 1.0/900, 1.0/300)}})
		b.Run(string(kind), func(b *testing.B) {
			for d := 0; b.Loop(); d++ {
				track.At(float64(d % 100))
			}
		})
	}
	for _, kind := range []Kind{Line, Parabola, Arc, Clothoid} {
		track := trackOf(b, Alignment{Profile: []ProfileSegment{grade(kind, 0, 100, 0, 0.01, -0.02)}})
		b.Run("profile/"+string(kind), func(b *testing.B) {
			for d := 0; b.Loop(); d++ {
				track.Section(float64(d % 100))
			}
		})
	}
}
