package place

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// localReach is how many metres from their zero local coordinates usually stay.
const localReach = 25_000

// implausible returns why some points on the map, though within the area of their CRS, cannot be where the work is, or
// nil. The area is only a box, and the zeros of the Belgian and the British grid lie in it or close by.
func (s *Site) implausible(reading conversion, points []crs.Point) *alignment.Finding {
	if s.isAngular() {
		return nil
	}
	start := points[0]
	unit := s.crs.Unit.Size
	fromZero := math.Hypot(start.X, start.Y) * unit
	if fromZero < localReach && !s.zeroIsInUse(points) {
		const format = "the coordinates (%.0f, %.0f) lie at the zero of %s, far from where that grid is used, " +
			"so they are local; export the file with its map conversion"
		f := finding.LocalCoordinates.New(fmt.Sprintf(format, start.X, start.Y, s.crs))
		f.Value = &fromZero
		return &f
	}
	offset := math.Hypot(reading.offset.X, reading.offset.Y) * unit
	// If the local coordinates are the offset, it is added once as it is and once turned.
	turned := reading.frame.X.Scale(reading.offset.X).Add(reading.frame.Y.Scale(reading.offset.Y))
	twice := reading.offset.Add(turned.Scale(unit))
	fromTwice := math.Hypot(start.X-twice.X, start.Y-twice.Y) * unit
	if offset > localReach && fromTwice < min(offset/10, localReach) {
		const format = "the coordinates already hold the map conversion's offset (%.0f, %.0f), " +
			"and adding it again would move them by %.0f km"
		message := fmt.Sprintf(format, reading.offset.X, reading.offset.Y, offset/1000)
		return new(finding.DoubledOffset.New(message + remedy))
	}
	return nil
}

// zeroIsInUse reports whether coordinates near 0 may be true ones. They are in a grid that counts from its own middle,
// as those of some towns and projects do; a national one has its zero far outside, to keep all coordinates positive.
func (s *Site) zeroIsInUse(points []crs.Point) bool {
	const farOff = 100_000 // metres
	by, _ := outside(s.crs, s.crs.Area, points)
	return s.crs.FalseOrigin() < farOff && by == 0
}
