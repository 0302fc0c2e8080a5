package gpkg

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
)

// A database is one SQLite connection that keeps its first error and then does nothing more. It uses the driver
// directly, because database/sql would copy and check every value.
type database struct {
	conn       driver.Conn
	statements []driver.Stmt
	arguments  []driver.NamedValue
	err        error
}

func openDatabase(path string) (*database, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// As a URI, so that a "?" in a folder's name is no option.
	rooted := "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/")
	address := url.URL{Scheme: "file", Path: rooted}
	conn, err := (&sqlite.Driver{}).Open(address.String())
	if err != nil {
		return nil, err
	}
	db := &database{conn: conn}
	// The file is a draft until the pipeline has synced and renamed it, so SQLite need not guard it.
	const unguarded = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE"
	db.exec("PRAGMA page_size = 16384; " + unguarded + "; BEGIN")
	return db, nil
}

func (db *database) prepare(query string) (statement driver.Stmt) {
	if db.err != nil {
		return nil
	}
	statement, db.err = db.conn.Prepare(query)
	if db.err == nil {
		db.statements = append(db.statements, statement)
	}
	return statement
}

func (db *database) run(statement driver.Stmt, values []driver.Value) {
	if db.err != nil {
		return
	}
	db.arguments = db.arguments[:0]
	for i, value := range values {
		db.arguments = append(db.arguments, driver.NamedValue{Ordinal: i + 1, Value: value})
	}
	_, db.err = statement.(driver.StmtExecContext).ExecContext(context.Background(), db.arguments)
}

func (db *database) exec(query string, values ...driver.Value) { db.run(db.prepare(query), values) }

func (db *database) close() error {
	if db.conn == nil {
		return db.err
	}
	for _, statement := range db.statements {
		statement.Close()
	}
	err := errors.Join(db.err, db.conn.Close())
	db.conn = nil
	db.err = errors.New("the GeoPackage is closed")
	return err
}

// An inserter adds rows to a table, several with each statement.
type inserter struct {
	db        *database
	head, row string
	width     int
	batch     driver.Stmt
	values    []driver.Value
	full      int
}

// batchValues is how many values one statement binds. The driver's time for binding grows with their square.
const batchValues = 48

// inserter returns one for rows of so many values. constants, if any, come before those and end in a comma.
func (db *database) inserter(table, constants string, width int) *inserter {
	rowsInBatch := max(1, batchValues/width)
	return &inserter{
		db:    db,
		head:  fmt.Sprintf("INSERT INTO %q VALUES ", table),
		row:   "(" + constants + strings.Repeat("?,", width-1) + "?)",
		width: width,
		full:  rowsInBatch * width,
	}
}

func (in *inserter) statement(values int) driver.Stmt {
	rows := values / in.width
	return in.db.prepare(in.head + strings.Repeat(in.row+",", rows-1) + in.row)
}

func (in *inserter) add(values ...driver.Value) {
	for _, value := range values {
		in.values = append(in.values, value)
		if len(in.values) == in.full {
			if in.batch == nil {
				in.batch = in.statement(in.full)
			}
			in.db.run(in.batch, in.values)
			in.values = in.values[:0]
		}
	}
}

func (in *inserter) finish() {
	if len(in.values) > 0 {
		in.db.run(in.statement(len(in.values)), in.values)
	}
}
