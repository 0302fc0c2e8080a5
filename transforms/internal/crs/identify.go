package crs

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chainage/chainage/transforms/internal/epsg"
)

// identifyDatum returns EPSG's datum for one that WKT describes, if a code or a name leads to one with the same
// ellipsoid and prime meridian.
func identifyDatum(d datum, code, geographicCode int, geographicName string) datum {
	var candidates []int
	if epsg.Datums.Find(code) != nil {
		candidates = append(candidates, code)
	}
	if row := epsg.Geographic.Find(geographicCode); row != nil {
		candidates = append(candidates, row.Int(3))
	}
	if len(candidates) == 0 {
		candidates = datumsNamed(d.name, geographicName)
	}
	for _, code := range candidates {
		known := datumOf(code)
		// Definitions mix up GRS 80 and WGS 84, which differ by 0.1 mm.
		if math.Abs(known.ellipsoid.A-d.ellipsoid.A) < 0.002 && math.Abs(known.ellipsoid.F-d.ellipsoid.F) < 1e-9 && math.Abs(known.meridian-d.meridian) < 1e-8 {
			return known
		}
	}
	return d
}

// datumsNamed returns the datums that go by one of two names, the better matches first.
func datumsNamed(datumName, geographicName string) []int {
	type match struct{ code, rank int }
	var matches []match
	names := []string{fold(strings.TrimSuffix(datumName, " ensemble")), fold(strings.TrimPrefix(datumName, "D_")), fold(geographicName)}
	for row := range epsg.Datums.Rows("") {
		for i, alias := range append([]string{strings.TrimSuffix(row[1], " ensemble")}, strings.Split(row[8], "|")...) {
			if which := slices.Index(names, fold(alias)); which >= 0 && names[which] != "" {
				matches = append(matches, match{row.Int(0), 4*which + 2*row.Int(2) + min(i, 1)})
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return a.rank - b.rank })
	codes := make([]int, len(matches))
	for i, m := range matches {
		codes[i] = m.code
	}
	return codes
}

// identify returns the EPSG system that a definition amounts to, or else the definition with the best area of use that
// is to be had. A code counts only if the definition agrees with it, since people edit the one and leave the other.
func identify(c *CRS, code int) *CRS {
	if known := Lookup(code); known != nil && (!known.builtIn() || sameGrid(c, known)) {
		return known
	}
	shift := c.datum.toWGS84
	if shift != nil && shift.isNull() && c.datum.geocentric {
		c.datum.toWGS84, shift = nil, nil
	}
	if c.datum.code == 0 {
		return c
	}
	var twins []epsg.Row
	var areas Area
	for base := range epsg.Geographic.Rows("\t" + strconv.Itoa(c.datum.code) + "\t") {
		if base.Int(3) != c.datum.code || base.Int(6) == 0 {
			continue
		}
		areas = append(areas, areaOf(base[5])...)
		if shift != nil { // the definition's own shift holds, which EPSG's system would not have
			continue
		}
		rows := slices.Values([]epsg.Row{base})
		if !c.Geographic() {
			rows = epsg.Projected.Rows("\t" + base[0] + "\t")
		}
		for row := range rows {
			if !c.Geographic() && (row[3] != base[0] || !mayShare(c, row)) {
				continue
			}
			if known := Lookup(row.Int(0)); known != nil && sameGrid(c, known) {
				twins = append(twins, row)
			}
		}
	}
	if len(twins) == 0 {
		if len(c.Area) == 0 {
			c.Area = areas
		}
		return c
	}
	// Systems may differ only in name, area or axis order.
	demerit := func(row epsg.Row) (points int) {
		if fold(row[1]) != fold(c.Name) {
			points += 4
		}
		if Lookup(row.Int(0)).axes[0].direction != c.axes[0].direction {
			points++
		}
		return points + 2*row.Int(2)
	}
	return Lookup(slices.MinFunc(twins, func(a, b epsg.Row) int { return cmp.Compare(demerit(a), demerit(b)) }).Int(0))
}

// mayShare is a quick test of whether a projected system has the central meridian of another.
func mayShare(c *CRS, row epsg.Row) bool {
	definition := epsg.Conversions.Find(row.Int(4))
	for i := 3; i < len(definition) && c.plane != nil; i += 3 {
		if roleOfCode[definition.Int(i)] == longitude {
			return math.Abs(wrap(measure(definition, i+1, i+2)+c.datum.meridian-c.plane.meridian)) < 1e-8
		}
	}
	return false
}

// sameGrid reports whether a definition gives the coordinates of a known system, across that one's area.
func sameGrid(c, known *CRS) bool {
	if !c.builtIn() || !known.builtIn() || c.Geographic() != known.Geographic() || len(known.Area) == 0 ||
		c.datum.code != 0 && c.datum.code != known.datum.code {
		return false
	}
	limit := 0.005 / known.Unit.Size // WKT rounds its parameters
	if known.Geographic() {
		limit /= known.datum.ellipsoid.A
	}
	b := known.Area[0]
	for _, share := range [][2]float64{{0.3, 0.3}, {0.7, 0.4}, {0.45, 0.7}} {
		lon, lat := (b.west+share[0]*b.width())*degree, (b.south+share[1]*(b.north-b.south))*degree
		x, y := c.fromAngles(wrap(lon-c.origin()), lat)
		knownX, knownY := known.fromAngles(wrap(lon-known.origin()), lat)
		if !(math.Hypot(x-knownX, y-knownY) <= limit) {
			return false
		}
	}
	return true
}
