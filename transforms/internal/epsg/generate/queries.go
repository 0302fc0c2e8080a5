package main

import "fmt"

// queries returns the query for each table. Every first column is the key.
func queries() map[string]string {
	return map[string]string{
		"version": `SELECT key, value FROM metadata
			WHERE key IN ('EPSG.VERSION', 'EPSG.DATE', 'PROJ.VERSION') ORDER BY key`,
		"projected":   projected(),
		"geographic":  geographic(),
		"compound":    compound(),
		"vertical":    selectAll("code, name, deprecated", "vertical_crs"),
		"conversions": conversions(),
		"methods":     selectAll("code, name", "conversion_method"),
		"parameters":  selectAll("code, name", "conversion_param"),
		"units":       units(),
		"axes":        axes(),
		"ellipsoids":  ellipsoids(),
		"meridians":   selectAll("code, name, longitude, uom_code AS unit", "prime_meridian"),
		"extents":     extents(),
		"datums":      datums(),
		"shifts":      shifts(),
		"grids":       grids(),
		"former":      `SELECT code, name, deprecated FROM former ORDER BY code, name`,
	}
}

// selectWhere is the query for those of EPSG's rows that meet a condition, by code. It calls the row x.
func selectWhere(columns, table, condition string) string {
	const query = `SELECT %s FROM %s x WHERE x.auth_name = 'EPSG' AND %s ORDER BY CAST(x.code AS INTEGER)`
	return fmt.Sprintf(query, columns, table, condition)
}

func selectAll(columns, table string) string { return selectWhere(columns, table, "TRUE") }

// usedIn is the column of the extents in which row x of a table is used.
func usedIn(table string) string {
	return `(SELECT group_concat(DISTINCT extent_code) FROM usage WHERE object_table_name = '` + table + `'
		AND object_auth_name = 'EPSG' AND object_code = x.code AND extent_auth_name = 'EPSG') AS extents`
}

// datumOf is the expression for the datum of a geodetic CRS.
func datumOf(code string) string {
	return `(SELECT datum_code FROM geodetic_crs WHERE auth_name = 'EPSG' AND code = ` + code + `)`
}

func projected() string {
	columns := `code, name, deprecated, geodetic_crs_code AS base, conversion_code AS conversion,
		coordinate_system_code AS axes, later_base, ` + usedIn("projected_crs")
	return selectAll(columns, "projected_crs")
}

func geographic() string {
	columns := `code, name, deprecated, datum_code AS datum, coordinate_system_code AS axes,
		` + usedIn("geodetic_crs") + `, type = 'geographic 2D' AS is2d`
	return selectWhere(columns, "geodetic_crs", `type LIKE 'geographic%'`)
}

func compound() string {
	columns := `code, name, deprecated, horiz_crs_code AS horizontal, vertical_crs_code AS vertical,
		` + usedIn("compound_crs")
	return selectAll(columns, "compound_crs")
}

func conversions() string {
	const mostParameters = 7
	const parameter = `, param%[1]d_code AS parameter%[1]d,
		param%[1]d_value AS value%[1]d, param%[1]d_uom_code AS unit%[1]d`
	const isUsed = `code IN (SELECT conversion_code FROM projected_crs WHERE auth_name = 'EPSG')`
	columns := `code, name, method_code AS method`
	for i := 1; i <= mostParameters; i++ {
		columns += fmt.Sprintf(parameter, i)
	}
	return selectWhere(columns, "conversion_table", isUsed)
}

func units() string {
	const columns = `code, name, type, conv_factor AS size`
	return selectWhere(columns, "unit_of_measure", `type IN ('length', 'angle', 'scale')`)
}

func axes() string {
	return `SELECT x.coordinate_system_code AS code, x.uom_code AS unit,
			x.name, x.abbrev, x.orientation, y.name, y.abbrev, y.orientation
		FROM axis x JOIN axis y USING (coordinate_system_auth_name, coordinate_system_code)
		WHERE x.coordinate_system_auth_name = 'EPSG'
			AND x.coordinate_system_order = 1 AND y.coordinate_system_order = 2
		ORDER BY 1`
}

func ellipsoids() string {
	const columns = `code, name, semi_major_axis AS a, uom_code AS unit, inv_flattening, semi_minor_axis AS b`
	return selectAll(columns, "ellipsoid")
}

func extents() string {
	const columns = `code, west_lon AS west, south_lat AS south, east_lon AS east, north_lat AS north, name`
	return selectWhere(columns, "extent", `west_lon IS NOT NULL`)
}

func datums() string {
	columns := `code, name, deprecated, ellipsoid_code AS ellipsoid, prime_meridian_code AS meridian,
		` + onGreenwich() + ` AS on_greenwich,
		` + isGeocentric + ` AS geocentric,
		` + hasGrid() + ` AS has_grid,
		` + aliases + ` AS aliases,
		(SELECT parent FROM split_off WHERE code = x.code) AS parent`
	return selectAll(columns, "geodetic_datum")
}

// onGreenwich is the expression for the datum that differs from datum x only by counting from Greenwich.
func onGreenwich() string {
	const longitudeRotation, greenwich = "9601", "8901"
	source := datumOf("o.source_crs_code")
	target := datumOf("o.target_crs_code")
	targetMeridian := `(SELECT prime_meridian_code FROM geodetic_datum
		WHERE auth_name = 'EPSG' AND code = ` + target + `)`
	return `(SELECT min(` + target + `) FROM other_transformation o
		WHERE o.auth_name = 'EPSG' AND o.method_code = ` + longitudeRotation + ` AND NOT o.deprecated
		AND x.prime_meridian_code != ` + greenwich + `
		AND ` + source + ` = x.code
		AND ` + targetMeridian + ` = ` + greenwich + `)`
}

// isGeocentric is the condition that datum x is a modern geocentric one: it has a geocentric CRS, on the ellipsoid of
// GRS 80 or WGS 84.
const isGeocentric = `EXISTS (SELECT 1 FROM geodetic_crs g
	JOIN geodetic_datum d ON d.auth_name = 'EPSG' AND d.code = g.datum_code
	JOIN ellipsoid e ON e.auth_name = 'EPSG' AND e.code = d.ellipsoid_code
	WHERE g.auth_name = 'EPSG' AND g.type = 'geocentric' AND g.datum_code = x.code AND e.semi_major_axis = 6378137)`

// hasGrid is the condition that a horizontal grid shift from datum x is published.
func hasGrid() string {
	const gridMethods = `(9613, 9614, 9615, 1074, 1075, 1087)`
	return `x.code IN (SELECT ` + datumOf("t.source_crs_code") + ` FROM grid_transformation t
		WHERE t.auth_name = 'EPSG' AND NOT t.deprecated AND t.method_code IN ` + gridMethods + `)`
}

// aliases is the expression for the other names of datum x: its own, those of its systems, Esri's for the 2D ones,
// and those that it had before.
const aliases = `(SELECT group_concat(alias, '|') FROM (
	SELECT alt_name AS alias FROM alias_name
		WHERE table_name = 'geodetic_datum' AND auth_name = 'EPSG' AND code = x.code
	UNION SELECT name FROM main.geodetic_datum
		WHERE auth_name = 'EPSG' AND code = x.code AND trim(replace(name, '  ', ' ')) != trim(replace(x.name, '  ', ' '))
	UNION SELECT value FROM released_datums r, json_each('[' || replace(json_quote(r.aliases), '|', '","') || ']')
		WHERE r.code = x.code AND value != ''
	UNION SELECT name FROM geodetic_crs WHERE auth_name = 'EPSG' AND datum_code = x.code
	UNION SELECT a.alt_name FROM geodetic_crs g
		JOIN alias_name a ON a.code = g.code AND a.auth_name = 'EPSG' AND a.table_name = 'geodetic_crs'
		WHERE g.auth_name = 'EPSG' AND g.datum_code = x.code AND g.type = 'geographic 2D' AND a.source = 'ESRI'))`

// shifts keeps only those that do not depend on time, that claim some accuracy, and that no other Helmert shift has
// replaced.
func shifts() string {
	const (
		claimsAccuracy = `accuracy < 999`
		isTimeless     = `method_code IN (1031, 1032, 1033, 1061, 1063, 9603, 9606, 9607, 9636)`
		isReplaced     = `EXISTS (SELECT 1 FROM supersession
			WHERE superseded_table_name = 'helmert_transformation' AND superseded_auth_name = 'EPSG'
			AND superseded_code = x.code
			AND replacement_table_name = 'helmert_transformation' AND same_source_target_crs)`
	)
	columns := `code, name,
		` + datumOf("x.source_crs_code") + ` AS source,
		` + datumOf("x.target_crs_code") + ` AS target,
		accuracy, ` + usedIn("helmert_transformation") + `,
		tx, ty, tz, translation_uom_code AS unit,
		rx, ry, rz, rotation_uom_code AS unit,
		method_code IN (1032, 9607, 9636) AS coordinate_frame,
		scale_difference, scale_difference_uom_code AS unit,
		px, py, pz`
	condition := `NOT deprecated AND ` + claimsAccuracy + ` AND ` + isTimeless + ` AND NOT ` + isReplaced
	return selectWhere(columns, "helmert_transformation_table", condition)
}

// grids lists the NTv2 operations, with EPSG's name for the file and PROJ's. PROJ's may run the other way.
func grids() string {
	const ntv2 = "9615"
	const alternative = `FROM grid_alternatives WHERE original_grid_name = x.grid_name`
	columns := `code, name,
		` + datumOf("x.source_crs_code") + ` AS source,
		` + datumOf("x.target_crs_code") + ` AS target,
		accuracy, grid_name AS file,
		(SELECT old_proj_grid_name ` + alternative + `) AS old_proj_file,
		(SELECT proj_grid_name ` + alternative + `) AS proj_file,
		(SELECT inverse_direction ` + alternative + `) AS proj_reversed`
	return selectWhere(columns, "grid_transformation", `NOT deprecated AND method_code = `+ntv2)
}
