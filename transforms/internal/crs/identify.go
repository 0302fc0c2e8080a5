package crs

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/transforms/internal/epsg"
)

// sameMeridian is the difference, in radians, below which two meridians count as one.
const sameMeridian = 1e-8

// identifyDatum returns EPSG's datum for one that WKT describes, if a code or a name leads to one with the same
// ellipsoid and prime meridian.
func identifyDatum(d datum, code, geographicCode int, geographicName string) datum {
	var candidates []int
	if epsg.Datums.Find(code) != nil {
		candidates = append(candidates, code)
	}
	if row := epsg.Geographic.Find(geographicCode); row != nil {
		candidates = append(candidates, row.Int(epsg.GeographicDatum))
	}
	if len(candidates) == 0 {
		candidates = datumsNamed(d.name, geographicName)
	}
	for _, code := range candidates {
		if known := datumOf(code); known.resembles(d) {
			return known
		}
	}
	return d
}

// resembles reports whether two datums have the same ellipsoid and prime meridian.
func (d datum) resembles(other datum) bool {
	// Definitions mix up GRS 80 and WGS 84, which differ by 0.1 mm.
	const sameAxis, sameFlattening = 0.002, 1e-9
	return math.Abs(d.ellipsoid.A-other.ellipsoid.A) < sameAxis &&
		math.Abs(d.ellipsoid.F-other.ellipsoid.F) < sameFlattening &&
		math.Abs(d.meridian-other.meridian) < sameMeridian
}

// datumsNamed returns the datums that go by one of two names, the better matches first.
func datumsNamed(datumName, geographicName string) []int {
	type match struct{ code, rank int }
	var matches []match
	names := []string{
		fold(strings.TrimSuffix(datumName, " ensemble")),
		fold(strings.TrimPrefix(datumName, "D_")),
		fold(geographicName),
	}
	for row := range epsg.Datums.Rows("") {
		title := strings.TrimSuffix(row[epsg.Name], " ensemble")
		aliases := strings.Split(row[epsg.DatumAliases], "|")
		for i, known := range append([]string{title}, aliases...) {
			which := slices.Index(names, fold(known))
			if which < 0 || names[which] == "" {
				continue
			}
			// An earlier name counts most, then a datum that is not deprecated, then a title before an alias.
			rank := 4*which + 2*row.Int(epsg.Deprecated) + min(i, 1)
			matches = append(matches, match{code: row.Int(epsg.Code), rank: rank})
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
	if shift := c.datum.toWGS84; shift != nil && shift.isNull() && c.datum.geocentric {
		c.datum.toWGS84 = nil
	}
	if c.datum.code == 0 {
		return c
	}
	var twins []epsg.Row
	var areas Area
	for base := range epsg.Geographic.Rows(cell(c.datum.code)) {
		if base.Int(epsg.GeographicDatum) != c.datum.code || base.Int(epsg.GeographicIs2D) == 0 {
			continue
		}
		areas = append(areas, areaOf(base[epsg.GeographicExtents])...)
		if c.datum.toWGS84 == nil { // or else the definition's own shift holds, which EPSG's system would not have
			twins = append(twins, twinsOn(base, c)...)
		}
	}
	if len(twins) > 0 {
		return closestTwin(c, twins)
	}
	if len(c.Area) == 0 {
		c.Area = areas
	}
	return c
}

// twinsOn returns the systems that give a definition's coordinates: a geographic one, or those projected from it.
func twinsOn(base epsg.Row, c *CRS) (twins []epsg.Row) {
	if c.Geographic() {
		if isTwin(c, base) {
			return []epsg.Row{base}
		}
		return nil
	}
	for row := range epsg.Projected.Rows(cell(base.Int(epsg.Code))) {
		isOnBase := row[epsg.ProjectedBase] == base[epsg.Code] || row[epsg.ProjectedLaterBase] == base[epsg.Code]
		if isOnBase && mayShare(c, row) && isTwin(c, row) {
			twins = append(twins, row)
		}
	}
	return twins
}

func isTwin(c *CRS, row epsg.Row) bool {
	known := Lookup(row.Int(epsg.Code))
	return known != nil && sameGrid(c, known)
}

// closestTwin chooses among systems that differ only in name, area or axis order. The name counts most, then not being
// deprecated, then the axis order.
func closestTwin(c *CRS, twins []epsg.Row) *CRS {
	demerit := func(row epsg.Row) (points int) {
		if !goesBy(row, c.Name) {
			points += 4
		}
		points += 2 * row.Int(epsg.Deprecated)
		twin := Lookup(row.Int(epsg.Code))
		if twin.axes[0].direction != c.axes[0].direction {
			points++
		}
		return points
	}
	closest := slices.MinFunc(twins, func(a, b epsg.Row) int { return cmp.Compare(demerit(a), demerit(b)) })
	return Lookup(closest.Int(epsg.Code))
}

// goesBy reports whether a name is the title of a system, or a former one.
func goesBy(system epsg.Row, name string) bool {
	name = fold(name)
	for former := range epsg.Former.Rows(system[epsg.Code]) {
		if former[epsg.Code] == system[epsg.Code] && fold(former[epsg.Name]) == name {
			return true
		}
	}
	return fold(system[epsg.Name]) == name
}

// mayShare is a quick test of whether a projected system has the central meridian of another.
func mayShare(c *CRS, row epsg.Row) bool {
	if c.plane == nil {
		return false
	}
	definition := epsg.Conversions.Find(row.Int(epsg.ProjectedConversion))
	for i := epsg.ConversionFirstParameter; i < len(definition); i += epsg.ParameterColumns {
		cells := definition[i:]
		if roleOfCode[cells.Int(epsg.ParameterCode)] == longitude {
			meridian := measure(cells, epsg.ParameterValue, epsg.ParameterUnit) + c.datum.meridian
			return math.Abs(wrap(meridian-c.plane.meridian)) < sameMeridian
		}
	}
	return false
}

// sameGrid reports whether a definition gives the coordinates of a known system, across that one's area.
func sameGrid(c, known *CRS) bool {
	canCompare := c.builtIn() && known.builtIn() && len(known.Area) > 0
	datumsDiffer := c.datum.code != 0 && c.datum.parent != known.datum.parent && c.datum.code != known.laterDatum
	if !canCompare || datumsDiffer || c.Geographic() != known.Geographic() {
		return false
	}
	const rounding = 0.005 // metres, since WKT rounds its parameters
	limit := rounding / known.Unit.Size
	if known.Geographic() {
		limit /= known.datum.ellipsoid.A
	}
	for _, share := range [][2]float64{{0.3, 0.3}, {0.7, 0.4}, {0.45, 0.7}} {
		lon, lat := known.Area[0].at(share)
		x, y := c.fromGreenwich(lon, lat)
		knownX, knownY := known.fromGreenwich(lon, lat)
		agrees := math.Hypot(x-knownX, y-knownY) <= limit // false for NaN too
		if !agrees {
			return false
		}
	}
	return true
}
