// Package postgres is the destination that publishes in a schema of a PostGIS database.
//
// It takes the parts of a partitioned output, each the rows of one source and layer in COPY's binary format, and loads
// those that differ from last night's in one transaction. The schema holds:
//
//	<layer>, unplaced_<layer>, epsg_<code>_<layer>  the rows
//	report, report_summary                          the report
//	chainage_state                                  the format's version, which tables are chainage's, and the parts
package postgres

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/jackc/pgx/v5"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// IsURL reports whether a location is the address of a database.
func IsURL(location string) bool {
	return strings.HasPrefix(location, "postgresql://") || strings.HasPrefix(location, "postgres://")
}

// Options say where and what to publish.
type Options struct {
	URL, Schema string
	Layers      []*feature.Layer
	CRS         *feature.CRS // of the main output, or nil

	DryRun   bool
	Checksum bool // rows that someone has updated count as changed, and not only those added or deleted
}

// Destination is one run's hold on a schema.
type Destination struct {
	Options
	config  *pgx.ConnConfig
	conn    *pgx.Conn
	scratch string

	state  state
	tables map[string]relation // all in the schema, by name
	counts map[string]int64    // the rows that are there of each part
	edited map[string]bool     // the parts of which a row was written by someone else

	mu     sync.Mutex
	staged map[string]string // the local file of each part that is to be loaded
}

var _ publish.Destination = (*Destination)(nil)

// longestName is the most bytes in a name. PostgreSQL would cut a longer one short.
const longestName = 63

// Open checks the options. It does not connect.
func Open(o Options) (*Destination, error) {
	if len(o.Schema) > longestName || storable(o.Schema) != o.Schema || strings.HasPrefix(o.Schema, "pg_") {
		const format = "%q cannot be the name of a schema; give --schema at most 63 bytes of UTF-8, not beginning pg_"
		return nil, fmt.Errorf(format, o.Schema)
	}
	for _, layer := range o.Layers {
		if !hasColumn(layer, "source") {
			return nil, fmt.Errorf("the layer %s needs a column source, by which a database replaces its rows", layer.Name)
		}
	}
	config, err := configOf(o.URL)
	if err != nil {
		return nil, err
	}
	return &Destination{Options: o, config: config, staged: map[string]string{}}, nil
}

// String names the place without the password.
func (d *Destination) String() string {
	c := d.config
	database := c.Database
	if database == "" {
		database = c.User
	}
	return fmt.Sprintf("schema %q of database %q on %s:%d", d.Schema, database, c.Host, c.Port)
}

// Scratch makes a folder in one that is the same for every run on this schema, and clears what a killed one left there.
func (d *Destination) Scratch() (string, error) {
	if d.DryRun { // which holds no lock
		folder, err := os.MkdirTemp("", "chainage-")
		d.scratch = folder
		return folder, publish.WriteFailure(err)
	}
	parent := filepath.Join(os.TempDir(), fmt.Sprintf("chainage-%d-%s", os.Getuid(), naming.KeyOf(d.String())))
	os.RemoveAll(parent)
	if err := os.Mkdir(parent, 0o700); err != nil {
		return "", publish.WriteFailure(err)
	}
	d.scratch = parent
	folder, err := os.MkdirTemp(parent, "chainage-")
	return folder, publish.WriteFailure(err)
}

// Stage passes over a part whose rows are in their table already.
func (d *Destination) Stage(_ context.Context, output publish.Output, local string) error {
	if path.Ext(output.Path) != ".pgcopy" {
		return errors.New("a database takes only the writer of the package postgis")
	}
	isNeeded := !d.DryRun || naming.IsSchema(output.Path) // a dry run tries the styles
	if !isNeeded || d.stampOf(output.Path) == output.SHA256 {
		return nil
	}
	waiting := filepath.Join(d.scratch, naming.KeyOf(output.Path).String())
	d.mu.Lock()
	d.staged[output.Path] = waiting
	d.mu.Unlock()
	return os.Rename(local, waiting)
}

// Flush has nothing to do, since only this process publishes what it has staged.
func (d *Destination) Flush() error { return nil }

// Stamps returns the hashes of the parts whose rows are all there.
func (d *Destination) Stamps(_ context.Context, paths []string) ([]string, error) {
	stamps := make([]string, len(paths))
	for i, name := range paths {
		stamps[i] = d.stampOf(name)
	}
	return stamps, nil
}

func (d *Destination) stampOf(name string) string {
	p, isKnown := d.state.Parts[name]
	if !isKnown || !d.tables[tableOf(name)].isOwn || d.counts[name] != p.Rows || d.Checksum && d.edited[name] {
		return ""
	}
	return p.SHA256
}

// Measure returns a part as it was loaded, if any of its rows are left.
func (d *Destination) Measure(_ context.Context, output publish.Output) (publish.Output, error) {
	p := d.state.Parts[output.Path]
	if d.counts[output.Path] == 0 && d.stampOf(output.Path) == "" {
		return output, fs.ErrNotExist
	}
	output.Bytes, output.SHA256 = p.Bytes, p.SHA256
	return output, nil
}

// Release ends the session, and so its lock.
func (d *Destination) Release() {
	if d.scratch != "" {
		os.RemoveAll(d.scratch)
	}
	if d.conn == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), farewell)
	defer cancel()
	d.conn.Exec(ctx, "SELECT pg_catalog.pg_advisory_unlock_all()") // for a pooler that keeps the session
	d.conn.Close(ctx)
}
