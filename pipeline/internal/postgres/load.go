package postgres

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// Publish loads a delivery in one transaction.
func (d *Destination) Publish(ctx context.Context, delivery publish.Delivery) error {
	outputs := slices.Concat(delivery.Staged, delivery.Kept)
	tables := d.tablesOf(outputs)
	next := state{CRS: d.crsLabel(), Parts: map[string]part{}}
	loads := map[string][]part{}
	for i, output := range outputs {
		if i < len(delivery.Staged) && d.staged[output.Path] != "" {
			loads[tableOf(output.Path)] = append(loads[tableOf(output.Path)], part{Output: output})
		} else {
			next.Parts[output.Path] = d.state.Parts[output.Path]
		}
	}
	if d.DryRun {
		return d.rehearse(ctx, tables, loads)
	}
	tx, err := d.conn.Begin(ctx)
	if err != nil {
		return d.failure("beginning", err)
	}
	defer tx.Rollback(ctx)
	if err := d.provide(ctx, tables); err != nil {
		return err
	}
	if err := d.deleteReplaced(ctx, next, loads); err != nil {
		return d.failure("deleting earlier rows", err)
	}
	for _, t := range tables {
		if err := d.load(ctx, t, loads[t.name], next); err != nil {
			return d.failure("loading the table "+t.name, err)
		}
	}
	if err := d.storeStyles(ctx, loads); err != nil {
		return err
	}
	if err := d.record(ctx, delivery, tables, &next); err != nil {
		return d.failure("writing the report", err)
	}
	err = tx.Commit(context.WithoutCancel(ctx))
	if err != nil && !d.conn.IsClosed() { // refused, as by a deferred constraint
		return d.failure("committing", err)
	}
	if err != nil {
		return fmt.Errorf("%s holds all of this run or none, as its end was not confirmed: %w; run again", d, err)
	}
	d.adopt(next, tables)
	return nil
}

func (d *Destination) tablesOf(outputs []publish.Output) (tables []table) {
	parts := map[string]publish.Output{}
	for _, output := range outputs {
		name := tableOf(output.Path)
		if parts[name].Source == "" {
			parts[name] = output
		}
	}
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		t := d.tableFor(parts[name].Path)
		t.source = parts[name].Source
		tables = append(tables, t)
	}
	return tables
}

// deleteReplaced deletes the rows of the earlier parts that do not stay, and any of the sources that are to be loaded.
func (d *Destination) deleteReplaced(ctx context.Context, next state, loads map[string][]part) error {
	doomed := maps.Clone(loads)
	for name, p := range d.state.Parts {
		if _, stays := next.Parts[name]; !stays {
			doomed[tableOf(name)] = append(slices.Clip(doomed[tableOf(name)]), p)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(doomed)) {
		if !d.tables[name].isOwn {
			continue
		}
		_, err := d.conn.Exec(ctx, "DELETE FROM "+d.table(name)+" WHERE source = ANY ($1)", sourcesOf(doomed[name]))
		if err != nil {
			return err
		}
	}
	return nil
}

// load copies some parts to their table, and notes them in the next state.
func (d *Destination) load(ctx context.Context, t table, parts []part, next state) error {
	var columns []string
	for _, column := range t.layer.Columns {
		columns = append(columns, quote(column.Name))
	}
	if len(parts) > 0 {
		const format = "COPY %s (%s, geometry) FROM STDIN (FORMAT binary)"
		reader, writer := io.Pipe()
		defer reader.Close()
		go func() { writer.CloseWithError(d.join(writer, parts)) }()
		_, err := d.conn.PgConn().CopyFrom(ctx, reader, fmt.Sprintf(format, d.table(t.name), strings.Join(columns, ", ")))
		if err != nil {
			return err
		}
	}
	if !d.tables[t.name].isOwn {
		if err := d.index(ctx, t); err != nil {
			return err
		}
	}
	tallies, err := d.tally(ctx, t.name, parts)
	for _, p := range parts {
		if !naming.IsSchema(p.Path) {
			loaded := tallies[storable(p.Source)]
			p.Rows, p.Transaction = loaded.Rows, loaded.First
		}
		next.Parts[p.Path] = p
	}
	return err
}

// COPY's binary format is a signature, flags, an extension after its size, the rows, and a trailer.
const (
	copyHead    = "PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00"
	noExtension = "\x00\x00\x00\x00"
	copyTrailer = "\xff\xff"
)

// join writes the rows of some parts as one stream.
func (d *Destination) join(w io.Writer, parts []part) error {
	io.WriteString(w, copyHead+noExtension) // an error stays with the pipe
	buffer := make([]byte, 64<<10)
	for _, p := range parts {
		file, extension, err := d.openPart(p)
		if err != nil {
			return err
		}
		rowBytes := p.Bytes - int64(len(copyHead+noExtension+extension+copyTrailer))
		_, err = io.CopyBuffer(w, io.LimitReader(file, rowBytes), buffer)
		file.Close()
		if err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, copyTrailer)
	return err
}

// openPart returns a staged part at its first row. The caller closes it.
func (d *Destination) openPart(p part) (file *os.File, extension string, err error) {
	file, err = os.Open(d.staged[p.Path])
	if err != nil {
		return nil, "", err
	}
	head := make([]byte, len(copyHead+noExtension))
	_, err = io.ReadFull(file, head)
	text := make([]byte, min(int64(binary.BigEndian.Uint32(head[len(copyHead):])), p.Bytes))
	if err == nil {
		_, err = io.ReadFull(file, text)
	}
	if err != nil {
		file.Close()
	}
	return file, string(text), err
}

// adopt makes a committed state the one that Stamps tells of.
func (d *Destination) adopt(next state, tables []table) {
	for name, p := range next.Parts {
		if p != d.state.Parts[name] {
			d.counts[name] = p.Rows
			d.edited[name] = false
		}
	}
	for _, t := range tables {
		d.tables[t.name] = relation{isOwn: true}
	}
	d.state = next
}
