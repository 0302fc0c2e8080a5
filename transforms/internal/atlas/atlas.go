// Package atlas knows the outlines of the countries, roughly: at 1:50 million a coast or a border is kilometres off,
// and small islands are missing.
//
// The outlines are Natural Earth's, which are in the public domain, as the npm package world-atlas 2.0.2 has them. The
// codes and names are those of ISO 3166, from Debian's iso-codes. To make the files again, unpack the first to
// world-atlas/ here and run `go generate`. Nothing is read until it is needed.
package atlas

import (
	_ "embed"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"sync"
)

//go:generate go run ./generate world-atlas/countries-50m.json /usr/share/iso-codes/json/iso_3166-1.json .

var (
	// Each line has a country's two-letter code, the name to show, and its other codes and names.
	//go:embed countries.tsv
	countryLines string
	// The number of rings; for each its box as four float32s, its country's line and its number of points as uint16s;
	// and then all points, each as two uint16 shares of its ring's box. All are little-endian.
	//go:embed outlines.bin
	outlines []byte
)

// Country is a country or a territory.
type Country struct {
	Code, Name string // the code has two letters
	names      []string
	rings      []*ring
}

// Place is a longitude and a latitude in degrees.
type Place struct{ Lon, Lat float64 }

const metresPerDegree = 111_195

// Metres returns the distance between two places on a sphere.
func Metres(a, b Place) float64 {
	const radian = math.Pi / 180
	north := math.Sin((b.Lat - a.Lat) * radian / 2)
	east := math.Sin((b.Lon - a.Lon) * radian / 2)
	chord := math.Sqrt(north*north + math.Cos(a.Lat*radian)*math.Cos(b.Lat*radian)*east*east)
	return 2 * math.Asin(min(chord, 1)) / radian * metresPerDegree
}

var countries = sync.OnceValue(func() (all []*Country) {
	for line := range strings.Lines(countryLines) {
		names := strings.Split(strings.TrimSpace(line), "\t")
		all = append(all, &Country{Code: names[0], Name: names[1], names: names})
	}
	const countBytes, entryBytes = 4, 20
	count := int(binary.LittleEndian.Uint32(outlines))
	index, points := outlines[countBytes:][:count*entryBytes], outlines[countBytes+count*entryBytes:]
	for entry := range slices.Chunk(index, entryBytes) {
		edge := func(i int) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(entry[4*i:]))) }
		owner := all[binary.LittleEndian.Uint16(entry[16:])]
		length := pointBytes * int(binary.LittleEndian.Uint16(entry[18:]))
		owner.rings = append(owner.rings, &ring{Box{edge(0), edge(1), edge(2), edge(3)}, points[:length]})
		points = points[length:]
	}
	return all
})

// Named returns the country with an ISO 3166 code or an English name, in any letter case, or nil.
func Named(name string) *Country {
	matches := func(known string) bool { return strings.EqualFold(known, name) }
	for _, c := range countries() {
		if slices.ContainsFunc(c.names, matches) {
			return c
		}
	}
	return nil
}

// Has reports whether a place is within the country's outline.
func (c *Country) Has(p Place) bool {
	inside := false
	for _, r := range c.rings {
		if r.encloses(p) {
			inside = !inside // a hole is a ring within a ring
		}
	}
	return inside
}

// Metres returns how far a place is from the country: 0 within it, and infinity if it is further than reach.
func (c *Country) Metres(p Place, reach float64) float64 {
	if c.Has(p) {
		return 0
	}
	least := math.Inf(1)
	for _, r := range c.rings {
		least = min(least, r.metres(p, reach))
	}
	return least
}

// Mainland returns the box of the country's largest piece.
func (c *Country) Mainland() Box {
	size := func(r *ring) float64 { return (r.East - r.West) * (r.North - r.South) }
	largest := c.rings[0]
	for _, r := range c.rings {
		if size(r) > size(largest) {
			largest = r
		}
	}
	return largest.Box
}

// Coastal is how many metres from the outlines a place may be and still be on land, or on a bridge or in a tunnel.
const Coastal = 25_000

// At returns the country that a place is in, or else the nearest within Coastal and how many metres away that is. It
// returns nil out at sea.
func At(p Place) (nearest *Country, metres float64) {
	for _, c := range countries() {
		if c.Has(p) {
			return c, 0
		}
	}
	metres = math.Inf(1)
	for _, c := range countries() {
		if away := c.Metres(p, Coastal); away < metres {
			nearest, metres = c, away
		}
	}
	return nearest, metres
}
