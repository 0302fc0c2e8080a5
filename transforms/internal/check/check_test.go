package check

import (
	"math"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

func wantNear(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9) {
		t.Errorf("%s is %.12g, want %.12g", name, got, want)
	}
}

func line(x, y, heading, length float64) alignment.PlanSegment {
	segment := alignment.Segment{Kind: alignment.Line, Length: length}
	return alignment.PlanSegment{Segment: segment, X: x, Y: y, Heading: heading}
}

func grade(distance, length, height, gradient float64) alignment.ProfileSegment {
	segment := alignment.Segment{Kind: alignment.Line, Length: length}
	return alignment.ProfileSegment{Segment: segment, Distance: distance, Height: height, StartGradient: gradient}
}

// cant raises the right rail by a constant height.
func cant(distance, length, height float64) alignment.CantSegment {
	segment := alignment.Segment{Kind: alignment.Constant, Length: length}
	return alignment.CantSegment{Segment: segment, Distance: distance, StartRight: height, EndRight: height}
}

func planOf(plan ...alignment.PlanSegment) *alignment.Alignment {
	return &alignment.Alignment{Plan: plan, RailHeadDistance: 1.5}
}

func withProfile(profile ...alignment.ProfileSegment) *alignment.Alignment {
	a := planOf(line(0, 0, 0, 200))
	a.Profile = profile
	return a
}

func withCant(cant ...alignment.CantSegment) *alignment.Alignment {
	a := planOf(line(0, 0, 0, 200))
	a.Cant = cant
	return a
}

// kinked turns left by 0.01 rad after 100 m.
func kinked(joint alignment.Joint) *alignment.Alignment {
	a := planOf(line(0, 0, 0, 100), line(100, 0, 0.01, 100))
	a.Plan[1].Joint = joint
	return a
}

func findingsOf(t *testing.T, a *alignment.Alignment) []alignment.Finding {
	t.Helper()
	track, err := alignment.NewTrack(a)
	if err != nil {
		t.Fatal(err)
	}
	return Alignment(a, track, 0.001)
}

func TestEachFaultGivesOneFinding(t *testing.T) {
	const info, warning = alignment.Info, alignment.Warning
	gap := planOf(line(0, 0, 0, 100), line(100.3, 0.4, 0, 100))
	step := withProfile(grade(0, 100, 10, 0.01), grade(100, 100, 11.25, 0.01))
	hole := withProfile(grade(0, 100, 10, 0.01), grade(102, 98, 11.02, 0.01))
	crest := withProfile(grade(0, 100, 10, 0.01), grade(100, 100, 11, -0.02))
	cantStep := withCant(cant(0, 80, 0), cant(80, 120, 0.05))
	restated := withProfile(grade(0, 200, 10, 0))
	restated.Restated = withProfile(grade(0, 200, 10.5, 0))

	for name, c := range map[string]struct {
		faulty          *alignment.Alignment
		kind            *finding.Kind
		severity        alignment.Severity
		distance, value float64
	}{
		"gap":           {gap, finding.HorizontalGap, warning, 100, 0.5},
		"kink":          {kinked(alignment.Unstated), finding.HorizontalKink, info, 100, 0.01},
		"false tangent": {kinked(alignment.Tangential), finding.HorizontalKink, warning, 100, 0.01},
		"step":          {step, finding.VerticalGap, warning, 100, 0.25},
		"hole":          {hole, finding.VerticalGap, warning, 102, 2},
		"crest":         {crest, finding.VerticalKink, info, 100, -0.03},
		"short profile": {withProfile(grade(30, 170, 0, 0)), finding.ProfileCoverage, warning, 30, 30},
		"long profile":  {withProfile(grade(0, 205, 0, 0)), finding.ProfileCoverage, info, 200, 5},
		"cant step":     {cantStep, finding.CantJump, warning, 80, 0.05},
		"steep cant":    {withCant(cant(0, 200, 0.6)), finding.CantRange, warning, 0, 0.6},
		"level end":     {withCant(cant(0, 150, 0)), finding.CantCoverage, info, 150, 50},
		"canted end":    {withCant(cant(0, 150, 0.1)), finding.CantCoverage, warning, 150, 50},
		"other curve":   {restated, finding.CurveMismatch, warning, 100, 0.5},
	} {
		t.Run(name, func(t *testing.T) {
			findings := findingsOf(t, c.faulty)
			if len(findings) != 1 || !c.kind.Is(findings[0]) || findings[0].Severity != c.severity {
				t.Fatalf("the findings are %+v, want one %s of severity %s", findings, c.kind.Code, c.severity)
			}
			wantNear(t, "the distance", *findings[0].Distance, c.distance)
			wantNear(t, "the value", *findings[0].Value, c.value)
		})
	}
}

func TestCornersAndGapsWithinToleranceAreNoFindings(t *testing.T) {
	hairline := planOf(line(0, 0, 0, 100), line(100.0009, 0, 0, 100))
	for _, a := range []*alignment.Alignment{kinked(alignment.Corner), hairline} {
		if findings := findingsOf(t, a); len(findings) > 0 {
			t.Errorf("the findings are %+v", findings)
		}
	}
}

func TestKinksBeyondTwentyAreCounted(t *testing.T) {
	var zigzag []alignment.ProfileSegment // 50 segments, and so 49 kinks
	for d := 0.0; d < 200; d += 8 {
		zigzag = append(zigzag, grade(d, 4, 0, 0.25), grade(d+4, 4, 1, -0.25))
	}
	findings := findingsOf(t, withProfile(zigzag...))
	const want = "29 further changes of direction are not listed" + intended
	if len(findings) != 21 || findings[20].Message != want {
		t.Errorf("the findings are %+v", findings)
	}
}
