package station

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

const (
	metres Notation = 0
	feet   Notation = 0.3048
)

func wantNear(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9) {
		t.Errorf("%s is %.12g, want %.12g", name, got, want)
	}
}

func referent(distance, station float64) alignment.Referent {
	return alignment.Referent{Position: alignment.Position{Distance: distance}, Station: &station}
}

// scaleOf returns the stationing of 1,000 m, on which the referents must agree.
func scaleOf(t *testing.T, referents ...alignment.Referent) *Scale {
	t.Helper()
	s, findings := New(&alignment.Alignment{Referents: referents}, 1000)
	if len(findings) > 0 {
		t.Fatalf("the findings are %+v", findings)
	}
	return s
}

func TestLabels(t *testing.T) {
	for want, got := range map[string]string{
		"12+340.500": metres.Label(12340.5),
		"-0+007.000": metres.Label(-7),
		"0+000.000":  metres.Label(-0.0001),
		"1+000.000":  metres.Label(999.9999),
		"10+00.00":   feet.Label(304.8),
	} {
		if got != want {
			t.Errorf("the label is %s, want %s", got, want)
		}
	}
}

func TestParse(t *testing.T) {
	for _, c := range []struct {
		notation Notation
		text     string
		want     float64
	}{
		{metres, "12+340.5", 12340.5},
		{metres, "km 12,3", 12300},
		{metres, "−0+050", -50},
		{metres, "3+40", 340},
		{metres, "1000 ft", 304.8},
		{feet, "10+00.00", 304.8},
		{feet, "1+000", 1000},
		{feet, "1+000 ft", 304.8},
		{feet, "25 m", 25},
	} {
		got, err := c.notation.Parse(c.text)
		if err != nil {
			t.Error(err)
		}
		wantNear(t, c.text, got, c.want)
	}
	for _, text := range []string{"", "1+2", "1e3", "nan", "1+200+300", "a+100"} {
		if got, err := metres.Parse(text); err == nil {
			t.Errorf("%q is read as %g", text, got)
		}
	}
}

func TestAnEquationAheadLeavesAGap(t *testing.T) {
	s := scaleOf(t, referent(0, 100), referent(400, 800))
	wantNear(t, "the station that ends", s.Before(400), 500)
	wantNear(t, "the station that begins", s.At(400), 800)
	_, err := s.Find(600, metres.Label)
	if err == nil || !strings.Contains(err.Error(), "jumps from 0+500.000 to 0+800.000") {
		t.Errorf("a station in the gap gives %v", err)
	}
	want := []Mark{{0, 100}, {200, 300}, {500, 900}, {800, 1200}, {1000, 1400}}
	if got := s.Rounds(300); !slices.Equal(got, want) {
		t.Errorf("the round stations are %v, want %v", got, want)
	}
}

func TestAnEquationBackMakesAnOverlap(t *testing.T) {
	s := scaleOf(t, referent(0, 0), referent(400, 300))
	got, err := s.Find(350, metres.Label)
	if !slices.Equal(got, []float64{350, 450}) {
		t.Errorf("the station lies at %v (%v)", got, err)
	}
}

func TestStationsThatCountDown(t *testing.T) {
	start := referent(0, 5000)
	start.Increasing = new(false)
	wantNear(t, "the station", scaleOf(t, start).At(300), 4700)
}

func TestAShortKilometre(t *testing.T) {
	marker := referent(495, 0)
	marker.IncomingStation = new(995.0)
	s := scaleOf(t, referent(0, 7500), marker)
	wantNear(t, "the station that ends", s.Before(495), 7995)
	wantNear(t, "the station that begins", s.At(495), 8000)
}

func TestAWrongIncomingStationIsReported(t *testing.T) {
	equation := referent(400, 800)
	equation.IncomingStation = new(403.0)
	_, findings := New(&alignment.Alignment{Referents: []alignment.Referent{referent(0, 0), equation}}, 1000)
	if len(findings) != 1 || !finding.StationMismatch.Is(findings[0]) {
		t.Fatalf("the findings are %+v", findings)
	}
	wantNear(t, "the difference", *findings[0].Value, 3)
}
