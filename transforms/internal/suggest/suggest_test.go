package suggest

import (
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/crs"
)

func ask(x, y float64, clues *alignment.Clues) Question {
	file := &alignment.File{LengthUnit: alignment.Unit{Name: "metre", Size: 1}, Clues: clues}
	return Question{Name: "line.ifc", File: file, Start: alignment.Vector{X: x, Y: y}}
}

func regionOf(t *testing.T, text string) *atlas.Region {
	region, err := atlas.ParseRegion(text)
	if err != nil {
		t.Fatal(err)
	}
	return region
}

// These are near Kassel in UTM zone 32, and near Bautzen in zone 33.
const eitherEast, eitherNorth = 465_000, 5_680_000

func TestEvidenceDecidesBetweenTwoZones(t *testing.T) {
	germany := regionOf(t, "DE")
	if IsClear(Candidates(ask(eitherEast, eitherNorth, nil), germany, nil)) {
		t.Error("coordinates alone give a clear answer")
	}
	for text, want := range map[string]int{
		"Export in EPSG:25833": 25833, "srid=25832": 25832, "ETRS89 / UTM zone 33N": 25833, "Lage: UTM32": 25832,
	} {
		found := Candidates(ask(eitherEast, eitherNorth, &alignment.Clues{Texts: []string{text}}), germany, nil)
		if found[0].CRS.Code != want || !IsClear(found) || !strings.Contains(found[0].Evidence[0], "mentions") {
			t.Errorf("%q gives %s, clear: %t, %q", text, found[0].CRS, IsClear(found), found[0].Evidence)
		}
	}
	for _, want := range []int{25832, 25833} {
		n := Neighbour{Name: "next.ifc", CRS: crs.Lookup(want), Point: crs.Point{X: eitherEast + 3000, Y: eitherNorth}}
		n.Place, _ = OnWGS84(n.CRS, n.Point)
		found := Candidates(ask(eitherEast, eitherNorth, nil), nil, []Neighbour{n})
		if found[0].CRS.Code != want || !found[0].IsBacked || found[0].Evidence[0] != "next.ifc is placed 3 km away" {
			t.Errorf("a neighbour in %d gives %s, %q", want, found[0].CRS, found[0].Evidence)
		}
	}
}

func TestASiteAloneMakesNoAnswerClear(t *testing.T) {
	clues := &alignment.Clues{Site: &alignment.Vector{X: 14.5, Y: 51.3}}
	found := Candidates(ask(eitherEast, eitherNorth, clues), regionOf(t, "DE"), nil)
	if found[0].CRS.Code != 25833 || IsClear(found) {
		t.Errorf("got %s, clear: %t", found[0].CRS, IsClear(found))
	}
}

func TestSystemsThatAgreeAreOneCandidate(t *testing.T) {
	found := Candidates(ask(eitherEast, eitherNorth, nil), regionOf(t, "8.5,51.3"), nil)
	isED50 := func(g Guess) bool { return g.CRS.Code == 23032 }
	if found[0].CRS.Code != 25832 || !slices.ContainsFunc(found[0].Alike, isED50) {
		t.Errorf("got %s with %d alike", found[0].CRS, len(found[0].Alike))
	}
}

func TestSwappedAxesAreTried(t *testing.T) {
	found := Candidates(ask(1_199_750, 2_600_850, nil), regionOf(t, "Switzerland"), nil)
	bern := atlas.Place{Lon: 7.45, Lat: 46.95}
	if found[0].CRS.Code != 2056 || !found[0].SwapsAxes || atlas.Metres(found[0].Place, bern) > 500 {
		t.Errorf("got %s at %v, swapped: %t", found[0].CRS, found[0].Place, found[0].SwapsAxes)
	}
}

func TestSearchFindsSystemsByTitleAreaAndCode(t *testing.T) {
	for text, want := range map[string]int{
		"belgian lambert 72": 31370, "LV95": 2056, "EPSG:10732": 10732, "british national": 27700,
	} {
		got := 0
		if found := Search(text, nil); len(found) > 0 {
			got = found[0].Code
		}
		if got != want {
			t.Errorf("%q finds %d first, want %d", text, got, want)
		}
	}
	for _, c := range Search("UTM ETRS89", regionOf(t, "Portugal")) {
		if c.Code == 25835 {
			t.Error("zone 35 is found for Portugal")
		}
	}
}

func TestASwapIsNotClearIfOnlyTheOffsetMayBeSwapped(t *testing.T) {
	whole := ask(1_199_750, 2_600_850, nil)
	offset := ask(750, 850, nil)
	offset.File.Georeference.Conversion = &alignment.MapConversion{Offset: alignment.Vector{X: 1_199_000, Y: 2_600_000}}
	switzerland := regionOf(t, "CH")
	if !IsClear(Candidates(whole, switzerland, nil)) {
		t.Error("swapped coordinates are not clear")
	}
	found := Candidates(offset, switzerland, nil)
	if !found[0].SwapsAxes || IsClear(found) {
		t.Errorf("a swapped offset gives %s, clear: %t", found[0].CRS, IsClear(found))
	}
}
