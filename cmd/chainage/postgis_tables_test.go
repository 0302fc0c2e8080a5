//go:build interop && unix

package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/feature"
)

func TestInteropPostGISTables(t *testing.T) {
	startPostgres(t)
	putRailway(t, "#313,(#303,#311)", "#313,(#303)", "$,#287,$", "$,$,$") // the siding loses its profile
	putUnplacedRoad(t, "nowhere.ifc")
	night(t, 0)
	wantRows(t, "SELECT name, ST_Zmflag(geometry), ST_SRID(geometry) FROM chainage.alignments ORDER BY 1",
		"Goods siding|1|4326 Valley line, track 1|3|4326")
	wantRows(t, "SELECT DISTINCT ST_Z(geometry) FROM chainage.stations WHERE alignment_name = 'Goods siding'", "")
	wantIn(t, program(t, "ogrinfo", "PG:", "chainage.alignments"),
		"LINESTRING M (", "LINESTRING ZM (", `ID["EPSG",4326]]`, "FID Column = fid", "properties: String(JSON)")
	wantRows(t, "SELECT source, ST_SRID(geometry) FROM chainage.unplaced_alignments", "nowhere.ifc|0")
	wantRows(t, "SELECT jsonb_path_query(properties, '$.*.Owner') FROM chainage.alignments", `"Talbahn Süd"`)

	p, slack := knownPoint(t, "EPSG:4326")
	const located = `SELECT ST_DWithin(p, ST_Point(%v, %v, 4326), %v), abs(ST_Z(p) - %v) < 0.001
		FROM chainage.alignments, ST_GeometryN(ST_LocateAlong(geometry, 12500), 1) p WHERE name LIKE 'Valley%%'`
	wantRows(t, fmt.Sprintf(located, p[0], p[1], 10*slack, p[2]), "t|t")

	for _, layer := range feature.Layers() {
		shape := map[bool]string{true: "LINESTRING", false: "POINT"}[layer.Lines]
		const description = `SELECT type, srid,
			(SELECT count(*) FROM pg_attribute WHERE attrelid = t AND attnum > 0 AND col_description(t, attnum) <> ''),
			(SELECT count(*) FROM pg_index WHERE indrelid = t AND pg_get_indexdef(indexrelid) LIKE '%%gist (geometry)'),
			(SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = t AND contype = 'p')
			FROM geometry_columns, to_regclass('chainage.' || f_table_name) t WHERE f_table_name = '%s'`
		want := fmt.Sprintf("%s|4326|%d|1|PRIMARY KEY (fid)", shape, len(layer.Columns)+2)
		wantRows(t, fmt.Sprintf(description, layer.Name), want)
	}
}

func TestInteropPostGISCoordinateSystems(t *testing.T) {
	startPostgres(t)
	putRailway(t)
	putRoad(t, "road.ifc", "road")
	night(t, 0, "--output-crs", "source")
	night(t, 0, "--output-crs", "local", "--schema", "local")
	wantRows(t, "SELECT f_table_name, srid FROM geometry_columns WHERE f_table_name LIKE '%alignments' ORDER BY 2",
		"alignments|0 epsg_2056_alignments|2056 epsg_25832_alignments|25832")
	refusal(t, "pass --output-crs source")
	refusal(t, "pass --output-crs local", "--schema", "local", "--output-crs", "EPSG:3035")
	night(t, 0, "--output-crs", "local", "--schema", "local")

	psql(t, `CREATE TABLE saved AS SELECT * FROM spatial_ref_sys WHERE srid = 25832;
		DELETE FROM spatial_ref_sys WHERE srid = 25832`)
	refusal(t, "does not know the SRID 25832", "--output-crs", "EPSG:25832", "--schema", "utm")
	message := refusal(t, "does not know the SRID 25832", "--output-crs", "source")
	wantIn(t, message, "and another --schema", "such as road.ifc")
	psql(t, "INSERT INTO spatial_ref_sys TABLE saved")
	night(t, 0, "--output-crs", "EPSG:25832", "--schema", "utm")
	wantRows(t, "SELECT DISTINCT ST_SRID(geometry) FROM utm.stations", "25832")

	const grid = "+proj=tmerc +lon_0=8.7 +x_0=1000 +datum=WGS84"
	put(t, "site.prj", program(t, "gdalsrsinfo", "--single-line", "-o", "wkt1", grid))
	refusal(t, "has no EPSG code", "--output-crs", "site.prj", "--schema", "site")
}

func TestInteropPostGISLeavesForeignTablesAlone(t *testing.T) {
	startPostgres(t)
	putRoad(t, "a.ifc", "a")
	putUnplacedRoad(t, "b.ifc")
	psql(t, "CREATE EXTENSION postgis; CREATE SCHEMA chainage")
	for _, name := range []string{"rails", "unplaced_stations", "report", "chainage_state"} {
		psql(t, "CREATE TABLE chainage."+name+" AS SELECT 'a.ifc' AS source")
		refusal(t, "a table "+name+" that chainage did not make")
		psql(t, "ALTER TABLE chainage."+name+" RENAME TO my_"+name)
	}
	night(t, 0)
	psql(t, "DROP TABLE chainage.stations; ALTER TABLE chainage.my_rails RENAME TO stations")
	refusal(t, "a table stations that chainage did not make")
	night(t, 0, "--layers", "alignments")
	wantRows(t, "TABLE chainage.stations", "a.ifc")

	wantRows(t, "SELECT format_version FROM chainage.chainage_state", "1")
	psql(t, "UPDATE chainage.chainage_state SET format_version = 2")
	refusal(t, "newer chainage")
	psql(t, "TRUNCATE chainage.chainage_state")
	refusal(t, "is damaged")
}

func TestInteropPostGISRights(t *testing.T) {
	startPostgres(t)
	putRailway(t)
	psql(t, `CREATE ROLE "Night shift" LOGIN; CREATE ROLE maker LOGIN; GRANT CREATE ON DATABASE postgres TO maker;
		REVOKE CREATE ON SCHEMA public FROM PUBLIC`)
	t.Setenv("PGUSER", "Night shift")
	obey(t, refusal(t, "CREATE EXTENSION postgis"))
	obey(t, refusal(t, "CREATE SCHEMA"))
	night(t, 0)
	wantLines(t, "Goods siding Valley line, track 1")

	t.Setenv("PGUSER", "maker")
	night(t, 0, "--schema", "own")
	obey(t, refusal(t, "GRANT ALL"))
	night(t, 0)
	psql(t, "REVOKE UPDATE, TRUNCATE, REFERENCES, TRIGGER ON ALL TABLES IN SCHEMA chainage FROM maker")
	putRailway(t, "Goods", "Freight")
	night(t, 0)
	psql(t, "REVOKE INSERT ON chainage.report_summary FROM maker")
	obey(t, refusal(t, "report_summary"))
	refusal(t, "run once as the owner", "--properties")
	night(t, 0, "--properties", "-o", "postgresql://Night%20shift@")
	night(t, 0, "--properties")
	refusal(t, "may write", "-o", "postgresql://?options=-c%20default_transaction_read_only%3Don")

	psql(t, "CREATE DATABASE apart OWNER maker")
	t.Setenv("PGDATABASE", "apart")
	psql(t, `CREATE SCHEMA "Post GIS"; CREATE EXTENSION postgis SCHEMA "Post GIS"`)
	obey(t, refusal(t, `GRANT USAGE ON SCHEMA "Post GIS"`))
	night(t, 0)
	night(t, 0, "-o", "postgresql://?options=-c%20search_path%3D")
	wantRows(t, "SELECT count(*) FROM chainage.alignments", "2")
}

func TestInteropPostGISStylesTouchOnlyTheirOwnRows(t *testing.T) {
	startPostgres(t)
	putRailway(t)
	psql(t, `CREATE EXTENSION postgis; CREATE ROLE gis LOGIN; GRANT CREATE ON DATABASE postgres TO gis;
		REVOKE CREATE ON SCHEMA public FROM PUBLIC`)
	t.Setenv("PGUSER", "gis")
	obey(t, refusal(t, "public.layer_styles", "--styles"))
	night(t, 0, "--styles")
	psql(t, "UPDATE layer_styles SET stylename = 'mine' WHERE f_table_name = 'rails'; DROP TABLE chainage.rails")
	night(t, 0, "--styles")
	wantRows(t, "SELECT stylename, useasdefault FROM layer_styles WHERE f_table_name = 'rails' ORDER BY 1",
		"chainage|f mine|t")
}

func TestInteropPostGISNamesStayText(t *testing.T) {
	startPostgres(t)
	const schema = `it's "a\b"; %s $1 é`
	const quoted = `"it's ""a\b""; %s $1 é"`
	const inIFC = `a\X\00b''"\\u0000\X2\D800\X0\`
	const stored = "a\uFFFDb'\"\\u0000\uFFFD"
	putRailway(t, "Goods siding", inIFC, "Home signal", inIFC, "'Function'", "'"+inIFC+"'")
	odd := []string{"'\"\\{,}\t.ifc", "\xfe\xff.ifc", "\xff\xfe.ifc"}
	for _, source := range odd {
		putRoad(t, source, "road")
	}
	put(t, "in/broken'\\\xff.ifc", "ISO-10303-21;HEADER;FILE_SCHEMA(('\\X\\00\x00\xff'));")
	for range 2 {
		night(t, 3, "--schema", schema, "--styles")
	}
	wantRows(t, "SELECT name FROM "+quoted+".alignments WHERE entity = 313", stored)
	wantRows(t, "SELECT key, value FROM "+quoted+".products, jsonb_each(properties) s (n, v), jsonb_each_text(v)",
		stored+"|"+stored)
	const sources = "SELECT DISTINCT source FROM %s.alignments JOIN %[1]s.report USING (source) ORDER BY 1"
	wantRows(t, fmt.Sprintf(sources, quoted), odd[0]+" rail.ifc þÿ.ifc ÿþ.ifc")
	for _, source := range odd {
		os.Remove("in/" + source)
	}
	night(t, 3, "--schema", schema)
	wantRows(t, "SELECT DISTINCT source FROM "+quoted+".stations", "rail.ifc")
}

func TestInteropPostGISAddresses(t *testing.T) {
	startPostgres(t)
	putRoad(t, "a.ifc", "a")
	psql(t, "CREATE ROLE gis LOGIN SUPERUSER PASSWORD 'hush@/hush'")
	psql(t, "CREATE DATABASE network")
	socket, port := os.Getenv("PGHOST"), os.Getenv("PGPORT")
	server := "127.0.0.1:" + port
	put(t, "services", "[gis]\nhost=127.0.0.1\nuser=gis\npassword=hush@/hush\ndbname=network\n")
	t.Setenv("PGSERVICEFILE", "services")
	must(t, os.WriteFile("passwords", []byte("*:*:*:gis:hush@/hush\n"), 0o600))
	run := func(code int, address string, flags ...string) string {
		t.Helper()
		output := night(t, code, append(flags, "-o", address, "--json")...)
		if strings.Contains(output, "hush") {
			t.Errorf("the password is in %s", output)
		}
		return output
	}
	for i, address := range []string{
		"postgres://gis:hush%40%2Fhush@" + server + "/network?sslmode=disable&keepalives=1&gssencmode=disable",
		"postgresql://" + server + "/network?user=gis&pass%77ord=hush%40%2Fhush",
		"postgresql://gis@" + server + "/network?passfile=passwords",
		"postgresql://" + strings.ReplaceAll(socket, "/", "%2F") + "/network",
		"postgresql://?dbname=network&host=" + socket,
		"postgresql://?service=gis",
		"postgresql://gis:hush%40%2Fhush@/network?hostaddr=127.0.0.1&host=" + socket + "/absent",
	} {
		schema := fmt.Sprint("s", i)
		run(0, address, "--schema", schema)
		wantIn(t, program(t, "psql", "-XAt", address, "-c", "SELECT source FROM "+schema+".alignments"), "a.ifc")
	}
	wantIn(t, run(1, "postgresql://gis:hush@"+server), "password authentication failed")
	wantIn(t, run(1, "postgresql://gis:hush%40%2Fhush@"+server+"/absent"), `"absent" does not exist`)
	wantIn(t, run(1, "postgresql://127.0.0.1:"+port+"/hush@"+server), "%2F")

	t.Setenv("PGDATABASE", "network")
	if strings.Contains(dump(t), "hush@/") {
		t.Error("the password is in a table")
	}
	t.Setenv("PGUSER", "gis")
	t.Setenv("PGHOSTADDR", "127.0.0.1")
	wantIn(t, run(1, "postgresql://"), "password")
	t.Setenv("PGPASSWORD", "hush@/hush")
	run(0, "postgresql://")
}
