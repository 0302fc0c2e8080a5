package gpkg

import (
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/styles"
)

// createStyles makes the table in which QGIS looks for styles. GDAL, through which it reads them, lists only the
// tables that gpkg_contents names.
const createStyles = `CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
	f_table_catalog TEXT(256), f_table_schema TEXT(256), f_table_name TEXT(256), f_geometry_column TEXT(256),
	styleName TEXT(30), styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT, owner TEXT(30),
	ui TEXT(30), update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')))`

func storeStyles(db *database, layers []*feature.Layer) {
	const register = `INSERT INTO gpkg_contents (table_name, data_type, identifier, description, last_change)
		VALUES ('layer_styles', 'attributes', 'layer_styles', 'Styles for QGIS.', ?)`
	const insert = `INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column,
		styleName, styleQML, useAsDefault, update_time) VALUES ('', '', ?, 'geom', 'chainage', ?, 1, ?)`
	db.exec(createStyles)
	db.exec(register, lastChange)
	for _, layer := range layers {
		style := styles.Of(layer)
		if style != "" {
			db.exec(insert, layer.Name, style, lastChange)
		}
	}
}
