package gpkg

import (
	"cmp"
	"database/sql/driver"
	"fmt"
	"strings"

	"github.com/chainage/chainage/pipeline/feature"
)

// core sets up the tables that the standard prescribes, and the three systems that every GeoPackage must know. SQLite
// stores the text of each CREATE, so its line breaks are part of the file.
const core = `
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10300;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, ` +
	`organization TEXT NOT NULL,
	organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
	description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
	min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), ` +
	`column_name TEXT NOT NULL,
	geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
	z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
CREATE TABLE gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL,
	scope TEXT NOT NULL, UNIQUE (table_name, column_name, extension_name));
INSERT INTO gpkg_spatial_ref_sys VALUES
	('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', 'local coordinates in metres'),
	('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL),
	('WGS 84', 4326, 'EPSG', 4326, '` + wgs84 + `', NULL)`

const wgs84 = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],` +
	`UNIT["degree",0.0174532925199433],AXIS["Latitude",NORTH],AXIS["Longitude",EAST],AUTHORITY["EPSG","4326"]]`

// lastChange stands for the time of writing, which would make two runs differ.
const lastChange = "1970-01-01T00:00:00.000Z"

// ownSRS is the srs_id of a system with no EPSG code.
const ownSRS = 100_000

// localSRS is the srs_id of the undefined Cartesian system.
const localSRS = -1

func srsID(crs *feature.CRS) int32 {
	if crs.Local() {
		return localSRS
	}
	return int32(cmp.Or(crs.EPSG, ownSRS))
}

func (g *geoPackage) createCore(db *database, crs *feature.CRS) {
	db.exec(core)
	organization := "EPSG"
	if crs.EPSG == 0 {
		organization = "NONE"
	}
	const insert = "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)"
	id := int64(g.srsID)
	db.exec(insert, crs.Name, id, organization, id, crs.WKT)
}

func (g *geoPackage) geometryType(layer *feature.Layer) string {
	switch {
	case layer.Lines && g.shape.SplitAntimeridian:
		return "MULTILINESTRING"
	case layer.Lines:
		return "LINESTRING"
	}
	return "POINT"
}

func (g *geoPackage) createTable(db *database, layer *feature.Layer) {
	types := map[feature.Type]string{feature.Integer: "INTEGER", feature.Real: "REAL", feature.Boolean: "BOOLEAN"}
	var columns strings.Builder
	for _, column := range layer.Columns {
		fmt.Fprintf(&columns, ", %q %s", column.Name, cmp.Or(types[column.Type], "TEXT"))
	}
	const create = "CREATE TABLE %q (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom %s%s)"
	db.exec(fmt.Sprintf(create, layer.Name, g.geometryType(layer), &columns))
}

func (g *geoPackage) register(db *database, t *table) {
	if t.rows > 0 { // from which an editor's new rows are numbered
		db.exec("INSERT INTO sqlite_sequence VALUES (?, ?)", t.Name, t.rows)
	}
	bounds := make([]driver.Value, 4)
	if b := t.bounds; !b.Empty() {
		bounds = []driver.Value{b.MinX, b.MinY, b.MaxX, b.MaxY}
	}
	db.exec("INSERT INTO gpkg_contents VALUES (?, 'features', ?, ?, ?, ?, ?, ?, ?, ?)",
		t.Name, t.Name, t.Doc, lastChange, bounds[0], bounds[1], bounds[2], bounds[3], int64(g.srsID))

	const prohibited, mandatory, optional int64 = 0, 1, 2
	z, m := optional, prohibited
	if t.has3D && !t.has2D {
		z = mandatory
	} else if t.has2D && !t.has3D || g.shape.NoZ {
		z = prohibited
	}
	if t.Lines && !g.shape.NoM {
		m = mandatory
	}
	const insert = "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, ?, ?)"
	db.exec(insert, t.Name, g.geometryType(t.Layer), int64(g.srsID), z, m)
}

// declareIndex adds a table's index, and the triggers that keep it true when another program edits the table. They go
// straight into the schema table, because creating them in SQL takes longer than converting a small file.
func declareIndex(db *database, table string) {
	const (
		declare       = "INSERT INTO sqlite_master VALUES (?, ?, ?, 0, ?)" // 0 is for no root page
		createTree    = "CREATE VIRTUAL TABLE %q USING rtree(id, minx, maxx, miny, maxy)"
		createTrigger = "CREATE TRIGGER %q AFTER %s ON %q WHEN %s BEGIN %s END"
	)
	index := indexName(table)
	db.exec(declare, "table", index, index, fmt.Sprintf(createTree, index))
	for _, t := range triggersOf(index) {
		name := index + "_" + t.name
		statement := fmt.Sprintf(createTrigger, name, t.event, table, t.condition, t.action)
		db.exec(declare, "trigger", name, table, statement)
	}
}

type trigger struct{ name, event, condition, action string }

func triggersOf(index string) []trigger {
	const (
		present = "NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom)"
		absent  = "(NEW.geom IS NULL OR ST_IsEmpty(NEW.geom))"
		sameID  = "OLD.fid = NEW.fid AND "
		otherID = "OLD.fid != NEW.fid AND "
		bounds  = "ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom)"
	)
	put := fmt.Sprintf("INSERT OR REPLACE INTO %q VALUES (NEW.fid, %s);", index, bounds)
	drop := fmt.Sprintf("DELETE FROM %q WHERE id = OLD.fid;", index)
	dropBoth := fmt.Sprintf("DELETE FROM %q WHERE id IN (OLD.fid, NEW.fid);", index)
	return []trigger{
		{name: "insert", event: "INSERT", condition: present, action: put},
		{name: "update1", event: "UPDATE OF geom", condition: sameID + present, action: put},
		{name: "update2", event: "UPDATE OF geom", condition: sameID + absent, action: drop},
		{name: "update3", event: "UPDATE", condition: otherID + present, action: drop + put},
		{name: "update4", event: "UPDATE", condition: otherID + absent, action: dropBoth},
		{name: "delete", event: "DELETE", condition: "OLD.geom NOT NULL", action: drop},
	}
}
