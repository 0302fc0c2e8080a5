package preview

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/chainage/chainage/pipeline/feature"
)

// A sheet is the plane in which a plan is drawn. It is web Mercator wherever possible, whatever the CRS of the rows,
// so that map tiles fit it as they are.
type sheet struct {
	crs      *feature.CRS
	degrees  orb.Projection // nil if the plan stays in the metres of its CRS
	isPlaced bool           // the degrees are those of WGS 84
}

// sheetFor chooses the sheet of a line. The atlas may be nil.
func sheetFor(line feature.Feature, crs *feature.CRS, atlas Atlas) sheet {
	const wgs84 = 4326
	unchanged := func(p orb.Point) orb.Point { return p }
	s := sheet{crs: crs}
	if crs.EPSG == wgs84 {
		s.degrees = unchanged
	} else if atlas != nil && !crs.Local() {
		s.degrees = atlas.ToWGS84(crs, startOf(line))
	}
	s.isPlaced = s.degrees != nil && s.holds(line)
	if s.isPlaced {
		return s
	}
	s.degrees = nil
	if crs.Geographic {
		s.degrees = unchanged
	}
	return s
}

// holds reports whether a whole line converts, and keeps away from the poles, where web Mercator ends.
func (s sheet) holds(line feature.Feature) bool {
	const lastLatitude = 85.05
	stride := line.Geometry.Stride()
	for flat := line.Geometry.FlatCoords(); len(flat) > 0; flat = flat[stride:] {
		p := s.degrees(orb.Point{flat[0], flat[1]})
		if !isFinite(p) || math.Abs(p[1]) > lastLatitude {
			return false
		}
	}
	return true
}

func (s sheet) at(p orb.Point) orb.Point {
	if s.degrees != nil {
		return project.WGS84.ToMercator(s.degrees(p))
	}
	return orb.Point{p[0] * s.crs.Unit, p[1] * s.crs.Unit}
}

func startOf(f feature.Feature) orb.Point {
	flat := f.Geometry.FlatCoords()
	return orb.Point{flat[0], flat[1]}
}

func isFinite(p orb.Point) bool { return !math.IsNaN(p[0]+p[1]) && !math.IsInf(p[0]+p[1], 0) }
