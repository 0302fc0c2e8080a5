package postgres

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// usePostGIS creates the extension if the database lacks it, and lets the session find it and nothing else.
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
	if err == nil {
		_, err = d.conn.Exec(ctx, "SET search_path = pg_catalog, "+schema) // which the server has quoted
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
	const otherCRS = "pass --output-crs EPSG:n with a code that it knows, such as EPSG:4326"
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
