package gpkg

import (
	"context"
	"database/sql/driver"
	"errors"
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
