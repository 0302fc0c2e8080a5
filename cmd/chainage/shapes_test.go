//go:build interop

package main

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
)

const everyFormat = "geojson,geojsonseq,gpkg,wkb,parquet"

// putFiji writes two lines across the antimeridian: one eastwards at a height of 30 m, then one westwards with no
// profile.
func putFiji(t *testing.T, name string) {
	const length = 40_000
	plan := []design.Plan{{Type: "LINE", Length: length}}
	level := []design.Grade{{Type: "CONSTANTGRADIENT", Length: length}}
	f := design.New("IFC4X3_ADD2")
	f.Layouts(design.Line{Name: "East", Height: 30, Plan: plan, Profile: level})
	f.Layouts(design.Line{Name: "West", X: length, Y: 100, Heading: math.Pi, Plan: plan})
	f.Map("EPSG:32760", "800000.,8140000.,0.,$,$,$")
	put(t, name, f.String())
}

func validateGeoPackage(t *testing.T, name string) {
	t.Helper()
	program(t, "/usr/bin/python3", "-m", "osgeo_utils.samples.validate_gpkg", "--extra", "--warning-as-error", name)
}

// linesByGDAL returns the alignments in each file of out/ that Debian's GDAL reads.
func linesByGDAL(t *testing.T) map[string][]geom.T {
	lines := map[string][]geom.T{}
	geometry := regexp.MustCompile(`(?m)^  ((MULTI)?LINESTRING.*)$`)
	sources := [][]string{
		{"out/alignments.geojson", "-al"},
		{"out/alignments.geojsonl", "-al"},
		{"out/chainage.gpkg", "alignments"},
		{"out/alignments.wkb.csv", "-al", "-oo", "GEOM_POSSIBLE_NAMES=geometry"},
	}
	for _, source := range sources {
		for _, match := range geometry.FindAllStringSubmatch(program(t, "ogrinfo", source...), -1) {
			line, err := wkt.Unmarshal(match[1])
			if err != nil {
				t.Fatal(err)
			}
			lines[source[0]] = append(lines[source[0]], line)
		}
		if len(lines[source[0]]) != 2 {
			t.Fatalf("%s has the lines %v", source[0], lines[source[0]])
		}
	}
	return lines
}

func TestInteropDimensions(t *testing.T) {
	// The layouts of the line with a profile, and of the one without.
	type layouts struct{ withM, withoutM []geom.Layout }
	flat := []geom.Layout{geom.XY, geom.XY}
	high := []geom.Layout{geom.XYZ, geom.XY}
	cases := map[string]layouts{
		"XY":   {flat, flat},
		"XYZ":  {high, high},
		"XYM":  {[]geom.Layout{geom.XYM, geom.XYM}, flat},
		"XYZM": {[]geom.Layout{geom.XYZM, geom.XYM}, high},
	}
	for dim, c := range cases {
		t.Chdir(t.TempDir())
		putFiji(t, "fiji.ifc")
		chainage(t, "convert", "fiji.ifc", "-o", "out", "-f", everyFormat, "--dim", dim)
		validateGeoPackage(t, "out/chainage.gpkg")
		for name, lines := range linesByGDAL(t) {
			want := c.withM
			if strings.Contains(name, "geojson") {
				want = c.withoutM
			}
			got := []geom.Layout{lines[0].Layout(), lines[1].Layout()}
			if !slices.Equal(got, want) {
				t.Errorf("--dim %s gives %v in %s, want %v", dim, got, name, want)
			}
		}
		for i, row := range readParquet(t, "out/alignments.parquet").Rows {
			vertex := decode[[][]float64](t, row.Geometry.Coordinates)[0]
			if len(vertex) != c.withoutM[i].Stride() {
				t.Errorf("--dim %s gives %s the vertex %v in Parquet", dim, row.Geometry.Type, vertex)
			}
		}
	}
}

func TestInteropAntimeridian(t *testing.T) {
	t.Chdir(t.TempDir())
	putFiji(t, "fiji.ifc")
	chainage(t, "convert", "fiji.ifc", "-o", "out", "-f", everyFormat, "--split-antimeridian")
	validateGeoPackage(t, "out/chainage.gpkg")
	edges := []float64{180, -180} // at which the first piece of each line ends
	for name, lines := range linesByGDAL(t) {
		for i, line := range lines {
			ends := line.Ends()
			if len(ends) != 2 {
				t.Fatalf("line %d of %s has %d pieces", i, name, len(ends))
			}
			before := line.FlatCoords()[ends[0]-line.Stride() : ends[0]]
			after := line.FlatCoords()[ends[0]:][:line.Stride()]
			if before[0] != edges[i] || after[0] != -edges[i] || !slices.Equal(before[1:], after[1:]) {
				t.Errorf("line %d of %s is cut between %v and %v", i, name, before, after)
			}
			transform := exec.Command("gdaltransform", "-s_srs", "EPSG:4326", "-t_srs", "EPSG:32760", "-output_xy")
			transform.Stdin = strings.NewReader(fmt.Sprintln(before[0], before[1]))
			var easting, northing float64
			fmt.Sscan(execute(t, 0, transform), &easting, &northing)
			if math.Abs(northing-8140000-100*float64(i)) > 0.0011 {
				t.Errorf("line %d of %s is cut off the line, at %f %f", i, name, easting, northing)
			}
		}
	}
	file := readParquet(t, "out/alignments.parquet")
	types := file.Geo.Columns["geometry"].Types
	if !slices.Equal(types, []string{"MultiLineString", "MultiLineString Z"}) {
		t.Errorf("Parquet declares %v", types)
	}
	for i, row := range file.Rows {
		pieces := decode[[][][]float64](t, row.Geometry.Coordinates)
		if len(pieces) != 2 || pieces[1][0][0] != -edges[i] {
			t.Errorf("Parquet has the pieces %v", pieces)
		}
	}
}

func TestInteropShapesInADatabase(t *testing.T) {
	const nights = `for dim in XYZM XYZ XYM XY; do
		chainage convert fiji.ifc -o postgresql:// --overwrite --cache cache --split-antimeridian --dim $dim
		psql -Atc "SELECT split_part(st_astext(geometry), '(', 1), st_xmin(geometry), st_xmax(geometry)
			FROM chainage.alignments ORDER BY name" >> lines.txt
	done`
	t.Chdir(t.TempDir())
	t.Setenv("TMPDIR", "") // PostgreSQL may run as another user
	putFiji(t, "fiji.ifc")
	program(t, "pg_virtualenv", "-t", "bash", "-euc", nights)
	want := ""
	for _, ordinates := range []string{" ZM ", " M ", " Z ", "", " M ", " M ", "", ""} {
		want += "MULTILINESTRING" + ordinates + "|-180|180\n"
	}
	got := get(t, "lines.txt")
	if got != want {
		t.Errorf("the lines are:\n%s", got)
	}
}

func TestInteropStylesInAGeoPackage(t *testing.T) {
	t.Chdir(t.TempDir())
	chainage(t, "convert", archive, "-o", "all.gpkg", "--styles")
	validateGeoPackage(t, "all.gpkg")
	const isDefault = "useAsDefault = 1 AND f_geometry_column = 'geom' AND styleQML LIKE '<qgis%'"
	rows := program(t, "ogrinfo", "-q", "all.gpkg", "layer_styles", "-where", isDefault)
	for _, layer := range feature.Layers() {
		if strings.Count(rows, "f_table_name (String) = "+layer.Name+"\n") != 1 {
			t.Errorf("%s has not one default style", layer.Name)
		}
	}
}

func TestInteropStylesInADatabase(t *testing.T) {
	// A run without styles makes the next one store them again.
	const nights = `
		night() { chainage convert "$ARCHIVE" -o postgresql:// --layers rails,stations --overwrite "$@"; }
		night --styles
		psql -qc "UPDATE layer_styles SET useasdefault = false WHERE f_table_name = 'rails';
			INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, stylename, useasdefault)
			VALUES (current_database(), 'chainage', 'rails', 'mine', true)"
		night --styles
		night
		night --styles
		psql -At -o styles.txt -c "SELECT f_table_name, stylename, useasdefault, xpath_exists('/qgis', styleqml)
			FROM layer_styles ORDER BY 1, 2"`
	t.Chdir(t.TempDir())
	t.Setenv("TMPDIR", "") // PostgreSQL may run as another user
	t.Setenv("ARCHIVE", archive)
	program(t, "pg_virtualenv", "-t", "bash", "-euc", nights)
	got := get(t, "styles.txt")
	if got != "rails|chainage|f|t\nrails|mine|t|\nstations|chainage|t|t\n" {
		t.Errorf("the styles are:\n%s", got)
	}
}

func TestInteropADeletedFidIsNotUsedAgain(t *testing.T) {
	t.Chdir(t.TempDir())
	chainage(t, "convert", archive, "-o", "all.gpkg")
	program(t, "ogrinfo", "all.gpkg", "-sql", "DELETE FROM alignments WHERE fid = 3")
	program(t, "ogrinfo", "all.gpkg", "-sql", "INSERT INTO alignments (name) VALUES ('new')")
	row := program(t, "ogrinfo", "-q", "all.gpkg", "alignments", "-where", "name = 'new'")
	if !strings.Contains(row, "OGRFeature(alignments):4\n") {
		t.Errorf("the new row is:\n%s", row)
	}
}

func TestInteropLocalGeoJSONIsNotInDegrees(t *testing.T) {
	t.Chdir(t.TempDir())
	depot := filepath.Join(root, "testdata/no-crs/local")
	chainage(t, "convert", depot, "-o", "out", "-f", "geojson")
	chainage(t, "convert", archive, "-o", "local.geojson", "--output-crs", "local")
	for _, name := range []string{"out/unplaced/alignments.geojson", "local.geojson"} {
		info := program(t, "ogrinfo", "-so", "-al", name)
		if !strings.Contains(info, `ENGCRS["Local coordinates"`) || strings.Contains(info, "WGS 84") {
			t.Errorf("GDAL reads %s as:\n%s", name, info)
		}
	}
}
