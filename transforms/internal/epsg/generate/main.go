// Command generate writes the tables of package epsg from PROJ's proj.db.
//
//	go run ./generate PROJ_DB FOLDER
//
// The tables that are in the folder are an input too: released.sql says what their codes keep.
package main

import (
	"database/sql"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	_ "modernc.org/sqlite"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: generate PROJ_DB FOLDER")
	}
	if err := generate(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func generate(database, folder string) error {
	if _, err := os.Stat(database); err != nil {
		return fmt.Errorf("%w; set PROJ_DB to the proj.db of PROJ 9.7.1 or later", err)
	}
	db, err := sql.Open("sqlite", "file:"+database+"?mode=ro")
	if err != nil {
		return err
	}
	defer db.Close()
	db.SetMaxOpenConns(1) // temporary tables belong to a connection
	if err := carryOver(db, folder); err != nil {
		return err
	}
	for name, query := range queries() {
		text, err := dump(db, query)
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name+".tsv"), []byte(text), 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

// dump returns a query's result as lines of tab-separated values, below a line of column names.
func dump(db *sql.DB, query string) (string, error) {
	rows, err := db.Query(query)
	if err != nil {
		return "", err
	}
	defer rows.Close()
	cells, err := rows.Columns()
	var text strings.Builder
	text.WriteString(strings.Join(cells, "\t") + "\n")
	values := make([]sql.NullString, len(cells))
	targets := make([]any, len(cells))
	for i := range values {
		targets[i] = &values[i]
	}
	for err == nil && rows.Next() {
		err = rows.Scan(targets...)
		for i, value := range values {
			cells[i] = strings.Join(strings.Fields(value.String), " ")
		}
		text.WriteString(strings.Join(cells, "\t") + "\n")
	}
	return text.String(), errors.Join(err, rows.Err())
}
