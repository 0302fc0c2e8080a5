package main

import (
	"database/sql"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

//go:embed released.sql
var keepReleased string

// carriedOver are the tables that released.sql reads, each as released_NAME.
var carriedOver = []string{"projected", "geographic", "compound", "vertical", "datums", "parameters", "former"}

// carryOver makes the database, as this connection sees it, keep what the tables in a folder say of their codes.
func carryOver(db *sql.DB, folder string) error {
	for _, name := range carriedOver {
		if err := load(db, folder, name); err != nil {
			return fmt.Errorf("%s: %w; restore the tables with git", name, err)
		}
	}
	_, err := db.Exec(keepReleased)
	return err
}

// load reads one of the tables in a folder into a temporary one.
func load(db *sql.DB, folder, name string) error {
	text, err := os.ReadFile(filepath.Join(folder, name+".tsv"))
	if err != nil {
		return err
	}
	header, body, _ := strings.Cut(string(text), "\n")
	columns := []string{"CAST(value ->> 0 AS INTEGER) AS code"}
	for i, column := range strings.Split(header, "\t")[1:] {
		columns = append(columns, fmt.Sprintf("value ->> %d AS %s", i+1, column))
	}
	rows := [][]string{}
	for line := range strings.Lines(body) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	encoded, err := json.Marshal(rows)
	if err != nil {
		return err
	}
	const create = `CREATE TEMP TABLE released_%s AS SELECT %s FROM json_each(?)`
	_, err = db.Exec(fmt.Sprintf(create, name, strings.Join(columns, ", ")), string(encoded))
	return err
}
