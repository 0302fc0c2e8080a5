package postgres

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/chainage/chainage/pipeline/internal/history"
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// formatVersion is that of the schema. It changes only if a table or a field of the state changes its meaning or goes.
const formatVersion = 1

const (
	stateTable = "chainage_state"
	// stateMark begins the comment by which that table is known. It names the others.
	stateMark = "Made by chainage"
)

// A state is what one night leaves for the next, as JSON.
type state struct {
	CRS     string            `json:"crs"` // of the main output, as --output-crs takes it
	Parts   map[string]part   `json:"parts"`
	Past    []history.State   `json:"past"`
	Reports map[string]string `json:"reports"` // the hash of each source's row in the report
}

// A part is the rows of one source in one table.
type part struct {
	publish.Output
	Rows        int64 `json:"rows"`
	Transaction int64 `json:"transaction"` // that wrote them
}

// A relation is a table, a view or anything else whose name a table cannot have.
type relation struct {
	id    uint32
	isOwn bool
}

func (d *Destination) table(name string) string { return quote(d.Schema, name) }

// Survey also finds out whether the tables can be made and written, so that a night fails before its work.
func (d *Destination) Survey(ctx context.Context) (*publish.Earlier, error) {
	d.state = state{Parts: map[string]part{}, Reports: map[string]string{}}
	exists, err := d.listTables(ctx)
	if err != nil {
		return nil, err
	}
	earlier := &publish.Earlier{Exists: exists, Owned: map[string]publish.Output{}, Past: history.Past{}}
	if exists {
		if err := d.readState(ctx); err != nil {
			return nil, err
		}
	}
	for name, p := range d.state.Parts {
		earlier.Owned[name] = p.Output
	}
	earlier.Past.Add(naming.Shard{}, d.state.Past...)
	if err := d.countParts(ctx); err != nil {
		return nil, d.failure("counting the rows", err)
	}
	if !d.DryRun {
		if err := d.usePostGIS(ctx); err != nil {
			return nil, err
		}
	}
	return earlier, d.rehearse(ctx, d.mainTables(), nil)
}

// listTables reports whether chainage has published in the schema.
func (d *Destination) listTables(ctx context.Context) (exists bool, err error) {
	const query = `SELECT c.relname::text, c.oid, coalesce(pg_catalog.obj_description(c.oid, 'pg_class'), '')
		FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE n.nspname = $1`
	d.tables = map[string]relation{}
	var name, comment string
	var id uint32
	rows, _ := d.conn.Query(ctx, query, d.Schema) // an error stays with the rows
	for rows.Next() && rows.Scan(&name, &id, &comment) == nil {
		d.tables[name] = relation{id: id, isOwn: name == stateTable && strings.HasPrefix(comment, stateMark)}
	}
	return d.tables[stateTable].isOwn, d.failure("listing the tables", rows.Err())
}

func (d *Destination) readState(ctx context.Context) error {
	var version int
	err := d.conn.QueryRow(ctx, "SELECT coalesce(max(format_version), 0) FROM "+d.table(stateTable)).Scan(&version)
	switch {
	case err != nil:
		return d.failure("reading "+stateTable, err)
	case version > formatVersion:
		return fmt.Errorf("%s was written by a newer chainage; upgrade, or choose another --schema", d)
	}
	var owned []uint32
	var text string
	err = d.conn.QueryRow(ctx, "SELECT tables::oid[], state FROM "+d.table(stateTable)).Scan(&owned, &text)
	if err != nil && version > 0 {
		return d.failure("reading "+stateTable, err)
	}
	if json.Unmarshal([]byte(text), &d.state) != nil {
		return fmt.Errorf("%s in %s is damaged; restore it, or drop the schema, or choose another --schema", stateTable, d)
	}
	for _, id := range owned {
		for name, r := range d.tables {
			if r.id == id {
				d.tables[name] = relation{id: id, isOwn: true}
			}
		}
	}
	if d.state.CRS != d.crsLabel() {
		const format = "%s holds coordinates in %s, and its tables cannot change to %s; " +
			"pass --output-crs %[2]s, or choose another --schema"
		return fmt.Errorf(format, d, d.state.CRS, d.crsLabel())
	}
	return nil
}

func (d *Destination) crsLabel() string {
	switch {
	case d.CRS == nil:
		return "source"
	case d.CRS.EPSG != 0:
		return fmt.Sprint("EPSG:", d.CRS.EPSG)
	}
	return d.CRS.Name
}

// countParts finds out what is left of the parts, since users may delete rows or drop tables.
func (d *Destination) countParts(ctx context.Context) error {
	d.counts = map[string]int64{}
	d.edited = map[string]bool{}
	byTable := map[string][]part{}
	for name, p := range d.state.Parts {
		if d.tables[tableOf(name)].isOwn && p.Rows > 0 {
			byTable[tableOf(name)] = append(byTable[tableOf(name)], p)
		}
	}
	for table, parts := range byTable {
		tallies, err := d.tally(ctx, table, parts)
		if err != nil {
			return err
		}
		for _, p := range parts {
			t := tallies[storable(p.Source)]
			d.counts[p.Path] = t.Rows
			d.edited[p.Path] = t.First != p.Transaction || t.Last != p.Transaction
		}
	}
	return nil
}

// A tally counts the rows of a source in a table, and gives the range of the transactions that wrote them.
type tally struct {
	Source            string
	Rows, First, Last int64
}

func (d *Destination) tally(ctx context.Context, table string, parts []part) (map[string]tally, error) {
	const query = `SELECT source, count(*), min(xmin::text::bigint), max(xmin::text::bigint)
		FROM %s WHERE source = ANY ($1) GROUP BY source`
	rows, _ := d.conn.Query(ctx, fmt.Sprintf(query, d.table(table)), sourcesOf(parts))
	tallies, err := pgx.CollectRows(rows, pgx.RowToStructByPos[tally])
	bySource := map[string]tally{}
	for _, t := range tallies {
		bySource[t.Source] = t
	}
	return bySource, err
}

func sourcesOf(parts []part) (sources []string) {
	for _, p := range parts {
		sources = append(sources, storable(p.Source))
	}
	return sources
}
