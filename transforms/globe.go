package transforms

import (
	"github.com/paulmach/orb"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// Outlines returns the countries of Natural Earth at 1:50 million, in degrees, by their English names. A ring within
// another is a hole, and longitudes go on past 180°. The caller may change the result.
func Outlines() map[string][]orb.Ring { return atlas.Outlines() }

// ToWGS84 returns the conversion of a table's coordinates to longitude and latitude, with the datum shift that suits
// the surroundings of a point. It returns nil if there is none, as for local coordinates.
func (t *Transform) ToWGS84(from *feature.CRS, near orb.Point) orb.Projection {
	system := crs.Lookup(from.EPSG)
	if system == nil {
		named, err := crs.Parse(from.WKT)
		if err != nil {
			return nil
		}
		system = named.CRS
	}
	op, err := t.policy.Grids.NewOperation(system, crs.WGS84(), []crs.Point{{X: near[0], Y: near[1]}}, true)
	if err != nil {
		return nil
	}
	return func(p orb.Point) orb.Point {
		lon, lat := op.Apply(p[0], p[1])
		return orb.Point{lon, lat}
	}
}
