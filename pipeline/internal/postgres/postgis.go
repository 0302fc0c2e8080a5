package postgres

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// usePostGIS creates the extension if the database lacks it, and puts it first on the search path. The rest of the path
// stays, since users' triggers may depend on it.
func (d *Destination) usePostGIS(ctx context.Context) error {
	const home = "SELECT extnamespace::regnamespace::text FROM pg_catalog.pg_extension WHERE extname = 'postgis'"
	var schema string
	err := d.conn.QueryRow(ctx, home).Scan(&schema)
	if errors.Is(err, pgx.ErrNoRows) {
		_, refusal := d.conn.Exec(ctx, "CREATE EXTENSION IF NOT EXISTS postgis")
		err = d.conn.QueryRow(ctx, home).Scan(&schema) // another run may have been faster
		if err != nil && refusal != nil {
			return d.withoutPostGIS(refusal)
		}
	}
	const use = `SELECT pg_catalog.has_schema_privilege($1::text::regnamespace, 'USAGE'),
		pg_catalog.set_config('search_path', pg_catalog.concat_ws(', ', 'pg_catalog', $1::text,
			nullif(pg_catalog.current_setting('search_path'), '')), false)`
	var isUsable bool
	if err == nil {
		err = d.conn.QueryRow(ctx, use, schema).Scan(&isUsable, nil)
	}
	if err == nil && !isUsable {
		const format = "%s needs PostGIS, whose schema this role may not use; " +
			"have an administrator run GRANT USAGE ON SCHEMA %s TO %s;"
		return fmt.Errorf(format, d, schema, quote(d.config.User)) // the server has quoted the schema
	}
	return d.failure("looking for PostGIS", err)
}

func (d *Destination) withoutPostGIS(err error) error {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	if !ok {
		return d.failure("creating the extension postgis", err)
	}
	remedy := "install PostGIS on the server, such as Debian's postgresql-postgis, and run again"
	if refusal.Code == missingRight || refusal.Code == readOnly {
		remedy = "have an administrator run CREATE EXTENSION postgis; in that database"
	}
	return fmt.Errorf("%s has no PostGIS, and it cannot be created: %s; %s", d, refusal.Message, remedy)
}

// checkSRID makes sure that the server knows the coordinates of a table.
func (d *Destination) checkSRID(ctx context.Context, t table) error {
	otherCRS := "pass --output-crs EPSG:n with a code that it knows, such as EPSG:4326"
	if d.tables[stateTable].isOwn { // the schema cannot change its CRS
		otherCRS += ", and another --schema"
	}
	if d.CRS == nil && t.source != "" {
		otherCRS += "; or leave out the inputs in that CRS, such as " + t.source
	}
	if t.srid == noCode {
		return fmt.Errorf("the CRS of the table %s has no EPSG code, and so no SRID in PostGIS; %s", t.name, otherCRS)
	}
	isKnown := t.srid == local
	if !isKnown {
		const query = "SELECT EXISTS (SELECT FROM spatial_ref_sys WHERE srid = $1)"
		if err := d.conn.QueryRow(ctx, query, t.srid).Scan(&isKnown); err != nil {
			return d.failure("reading spatial_ref_sys", err)
		}
	}
	if !isKnown {
		const format = "the PostGIS of %s does not know the SRID %d; add it to spatial_ref_sys, or %s"
		return fmt.Errorf(format, d, t.srid, otherCRS)
	}
	return nil
}
