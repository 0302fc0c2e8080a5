// Package suggest finds the places at which grid coordinates could lie, and ranks them by the evidence for each.
package suggest

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/crs"
	"github.com/chainage/chainage/transforms/internal/place"
)

// Question is a file whose CRS is sought.
type Question struct {
	Name  string
	File  *alignment.File  // its units, georeference and clues; the alignments are not needed
	Start alignment.Vector // of its first alignment, in local metres
}

// Neighbour is a file of the same run that is on the map.
type Neighbour struct {
	Name  string
	CRS   *crs.CRS
	Point crs.Point // in that CRS
	Place atlas.Place
}

// A Guess is one system, and where it puts the start.
type Guess struct {
	CRS       *crs.CRS
	Place     atlas.Place
	Country   *atlas.Country // nil at sea
	SwapsAxes bool
	Evidence  []string
	// IsBacked says that the file itself or a neighbour speaks for the place, and not only its likelihood.
	IsBacked bool

	point        crs.Point
	outside      float64 // degrees beyond the system's area
	offshore     float64 // metres
	isDeprecated bool
	isDoubtful   bool // the place may be right and the line still wrong
	score        float64
	byTowns      float64 // the share of the score that nearby towns give
}

// Candidate is a place: the likeliest system that leads there, and the others.
type Candidate struct {
	Guess
	Alike []Guess
}

type grid struct {
	*crs.CRS
	isDeprecated bool
}

var grids = sync.OnceValue(func() (all []grid) {
	for c, isDeprecated := range crs.Projected() {
		all = append(all, grid{c, isDeprecated})
	}
	return all
})

// Candidates returns the places at which a file could lie, the likeliest first. The region may be nil.
func Candidates(q Question, region *atlas.Region, neighbours []Neighbour) []Candidate {
	judge := newJudge(q, region, neighbours)
	var guesses []Guess
	for _, g := range grids() {
		if g.isDeprecated && !judge.mentions.hasCode(g.Code) {
			continue
		}
		for _, point := range place.Readings(q.File, g.CRS, q.Start) {
			for _, swaps := range []bool{false, true} {
				guess, isPossible := try(g, point, swaps, region)
				if isPossible {
					judge.weigh(&guess)
					guesses = append(guesses, guess)
				}
			}
		}
	}
	slices.SortStableFunc(guesses, func(a, b Guess) int { return cmp.Compare(b.score, a.score) })
	return gather(guesses)
}

// try reports whether a conversion with the same region would place a point in a grid, and on land.
func try(g grid, point crs.Point, swaps bool, region *atlas.Region) (guess Guess, isPossible bool) {
	if swaps {
		point = crs.Point{X: point.Y, Y: point.X}
	}
	lon, lat, _ := g.Degrees(point.X, point.Y)
	at := atlas.Place{Lon: lon, Lat: lat}
	guess = Guess{CRS: g.CRS, Place: at, SwapsAxes: swaps, point: point, isDeprecated: g.isDeprecated}
	guess.outside = g.Area.Outside(lon, lat)
	if guess.outside > place.FarthestReach || len(g.Area) == 0 || region != nil && !region.Has(at) {
		return guess, false
	}
	if guess.outside > place.AreaMargin && !place.Reaches(g.CRS, g.Area, at, guess.outside) {
		return guess, false
	}
	guess.Country, guess.offshore = atlas.At(at)
	return guess, guess.Country != nil || region != nil // the outlines lack small islands
}

// gather makes one candidate of the guesses that lie together. It drops those that lead to no map in WGS 84.
func gather(bestFirst []Guess) (candidates []Candidate) {
	const (
		together = 1000 // metres
		// Finding a datum shift is slow, and is worth it only for those that may be shown or join one that is.
		exactly = 400
	)
	for i, guess := range bestFirst {
		if i < exactly {
			exact, ok := OnWGS84(guess.CRS, guess.point)
			if !ok {
				continue
			}
			guess.Place = exact
		}
		isNear := func(c Candidate) bool { return atlas.Metres(c.Place, guess.Place) <= together }
		near := slices.IndexFunc(candidates, isNear)
		switch {
		case near < 0:
			candidates = append(candidates, Candidate{Guess: guess})
		case candidates[near].SwapsAxes == guess.SwapsAxes && candidates[near].CRS != guess.CRS:
			candidates[near].Alike = append(candidates[near].Alike, guess)
		}
	}
	return candidates
}

// OnWGS84 returns a point's place as a conversion would give it, and whether there is a way there.
func OnWGS84(c *crs.CRS, point crs.Point) (atlas.Place, bool) {
	op, err := crs.NewOperation(c, crs.WGS84(), []crs.Point{point}, true)
	if err != nil {
		return atlas.Place{}, false
	}
	lon, lat := op.Apply(point.X, point.Y)
	return atlas.Place{Lon: math.Remainder(lon, 360), Lat: lat}, !math.IsNaN(lon + lat)
}

// IsClear reports whether the first of some candidates is so far ahead that it may be taken without a look at the map.
func IsClear(candidates []Candidate) bool {
	firm := func(c Candidate) float64 { return c.score - c.byTowns }
	if len(candidates) == 0 || candidates[0].isDoubtful || firm(candidates[0]) < leastClearScore {
		return false
	}
	isRival := func(c Candidate) bool { return firm(candidates[0])-firm(c) < clearLead }
	return !slices.ContainsFunc(candidates[1:], isRival)
}
