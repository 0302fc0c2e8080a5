package main

import "fmt"

// extents is the expression for the extents in which row x of a table is used.
func extents(table string) string {
	return `(SELECT group_concat(DISTINCT extent_code) FROM usage WHERE object_table_name = '` + table + `'
		AND object_auth_name = 'EPSG' AND object_code = x.code AND extent_auth_name = 'EPSG') AS extents`
}

// datumOf is the expression for the datum of a geodetic CRS.
func datumOf(code string) string {
	return `(SELECT datum_code FROM geodetic_crs WHERE auth_name = 'EPSG' AND code = ` + code + `)`
}

// hasGeocentric is the condition that a datum is a modern geocentric one: it has a geocentric CRS, on the ellipsoid of
// GRS 80 or WGS 84.
func hasGeocentric(datum string) string {
	return `EXISTS (SELECT 1 FROM geodetic_crs g
		JOIN geodetic_datum d ON d.auth_name = 'EPSG' AND d.code = g.datum_code
		JOIN ellipsoid e ON e.auth_name = 'EPSG' AND e.code = d.ellipsoid_code
		WHERE g.auth_name = 'EPSG' AND g.type = 'geocentric' AND g.datum_code = ` + datum + ` AND e.semi_major_axis = 6378137)`
}

// queries returns the query for each table. Every first column is the key.
func queries() map[string]string {
	const ofEPSG = ` x WHERE x.auth_name = 'EPSG' `
	const byCode = ` ORDER BY CAST(x.code AS INTEGER)`
	parameters := ""
	for i := 1; i <= 7; i++ {
		parameters += fmt.Sprintf(", param%[1]d_code AS parameter%[1]d, param%[1]d_value AS value%[1]d, param%[1]d_uom_code AS unit%[1]d", i)
	}
	return map[string]string{
		"version":    `SELECT key, value FROM metadata WHERE key IN ('EPSG.VERSION', 'EPSG.DATE', 'PROJ.VERSION') ORDER BY key`,
		"projected":  `SELECT code, name, deprecated, geodetic_crs_code AS base, conversion_code AS conversion, coordinate_system_code AS axes, ` + extents("projected_crs") + ` FROM projected_crs` + ofEPSG + byCode,
		"geographic": `SELECT code, name, deprecated, datum_code AS datum, coordinate_system_code AS axes, ` + extents("geodetic_crs") + `, type = 'geographic 2D' AS is2d FROM geodetic_crs` + ofEPSG + `AND type LIKE 'geographic%'` + byCode,
		"compound":   `SELECT code, name, deprecated, horiz_crs_code AS horizontal, vertical_crs_code AS vertical FROM compound_crs` + ofEPSG + byCode,
		"vertical":   `SELECT code, name, deprecated FROM vertical_crs` + ofEPSG + byCode,
		"conversions": `SELECT code, name, method_code AS method` + parameters + ` FROM conversion_table` + ofEPSG +
			`AND code IN (SELECT conversion_code FROM projected_crs WHERE auth_name = 'EPSG')` + byCode,
		"methods":    `SELECT code, name FROM conversion_method` + ofEPSG + byCode,
		"parameters": `SELECT code, name FROM conversion_param` + ofEPSG + byCode,
		"units":      `SELECT code, name, type, conv_factor AS size FROM unit_of_measure` + ofEPSG + `AND type IN ('length', 'angle', 'scale')` + byCode,
		"axes": `SELECT x.coordinate_system_code AS code, x.uom_code AS unit, x.name, x.abbrev, x.orientation, y.name, y.abbrev, y.orientation
			FROM axis x JOIN axis y USING (coordinate_system_auth_name, coordinate_system_code)
			WHERE x.coordinate_system_auth_name = 'EPSG' AND x.coordinate_system_order = 1 AND y.coordinate_system_order = 2 ORDER BY 1`,
		"ellipsoids": `SELECT code, name, semi_major_axis AS a, uom_code AS unit, inv_flattening, semi_minor_axis AS b FROM ellipsoid` + ofEPSG + byCode,
		"meridians":  `SELECT code, name, longitude, uom_code AS unit FROM prime_meridian` + ofEPSG + byCode,
		"extents":    `SELECT code, west_lon AS west, south_lat AS south, east_lon AS east, north_lat AS north FROM extent` + ofEPSG + `AND west_lon IS NOT NULL` + byCode,

		"datums": `SELECT code, name, deprecated, ellipsoid_code AS ellipsoid, prime_meridian_code AS meridian,
			(SELECT min(` + datumOf("o.target_crs_code") + `) FROM other_transformation o WHERE o.auth_name = 'EPSG' AND o.method_code = 9601
				AND NOT o.deprecated AND x.prime_meridian_code != 8901 AND ` + datumOf("o.source_crs_code") + ` = x.code
				AND (SELECT prime_meridian_code FROM geodetic_datum WHERE auth_name = 'EPSG' AND code = ` + datumOf("o.target_crs_code") + `) = 8901) AS on_greenwich,
			` + hasGeocentric("x.code") + ` AS geocentric,
			x.code IN (SELECT ` + datumOf("t.source_crs_code") + ` FROM grid_transformation t WHERE t.auth_name = 'EPSG' AND NOT t.deprecated
				AND t.method_code IN (9613, 9614, 9615, 1074, 1075, 1087)) AS has_grid,
			(SELECT group_concat(alias, '|') FROM (
				SELECT alt_name AS alias FROM alias_name WHERE table_name = 'geodetic_datum' AND auth_name = 'EPSG' AND code = x.code
				UNION SELECT name FROM geodetic_crs WHERE auth_name = 'EPSG' AND datum_code = x.code
				UNION SELECT a.alt_name FROM geodetic_crs g JOIN alias_name a ON a.code = g.code AND a.auth_name = 'EPSG' AND a.table_name = 'geodetic_crs'
					WHERE g.auth_name = 'EPSG' AND g.datum_code = x.code AND g.type = 'geographic 2D' AND a.source = 'ESRI')) AS aliases
			FROM geodetic_datum` + ofEPSG + byCode,

		// Only shifts that do not depend on time, that claim some accuracy, and that no other Helmert shift has replaced.
		"shifts": `SELECT code, name, ` + datumOf("x.source_crs_code") + ` AS source, ` + datumOf("x.target_crs_code") + ` AS target,
			accuracy, ` + extents("helmert_transformation") + `, tx, ty, tz, translation_uom_code AS unit, rx, ry, rz, rotation_uom_code AS unit,
			method_code IN (1032, 9607, 9636) AS coordinate_frame, scale_difference, scale_difference_uom_code AS unit, px, py, pz
			FROM helmert_transformation_table` + ofEPSG + `AND NOT deprecated AND accuracy < 999
			AND method_code IN (1031, 1032, 1033, 1061, 1063, 9603, 9606, 9607, 9636)
			AND NOT EXISTS (SELECT 1 FROM supersession WHERE superseded_table_name = 'helmert_transformation' AND superseded_auth_name = 'EPSG'
				AND superseded_code = x.code AND replacement_table_name = 'helmert_transformation' AND same_source_target_crs)` + byCode,
	}
}
