package postgres

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/chainage/chainage/pipeline/internal/naming"
)

// QGIS looks for styles in one table for the whole database, and makes it with these columns when a user saves one.
const createStyles = `CREATE TABLE public.layer_styles (
	id serial PRIMARY KEY, f_table_catalog varchar, f_table_schema varchar, f_table_name varchar,
	f_geometry_column varchar, stylename text, styleqml xml, stylesld xml, useasdefault boolean, description text,
	owner varchar(63) DEFAULT CURRENT_USER, ui xml, update_time timestamp DEFAULT CURRENT_TIMESTAMP, type varchar);
GRANT SELECT ON public.layer_styles TO PUBLIC`

// Only the rows with chainage's own name are touched, and a user's default style stays the default.
const (
	ofTable     = "f_table_catalog = current_database() AND f_table_schema = $1::text AND f_table_name = $2::text"
	deleteStyle = "DELETE FROM public.layer_styles WHERE stylename = 'chainage' AND " + ofTable
	insertStyle = `INSERT INTO public.layer_styles
		(f_table_catalog, f_table_schema, f_table_name, f_geometry_column, stylename, styleqml, useasdefault)
		SELECT current_database(), $1::text, $2::text, 'geometry', 'chainage', XMLPARSE(DOCUMENT $3::text),
			NOT EXISTS (SELECT FROM public.layer_styles WHERE useasdefault AND ` + ofTable + ")"
)

// storeStyles stores the QGIS styles that the parts with no rows carry as their extensions.
func (d *Destination) storeStyles(ctx context.Context, loads map[string][]part) error {
	for _, name := range slices.Sorted(maps.Keys(loads)) {
		i := slices.IndexFunc(loads[name], func(p part) bool { return naming.IsSchema(p.Path) })
		if i < 0 {
			continue
		}
		file, style, err := d.openPart(loads[name][i])
		if err != nil {
			return err
		}
		file.Close()
		if style == "" {
			continue
		}
		err = d.storeStyle(ctx, name, style)
		refusal, isRefusal := errors.AsType[*pgconn.PgError](err)
		if isRefusal && refusal.Code == missingRight {
			const format = "the styles cannot be stored in public.layer_styles: %s; nothing was published; leave out " +
				"--styles, or have an administrator run GRANT CREATE ON SCHEMA public TO %s; or, if that table " +
				"exists, GRANT ALL ON public.layer_styles, public.layer_styles_id_seq TO %[2]s;"
			return fmt.Errorf(format, refusal.Message, quote(d.config.User))
		}
		if err != nil {
			return d.failure("storing the styles", err)
		}
	}
	return nil
}

func (d *Destination) storeStyle(ctx context.Context, table, style string) error {
	var exists bool
	err := d.conn.QueryRow(ctx, "SELECT to_regclass('public.layer_styles') IS NOT NULL").Scan(&exists)
	if err == nil && !exists {
		_, err = d.conn.Exec(ctx, createStyles)
	}
	if err == nil {
		_, err = d.conn.Exec(ctx, deleteStyle, d.Schema, table)
	}
	if err == nil {
		_, err = d.conn.Exec(ctx, insertStyle, d.Schema, table, style)
	}
	return err
}
