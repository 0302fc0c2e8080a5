package suggest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// A town is a line of testdata/towns.tsv, whose grid coordinates are those of PROJ 9.1.1, in metres.
type town struct {
	name, country string
	place         atlas.Place
	code          int
	question      Question
}

func readTowns(t testing.TB) (towns []town) {
	text, err := os.ReadFile("testdata/towns.tsv")
	if err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(string(text), "\n")
	for line := range strings.Lines(body) {
		var w town
		file := &alignment.File{}
		start := &w.question.Start
		_, err := fmt.Sscan(line, &w.name, &w.country, &w.place.Lon, &w.place.Lat, &w.code,
			&start.X, &start.Y, &file.LengthUnit.Size)
		if err != nil {
			t.Fatal(err)
		}
		w.question.File = file
		towns = append(towns, w)
	}
	return towns
}

// rankIn returns the place of a town among its candidates in a region, from 1, or 0 if it is not among them.
func (w town) rankIn(t testing.TB, region string) (rank int, isClear bool) {
	parsed, err := atlas.ParseRegion(region)
	if err != nil {
		t.Fatal(err)
	}
	candidates := Candidates(w.question, parsed, nil)
	isRight := func(c Candidate) bool { return atlas.Metres(c.Place, w.place) < 1000 }
	return slices.IndexFunc(candidates, isRight) + 1, IsClear(candidates)
}

// pointNear returns a point from 5 to 60 km away from a town.
func (w town) pointNear(random *rand.Rand) string {
	const kmPerDegree = 111.2
	degrees := (5 + 55*random.Float64()) / kmPerDegree
	north, east := math.Sincos(2 * math.Pi * random.Float64())
	lon := w.place.Lon + degrees*east/math.Cos(w.place.Lat*math.Pi/180)
	return fmt.Sprintf("%f,%f", lon, w.place.Lat+degrees*north)
}

// outOfTown returns the same question for a place 25 km away, in the first direction that stays in the country.
func (w town) outOfTown(t *testing.T) town {
	system := crs.Lookup(w.code)
	for _, step := range []alignment.Vector{{X: 15e3, Y: 20e3}, {X: -15e3, Y: -20e3}, {X: 20e3, Y: -15e3}} {
		moved := w
		moved.question.Start = w.question.Start.Add(step)
		point := moved.question.Start.Scale(1 / system.Unit.Size)
		moved.place, _ = OnWGS84(system, crs.Point{X: point.X, Y: point.Y})
		if atlas.Named(w.country).Has(moved.place) {
			return moved
		}
	}
	t.Fatalf("%s has no countryside", w.name)
	return w
}

func TestCoordinatesAloneAreFoundByCountryAndByPoint(t *testing.T) {
	towns := readTowns(t)
	var countryside []town
	for _, w := range towns {
		countryside = append(countryside, w.outOfTown(t))
	}
	t.Run("in town", func(t *testing.T) { trial(t, towns) })
	t.Run("25 km out", func(t *testing.T) { trial(t, countryside) })
}

func trial(t *testing.T, towns []town) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	var firstByCountry, threeByCountry, firstByPoint int
	for _, w := range towns {
		byCountry, countryIsClear := w.rankIn(t, w.country)
		byPoint, pointIsClear := w.rankIn(t, w.pointNear(random))
		if byCountry != 1 || byPoint != 1 {
			t.Logf("%s is number %d by country and %d by point", w.name, byCountry, byPoint)
		}
		if byCountry != 1 && countryIsClear || byPoint != 1 && pointIsClear {
			t.Errorf("a wrong place is the clear answer for %s", w.name)
		}
		if byCountry == 0 || byPoint == 0 {
			t.Errorf("%s is no candidate", w.name)
			continue
		}
		if byCountry == 1 {
			firstByCountry++
		}
		if byCountry <= 3 {
			threeByCountry++
		}
		if byPoint == 1 {
			firstByPoint++
		}
	}
	t.Logf("of %d towns, by country %d are first and %d among the first three; by point %d are first",
		len(towns), firstByCountry, threeByCountry, firstByPoint)
	if threeByCountry*10 < len(towns)*9 || firstByPoint*20 < len(towns)*19 {
		t.Error("that is less than 9 in 10 among the first three, or 19 in 20 first")
	}
}

func BenchmarkCandidatesWithNoRegion(b *testing.B) {
	question := readTowns(b)[0].question
	for b.Loop() {
		Candidates(question, nil, nil)
	}
}
