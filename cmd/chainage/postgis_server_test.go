//go:build interop && unix

package main

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// startPostgres starts a server for one test, points the PG variables at its socket, and enters an empty folder. The
// server also listens on loopback, where it asks for a password.
func startPostgres(t *testing.T) {
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, "PG") {
			t.Setenv(name, "")
			os.Unsetenv(name)
		}
	}
	home, err := os.MkdirTemp("/tmp", "pg") // a socket's path must be short, and open to the server's user
	must(t, err)
	t.Cleanup(func() { os.RemoveAll(home) })
	owner := serverOwner(t, home)
	tool := func(name string, arguments ...string) {
		installed, _ := filepath.Glob("/usr/lib/postgresql/*/bin/" + name)
		if installed != nil {
			name = slices.Max(installed)
		}
		command := exec.Command(name, append([]string{"-D", "data"}, arguments...)...)
		command.Dir = home
		command.SysProcAttr = &syscall.SysProcAttr{Credential: owner}
		execute(t, 0, command)
	}
	t.Setenv("PGHOST", home)
	t.Setenv("PGPORT", freePort(t))
	t.Setenv("PGUSER", "postgres")
	t.Setenv("PGDATABASE", "postgres")
	t.Setenv("PGCLIENTENCODING", "UTF8")
	tool("initdb", "-U", "postgres", "-E", "UTF8", "--no-locale", "-N", "--auth-local=trust", "--auth-host=scram-sha-256")
	tool("pg_ctl", "start", "-l", "log", "-o", "-F -h 127.0.0.1 -k "+home)
	t.Cleanup(func() { tool("pg_ctl", "stop", "-m", "immediate") })
	t.Chdir(t.TempDir())
	t.Setenv("TMPDIR", t.TempDir()) // for what killed runs leave
}

// serverOwner gives a folder to the user postgres if the tests run as root, as which the server refuses to start.
func serverOwner(t *testing.T, home string) *syscall.Credential {
	if os.Getuid() != 0 {
		return nil
	}
	account, err := user.Lookup("postgres")
	must(t, err)
	uid, _ := strconv.Atoi(account.Uid)
	gid, _ := strconv.Atoi(account.Gid)
	must(t, os.Chown(home, uid, gid))
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

func freePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer listener.Close()
	return fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// psql runs statements as the superuser, and returns the rows with spaces between them.
func psql(t *testing.T, statements string) string {
	t.Helper()
	rows := program(t, "psql", "-XAtq", "-U", "postgres", "-R", " ", "-c", statements)
	return strings.TrimSpace(rows)
}

func wantRows(t *testing.T, query, want string) {
	t.Helper()
	got := psql(t, query)
	if got != want {
		t.Errorf("%s\ngives %s\n want %s", query, got, want)
	}
}

func wantIn(t *testing.T, text string, pieces ...string) {
	t.Helper()
	for _, piece := range pieces {
		if !strings.Contains(text, piece) {
			t.Errorf("%q is missing from:\n%s", piece, text)
		}
	}
}

func nightCommand(flags ...string) *exec.Cmd {
	return exec.Command("chainage", append([]string{"convert", "in", "-o", "postgresql://", "--overwrite"}, flags...)...)
}

// night converts the folder in, requires an exit code, and returns all that was printed.
func night(t *testing.T, code int, flags ...string) string {
	t.Helper()
	command := nightCommand(flags...)
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != code {
		t.Fatalf("%v gives %v, want exit code %d\n%s", command.Args, err, code, output)
	}
	return string(output)
}

// dump returns all that the database holds.
func dump(t *testing.T) string {
	lines := strings.Split(program(t, "pg_dump", "-U", "postgres"), "\n")
	isRandomKey := func(line string) bool { return strings.Contains(line, `restrict `) }
	return strings.Join(slices.DeleteFunc(lines, isRandomKey), "\n")
}

// refusal requires a night and its dry run to fail for a reason and to leave the tables alone. It returns the message.
func refusal(t *testing.T, reason string, flags ...string) string {
	t.Helper()
	before := dump(t)
	wantIn(t, night(t, 1, append(flags, "--dry-run")...), reason)
	message := night(t, 1, flags...)
	wantIn(t, message, reason)
	if dump(t) != before {
		t.Errorf("the database was changed by a run that says %s", message)
	}
	return message
}

// obey runs the statements that a message asks of an administrator.
func obey(t *testing.T, message string) {
	t.Helper()
	_, statements, found := strings.Cut(message, "have an administrator run ")
	if !found {
		t.Fatalf("there is nothing to run in %s", message)
	}
	statements, _, _ = strings.Cut(statements, " or, if")
	psql(t, statements[:strings.LastIndex(statements, ";")])
}

// stallNight starts a night and returns once it is halfway: it has deleted rows, and loaded the tables before stations.
// Until resume is called, any night stops there.
func stallNight(t *testing.T, flags ...string) (run *exec.Cmd, stderr *bytes.Buffer) {
	psql(t, `CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(600); RETURN NULL; END';
		CREATE TRIGGER stall AFTER INSERT ON chainage.stations FOR EACH ROW EXECUTE FUNCTION stall()`)
	run = nightCommand(flags...)
	stderr = &bytes.Buffer{}
	run.Stderr = stderr
	must(t, run.Start())
	t.Cleanup(func() { run.Process.Kill() })
	for range 1000 {
		if psql(t, "SELECT count(*) "+stalled) == "1" {
			return run, stderr
		}
		time.Sleep(20 * time.Millisecond)
	}
	t.Fatal("the night never reached the stations")
	return nil, nil
}

const stalled = "FROM pg_stat_activity WHERE wait_event = 'PgSleep'"

// resume waits for the stalled night's transaction to end, and lets later nights pass.
func resume(t *testing.T) { psql(t, "SET lock_timeout = '1min'; DROP FUNCTION stall CASCADE") }

// putRoad writes a source whose one alignment has a name.
func putRoad(t *testing.T, source, name string) {
	put(t, "in/"+source, strings.ReplaceAll(get(t, archive, "road/ring-road.ifc"), "Ring road", name))
}

// putUnplacedRoad writes a source that names no CRS.
func putUnplacedRoad(t *testing.T, source string) {
	unplace := strings.NewReplacer("EPSG:25832", "", "ETRS89 / UTM zone 32N", "")
	put(t, "in/"+source, unplace.Replace(get(t, archive, "road/ring-road.ifc")))
}

func putRailway(t *testing.T, replacements ...string) {
	put(t, "in/rail.ifc", strings.NewReplacer(replacements...).Replace(get(t, archive, "rail/valley-line.ifc")))
}

// wantLines reads the names of the alignments back with psql and with GDAL.
func wantLines(t *testing.T, want string) {
	t.Helper()
	wantRows(t, "SELECT name FROM chainage.alignments ORDER BY 1", want)
	type collection struct {
		Features []struct {
			Properties struct{ Name string }
			Geometry   struct{ Coordinates [][]float64 }
		}
	}
	text := program(t, "ogr2ogr", "-f", "GeoJSON", "/vsistdout/", "PG:", "chainage.alignments")
	var names []string
	for _, f := range decode[collection](t, []byte(text)).Features {
		if len(f.Geometry.Coordinates) > 1 {
			names = append(names, f.Properties.Name)
		}
	}
	slices.Sort(names)
	if strings.Join(names, " ") != want {
		t.Errorf("GDAL reads the lines %q, want %s", names, want)
	}
}

// writers returns the transactions that wrote the rows of some sources, in several tables.
func writers(t *testing.T, sources string) string {
	const format = `SELECT DISTINCT source, tableoid::regclass::text, xmin::text FROM (
		SELECT source, tableoid, xmin FROM chainage.alignments UNION ALL
		SELECT source, tableoid, xmin FROM chainage.horizontal_segments UNION ALL
		SELECT source, tableoid, xmin FROM chainage.stations) r WHERE source IN (%s) ORDER BY 1, 2, 3`
	return psql(t, fmt.Sprintf(format, sources))
}
