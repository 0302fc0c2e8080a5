//go:build interop

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
)

func program(t *testing.T, name string, arguments ...string) string {
	t.Helper()
	return execute(t, 0, exec.Command(name, arguments...))
}

func node(t *testing.T, script string, arguments ...string) []byte {
	t.Helper()
	path := filepath.Join(root, "cmd/chainage/testdata/interop", script)
	return []byte(program(t, "node", append([]string{path}, arguments...)...))
}

func decode[T any](t *testing.T, data []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	return value
}

// knownPoint returns station 12+500 of the sample railway, from its design and by PROJ, and 0.2 mm in the CRS's unit.
func knownPoint(t *testing.T, crs string) (point [3]float64, slack float64) {
	const distance = 500
	x, y, _ := design.Railway().At(distance)
	transform := exec.Command("gdaltransform", "-s_srs", "EPSG:2056", "-t_srs", crs, "-output_xy")
	transform.Stdin = strings.NewReader(fmt.Sprintf("%f %f\n", 2622000+x, 1229000+y))
	fmt.Sscan(execute(t, 0, transform), &point[0], &point[1])
	point[2] = 400 + design.Railway().HeightAt(distance)
	slack = 2e-4
	if crs == "EPSG:4326" {
		slack = 2e-9
	}
	return point, slack
}

const atKnownPoint = "label = '12+500.000' AND alignment_name = 'Valley line, track 1'"

func TestInteropKnownPointInEveryFormat(t *testing.T) {
	for _, crs := range []string{"EPSG:4326", "EPSG:3035"} {
		t.Chdir(t.TempDir())
		chainage(t, "convert", archive, "-o", ".", "-f", "geojson,geojsonseq,gpkg,wkb,parquet", "--output-crs", crs)
		got := map[string][]float64{}
		sources := [][]string{
			{"stations.geojson"},
			{"stations.geojsonl"},
			{"chainage.gpkg", "stations"},
			{"stations.wkb.csv", "-oo", "GEOM_POSSIBLE_NAMES=geometry"},
		}
		for _, source := range sources {
			arguments := []string{
				"-f", "CSV", "-lco", "GEOMETRY=AS_XYZ", "-select", "label", "-where", atKnownPoint, "/vsistdout/",
			}
			text := program(t, "ogr2ogr", append(arguments, source...)...)
			_, row, _ := strings.Cut(text, "\n")
			got[source[0]] = decode[[]float64](t, []byte("["+strings.TrimSuffix(row, ",12+500.000\n")+"]"))
		}
		for _, row := range readParquet(t, "stations.parquet").Rows {
			if row.Label == "12+500.000" && row.Alignment == "Valley line, track 1" {
				got["hyparquet"] = decode[[]float64](t, row.Geometry.Coordinates)
			}
		}
		query := "SELECT [bbox.xmin, bbox.ymax, height_m] AS point FROM 'stations.parquet' WHERE " + atKnownPoint
		got["DuckDB"] = decode[[]struct{ Point []float64 }](t, node(t, "duckdb.mjs", query))[0].Point

		want, slack := knownPoint(t, crs)
		for reader, p := range got {
			if len(got) != 6 || math.Hypot(p[0]-want[0], p[1]-want[1]) > slack || math.Abs(p[2]-want[2]) > 1e-4 {
				t.Errorf("%s, one of %d, gives %v in %s, want %v", reader, len(got), p, crs, want)
			}
		}
	}
}

func TestInteropGeoPackage(t *testing.T) {
	systems := map[string]string{
		"EPSG:4326":  `ID["EPSG",4326]]`,
		"EPSG:2056":  `ID["EPSG",2056]]`,
		"EPSG:25832": `ID["EPSG",25832]]`,
		"local":      "Undefined Cartesian",
	}
	for crs, want := range systems {
		t.Chdir(t.TempDir())
		chainage(t, "convert", filepath.Join(archive, "rail"), "-o", "all.gpkg", "--output-crs", crs)
		const validator = "osgeo_utils.samples.validate_gpkg"
		program(t, "/usr/bin/python3", "-m", validator, "--extra", "--warning-as-error", "all.gpkg")
		info := program(t, "ogrinfo", "-so", "all.gpkg", "alignments")
		for _, want := range []string{want, "3D Measured Line String", "Feature Count: 2"} {
			if !strings.Contains(info, want) {
				t.Errorf("%s is missing from:\n%s", want, info)
			}
		}
		if crs == "EPSG:2056" { // a search by the spatial index
			p, _ := knownPoint(t, crs)
			west, east := fmt.Sprint(p[0]-1), fmt.Sprint(p[0]+1)
			south, north := fmt.Sprint(p[1]-1), fmt.Sprint(p[1]+1)
			found := program(t, "ogrinfo", "-q", "all.gpkg", "stations", "-spat", west, south, east, north)
			if strings.Count(found, "OGRFeature") != 1 || !strings.Contains(found, "12+500.000") {
				t.Errorf("the index finds:\n%s", found)
			}
		}
	}
}

type parquetFile struct {
	Geo struct {
		Version string
		Primary string `json:"primary_column"`
		Columns map[string]struct {
			Encoding string
			Types    []string `json:"geometry_types"`
			CRS      json.RawMessage
			BBox     []float64
			Covering struct{ BBox map[string][]string }
		}
	}
	Rows []struct {
		Label     string
		Alignment string `json:"alignment_name"`
		BBox      struct{ XMin, YMin, XMax, YMax float64 }
		Geometry  struct {
			Type        string
			Coordinates json.RawMessage
		}
	}
}

func readParquet(t *testing.T, name string) parquetFile {
	return decode[parquetFile](t, node(t, "hyparquet.mjs", name))
}

func TestInteropGeoParquetRules(t *testing.T) {
	t.Chdir(t.TempDir())
	chainage(t, "convert", archive, "-o", "map", "-f", "parquet", "--output-crs", "EPSG:2056")
	for _, layer := range feature.Layers() {
		file := readParquet(t, "map/"+layer.Name+".parquet")
		column := file.Geo.Columns[file.Geo.Primary]
		isCovered := slices.Equal(column.Covering.BBox["ymin"], []string{"bbox", "ymin"})
		if file.Geo.Version != "1.1.0" || column.Encoding != "WKB" || column.Types == nil || !isCovered {
			t.Errorf("%s has the metadata %+v", layer.Name, file.Geo)
		}
		var types []string
		for _, row := range file.Rows {
			text := string(row.Geometry.Coordinates)
			if row.Geometry.Type == "" {
				continue
			} else if row.Geometry.Type == "Point" {
				text = "[" + text + "]"
			}
			for _, p := range decode[[][]float64](t, []byte(text)) {
				if b := row.BBox; p[0] < b.XMin || p[0] > b.XMax || p[1] < b.YMin || p[1] > b.YMax {
					t.Fatalf("%v in %s is outside its box %v", p, layer.Name, b)
				}
				types = append(types, row.Geometry.Type+map[int]string{3: " Z"}[len(p)])
			}
		}
		slices.Sort(types)
		if !slices.Equal(slices.Compact(types), slices.Sorted(slices.Values(column.Types))) {
			t.Errorf("%s declares the types %v", layer.Name, column.Types)
		}
		if layer == feature.Alignments {
			found := program(t, "projinfo", "--identify", "-o", "PROJ", string(column.CRS))
			if !strings.Contains(found, "EPSG:2056: 100 %") {
				t.Errorf("PROJ identifies the CRS as:\n%s", found)
			}
		}
	}
	chainage(t, "convert", archive, "-o", "local.parquet", "--output-crs", "local")
	if crs := readParquet(t, "local.parquet").Geo.Columns["geometry"].CRS; string(crs) != "null" {
		t.Errorf("local coordinates have the CRS %q", crs)
	}
}

func TestInteropPartsAreOneTable(t *testing.T) {
	t.Chdir(t.TempDir())
	chainage(t, "convert", archive, "-o", "out", "--partition", "source")
	query := "SELECT (SELECT count(*)::int FROM read_parquet('out/rails/*.parquet')) AS rails, " +
		"max(length_m) FILTER (name = 'Ring road') AS road, " +
		"count(*)::int AS lines FROM read_parquet('out/alignments/*.parquet')"
	got := decode[[]struct{ Rails, Road, Lines float64 }](t, node(t, "duckdb.mjs", query))[0]
	rails := strings.Count(chainage(t, "convert", archive, "-o", "-", "-f", "geojsonseq", "--layers", "rails"), "\n")
	if got.Lines != 3 || got.Rails != float64(rails) || math.Abs(got.Road-design.Road().Length()) > 1e-6 {
		t.Errorf("DuckDB reads %+v", got)
	}
}
