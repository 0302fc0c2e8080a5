// Command generatetowns makes the atlas's list of towns from GeoNames' cities15000.txt.
//
// usage: generatetowns cities15000.txt towns.tsv
package main

import (
	"cmp"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"
)

// The columns of GeoNames' table.
const (
	asciiName   = 2
	latitude    = 4
	longitude   = 5
	featureCode = 7
	population  = 14
)

const (
	leastPeople = 50_000
	partOfTown  = "PPLX" // a feature code
)

type town struct {
	name             string
	lon, lat, people float64
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: generatetowns cities15000.txt towns.tsv")
	}
	table, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	var out []byte
	for _, t := range townsOf(string(table)) {
		out = fmt.Appendf(out, "%.2f\t%.2f\t%.0f\t%s\n", t.lon, t.lat, t.people/1000, t.name)
	}
	if err := os.WriteFile(os.Args[2], out, 0o666); err != nil {
		log.Fatal(err)
	}
}

// townsOf returns the towns that are large enough, from south to north.
func townsOf(table string) (towns []town) {
	for line := range strings.Lines(table) {
		row := strings.Split(line, "\t")
		number := func(column int) float64 {
			value, _ := strconv.ParseFloat(row[column], 64)
			return value
		}
		t := town{name: row[asciiName], lon: number(longitude), lat: number(latitude), people: number(population)}
		if t.people >= leastPeople && row[featureCode] != partOfTown {
			towns = append(towns, t)
		}
	}
	slices.SortStableFunc(towns, func(a, b town) int { return cmp.Compare(a.lat, b.lat) })
	return towns
}
