package atlas

import (
	"math"

	"github.com/paulmach/orb"
)

// Outlines returns a copy of every country's rings in degrees, by its name.
func Outlines() map[string][]orb.Ring {
	all := map[string][]orb.Ring{}
	for _, c := range countries() {
		for _, r := range c.rings {
			all[c.Name] = append(all[c.Name], r.degrees())
		}
	}
	return all
}

func (r *ring) degrees() orb.Ring {
	line := make(orb.Ring, 0, len(r.points)/pointBytes)
	for i := 0; i < len(r.points); i += pointBytes {
		x, y := r.at(i)
		lon := r.West + x/math.MaxUint16*(r.East-r.West)
		lat := r.South + y/math.MaxUint16*(r.North-r.South)
		line = append(line, orb.Point{lon, lat})
	}
	return line
}
