package suggest

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// Search returns the current projected systems that have every word of a text in their title, code or area. Those that
// have the text itself in their title come first. The region may be nil.
func Search(text string, region *atlas.Region) (found []*crs.CRS) {
	words := slices.DeleteFunc(wordsOf(text), func(word string) bool { return word == "epsg" })
	phrase := strings.Join(words, "")
	for _, g := range grids() {
		code := strconv.Itoa(g.Code)
		known := wordsOf(code + " " + g.Name + " " + strings.Join(g.AreaNames(), " "))
		isMissing := func(word string) bool { return !hasWord(known, word) }
		matches := len(words) > 0 && !slices.ContainsFunc(words, isMissing)
		if matches && (!g.isDeprecated || phrase == code) && (region == nil || touches(g.Area, region)) {
			found = append(found, g.CRS)
		}
	}
	rank := func(c *crs.CRS) int {
		if strings.Contains(keyOf(c.Name), phrase) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(found, func(a, b *crs.CRS) int { return cmp.Compare(rank(a), rank(b)) })
	return found
}

// hasWord finds a number or a short word as a whole, and a longer one as the beginning of another too.
func hasWord(known []string, word string) bool {
	const shortestPrefix = 3
	mayBegin := len(word) >= shortestPrefix && word[0] > '9'
	return slices.ContainsFunc(known, func(k string) bool { return k == word || mayBegin && strings.HasPrefix(k, word) })
}

func touches(area crs.Area, region *atlas.Region) bool {
	for _, box := range region.Boxes() {
		if area.Outside((box.West+box.East)/2, (box.South+box.North)/2) == 0 {
			return true
		}
	}
	isInRegion := func(p crs.Point) bool { return region.Has(atlas.Place{Lon: p.X, Lat: p.Y}) }
	return slices.ContainsFunc(area.Samples(), isInRegion)
}
