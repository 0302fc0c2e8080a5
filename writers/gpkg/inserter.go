package gpkg

import (
	"database/sql/driver"
	"fmt"
	"slices"
	"strings"
)

const (
	// batchValues is how many values one statement binds. Beyond it, little time is saved.
	batchValues = 512
	// batchBytes bounds the texts and blobs that wait for a statement, since the driver copies them all at once.
	batchBytes = 1 << 20
)

// An inserter adds rows to a table, many with each statement.
type inserter struct {
	db            *database
	head, row     string
	width         int
	batchRows     int
	batch, single driver.Stmt // each is prepared when it is first needed

	values []driver.Value
	bytes  int
}

// inserter returns one for rows of so many values. constants, if any, come before those and end in a comma.
func (db *database) inserter(table, constants string, width int) *inserter {
	return &inserter{
		db:        db,
		head:      fmt.Sprintf("INSERT INTO %q VALUES ", table),
		row:       "(" + constants + strings.Repeat("?,", width-1) + "?)",
		width:     width,
		batchRows: max(1, batchValues/width),
	}
}

func (in *inserter) prepare(rows int) driver.Stmt {
	return in.db.prepare(in.head + strings.Repeat(in.row+",", rows-1) + in.row)
}

// add takes the values of whole rows.
func (in *inserter) add(values ...driver.Value) {
	for row := range slices.Chunk(values, in.width) {
		in.values = append(in.values, row...)
		in.bytes += bytesOf(row)
		if in.bytes > batchBytes {
			in.flush()
		} else if len(in.values) == in.batchRows*in.width {
			in.insertBatch()
		}
	}
}

func bytesOf(row []driver.Value) (bytes int) {
	for _, value := range row {
		switch v := value.(type) {
		case string:
			bytes += len(v)
		case []byte:
			bytes += len(v)
		}
	}
	return bytes
}

func (in *inserter) insertBatch() {
	if in.batch == nil {
		in.batch = in.prepare(in.batchRows)
	}
	in.db.run(in.batch, in.values)
	in.forget()
}

// flush inserts the rows that wait, one by one.
func (in *inserter) flush() {
	for row := range slices.Chunk(in.values, in.width) {
		if in.single == nil {
			in.single = in.prepare(1)
		}
		in.db.run(in.single, row)
	}
	in.forget()
}

func (in *inserter) forget() {
	clear(in.values) // so that their memory can go
	in.values = in.values[:0]
	in.bytes = 0
}
