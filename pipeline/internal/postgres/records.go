package postgres

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/chainage/chainage/pipeline/internal/history"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

const (
	reportTable  = "report"
	summaryTable = "report_summary"
)

// recordTables are those that hold no layer. The columns of the first two have the names of the report's fields.
var recordTables = []struct{ name, columns, comment string }{
	{
		name: reportTable,
		columns: `source text PRIMARY KEY, status text, error text, schema text,
			alignments integer, unplaced integer, unread integer, unplaced_reason text, countries text[],
			kept_last_good boolean NOT NULL, stale_since timestamptz, findings jsonb`,
		comment: "What became of each source in the last run.",
	},
	{
		name:    summaryTable,
		columns: "published_at timestamptz PRIMARY KEY, summary jsonb, losses jsonb, removed jsonb",
		comment: "The totals of the last run, and what it lost or removed.",
	},
	{
		name:    stateTable,
		columns: "format_version integer PRIMARY KEY, tables regclass[] NOT NULL, state text NOT NULL",
		comment: stateMark + ", which needs this comment and this row to know its own tables.",
	},
}

// A report is report.json, with its pieces left as text.
type report struct {
	Summary, Losses, Removed json.RawMessage
	Files                    []json.RawMessage
}

// record writes the report and the state.
func (d *Destination) record(ctx context.Context, delivery publish.Delivery, tables []table, next *state) error {
	var text bytes.Buffer
	if err := delivery.Report(&text); err != nil {
		return err
	}
	next.Past = history.FromReport(text.Bytes())
	var r report
	if err := json.Unmarshal(withoutNUL(text.Bytes()), &r); err != nil {
		return err
	}
	if err := d.recordFiles(ctx, r.Files, next); err != nil {
		return err
	}

	owned := []string{d.table(reportTable), d.table(summaryTable)}
	for name, r := range d.tables {
		if r.isOwn {
			owned = append(owned, d.table(name))
		}
	}
	for _, t := range tables {
		owned = append(owned, d.table(t.name))
	}
	slices.Sort(owned)
	stateText, err := json.Marshal(next)
	if err != nil {
		return err
	}
	batch := &pgx.Batch{}
	batch.Queue("DELETE FROM " + d.table(summaryTable))
	batch.Queue("INSERT INTO "+d.table(summaryTable)+" VALUES (now(), $1, $2, $3)", r.Summary, r.Losses, r.Removed)
	batch.Queue("DELETE FROM " + d.table(stateTable))
	batch.Queue("INSERT INTO "+d.table(stateTable)+" VALUES ($1, $2::text[]::regclass[], $3)",
		formatVersion, slices.Compact(owned), string(stateText))
	return d.conn.SendBatch(ctx, batch).Close()
}

// withoutNUL replaces the one character that jsonb refuses, in JSON as Go writes it.
func withoutNUL(text []byte) []byte {
	if !bytes.Contains(text, []byte(`\u0000`)) {
		return text
	}
	return []byte(strings.NewReplacer(`\\`, `\\`, `\u0000`, `\ufffd`).Replace(string(text)))
}

const insertFiles = `INSERT INTO %[1]s
	(source, status, error, schema, alignments, unplaced, unread, unplaced_reason, countries, kept_last_good,
		stale_since, findings)
	SELECT source, status, error, schema, alignments, unplaced, unread, unplaced_reason, countries,
		coalesce(kept_last_good, false), stale_since, findings
	FROM jsonb_populate_recordset(NULL::%[1]s, $1)`

// recordFiles replaces those rows of the report that differ.
func (d *Destination) recordFiles(ctx context.Context, files []json.RawMessage, next *state) error {
	const batchFiles = 500
	rows, _ := d.conn.Query(ctx, "SELECT source FROM "+d.table(reportTable))
	present, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return err
	}
	slices.Sort(present)
	next.Reports = map[string]string{}
	unchanged := []string{}
	var changed []json.RawMessage
	for _, file := range files {
		var head struct{ Source string }
		if err := json.Unmarshal(file, &head); err != nil {
			return err
		}
		sum := sha256.Sum256(file)
		next.Reports[head.Source] = fmt.Sprintf("%x", sum[:8])
		_, isPresent := slices.BinarySearch(present, head.Source)
		if isPresent && next.Reports[head.Source] == d.state.Reports[head.Source] {
			unchanged = append(unchanged, head.Source)
		} else {
			changed = append(changed, file)
		}
	}
	_, err = d.conn.Exec(ctx, "DELETE FROM "+d.table(reportTable)+" WHERE source <> ALL ($1)", unchanged)
	for batch := range slices.Chunk(changed, batchFiles) {
		if err == nil {
			_, err = d.conn.Exec(ctx, fmt.Sprintf(insertFiles, d.table(reportTable)), batch)
		}
	}
	return err
}
