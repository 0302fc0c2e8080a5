package bulk

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	_ "modernc.org/sqlite"
)

// SQLite itself is the judge in these tests.

func connect(t testing.TB, path string) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite", path)
	must(t, err)
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { db.Close() })
	run(t, db, "PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF")
	return db
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t testing.TB, db *sql.DB, query string) {
	t.Helper()
	_, err := db.Exec(query)
	must(t, err)
}

func want(t *testing.T, db *sql.DB, query, answer string) {
	t.Helper()
	var got string
	must(t, db.QueryRow(query).Scan(&got))
	if got != answer {
		t.Errorf("%s gives %s, not %s", query, got, answer)
	}
}

// The roots of the two tables that create makes.
const firstRoot, secondRoot = 2, 3

// create makes a database with the tables first and second, which have a rowid and some columns.
func create(t testing.TB, columns string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "test.db")
	db := connect(t, path)
	run(t, db, fmt.Sprintf(`PRAGMA page_size = %d; CREATE TABLE first (id INTEGER PRIMARY KEY, %s);
		CREATE TABLE second (id INTEGER PRIMARY KEY, %[2]s)`, PageBytes, columns))
	must(t, db.Close())
	return path
}

func fill(t testing.TB, path string, add func(first, second *Table)) {
	t.Helper()
	file, err := Open(path)
	must(t, err)
	first, second := file.Table(firstRoot), file.Table(secondRoot)
	add(first, second)
	first.Finish()
	second.Finish()
	must(t, file.Close())
}

// noise is long enough for every blob of these tests.
var noise = func() []byte {
	data := make([]byte, 8*PageBytes)
	rand.NewChaCha8([32]byte{}).Read(data)
	return data
}()

// blobOf returns the blob of a size. Those of different sizes begin differently.
func blobOf(size int) []byte { return noise[size%1000:][:size] }

// addBlob adds a row of a size and the blob of that size.
func addBlob(to *Table, id int64, size int) {
	var r Record
	r.Null()
	r.Integer(int64(size))
	r.Blob(func(out []byte) []byte { return append(out, blobOf(size)...) })
	to.Add(id, r.MoveTo(nil))
}

func wantBlobs(t *testing.T, db *sql.DB, table string, count int) {
	t.Helper()
	rows, err := db.Query("SELECT size, data FROM " + table)
	must(t, err)
	defer rows.Close()
	for rows.Next() {
		var size int
		var data []byte
		must(t, rows.Scan(&size, &data))
		if !bytes.Equal(data, blobOf(size)) {
			t.Fatalf("the blob of %d bytes differs", size)
		}
		count--
	}
	must(t, rows.Err())
	if count != 0 {
		t.Errorf("%s lacks %d rows", table, count)
	}
}

func TestValuesComeBack(t *testing.T) {
	integers := []int64{math.MinInt64, math.MaxInt64}
	for shift := range 63 {
		edge := int64(1) << shift
		integers = append(integers, edge-1, edge, -edge, -edge-1)
	}
	reals := []float64{0.1, -2.5e-300, math.MaxFloat64, 0.5 + 1<<40}
	for _, integer := range integers {
		reals = append(reals, float64(integer))
	}
	textOf := func(i int) string { return strings.Repeat("ü'", i) }
	path := create(t, "whole INTEGER, real REAL, text TEXT, absent TEXT")
	fill(t, path, func(first, _ *Table) {
		var r Record
		for i, real := range reals {
			r.Null()
			r.Integer(integers[i%len(integers)])
			r.Real(real)
			r.Text(textOf(i))
			r.Null()
			first.Add(int64(i+1), r.MoveTo(nil))
		}
	})

	db := connect(t, path)
	want(t, db, "PRAGMA integrity_check", "ok")
	const query = "SELECT whole, real, text FROM first WHERE id = ? AND typeof(real) = 'real' AND absent IS NULL"
	for i := range reals {
		var whole int64
		var real float64
		var text string
		must(t, db.QueryRow(query, i+1).Scan(&whole, &real, &text))
		if whole != integers[i%len(integers)] || real != reals[i] || text != textOf(i) {
			t.Errorf("row %d has %d, %g and %q", i+1, whole, real, text)
		}
	}
}

func TestAHeaderMayOutgrowItsFirstByte(t *testing.T) {
	for count := 123; count < 130; count++ {
		var columns []string
		var r Record
		r.Null()
		for i := 1; i <= count; i++ {
			columns = append(columns, fmt.Sprint("c", i))
			r.Integer(int64(i))
		}
		path := create(t, strings.Join(columns, ", "))
		fill(t, path, func(first, _ *Table) { first.Add(1, r.MoveTo(nil)) })
		want(t, connect(t, path), fmt.Sprintf("SELECT c2 || ' ' || c%d FROM first", count), fmt.Sprint(2, count))
	}
}

func TestRowsOfEverySizeNearTheEndOfAPage(t *testing.T) {
	var sizes []int
	const least = 2031 // bytes that a leaf keeps of a long row
	for _, edge := range []int{50, PageBytes, overflowBytes + least, 2 * PageBytes, 5*overflowBytes + least} {
		for size := edge - 50; size < edge+5; size++ {
			sizes = append(sizes, size)
		}
	}
	path := create(t, "size, data")
	fill(t, path, func(first, second *Table) {
		for i, size := range sizes {
			addBlob(first, int64(i+1), size)
			addBlob(second, int64(i+1), sizes[len(sizes)-1-i]) // so that the tables' pages alternate
		}
	})
	db := connect(t, path)
	want(t, db, "PRAGMA integrity_check", "ok")
	wantBlobs(t, db, "first", len(sizes))
	wantBlobs(t, db, "second", len(sizes))
}

func TestTreesOfEveryShapeCanBeSearchedAndEdited(t *testing.T) {
	const apart = 1 << 44 // which gives the longest rowids, and so the fullest interior pages
	for _, leaves := range []int{0, 1, 2, mostChildren, mostChildren + 1, 2*mostChildren + 1} {
		path := create(t, "size, data")
		fill(t, path, func(first, _ *Table) {
			for i := range leaves {
				addBlob(first, int64(i+1)*apart, PageBytes/2)
			}
		})
		db := connect(t, path)
		want(t, db, "PRAGMA integrity_check", "ok")
		want(t, db, "SELECT count(*) FROM first a CROSS JOIN first b ON b.id = a.id", fmt.Sprint(leaves))
		run(t, db, "INSERT INTO first SELECT id + 1, 0, x'' FROM first; DELETE FROM first WHERE size > 0")
		want(t, db, "PRAGMA integrity_check", "ok")
		wantBlobs(t, db, "first", leaves)
	}
}

func TestSmallRowsFillTheirPages(t *testing.T) {
	const count = 50_000
	r := rand.New(rand.NewPCG(1, 1))
	path := create(t, "size, data")
	fill(t, path, func(first, _ *Table) {
		for i := range count {
			addBlob(first, int64(i+1), r.IntN(8))
		}
	})
	db := connect(t, path)
	want(t, db, "PRAGMA integrity_check", "ok")
	wantBlobs(t, db, "first", count)
	var pages string
	must(t, db.QueryRow("PRAGMA page_count").Scan(&pages))
	run(t, db, "VACUUM")
	want(t, db, "PRAGMA page_count", pages)
}

// SQLite refuses to read a row from the page that it locks. The files have a hole, which takes no room on most disks.
func TestNoRowLiesInTheLockedPage(t *testing.T) {
	const gibibyte = 1 << 30
	for pagesBefore := range int64(5) {
		path := create(t, "size, data")
		must(t, os.Truncate(path, gibibyte-pagesBefore*PageBytes))
		fill(t, path, func(first, _ *Table) {
			for i, size := range []int{PageBytes / 2, PageBytes / 2, 3 * PageBytes, PageBytes / 2, PageBytes / 2} {
				addBlob(first, int64(i+1), size)
			}
		})
		db := connect(t, path)
		wantBlobs(t, db, "first", 5)
		must(t, errors.Join(db.Close(), os.Remove(path)))
	}
}

func TestAFailureIsReturned(t *testing.T) {
	for failure, cause := range map[error]func(*File){
		errNoTable: func(f *File) { addBlob(f.Table(0), 1, 1) },
		errTooLong: func(f *File) { f.Table(firstRoot).Add(1, make([]byte, mostRecordBytes+1)) },
		os.ErrClosed: func(f *File) {
			f.file.Close()
			table := f.Table(firstRoot)
			for i := range 2 * bufferBytes / PageBytes {
				addBlob(table, int64(i+1), PageBytes)
			}
		},
	} {
		file, err := Open(create(t, "size, data"))
		must(t, err)
		cause(file)
		if !errors.Is(file.Err(), failure) || !errors.Is(file.Close(), failure) {
			t.Errorf("in place of %q there is %v", failure, file.Err())
		}
	}
}

func BenchmarkFill(b *testing.B) {
	const count, size = 20_000, 300
	b.Run("pages", func(b *testing.B) {
		for b.Loop() {
			fill(b, create(b, "size, data"), func(first, _ *Table) {
				for i := range count {
					addBlob(first, int64(i+1), size)
				}
			})
		}
	})
	b.Run("SQL", func(b *testing.B) {
		for b.Loop() {
			db := connect(b, create(b, "size, data"))
			run(b, db, "BEGIN")
			insert, err := db.Prepare("INSERT INTO first VALUES (NULL, ?, ?)")
			must(b, err)
			for range count {
				if _, err := insert.Exec(size, blobOf(size)); err != nil {
					b.Fatal(err)
				}
			}
			run(b, db, "COMMIT")
		}
	})
}
