package settings

import (
	"database/sql"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	_ "modernc.org/sqlite" // the driver

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
)

// spareForeignLayers refuses to replace a GeoPackage that holds someone else's layers. ogr2ogr -overwrite keeps those,
// so its users do not expect to lose them. A file that is no GeoPackage has none.
func spareForeignLayers(job *pipeline.Job) error {
	if !job.Overwrite || !strings.EqualFold(filepath.Ext(job.File), ".gpkg") {
		return nil
	}
	name := filepath.Join(job.Output, job.File)
	for _, table := range tablesOf(name) {
		if feature.Named(table) == nil && table != "layer_styles" { // QGIS keeps styles there
			const refusal = "%s has the layer %q, which chainage did not write and --overwrite would remove; " +
				"choose another output"
			return fmt.Errorf(refusal, name, table)
		}
	}
	return nil
}

func tablesOf(geoPackage string) (tables []string) {
	absolute, _ := filepath.Abs(geoPackage)
	rooted := "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/")
	address := url.URL{Scheme: "file", Path: rooted, RawQuery: "mode=ro&immutable=1"}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil
	}
	defer db.Close()
	// The layer changes is chainage's if it has these columns.
	rows, err := db.Query(`SELECT table_name FROM gpkg_contents WHERE table_name != 'changes'
		OR (SELECT count(*) FROM pragma_table_info('changes') WHERE name IN ('plan_m', 'station_from_m')) < 2 ORDER BY 1`)
	if err != nil {
		return nil
	}
	defer rows.Close()
	for rows.Next() {
		var table string
		if err := rows.Scan(&table); err != nil {
			break
		}
		tables = append(tables, table)
	}
	return tables
}
