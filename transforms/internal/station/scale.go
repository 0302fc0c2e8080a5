// Package station relates distance along an alignment to the designer's station, which starts anywhere and may jump
// or count down.
package station

import (
	"cmp"
	"slices"
)

// Scale is the stationing of one alignment.
type Scale struct {
	zones      []zone
	length     float64
	byReferent map[int64]Equation
}

// Equation is the station at which one count ends, and that at which the next begins.
type Equation struct{ Back, Ahead float64 }

// A zone is a stretch with an unbroken count. It ends where the next begins.
type zone struct {
	from, station float64
	sense         float64 // 1, or -1 where stations count down
}

func (z zone) at(d float64) float64 { return z.station + z.sense*(d-z.from) }

func (z zone) distanceOf(station float64) float64 { return z.from + z.sense*(station-z.station) }

func (s *Scale) zone(d float64, before bool) zone {
	i, found := slices.BinarySearchFunc(s.zones, d, func(z zone, d float64) int { return cmp.Compare(z.from, d) })
	if !found || before {
		i--
	}
	return s.zones[max(i, 0)]
}

// At returns the station at a distance; at an equation, the one that begins there.
func (s *Scale) At(d float64) float64 { return s.zone(d, false).at(d) }

// Before returns the station at a distance; at an equation, the one that ends there.
func (s *Scale) Before(d float64) float64 { return s.zone(d, true).at(d) }

// Equations returns the distances at which the count jumps or turns.
func (s *Scale) Equations() (distances []float64) {
	for _, z := range s.zones[1:] {
		distances = append(distances, z.from)
	}
	return distances
}

// EquationAt returns the equation that a referent makes, if it makes one.
func (s *Scale) EquationAt(referent int64) (Equation, bool) {
	equation, ok := s.byReferent[referent]
	return equation, ok
}

// Snap moves the equations onto any of some distances that they all but meet, so that an equation at the end of a
// segment makes no sliver. The stations on either side stay as they are.
func (s *Scale) Snap(distances []float64) {
	const reach = 1e-7
	for i := 1; i < len(s.zones); i++ {
		z := &s.zones[i]
		j, _ := slices.BinarySearch(distances, z.from-reach)
		if j < len(distances) && distances[j] < z.from+reach {
			z.station = z.at(distances[j])
			z.from = distances[j]
		}
	}
}
