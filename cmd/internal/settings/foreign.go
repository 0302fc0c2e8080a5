package settings

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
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

// spareConvertedLayers refuses to put changes in the place of a GeoPackage that convert wrote, by itself or in a
// folder. The job knows the layers of other formats by the names of their files.
func spareConvertedLayers(job *pipeline.Job) error {
	for _, name := range geoPackagesOf(job) {
		for _, table := range tablesOf(name) {
			if feature.Named(table) != nil {
				const refusal = "%s holds converted layers, which the changes would replace; " +
					"choose another output, or add the layer with convert --changes"
				return fmt.Errorf(refusal, name)
			}
		}
	}
	return nil
}

// geoPackagesOf returns the paths at which a job's output may have a local GeoPackage.
func geoPackagesOf(job *pipeline.Job) (names []string) {
	if job.Stream != nil {
		return nil
	}
	if job.File != "" {
		return []string{filepath.Join(job.Output, job.File)}
	}
	var report struct{ Outputs []struct{ Path string } }
	text, err := os.ReadFile(filepath.Join(job.Output, "report.json"))
	if err != nil || json.Unmarshal(text, &report) != nil {
		return nil
	}
	for _, output := range report.Outputs {
		if filepath.Ext(output.Path) == ".gpkg" {
			names = append(names, filepath.Join(job.Output, output.Path))
		}
	}
	return names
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
