package atlas

import (
	"math"
	"testing"
)

func TestWhereWellKnownPlacesAre(t *testing.T) {
	for name, test := range map[string]struct {
		Place
		code string
	}{
		"Dresden":           {Place{13.74, 51.05}, "DE"},
		"Maseru's hills":    {Place{28, -29.5}, "LS"}, // a hole in South Africa
		"Anadyr's hills":    {Place{-177, 67}, "RU"},  // beyond the antimeridian
		"Suva":              {Place{178.44, -18.1}, "FJ"},
		"the Øresund link":  {Place{12.88, 55.57}, "SE"},
		"the Dogger Bank":   {Place{2.5, 54.8}, ""},
		"near the pole":     {Place{40, -85}, "AQ"},
		"nowhere in number": {Place{math.NaN(), math.NaN()}, ""},
	} {
		got := ""
		if c, _ := At(test.Place); c != nil {
			got = c.Code
		}
		if got != test.code {
			t.Errorf("%s is in %q, want %q", name, got, test.code)
		}
	}
}

func TestRegions(t *testing.T) {
	basel, munich := Place{7.59, 47.56}, Place{11.58, 48.14}
	for text, want := range map[string][2]bool{
		"ch": {true, false}, "CHE": {true, false}, " Switzerland": {true, false},
		"Germany":  {true, true}, // within the margin
		"11, 48.5": {false, true}, "7,47,8,48": {true, false}, "170,40,10,50": {true, false},
	} {
		region, err := ParseRegion(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := [2]bool{region.Has(basel), region.Has(munich)}; got != want {
			t.Errorf("%s has Basel and Munich: %v", region, got)
		}
	}
	for _, text := range []string{"", "Atlantis", "48,111", "1,2,3", "7,48,8,47", "NaN,1"} {
		if _, err := ParseRegion(text); err == nil {
			t.Errorf("%q passes for a region", text)
		}
	}
}

func TestADegreeOfLatitude(t *testing.T) {
	if got := Metres(Place{5, 50}, Place{5, 51}); math.Abs(got-111_195) > 1 {
		t.Errorf("it is %g m", got)
	}
}

func FuzzRegion(f *testing.F) {
	f.Add("7,47,8,48")
	f.Add("Peru")
	f.Fuzz(func(t *testing.T, text string) {
		region, err := ParseRegion(text)
		if err == nil && (len(region.Boxes()) == 0 || region.Has(Place{math.NaN(), 0})) {
			t.Errorf("%q covers nothing, or what is nowhere", text)
		}
	})
}

func TestTheTownNearAPlace(t *testing.T) {
	crowded, town := Crowd(Place{Lon: 13.80, Lat: 51.03})
	if town == nil || town.Name != "Dresden" {
		t.Fatalf("got %v", town)
	}
	nobody, town := Crowd(Place{Lon: 128, Lat: -25})
	if crowded < 100_000 || nobody != 0 || town != nil {
		t.Errorf("%.0f people around Dresden, and %.0f and the town %v in the Gibson Desert", crowded, nobody, town)
	}
}
