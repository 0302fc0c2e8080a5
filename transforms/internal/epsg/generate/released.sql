-- EPSG revises codes in place, and users' GDAL and PostGIS may be years behind it. So a code that the tables already
-- have keeps its definition. The temporary copies below hide the database's tables of the same names from the queries.

CREATE TEMP TABLE projected_crs AS SELECT *, NULL AS later_base FROM main.projected_crs WHERE auth_name = 'EPSG';
CREATE TEMP TABLE geodetic_crs AS SELECT * FROM main.geodetic_crs WHERE auth_name = 'EPSG';
CREATE TEMP TABLE compound_crs AS SELECT * FROM main.compound_crs WHERE auth_name = 'EPSG';
CREATE TEMP TABLE geodetic_datum AS SELECT * FROM main.geodetic_datum WHERE auth_name = 'EPSG';
CREATE TEMP TABLE conversion_param AS SELECT * FROM main.conversion_param WHERE auth_name = 'EPSG';
CREATE TEMP TABLE helmert_transformation_table AS SELECT * FROM main.helmert_transformation_table;
CREATE TEMP TABLE extent AS SELECT * FROM main.extent;
CREATE TEMP TABLE supersession AS SELECT * FROM main.supersession;
CREATE TEMP TABLE usage AS SELECT * FROM main.usage WHERE object_auth_name = 'EPSG';
CREATE INDEX temp.usage_by_object ON usage (object_code);
CREATE INDEX temp.geodetic_by_code ON geodetic_crs (code);

UPDATE projected_crs AS x SET geodetic_crs_code = r.base, later_base = x.geodetic_crs_code
FROM released_projected r WHERE r.code = x.code AND CAST(r.base AS INTEGER) != x.geodetic_crs_code;

UPDATE geodetic_crs AS x SET datum_code = r.datum FROM released_geographic r WHERE r.code = x.code;
UPDATE compound_crs AS x SET horiz_crs_code = r.horizontal FROM released_compound r WHERE r.code = x.code;

-- A system whose area has been replaced keeps the old one too.
INSERT INTO usage (object_table_name, object_auth_name, object_code, extent_auth_name, extent_code)
SELECT 'projected_crs', 'EPSG', r.code, 'EPSG', value FROM released_projected r, json_each('[' || r.extents || ']');

-- PROJ compares datums and parameters by name.
UPDATE geodetic_datum AS x SET name = r.name FROM released_datums r WHERE r.code = x.code;
UPDATE conversion_param AS x SET name = r.name FROM released_parameters r WHERE r.code = x.code;

CREATE TEMP TABLE former AS
SELECT code, name, deprecated FROM released_former
UNION SELECT r.code, r.name, r.deprecated
FROM (
	SELECT code, name, deprecated FROM released_projected
	UNION SELECT code, name, deprecated FROM released_geographic WHERE is2d = '1'
	UNION SELECT code, name, deprecated FROM released_compound
	UNION SELECT code, name, deprecated FROM released_vertical
) r
JOIN crs_view x ON x.auth_name = 'EPSG' AND x.code = r.code AND trim(replace(x.name, '  ', ' ')) != r.name;

-- Datums that EPSG has split off from another, mostly with no shift back to it.
CREATE TEMP TABLE split_off (code INTEGER, parent INTEGER);
INSERT INTO split_off VALUES
	(1353, 6258), -- ETRS89/DREF91/2016 from ETRS89
	(1391, 6258), -- EUREF-FIN
	(1407, 6258), -- ETRS89-NOR
	(1412, 6258), -- ETRS89-DNK
	(1421, 6747); -- the ensemble GR96 from Greenland 1996

-- A shift to one of those leads to its parent.
UPDATE helmert_transformation_table SET target_crs_code = 4258 WHERE target_crs_code IN (10690, 10875);
UPDATE geodetic_crs SET datum_code = 6747 WHERE datum_code = 1421 AND code = 4908; -- GR96's geocentric system

-- Nord Sahara 1959 to WGS 84 (11) supersedes (9), and claims the same 1 m, but would move lines by up to 12 m.
DELETE FROM supersession WHERE superseded_table_name = 'helmert_transformation' AND superseded_code = 5660;
DELETE FROM helmert_transformation_table WHERE auth_name = 'EPSG' AND code = 10296;

-- ETRS89 still reaches WGS 84 in the strips that EPSG has cut from its area.
UPDATE extent SET south_lat = min(south_lat, 32.88), east_lon = max(east_lon, 40.18)
WHERE auth_name = 'EPSG' AND code = 4755;
