package transforms_test

import (
	"slices"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
)

// stationAt returns the row of the layer stations at a distance.
func (r result) stationAt(t *testing.T, distance float64) feature.Feature {
	t.Helper()
	rows := r.rows(feature.Stations)
	i := slices.IndexFunc(rows, func(row feature.Feature) bool { return row.Get("distance_m").Real() == distance })
	if i < 0 {
		t.Fatalf("there is no station at %g m; the findings are %+v", distance, r.Report.Findings)
	}
	return rows[i]
}

func TestLayoutsThatCountFromAnUnstatedStation(t *testing.T) {
	shortened := design.Railway()
	shortened.Cant[0].Length -= 36.3 // so that every later joint comes that much too early
	got := convert(t, local, fileOf(shortened).String())
	has(t, got.stationAt(t, 300), map[string]float64{"cant_m": 0.04}) // 40 m up a ramp of 0.11 m in 110 m
	if codes := got.codes(); codes != "cant-coverage:info profile-origin:warning" {
		t.Errorf("the shifted cant gives %s", codes)
	}

	f := design.New("IFC4X3_ADD2")
	f.Faults.Origin = 731.5
	f.Layouts(design.Railway())
	unstated := replaced(t, f.String(), "$,731.5);", "$);")
	got = convert(t, local, unstated)
	has(t, got.stationAt(t, 300), map[string]float64{"height_m": 43.2, "cant_m": 0.04, "station_m": 300})
	if codes := got.codes(); codes != "profile-origin:warning" {
		t.Errorf("the shifted profile gives %s", codes)
	}
}

func TestCantIsHeldAgainstThePlan(t *testing.T) {
	each := func(change func(*alignment.CantSegment)) func(*alignment.Alignment) {
		return func(a *alignment.Alignment) {
			for i := range a.Cant {
				change(&a.Cant[i])
			}
		}
	}
	// moveJoints adds to the distances of the joints from the second on.
	moveJoints := func(by ...float64) func(*alignment.Alignment) {
		return func(a *alignment.Alignment) {
			for i, shift := range by {
				a.Cant[i].Length += shift
				a.Cant[i+1].Distance += shift
				a.Cant[i+1].Length -= shift
			}
		}
	}
	for name, test := range map[string]struct {
		change func(*alignment.Alignment)
		want   string
	}{
		"as designed":           {moveJoints(), ""},
		"with longer ramps":     {moveJoints(-12, 12, -12, 12, -12, 12, -12, 12), ""},
		"with one curve moved":  {moveJoints(0, 0, 0, 0, 25, 25, 25, 25), "cant-position:warning"},
		"on the first straight": {moveJoints(-250, -340, -600, -680), "cant-position:warning"},
		"with the sides swapped": {each(func(s *alignment.CantSegment) {
			s.StartLeft, s.EndLeft, s.StartRight, s.EndRight = s.StartRight, s.EndRight, s.StartLeft, s.EndLeft
		}), "cant-side:warning"},
		"late, with longer ramps": {func(a *alignment.Alignment) {
			moveJoints(-12, 12, -12, 12, -12, 12, -12, 12)(a)
			each(func(s *alignment.CantSegment) { s.Distance += 30 })(a)
		}, "cant-coverage:info cant-position:warning"},
		"in kilometres": {each(func(s *alignment.CantSegment) {
			for _, value := range []*float64{&s.StartLeft, &s.EndLeft, &s.StartRight, &s.EndRight} {
				*value /= 1000
			}
		}), "cant-range:warning"},
	} {
		file := read(t, fileOf(design.Railway()).String())
		test.change(file.Alignments[0])
		if got := apply(t, local, pipeline.Source{}, file).codes(); got != test.want {
			t.Errorf("%s gives %q, want %q", name, got, test.want)
		}
	}

	turnout := straight(40)
	turnout.Plan[0] = design.Plan{Type: "CIRCULARARC", Length: 40, R0: 500, R1: 500}
	turnout.Cant = []design.Cant{{Type: "CONSTANTCANT", Length: 40, Left0: 0.06, Left1: 0.06}}
	if got := convert(t, local, fileOf(turnout).String()).codes(); got != "" {
		t.Errorf("a turnout that leans against its curve gives %s", got)
	}

	short := straight(100)
	short.Plan = append(short.Plan, design.Plan{Type: "CIRCULARARC", Length: 90, R0: 500, R1: 500}, short.Plan[0])
	short.Profile = nil
	short.Cant = []design.Cant{
		{Type: "CONSTANTCANT", Length: 80},
		{Type: "LINEARTRANSITION", Length: 40, Left1: 0.06},
		{Type: "CONSTANTCANT", Length: 50, Left0: 0.06, Left1: 0.06},
		{Type: "LINEARTRANSITION", Length: 40, Left0: 0.06},
		{Type: "CONSTANTCANT", Length: 80},
	}
	if got := convert(t, local, fileOf(short).String()).codes(); got != "cant-side:warning" {
		t.Errorf("a short curve with ramps of its own on the inner rail gives %q", got)
	}
}
