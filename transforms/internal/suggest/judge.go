package suggest

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/place"
)

// The weights of the evidence, which add up. One point makes a guess roughly twice as likely.
const (
	codeMentioned  = 12
	titleMentioned = 10
	zoneMentioned  = 6
	datumMentioned = 1.5
	byNeighbour    = 9
	byChance       = 3 // a neighbour with other coordinates, of which any large run has some
	neighboursCRS  = 2
	bySite         = 2

	inArea       = 3
	atEdgeOfArea = 1.5
	perDegreeOut = -0.7

	inland         = 2
	offCoast       = -3
	atSea          = -6
	overBorder     = -2
	perKmFromPoint = -1.0 / 25
	mostByTowns    = 3

	usualGrid      = 3
	perUsualRank   = -0.01
	nationalGrid   = 1
	foreignGrid    = -4
	modernDatum    = 2
	worldwideDatum = 1
	obsoleteDatum  = -3
	sameUnit       = 1
	swappedAxes    = -4

	clearLead       = 4
	leastClearScore = 0
)

// A judge weighs the guesses for one file.
type judge struct {
	Question
	mentions   mentions
	region     *atlas.Region
	neighbours []Neighbour
}

func newJudge(q Question, region *atlas.Region, neighbours []Neighbour) judge {
	texts := []string{q.Name, q.File.Georeference.Hint}
	if q.File.Clues != nil {
		texts = append(texts, q.File.Clues.Texts...)
	}
	return judge{Question: q, mentions: mentionsIn(texts), region: region, neighbours: neighbours}
}

// note adds a piece of evidence, which is shown unless its words are empty.
func (g *Guess) note(weight float64, words string) {
	g.score += weight
	if words != "" {
		g.Evidence = append(g.Evidence, words)
	}
}

func (g *Guess) back(weight float64, words string) {
	g.note(weight, words)
	g.IsBacked = true
}

func (j judge) weigh(g *Guess) {
	j.weighMentions(g)
	j.weighSurroundings(g)
	j.weighGround(g)
	weighTowns(g)
	weighArea(g)
	weighSystem(g)
	const footSlack = 1e-5
	isInFeet := j.File.LengthUnit.Size < 0.5 && j.File.LengthUnit.Size > 0.02 // or in inches
	if isInFeet == (math.Abs(g.CRS.Unit.Size-0.3048) < footSlack) {
		g.note(sameUnit, "")
	}
	if g.SwapsAxes {
		g.note(swappedAxes, "only with the axes swapped")
		g.isDoubtful = place.HasLargeOffset(j.File)
	}
	if g.isDoubtful {
		g.note(0, "that mirrors the line if only the map conversion's Eastings and Northings are exchanged")
	}
}

func (j judge) weighMentions(g *Guess) {
	datum, zone, _ := strings.Cut(g.CRS.Name, " / ")
	switch {
	case j.mentions.hasCode(g.CRS.Code):
		g.back(codeMentioned, "the file mentions "+g.CRS.Label())
	case j.mentions.hasTitle(g.CRS.Name):
		g.back(titleMentioned, "the file mentions its title")
	case j.mentions.hasZone(zone):
		g.back(zoneMentioned, "the file mentions "+zone)
		fallthrough
	default:
		if j.mentions.hasTitle(datum) {
			g.note(datumMentioned, "the file mentions "+datum)
		}
	}
}

// closeBy is within how many metres another place says something of a guess.
const closeBy = 50_000

func weighNeighbour(g *Guess, n *Neighbour, metres float64) {
	words := fmt.Sprintf("%s is placed %.0f km away", n.Name, metres/1000)
	fading := 2 * metres / closeBy
	coordinatesApart := math.Hypot(n.Point.X-g.point.X, n.Point.Y-g.point.Y) * g.CRS.Unit.Size
	if coordinatesApart > 2*closeBy {
		g.note(byChance-fading, words)
		return
	}
	g.back(byNeighbour-fading, words)
	if n.CRS == g.CRS {
		g.note(neighboursCRS, "")
	}
}

func (j judge) weighSurroundings(g *Guess) {
	var nearest *Neighbour
	least := float64(closeBy)
	for i, n := range j.neighbours {
		if math.Abs(n.Place.Lat-g.Place.Lat) > 1 {
			continue
		}
		metres := atlas.Metres(n.Place, g.Place)
		if metres < least {
			nearest, least = &j.neighbours[i], metres
		}
	}
	if nearest != nil {
		weighNeighbour(g, nearest, least)
	}
	if j.File.Clues == nil || j.File.Clues.Site == nil {
		return
	}
	site := j.File.Clues.Site
	metres := atlas.Metres(atlas.Place{Lon: site.X, Lat: site.Y}, g.Place)
	if metres < closeBy {
		g.back(bySite, fmt.Sprintf("the file's site is said to be %.0f km away, which is a weak hint", metres/1000))
	}
}

func (j judge) weighGround(g *Guess) {
	const coastSlack = 3000 // metres by which the outlines may miss a harbour town
	switch {
	case g.Country == nil:
		g.note(atSea, "out at sea")
	case g.offshore > coastSlack:
		g.note(offCoast, fmt.Sprintf("about %.0f km off the coast", g.offshore/1000))
	default:
		g.note(inland, "on land")
	}
	if j.region == nil {
		return
	}
	if j.region.Country != nil && g.Country != nil && g.Country != j.region.Country {
		g.note(overBorder, "just over the border")
	}
	if j.region.Centre != nil {
		km := atlas.Metres(*j.region.Centre, g.Place) / 1000
		g.note(km*perKmFromPoint, fmt.Sprintf("%.0f km from the point", km))
	}
}

// weighTowns prefers the places where people live, as roads and railways do. It cannot make an answer clear.
func weighTowns(g *Guess) {
	const fewPeople = 20_000
	people, town := atlas.Crowd(g.Place)
	if town == nil {
		return
	}
	km := atlas.Metres(town.Place, g.Place) / 1000
	g.byTowns = min(math.Log2(1+people/fewPeople)/2, mostByTowns)
	g.note(g.byTowns, fmt.Sprintf("%.0f km from %s", km, town.Name))
}

func weighArea(g *Guess) {
	const edge = 0.3 // degrees
	switch {
	case g.outside == 0:
		g.note(inArea, "")
	case g.outside <= edge:
		g.note(atEdgeOfArea, "")
	default:
		g.note(g.outside*perDegreeOut, fmt.Sprintf("%.1f° beyond the zone's area", g.outside))
	}
}

func weighSystem(g *Guess) {
	homes := place.Homes(g.CRS)
	isAtHome := slices.Contains(homes, g.Country)
	isForeign := len(homes) > 0 && g.Country != nil && !isAtHome
	rank := usualRank(g.CRS.Code, g.Country)
	switch {
	case rank >= 0:
		g.note(usualGrid+nationalGrid+perUsualRank*float64(rank), "a usual system in "+g.Country.Name)
	case isAtHome:
		g.note(nationalGrid, "")
	case isForeign:
		g.note(foreignGrid, "a system of "+homes[0].Name)
	}
	switch name := g.CRS.Name; {
	case g.isDeprecated, strings.HasPrefix(name, "WGS 72"):
		g.note(obsoleteDatum, "obsolete")
	case strings.HasPrefix(name, "WGS 84 / UTM"):
		g.note(worldwideDatum, "a worldwide system")
	case strings.HasPrefix(name, "WGS 84"): // maps of the world or of a pole, on which nobody designs
		g.note(obsoleteDatum+foreignGrid, "a worldwide system")
	case g.CRS.IsModern():
		g.note(modernDatum, "a current datum")
	case rank < 0:
		g.note(0, "an older datum")
	}
}
