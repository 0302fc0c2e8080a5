package preview

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
)

func TestTilesCannotWidenThePolicy(t *testing.T) {
	refused := []string{
		"tiles/{z}/{x}/{y}", "javascript://a/{z}/{x}/{y}", "https://*/{z}/{x}/{y}", "https://{s}.a.test/{z}/{x}/{y}",
		"https://a.test;script-src/{z}/{x}/{y}", `https://a.test"><b/{z}/{x}/{y}`, "https://me:pw@a.test/{z}/{x}/{y}",
		"https://a.test/{z}/{x}#{y}",
	}
	for _, address := range refused {
		if (Writer{Tiles: address}).Check() == nil {
			t.Errorf("%s is accepted", address)
		}
	}
	got, err := parseTiles("http://a.test:81/{z}/{x}/{y}?key=1#© Us")
	want := tiles{URL: "http://a.test:81/{z}/{x}/{y}?key=1", Origin: "http://a.test:81", Credit: "© Us"}
	if got != want || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
}

// plainAtlas takes 100 km for a degree.
type plainAtlas struct{ Atlas }

func (plainAtlas) ToWGS84(*feature.CRS, orb.Point) orb.Projection {
	return func(p orb.Point) orb.Point { return orb.Point{p[0] / 1e5, p[1] / 1e5} }
}

// tagged returns an alignment with only a tag, from (100 km, north), and some products at its start.
func tagged(north float64, products int) *pipeline.Result {
	grid := &feature.CRS{EPSG: 2056, Unit: 1, WKT: "PROJCS[]"}
	lines := &feature.Table{Layer: feature.Alignments, CRS: grid}
	line := lines.Add(geom.NewLineStringFlat(geom.XYM, []float64{1e5, north, 0, 1e5 + 10, north, 10}))
	line.SetInteger("entity", 7)
	line.SetText("tag", "T1")
	line.SetText("description", "not a name")
	points := &feature.Table{Layer: feature.Products, CRS: grid}
	for range products {
		points.Add(geom.NewPointFlat(geom.XY, []float64{1e5, north})).SetInteger("alignment_entity", 7)
	}
	return &pipeline.Result{Tables: []*feature.Table{lines, points}}
}

func TestPlansArePlacedWhereWebMercatorReaches(t *testing.T) {
	cases := []struct {
		name     string
		atlas    Atlas
		north    float64
		isPlaced bool
		east     float64
	}{
		{"with an atlas", plainAtlas{}, 0, true, 111319},
		{"with none", nil, 0, false, 1e5},
		{"near the pole", plainAtlas{}, 88e5, false, 1e5},
	}
	for _, c := range cases {
		d := describe(tagged(c.north, 1), c.atlas).Alignments[0].Drawing
		if d.Placed != c.isPlaced || d.Origin[0] != c.east || math.Abs(d.Products.Shown[0].Point[0]) > 1 {
			t.Errorf("%s, the drawing is %+v", c.name, d)
		}
	}
}

func TestTagNamesAnAlignment(t *testing.T) {
	if name := describe(tagged(0, 0), nil).Alignments[0].Name; name != "T1" {
		t.Errorf("the name is %q", name)
	}
}

func TestMarksBeyondTheCapAreCounted(t *testing.T) {
	products := describe(tagged(0, maxMarks+1), nil).Alignments[0].Drawing.Products
	if len(products.Shown) != maxMarks || products.Total != maxMarks+1 {
		t.Errorf("%d of %d are shown", len(products.Shown), products.Total)
	}
}
