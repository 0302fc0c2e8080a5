package fileset

import (
	"slices"
	"testing"

	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
)

// checkReshaped compares geometries that are given as WKT.
func checkReshaped(t *testing.T, shape pipeline.Shape, crs *feature.CRS, given, want string) {
	t.Helper()
	g, err := wkt.Unmarshal(given)
	if err != nil {
		t.Fatal(err)
	}
	before := slices.Clone(g.FlatCoords())
	table := &feature.Table{Layer: feature.Alignments, CRS: crs}
	table.Add(g)
	table.Add(nil)
	rows := reshaped(table, shape).Features
	got, err := wkt.Marshal(rows[0].Geometry)
	if err != nil || got != want || rows[1].Geometry != nil {
		t.Errorf("%s with %+v becomes %s, %v; want %s", given, shape, got, err, want)
	}
	if table.Features[0].Geometry != g || !slices.Equal(g.FlatCoords(), before) {
		t.Errorf("%s was changed for the other writers too", given)
	}
}

func TestOrdinatesAreDroppedAndNeverAdded(t *testing.T) {
	const profiled, flat = "LINESTRING ZM (1 2 3 4, 5 6 7 8)", "LINESTRING M (1 2 4, 5 6 8)"
	xy := pipeline.Shape{NoZ: true, NoM: true}
	xyz := pipeline.Shape{NoM: true}
	xym := pipeline.Shape{NoZ: true}
	checkReshaped(t, xy, placed, profiled, "LINESTRING (1 2, 5 6)")
	checkReshaped(t, xyz, placed, profiled, "LINESTRING Z (1 2 3, 5 6 7)")
	checkReshaped(t, xym, placed, profiled, flat)
	checkReshaped(t, xy, placed, flat, "LINESTRING (1 2, 5 6)")
	checkReshaped(t, xyz, placed, flat, "LINESTRING (1 2, 5 6)")
	checkReshaped(t, xym, placed, flat, flat)
	checkReshaped(t, xym, placed, "POINT Z (1 2 3)", "POINT (1 2)")
	checkReshaped(t, xyz, placed, "POINT Z (1 2 3)", "POINT Z (1 2 3)")
	checkReshaped(t, xyz, placed, "POINT (1 2)", "POINT (1 2)")
}

func TestLinesAreCutAtTheAntimeridian(t *testing.T) {
	cases := map[string]struct{ given, want string }{
		"eastwards": {
			"LINESTRING ZM (179 0 10 0, 183 4 50 400)",
			"MULTILINESTRING ZM ((179 0 10 0, 180 1 20 100), (-180 1 20 100, -177 4 50 400))",
		},
		"westwards": {
			"LINESTRING M (-179 0 0, -183 4 400)",
			"MULTILINESTRING M ((-179 0 0, -180 1 100), (180 1 100, 177 4 400))",
		},
		"there and back": {
			"LINESTRING (179 0, 181 2, 179 4)",
			"MULTILINESTRING ((179 0, 180 1), (-180 1, -179 2, -180 3), (180 3, 179 4))",
		},
		"through a vertex": {
			"LINESTRING (179 0, 180 1, 181 2)",
			"MULTILINESTRING ((179 0, 180 1), (-180 1, -179 2))",
		},
		"through an equation": {
			"LINESTRING M (179 0 0, 180 1 5, 180 1 9, 181 2 14)",
			"MULTILINESTRING M ((179 0 0, 180 1 5, 180 1 9), (-180 1 9, -179 2 14))",
		},
		"touching":          {"LINESTRING (179 0, 180 1, 179 2)", "LINESTRING (179 0, 180 1, 179 2)"},
		"starting on it":    {"LINESTRING (180 0, 181 1)", "LINESTRING (-180 0, -179 1)"},
		"starting along it": {"LINESTRING (180 0, 180 1, 179 2)", "LINESTRING (180 0, 180 1, 179 2)"},
		"wholly along it":   {"LINESTRING (180 0, 180 1)", "LINESTRING (180 0, 180 1)"},
		"wholly beyond it":  {"LINESTRING (181 0, 182 1)", "LINESTRING (-179 0, -178 1)"},
		"across Greenwich":  {"LINESTRING (-1 0, 1 1)", "LINESTRING (-1 0, 1 1)"},
	}
	shape := pipeline.Shape{SplitAntimeridian: true}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			checkReshaped(t, shape, &feature.CRS{Geographic: true}, c.given, c.want)
			checkReshaped(t, shape, &feature.CRS{Unit: 1}, c.given, c.given)
		})
	}
}
