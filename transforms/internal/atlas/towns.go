package atlas

import (
	"cmp"
	_ "embed"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
)

//go:generate go run ./generatetowns /usr/share/libtimezonemap/ui/cities15000.txt towns.tsv

// Each line has the longitude, the latitude, the thousands of people and the name of a town of 50,000 or more, from
// south to north. They are from GeoNames (geonames.org, CC BY 4.0), as Debian's libtimezonemap-data has them.
//
//go:embed towns.tsv
var townLines string

// Town is a large town.
type Town struct {
	Name string
	Place
	people float64
}

var towns = sync.OnceValue(func() (all []Town) {
	for line := range strings.Lines(townLines) {
		row := strings.Split(strings.TrimSpace(line), "\t")
		lon, _ := strconv.ParseFloat(row[0], 64)
		lat, _ := strconv.ParseFloat(row[1], 64)
		thousands, _ := strconv.ParseFloat(row[2], 64)
		all = append(all, Town{Name: row[3], Place: Place{Lon: lon, Lat: lat}, people: 1000 * thousands})
	}
	return all
})

// Crowd returns how many people live in the large towns around a place, each counted less the further away, and the
// town that counts most. That is nil if none is within 50 km.
func Crowd(p Place) (people float64, foremost *Town) {
	const (
		reach   = 50_000.0 // metres
		halving = 8_000
	)
	all := towns()
	south, north := p.Lat-reach/metresPerDegree, p.Lat+reach/metresPerDegree
	first, _ := slices.BinarySearchFunc(all, south, func(t Town, lat float64) int { return cmp.Compare(t.Lat, lat) })
	most := 0.0
	for i := first; i < len(all) && all[i].Lat <= north; i++ {
		if math.Abs(all[i].Lon-p.Lon) > 2 { // which is beyond reach wherever there are towns
			continue
		}
		metres := Metres(p, all[i].Place)
		if metres > reach {
			continue
		}
		share := all[i].people * math.Exp2(-metres/halving)
		people += share
		if share > most {
			most, foremost = share, &all[i]
		}
	}
	return people, foremost
}
