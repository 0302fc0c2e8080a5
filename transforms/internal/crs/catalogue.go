package crs

import (
	"iter"
	"strings"

	"github.com/chainage/chainage/transforms/internal/epsg"
)

// Projected yields every projected system of EPSG whose projection is built in, by code, and whether it is deprecated.
func Projected() iter.Seq2[*CRS, bool] {
	return func(yield func(*CRS, bool) bool) {
		for row := range epsg.Projected.Rows("") {
			c := Lookup(row.Int(epsg.Code))
			if c != nil && c.builtIn() && !yield(c, row.Int(epsg.Deprecated) == 1) {
				return
			}
		}
	}
}

// AreaNames returns EPSG's names for the areas of use of a projected system, such as "Germany - East Germany".
func (c *CRS) AreaNames() (names []string) {
	row := epsg.Projected.Find(c.Code)
	if row == nil {
		return nil
	}
	for code := range strings.SplitSeq(row[epsg.ProjectedExtents], ",") {
		extent := epsg.Extents.Row(code)
		if extent != nil {
			names = append(names, extent[epsg.ExtentName])
		}
	}
	return names
}

// Lands returns what the names of a system's areas begin with, which is mostly a country.
func (c *CRS) Lands() (lands []string) {
	for _, name := range c.AreaNames() {
		land, _, _ := strings.Cut(name, " - ")
		lands = append(lands, land)
		if strings.Contains(land, " and ") { // it may be one country or two
			lands = append(lands, strings.Split(land, " and ")...)
		}
	}
	return lands
}

// IsModern reports whether a system's datum is within a few metres of WGS 84.
func (c *CRS) IsModern() bool { return c.datum.geocentric }

// Samples returns longitudes and latitudes that are spread evenly over the area.
func (a Area) Samples() (samples []Point) {
	const across = 9
	for _, b := range a {
		for i := range across * across {
			column := float64(i % across)
			row := float64(i / across)
			share := [2]float64{(column + 0.5) / across, (row + 0.5) / across}
			lon, lat := b.at(share)
			samples = append(samples, Point{X: wrap(lon) / degree, Y: lat / degree})
		}
	}
	return samples
}
