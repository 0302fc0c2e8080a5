//go:build interop && unix

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestInteropPostGISThreeNights(t *testing.T) {
	for name, flags := range map[string][]string{"plain": nil, "cached": {"--cache", "cache"}} {
		t.Run(name, func(t *testing.T) { threeNights(t, flags) })
	}
}

func threeNights(t *testing.T, flags []string) {
	startPostgres(t)
	for _, name := range []string{"broken", "changed", "deleted", "same"} {
		putRoad(t, name+".ifc", name)
	}
	night(t, 0, flags...)
	wantLines(t, "broken changed deleted same")
	const untouched = "'broken.ifc', 'same.ifc'"
	first := writers(t, untouched)

	put(t, "in/broken.ifc", "<html>")
	putRoad(t, "changed.ifc", "changed-once")
	os.Remove("in/deleted.ifc")
	wantIn(t, night(t, 3, flags...), "loss: broken.ifc", "removed: deleted.ifc")
	wantLines(t, "broken changed-once same")
	wantRows(t, "SELECT DISTINCT alignment_name FROM chainage.stations ORDER BY 1", "broken changed-once same")
	wantRows(t, "SELECT source, status, stale_since IS NOT NULL FROM chainage.report ORDER BY 1",
		"broken.ifc|failed|t changed.ifc|converted|f same.ifc|converted|f")
	wantRows(t, "SELECT removed->>0, losses->0->>'source' FROM chainage.report_summary", "deleted.ifc|broken.ifc")
	if first == "" || writers(t, untouched) != first {
		t.Errorf("the rows of %s were written again", first)
	}

	const all = untouched + ", 'changed.ifc'"
	second := writers(t, all)
	putRoad(t, "changed.ifc", "changed-twice")
	run, _ := stallNight(t, flags...)
	wantLines(t, "broken changed-once same")
	run.Process.Kill()
	run.Wait()
	resume(t)
	wantLines(t, "broken changed-once same")
	if writers(t, all) != second {
		t.Error("a killed run has touched rows")
	}

	night(t, 3, flags...)
	wantLines(t, "broken changed-twice same")
	if writers(t, untouched) != first {
		t.Errorf("the rows of %s were written again after the kill", first)
	}
}

func TestInteropPostGISSecondRunAndLostConnection(t *testing.T) {
	startPostgres(t)
	putRoad(t, "a.ifc", "old")
	night(t, 0)
	putRoad(t, "a.ifc", "new")
	run, stderr := stallNight(t)
	wantIn(t, night(t, 1), "another run is writing")
	night(t, 0, "--schema", "other")

	psql(t, "SELECT pg_terminate_backend(pid) "+stalled)
	run.Wait()
	if run.ProcessState.ExitCode() != 1 {
		t.Errorf("a run that has lost its connection ends with %v", run.ProcessState)
	}
	wantIn(t, stderr.String(), "the connection was lost, so run again")
	resume(t)
	wantLines(t, "old")

	run, _ = stallNight(t)
	run.Process.Signal(os.Interrupt)
	run.Wait()
	if run.ProcessState.ExitCode() != 130 {
		t.Errorf("an interrupted run ends with %v", run.ProcessState)
	}
	resume(t)
	wantLines(t, "old")
	night(t, 0)
	wantLines(t, "new")
}

func TestInteropPostGISNightlyFlags(t *testing.T) {
	startPostgres(t)
	putRoad(t, "a.ifc", "a")
	putRoad(t, "b.ifc", "b")
	dry := func(code int, flags ...string) string {
		before := dump(t)
		output := night(t, code, append(flags, "--dry-run")...)
		if dump(t) != before {
			t.Errorf("a dry run with %q has changed the database", flags)
		}
		return output
	}
	dry(0, "--styles")
	changes := []string{"--cache", "cache", "--changes"}
	night(t, 0, changes...)
	wantRows(t, "SELECT DISTINCT source FROM chainage.changes ORDER BY 1", "a.ifc b.ifc")
	night(t, 0, changes...)
	wantRows(t, "SELECT count(*) FROM chainage.changes", "0")
	wantIn(t, night(t, 1, "--overwrite=false"), "pass --overwrite")

	putUnplacedRoad(t, "a.ifc")
	refusal(t, "--strict", "--strict")
	wantIn(t, dry(3, "--keep-last-good"), "loss: a.ifc")
	night(t, 3, "--keep-last-good")
	wantLines(t, "a b")
	wantRows(t, "SELECT source FROM chainage.report WHERE kept_last_good", "a.ifc")
	night(t, 0)
	wantLines(t, "b")
	wantRows(t, "SELECT source FROM chainage.unplaced_alignments", "a.ifc")

	os.Remove("in/a.ifc")
	refusal(t, "1 of 2 sources would be removed", "--max-delete", "0")
	night(t, 0, append(changes, "--max-delete", "50%")...)
	wantRows(t, "SELECT count(*) FROM chainage.unplaced_alignments", "0")
	wantRows(t, "SELECT DISTINCT source FROM chainage.changes", "a.ifc")
}

func TestInteropPostGISLayersAndProperties(t *testing.T) {
	startPostgres(t)
	putRailway(t)
	const filled = "SELECT EXISTS (TABLE chainage.rails), EXISTS (TABLE chainage.referents)"
	night(t, 0, "--cache", "cache", "--layers", "rails")
	wantRows(t, "SELECT f_table_name FROM geometry_columns", "rails")
	night(t, 0, "--cache", "cache")
	wantRows(t, filled, "t|t")
	night(t, 0, "--cache", "cache", "--layers", "referents")
	wantRows(t, filled, "f|t")

	psql(t, "ALTER TABLE chainage.referents ADD properties text")
	refusal(t, "referents.properties", "--properties")
	psql(t, "ALTER TABLE chainage.referents RENAME properties TO mine")
	const properties = "SELECT count(*) > 0, count(properties) > 0 FROM chainage.referents"
	night(t, 0, "--cache", "cache", "--properties")
	wantRows(t, properties, "t|t")
	night(t, 0, "--cache", "cache")
	wantRows(t, properties, "t|f")
	night(t, 0, "--cache", "cache", "--properties")
	wantRows(t, properties, "t|t")
}

func TestInteropPostGISKeepsWhatUsersAdd(t *testing.T) {
	startPostgres(t)
	putRoad(t, "a.ifc", "a")
	putRoad(t, "b.ifc", "b")
	psql(t, "CREATE SCHEMA gis; CREATE EXTENSION postgis SCHEMA gis")
	night(t, 0)
	psql(t, `CREATE VIEW names AS SELECT name FROM chainage.alignments;
		CREATE ROLE reader; GRANT SELECT ON chainage.alignments TO reader;
		CREATE INDEX mine ON chainage.alignments (name);
		ALTER TABLE chainage.alignments ADD note text DEFAULT 'fresh';
		ALTER TABLE chainage.report ADD note text; ALTER TABLE chainage.report_summary ADD note text;
		UPDATE chainage.alignments SET note = 'checked';
		CREATE TABLE chainage.notes AS SELECT 'a.ifc' AS source;
		CREATE TABLE audit (name text);
		CREATE FUNCTION log() RETURNS trigger LANGUAGE plpgsql
			AS 'BEGIN INSERT INTO audit VALUES (NEW.name); RETURN NULL; END';
		CREATE TRIGGER log AFTER INSERT ON chainage.alignments FOR EACH ROW EXECUTE FUNCTION log()`)
	putRoad(t, "a.ifc", "a2")
	night(t, 0)
	wantRows(t, "SELECT name FROM names ORDER BY 1", "a2 b")
	wantRows(t, "SELECT has_table_privilege('reader', 'chainage.alignments', 'SELECT')", "t")
	wantRows(t, "SELECT tablename FROM pg_indexes WHERE indexname = 'mine'", "alignments")
	wantRows(t, "SELECT note FROM chainage.alignments ORDER BY name", "fresh checked")
	wantRows(t, "TABLE audit UNION ALL TABLE chainage.notes", "a2 a.ifc")
	wantRows(t, "SELECT type, srid FROM gis.geometry_columns WHERE f_table_name = 'rails'", "LINESTRING|4326")

	for _, timing := range []string{"", "DEFERRABLE INITIALLY DEFERRED"} {
		psql(t, `DROP TABLE IF EXISTS signs; CREATE TABLE signs (line bigint REFERENCES chainage.alignments `+timing+`);
			INSERT INTO signs SELECT fid FROM chainage.alignments`)
		putRoad(t, "a.ifc", "a3")
		wantIn(t, night(t, 1), "its tables are as they were", "ON DELETE CASCADE")
	}
	psql(t, `ALTER TABLE signs DROP CONSTRAINT signs_line_fkey,
		ADD FOREIGN KEY (line) REFERENCES chainage.alignments ON DELETE CASCADE`)
	night(t, 0)
	wantRows(t, "SELECT name FROM signs JOIN chainage.alignments ON fid = line", "b")
}

func TestInteropPostGISRestoresWhatIsMissing(t *testing.T) {
	startPostgres(t)
	putRailway(t)
	putRoad(t, "a.ifc", "a")
	const counts = `SELECT (SELECT count(*) FROM chainage.rails), (SELECT count(*) FROM chainage.stations),
		(SELECT count(*) FROM chainage.alignments), (SELECT count(*) FROM chainage.report),
		(SELECT count(*) FROM chainage.report_summary), (SELECT count(*) FROM pg_indexes WHERE schemaname = 'chainage')`
	for _, flags := range [][]string{nil, {"--cache", "cache"}} {
		night(t, 0, flags...)
		want := psql(t, counts)
		psql(t, `DROP TABLE chainage.rails, chainage.report_summary; TRUNCATE chainage.alignments, chainage.report;
			DELETE FROM chainage.stations WHERE fid % 5 = 0`)
		night(t, 0, flags...)
		wantRows(t, counts, want)

		psql(t, "UPDATE chainage.alignments SET name = 'edited' WHERE source = 'a.ifc'")
		night(t, 0, append(flags, "--checksum")...)
		wantRows(t, "SELECT name FROM chainage.alignments WHERE source = 'a.ifc'", "a")
	}

	restore := exec.Command("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "copy")
	restore.Stdin = strings.NewReader(dump(t))
	psql(t, "CREATE DATABASE copy")
	execute(t, 0, restore)
	t.Setenv("PGDATABASE", "copy")
	restored := writers(t, "'rail.ifc'")
	putRoad(t, "a.ifc", "A")
	night(t, 0, "--cache", "cache")
	wantLines(t, "A Goods siding Valley line, track 1")
	if writers(t, "'rail.ifc'") != restored {
		t.Error("restored rows were written again")
	}
}
