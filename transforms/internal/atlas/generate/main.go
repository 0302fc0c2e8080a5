// Command generate makes the atlas's files from the TopoJSON of world-atlas and the ISO 3166 list of iso-codes.
//
// usage: generate countries-50m.json iso_3166-1.json FOLDER
package main

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

type topology struct {
	Transform struct{ Scale, Translate [2]float64 }
	Arcs      [][][2]float64 // each point is the step from the one before
	Objects   struct {
		Countries struct{ Geometries []geometry }
	}
}

type geometry struct {
	Type       string
	ID         string // the numeric ISO code
	Arcs       json.RawMessage
	Properties struct{ Name string }
}

type isoCountry struct {
	Alpha2   string `json:"alpha_2"`
	Alpha3   string `json:"alpha_3"`
	Numeric  string
	Name     string
	Common   string `json:"common_name"`
	Official string `json:"official_name"`
}

// unnumbered are the areas to which Natural Earth gives no ISO number, and the codes that they are counted under.
var unnumbered = map[string]string{
	"Kosovo": "XK", "N. Cyprus": "CY", "Somaliland": "SO", "Indian Ocean Ter.": "AU", "Siachen Glacier": "IN",
}

// otherNames are those that people and the EPSG dataset use besides the standard's.
var otherNames = map[string][]string{
	"GB": {"UK", "Britain", "Great Britain", "England", "Scotland", "Wales", "Northern Ireland"},
	"NL": {"Holland", "The Netherlands"}, "US": {"America"}, "KR": {"Korea"}, "AE": {"UAE"},
	"CI": {"Ivory Coast"}, "MK": {"Macedonia"}, "TR": {"Turkey"}, "XK": {"Kosovo"},
}

type country struct {
	names []string // the two-letter code, the name to show, and the others
	rings []orb.Ring
}

func main() {
	if len(os.Args) != 4 {
		log.Fatal("usage: generate countries-50m.json iso_3166-1.json FOLDER")
	}
	var world topology
	var standard map[string][]isoCountry
	check(json.Unmarshal(read(os.Args[1]), &world))
	check(json.Unmarshal(read(os.Args[2]), &standard))
	countries := countriesOf(world, standard["3166-1"])

	var names strings.Builder
	for _, c := range countries {
		fmt.Fprintln(&names, strings.Join(c.names, "\t"))
	}
	check(os.WriteFile(filepath.Join(os.Args[3], "countries.tsv"), []byte(names.String()), 0o666))
	check(os.WriteFile(filepath.Join(os.Args[3], "outlines.bin"), encode(countries), 0o666))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func read(path string) []byte {
	data, err := os.ReadFile(path)
	check(err)
	return data
}

func countriesOf(world topology, standard []isoCountry) (countries []*country) {
	byCode := map[string]*country{}
	for _, g := range world.Objects.Countries.Geometries {
		code := unnumbered[g.Properties.Name]
		iso := isoCountry{Alpha2: code, Name: g.Properties.Name}
		i := slices.IndexFunc(standard, func(c isoCountry) bool { return c.Numeric == g.ID || c.Alpha2 == code })
		if i >= 0 {
			iso = standard[i]
		}
		if iso.Alpha2 == "" {
			log.Fatalf("%s has no code", g.Properties.Name)
		}
		if byCode[iso.Alpha2] == nil {
			byCode[iso.Alpha2] = &country{names: namesOf(iso, g)}
			countries = append(countries, byCode[iso.Alpha2])
		}
		byCode[iso.Alpha2].rings = append(byCode[iso.Alpha2].rings, world.ringsOf(g)...)
	}
	slices.SortFunc(countries, func(a, b *country) int { return strings.Compare(a.names[0], b.names[0]) })
	return countries
}

func namesOf(iso isoCountry, g geometry) []string {
	shown := cmp.Or(iso.Common, iso.Name)
	names := []string{iso.Alpha2, shown}
	others := append([]string{iso.Alpha3, iso.Numeric, iso.Name, iso.Official}, otherNames[iso.Alpha2]...)
	if g.ID != "" {
		others = append(others, g.Properties.Name)
	}
	for _, name := range others {
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (t topology) ringsOf(g geometry) (rings []orb.Ring) {
	polygons := make([][][]int, 1)
	if g.Type == "Polygon" {
		check(json.Unmarshal(g.Arcs, &polygons[0]))
	} else {
		check(json.Unmarshal(g.Arcs, &polygons))
	}
	for _, arcs := range slices.Concat(polygons...) {
		var ring orb.Ring
		for _, arc := range arcs {
			ring = append(ring, t.pointsOf(arc)...)
		}
		rings = append(rings, unwrapped(slices.Compact(ring)))
	}
	return rings
}

// pointsOf returns an arc in degrees. A negative index stands for the reverse of the arc with its complement.
func (t topology) pointsOf(arc int) (points []orb.Point) {
	var x, y float64
	scale, shift := t.Transform.Scale, t.Transform.Translate
	for _, step := range t.Arcs[max(arc, ^arc)] {
		x += step[0]
		y += step[1]
		points = append(points, orb.Point{x*scale[0] + shift[0], y*scale[1] + shift[1]})
	}
	if arc < 0 {
		slices.Reverse(points)
	}
	return points
}

// unwrapped lets longitudes run on past 180°, and closes a ring that goes round the earth by way of the south pole.
func unwrapped(ring orb.Ring) orb.Ring {
	for i := 1; i < len(ring); i++ {
		ring[i][0] = ring[i-1][0] + math.Remainder(ring[i][0]-ring[i-1][0], 360)
	}
	first, last := ring[0], ring[len(ring)-1]
	if math.Abs(first[0]-last[0]) > 180 {
		ring = append(ring, orb.Point{last[0], -90}, orb.Point{first[0], -90}, first)
	}
	return ring
}

// encode writes the form that the package atlas describes.
func encode(countries []*country) []byte {
	var index, points bytes.Buffer
	count := 0
	for i, c := range countries {
		for _, ring := range c.rings {
			box := ring.Bound()
			edges := []float32{float32(box.Min[0]), float32(box.Min[1]), float32(box.Max[0]), float32(box.Max[1])}
			check(binary.Write(&index, binary.LittleEndian, edges))
			check(binary.Write(&index, binary.LittleEndian, []uint16{uint16(i), uint16(len(ring))}))
			for _, p := range ring {
				x := (p[0] - box.Min[0]) / (box.Max[0] - box.Min[0])
				y := (p[1] - box.Min[1]) / (box.Max[1] - box.Min[1])
				shares := []uint16{uint16(math.Round(x * math.MaxUint16)), uint16(math.Round(y * math.MaxUint16))}
				check(binary.Write(&points, binary.LittleEndian, shares))
			}
			count++
		}
	}
	return slices.Concat(binary.LittleEndian.AppendUint32(nil, uint32(count)), index.Bytes(), points.Bytes())
}
