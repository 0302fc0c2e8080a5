package postgres

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/chainage/chainage/pipeline/internal/naming"
)

const (
	farewell = 5 * time.Second
	// lockPatience is how long the server may take to notice that a killed run is gone.
	lockPatience = 3 * time.Second
)

// sessionSettings keep a run from waiting for ever, and its lock from outliving it. Each is set if the server has it
// and the user has left it at its default.
const sessionSettings = `SELECT pg_catalog.set_config(name, wanted, false)
FROM (VALUES ('lock_timeout', '10min'), ('tcp_keepalives_idle', '60'), ('tcp_keepalives_interval', '10'))
	AS w (name, wanted)
JOIN pg_catalog.pg_settings USING (name) WHERE source IN ('default', 'override')`

// Reserve connects and locks the schema.
func (d *Destination) Reserve(ctx context.Context) (err error) {
	d.conn, err = pgx.ConnectConfig(ctx, d.config)
	if err != nil {
		cause := strings.Join(strings.Fields(d.withoutPassword(err.Error())), " ")
		return fmt.Errorf("the database cannot be reached: %s; check the address and the PG variables with psql", cause)
	}
	if _, err := d.conn.Exec(ctx, sessionSettings); err != nil {
		return d.failure("setting up the session", err)
	}
	d.conn.Exec(ctx, "SET client_connection_check_interval = '1s'") // which not every server can do
	if d.DryRun {
		return nil
	}
	return d.lock(ctx)
}

func (d *Destination) lock(ctx context.Context) error {
	const pause = 100 * time.Millisecond
	key := int64(naming.KeyOf("chainage schema " + d.Schema))
	for start := time.Now(); time.Since(start) < lockPatience; time.Sleep(pause) {
		var isTaken bool
		err := d.conn.QueryRow(ctx, "SELECT pg_catalog.pg_try_advisory_lock($1)", key).Scan(&isTaken)
		if isTaken || err != nil {
			return d.failure("taking the lock", err)
		}
	}
	return fmt.Errorf("another run is writing to %s; wait for it to end, or choose another --schema", d)
}

// withoutPassword guards against a password that an unescaped character has split into a host's or a user's name.
func (d *Destination) withoutPassword(text string) string {
	_, address, _ := strings.Cut(d.URL, "://")
	credentials := address[:max(strings.LastIndex(address, "@"), 0)]
	_, password, _ := strings.Cut(credentials, ":")
	if strings.ContainsAny(password, "@/?") {
		return "its address may be misread, so write an @, / or ? in a password as %40, %2F or %3F"
	}
	return text
}

// The codes of the server's errors that have a remedy of their own.
const (
	missingRight   = "42501"
	readOnly       = "25006"
	lockedTooLong  = "55P03"
	breaksAKey     = "23503"
	diskIsFull     = "53100"
	sessionEnded   = "57P01"
	notInEncoding  = "22P05"
	missingAColumn = "42703"
)

// isRefusal reports whether an error is the server's, with a code.
func isRefusal(err error, code string) bool {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	return ok && refusal.Code == code
}

// failure says what went wrong in a step, and what to do. It returns nil for nil.
func (d *Destination) failure(step string, err error) error {
	if err == nil {
		return nil
	}
	cause, remedy := err.Error(), "the connection was lost, so run again"
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		cause, remedy = refusal.Message, d.remedyFor(refusal.Code)
	}
	return fmt.Errorf("%s failed in %s: %s; its tables are as they were; %s", step, d, cause, remedy)
}

func (d *Destination) remedyFor(code string) string {
	switch code {
	case missingRight:
		const grants = "have an administrator run CREATE SCHEMA IF NOT EXISTS %[1]s; GRANT USAGE, CREATE ON SCHEMA " +
			"%[1]s TO %[2]s; GRANT ALL ON ALL TABLES IN SCHEMA %[1]s TO %[2]s; or run as the owner of the tables"
		return fmt.Sprintf(grants, quote(d.Schema), quote(d.config.User))
	case readOnly:
		return "connect to a server and as a role that may write"
	case lockedTooLong:
		return "end the transaction that holds a lock on them, and run again"
	case breaksAKey:
		return "give the foreign key that refers to these rows ON DELETE CASCADE or SET NULL"
	case diskIsFull:
		return "make room on the server, and run again"
	case sessionEnded:
		return "the connection was lost, so run again"
	case notInEncoding:
		return "use a database whose encoding is UTF8"
	case missingAColumn:
		return "undo the change to the table's columns, or drop the table to have it made again"
	}
	return "mend that and run again, or choose another --schema"
}

func quote(names ...string) string { return pgx.Identifier(names).Sanitize() }

// literal quotes a text for a statement that takes no parameters.
func literal(text string) string {
	return "E'" + strings.NewReplacer(`\`, `\\`, `'`, `''`).Replace(storable(text)) + "'"
}

// storable returns a text as the package postgis writes it to a column.
func storable(text string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", "\uFFFD"), "\uFFFD")
}
