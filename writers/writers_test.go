package writers_test

import (
	"bytes"
	"database/sql"
	"encoding/csv"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	orbjson "github.com/paulmach/orb/geojson"
	"github.com/twpayne/go-geom"
	geomwkb "github.com/twpayne/go-geom/encoding/wkb"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/geojson"
	"github.com/chainage/chainage/writers/gpkg"
	geoparquet "github.com/chainage/chainage/writers/parquet"
	"github.com/chainage/chainage/writers/preview"
	"github.com/chainage/chainage/writers/wkb"
)

const hostile = "=cmd|'a';\"b\"\n</script><img src=x>\x1b[2J\u2028'); DROP TABLE rails;--"

var (
	swiss = &feature.CRS{
		Name:     "CH1903+ / LV95",
		EPSG:     2056,
		Unit:     1,
		WKT:      `PROJCS["LV95"]`,
		PROJJSON: `{"id":{"authority":"EPSG","code":2056}}`,
	}
	known = []float64{2622578.1047, 1229275.8841, 444.2667, 12500, 2622600, 1229300.5, -0.25, 12533}
)

// rails returns a table whose first row is a known line with a hostile name, and whose second has no geometry.
func rails(crs *feature.CRS, more int) *feature.Table {
	table := &feature.Table{Layer: feature.Rails, CRS: crs}
	row := table.Add(geom.NewLineStringFlat(geom.XYZM, known))
	row.SetText("name", hostile)
	row.SetInteger("entity", 1<<62+1)
	table.Add(nil).SetText("side", "left")
	for i := range more {
		flat := make([]float64, 0, 60)
		for j := range 20 {
			x := 2600000 + float64(i%200)*100 + math.Sqrt(float64(i+j))
			y := 1200000 + float64(i/200)*100 + math.Sqrt(float64(j))
			flat = append(flat, x, y, float64(j))
		}
		table.Add(geom.NewLineStringFlat(geom.XYM, flat)).SetText("source", "north/line.ifc")
	}
	return table
}

func write(t testing.TB, writer pipeline.Writer, tables ...*feature.Table) string {
	t.Helper()
	folder := t.TempDir()
	pathOf := func(name string) (string, error) {
		path := filepath.Join(folder, name)
		return path, os.MkdirAll(filepath.Dir(path), 0o777)
	}
	layers := []*feature.Layer{feature.Rails, feature.Stations}
	sink, err := writer.Open(pipeline.Target{Layers: layers, CRS: swiss, Path: pathOf})
	if err != nil {
		t.Fatal(err)
	}
	appendRows, err := sink.Encode(&pipeline.Result{Report: pipeline.FileReport{Source: hostile}, Tables: tables})
	if err != nil || appendRows() != nil || sink.Close() != nil {
		t.Fatal("writing failed", err)
	}
	return folder
}

func content(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func isLine(t *testing.T, data []byte, layout geom.Layout, want []float64) {
	t.Helper()
	if g, err := geomwkb.Unmarshal(data); err != nil || g.Layout() != layout || !slices.Equal(g.FlatCoords(), want) {
		t.Errorf("the geometry is %v, %v", g, err)
	}
}

func TestGeoJSON(t *testing.T) {
	folder := write(t, geojson.Writer{}, rails(swiss, 0))
	collection, err := orbjson.UnmarshalFeatureCollection(content(t, folder, "rails.geojson"))
	if err != nil || collection.Features[0].Properties["name"] != hostile || collection.Features[1].Geometry != nil {
		t.Fatalf("the collection is %+v, %v", collection, err)
	}
	wanted := []string{
		`[[2622578.1047,1229275.8841,444.2667],[2622600,1229300.5,-0.25]]`,
		`"entity":4611686018427387905`,
		`urn:ogc:def:crs:EPSG::2056`,
	}
	for _, want := range wanted {
		if !bytes.Contains(content(t, folder, "rails.geojson"), []byte(want)) {
			t.Errorf("%s is missing", want)
		}
	}
	stations := content(t, folder, "stations.geojson")
	if empty, err := orbjson.UnmarshalFeatureCollection(stations); err != nil || len(empty.Features) != 0 {
		t.Errorf("the empty layer gives %v", err)
	}
	sequence := write(t, geojson.Writer{Sequence: true, Precision: new(1)}, rails(swiss, 0))
	lines := bytes.Split(content(t, sequence, "rails.geojsonl"), []byte("\n"))
	if len(lines) != 3 || !json.Valid(lines[0]) || !bytes.Contains(lines[0], []byte("[2622578.1,1229275.9,444.3]")) {
		t.Errorf("the lines are %s", lines)
	}
}

func TestCSV(t *testing.T) {
	for raw, want := range map[bool]string{false: "'" + hostile, true: hostile} {
		folder := write(t, wkb.Writer{RawText: raw}, rails(swiss, 0))
		rows, err := csv.NewReader(bytes.NewReader(content(t, folder, "rails.wkb.csv"))).ReadAll()
		if err != nil || len(rows) != 3 || rows[1][slices.Index(rows[0], "name")] != want {
			t.Fatalf("the rows are %q, %v", rows, err)
		}
		data, _ := hex.DecodeString(rows[1][slices.Index(rows[0], "geometry")])
		isLine(t, data, geom.XYZM, known)
	}
}

func TestGeoPackage(t *testing.T) {
	for _, more := range []int{0, 50, 51, 3000} { // trees of one, two and three levels
		db, err := sql.Open("sqlite", filepath.Join(write(t, gpkg.Writer{}, rails(swiss, more)), "chainage.gpkg"))
		if err != nil {
			t.Fatal(err)
		}
		defer db.Close()
		var name, integrity, tree, empty string
		var blob []byte
		var indexed int
		const query = `SELECT name, geom, (SELECT * FROM pragma_integrity_check),
			rtreecheck('rtree_rails_geom'), rtreecheck('rtree_stations_geom'), (SELECT count(*) FROM rtree_rails_geom)
			FROM rails WHERE fid IN (SELECT id FROM rtree_rails_geom WHERE maxx >= 2622600 AND miny <= 1229275.8841)`
		err = db.QueryRow(query).Scan(&name, &blob, &integrity, &tree, &empty, &indexed)
		if err != nil || name != hostile || integrity+tree+empty != "okokok" || indexed != more+1 {
			t.Fatalf("with %d rows: %q, %s, %s, %d indexed, %v", more, name, integrity, tree, indexed, err)
		}
		var lastFID int
		err = db.QueryRow("SELECT seq FROM sqlite_sequence WHERE name = 'rails'").Scan(&lastFID)
		if err != nil || lastFID != more+2 {
			t.Errorf("with %d rows, an editor would go on from the fid %d: %v", more, lastFID, err)
		}
		isLine(t, blob[40:], geom.XYZM, known)
		if !bytes.Equal(blob, wkb.MarshalGeoPackage(geom.NewLineStringFlat(geom.XYZM, known), 2056)) {
			t.Error("MarshalGeoPackage gives another blob")
		}
	}
}

func TestGeoParquet(t *testing.T) {
	folder := write(t, geoparquet.Writer{}, rails(swiss, 20_000), rails(&feature.CRS{Folder: feature.Unplaced}, 0))
	for name, want := range map[string]string{
		"rails.parquet": `"geometry_types":["LineString","LineString Z"],` +
			`"crs":{"id":{"authority":"EPSG","code":2056}}`,
		"unplaced/rails.parquet": `"geometry_types":["LineString Z"],` +
			`"crs":null,"bbox":[2622578.1047,1229275.8841,2622600,1229300.5]`,
		"stations.parquet": `"geometry_types":[],`,
	} {
		reader, err := file.NewParquetReader(bytes.NewReader(content(t, folder, name)))
		if err != nil {
			t.Fatal(err)
		}
		if geo := *reader.MetaData().KeyValueMetadata().FindValue("geo"); !strings.Contains(geo, want) {
			t.Errorf("%s has the metadata %s", name, geo)
		}
		if name != "rails.parquet" {
			continue
		}
		column, _ := reader.RowGroup(0).Column(reader.MetaData().Schema.ColumnIndexByName("geometry"))
		values, levels := make([]parquet.ByteArray, 3), make([]int16, 3)
		column.(*file.ByteArrayColumnChunkReader).ReadBatch(3, values, levels, nil)
		isLine(t, values[0], geom.XYZ, slices.Concat(known[:3], known[4:7]))
		if !reflect.DeepEqual(levels, []int16{1, 0, 1}) || reader.NumRows() != 20_002 || reader.NumRowGroups() < 2 {
			const format = "there are %d rows in %d groups, with the levels %v"
			t.Errorf(format, reader.NumRows(), reader.NumRowGroups(), levels)
		}
	}
}

func TestPreviewHoldsNamesOnlyAsData(t *testing.T) {
	page := string(content(t, write(t, preview.Writer{}), "preview.html"))
	_, data, _ := strings.Cut(page, `type="application/json">`)
	data, _, _ = strings.Cut(data, "</script>")
	var files []struct{ Source string }
	loadsMore := strings.Contains(page, "<img") || strings.Contains(page, " src=\"")
	if err := json.Unmarshal([]byte(data), &files); err != nil || files[0].Source != hostile || loadsMore {
		t.Errorf("the data is %s, %v", data, err)
	}
}

func BenchmarkWriters(b *testing.B) {
	table := rails(swiss, 20_000)
	all := []pipeline.Writer{
		geojson.Writer{}, geojson.Writer{Sequence: true}, wkb.Writer{}, gpkg.Writer{}, geoparquet.Writer{},
	}
	for _, writer := range all {
		b.Run(fmt.Sprintf("%T%v", writer, writer), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				os.RemoveAll(write(b, writer, table))
			}
		})
	}
}
