package gpkg

import (
	"database/sql"
	"path/filepath"
	"testing"
)

func TestRowsKeepTheirOrderWhateverTheirSize(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rows.db")
	db, err := openDatabase(path)
	if err != nil {
		t.Fatal(err)
	}
	db.exec("CREATE TABLE rows (id INTEGER PRIMARY KEY, number, data)")
	in := db.inserter("rows", "NULL,", 2)
	const count = 3*batchValues + 5
	for number := range int64(count) {
		size := 1
		if number%700 < 3 {
			size = batchBytes / 2
		}
		in.add(number+1, make([]byte, size))
		if in.bytes > batchBytes {
			t.Fatalf("%d bytes wait after row %d", in.bytes, number)
		}
	}
	in.flush()
	db.exec("COMMIT")
	if err := db.close(); err != nil {
		t.Fatal(err)
	}

	reader, _ := sql.Open("sqlite", path)
	defer reader.Close()
	var rows, inPlace, large int
	err = reader.QueryRow("SELECT count(*), sum(id = number), sum(length(data) > 1) FROM rows").Scan(&rows, &inPlace, &large)
	if err != nil || rows != count || inPlace != count || large != 9 {
		t.Errorf("%d rows, of which %d are in place and %d large: %v", rows, inPlace, large, err)
	}
}
