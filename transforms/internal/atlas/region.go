package atlas

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Region is where the user says that the work is: a country, the surroundings of a point, or a box.
type Region struct {
	Country *Country // or nil
	Centre  *Place   // or nil
	box     Box
	text    string
}

const (
	// PointReach is how many metres from its point a region reaches.
	PointReach = 100_000
	// borderMargin is how many metres the outlines may be off at a border.
	borderMargin = 8_000
)

// ParseRegion reads a country's ISO 3166 code or English name, "lon,lat", or "west,south,east,north".
func ParseRegion(text string) (*Region, error) {
	text = strings.TrimSpace(text)
	if c := Named(text); c != nil {
		return &Region{Country: c, text: c.Name}, nil
	}
	var numbers []float64
	for field := range strings.SplitSeq(text, ",") {
		number, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil {
			numbers = nil
			break
		}
		numbers = append(numbers, number)
	}
	if len(numbers) != 2 && len(numbers) != 4 {
		return nil, fmt.Errorf("the region %q is no country that is known; "+
			"give an ISO 3166 code or English name, lon,lat, or west,south,east,north", text)
	}
	for pair := range slices.Chunk(numbers, 2) {
		if !(math.Abs(pair[0]) <= 180 && math.Abs(pair[1]) <= 90) {
			return nil, fmt.Errorf("the region %q is not on the earth; give degrees, with the longitude first", text)
		}
	}
	if len(numbers) == 2 {
		centre := &Place{Lon: numbers[0], Lat: numbers[1]}
		return &Region{Centre: centre, text: fmt.Sprintf("the %d km around %s", PointReach/1000, text)}, nil
	}
	box := Box{West: numbers[0], South: numbers[1], East: numbers[2], North: numbers[3]}
	if box.South >= box.North {
		return nil, fmt.Errorf("the region %q has no height; give west,south,east,north", text)
	}
	if box.East < box.West { // it spans the antimeridian
		box.East += 360
	}
	return &Region{box: box, text: "the box " + text}, nil
}

func (r *Region) String() string { return r.text }

// Has reports whether a place is in the region. A country has a margin, which is wider at sea than at a border.
func (r *Region) Has(p Place) bool {
	switch {
	case r.Centre != nil:
		return Metres(*r.Centre, p) <= PointReach
	case r.Country == nil:
		return r.box.Near(p, 0)
	}
	away := r.Country.Metres(p, Coastal)
	if away <= borderMargin || away > Coastal {
		return away <= borderMargin
	}
	nearest, _ := At(p)
	return nearest == r.Country
}

// Boxes returns boxes that together cover the region, but for its margin.
func (r *Region) Boxes() (boxes []Box) {
	switch {
	case r.Centre != nil:
		const degrees = float64(PointReach) / metresPerDegree
		sideways := degrees / max(math.Cos(r.Centre.Lat*math.Pi/180), 0.01)
		c := r.Centre
		return []Box{{West: c.Lon - sideways, South: c.Lat - degrees, East: c.Lon + sideways, North: c.Lat + degrees}}
	case r.Country == nil:
		return []Box{r.box}
	}
	for _, piece := range r.Country.rings {
		boxes = append(boxes, piece.Box)
	}
	return boxes
}
