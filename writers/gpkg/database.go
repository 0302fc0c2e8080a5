package gpkg

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"

	"github.com/chainage/chainage/writers/gpkg/internal/bulk"
)

// A database is one SQLite connection that keeps its first error and then does nothing more.
type database struct {
	conn driver.Conn
	err  error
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
	db.exec(fmt.Sprintf("PRAGMA page_size = %d; %s; BEGIN", bulk.PageBytes, unguarded))
	return db, nil
}

func (db *database) exec(query string, values ...driver.Value) {
	if db.err != nil {
		return
	}
	arguments := make([]driver.NamedValue, len(values))
	for i, value := range values {
		arguments[i] = driver.NamedValue{Ordinal: i + 1, Value: value}
	}
	_, db.err = db.conn.(driver.ExecerContext).ExecContext(context.Background(), query, arguments)
}

// rootPages returns the page at which each table begins.
func (db *database) rootPages() map[string]uint32 {
	if db.err != nil {
		return nil
	}
	const query = "SELECT name, rootpage FROM sqlite_master WHERE type = 'table'"
	rows, err := db.conn.(driver.QueryerContext).QueryContext(context.Background(), query, nil)
	if err != nil {
		db.err = err
		return nil
	}
	defer rows.Close()
	roots := map[string]uint32{}
	row := make([]driver.Value, 2)
	for {
		err := rows.Next(row)
		if errors.Is(err, io.EOF) {
			return roots
		}
		if err != nil {
			db.err = err
			return nil
		}
		name, root := row[0].(string), row[1].(int64)
		roots[name] = uint32(root)
	}
}

// commit ends the connection, and returns its first error.
func (db *database) commit() error {
	db.exec("COMMIT")
	return errors.Join(db.err, db.conn.Close())
}
