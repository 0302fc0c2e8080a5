package place

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// LocalReach is how many metres from their zero local coordinates usually stay.
const LocalReach = 25_000

// fromZero returns the metres between the start of a landing and the zero of its coordinates.
func (s *Site) fromZero(l landing) float64 {
	return math.Hypot(l.points[0].X, l.points[0].Y) * s.crs.Unit.Size
}

// looksLocal returns the finding for coordinates that are local, though within the area of their CRS, or nil. The area
// is only a box, and the zeros of the Belgian and the British grid lie in it or close by.
func (s *Site) looksLocal(l landing) *alignment.Finding {
	fromZero := s.fromZero(l)
	if s.isAngular() || s.isControlled || fromZero >= LocalReach || s.zeroIsInUse(l) {
		return nil
	}
	const format = "the coordinates (%.0f, %.0f) lie at the zero of %s, so they are local; " + controlRemedy
	f := finding.LocalCoordinates.New(fmt.Sprintf(format, l.points[0].X, l.points[0].Y, s.crs))
	f.Value = &fromZero
	return &f
}

// zeroIsInUse reports whether coordinates near 0 may be true ones. They may in a grid that counts from its own middle,
// as those of some towns and projects do; a national one has its zero far outside, to keep all coordinates positive.
func (s *Site) zeroIsInUse(l landing) bool {
	const (
		farOff     = 100_000 // metres
		veryMiddle = 2000    // within which a published grid holds far fewer works than there are local files
	)
	if s.crs.FalseOrigin() >= farOff || l.outside > 0 {
		return false
	}
	if s.crs.Code == 0 || !l.isChecked() { // a grid that was made for the project
		return true
	}
	isShifted := math.Hypot(l.reading.offset.X, l.reading.offset.Y) > 0
	return len(l.countries()) > 0 && (isShifted || s.fromZero(l) > veryMiddle)
}

// looksDoubled returns the finding for coordinates that hold the map conversion's offset already, or nil.
func (s *Site) looksDoubled(l landing) *alignment.Finding {
	unit := s.crs.Unit.Size
	start, reading := l.points[0], l.reading
	offset := math.Hypot(reading.offset.X, reading.offset.Y) * unit
	fromTwice := math.Hypot(start.X-reading.doubled.X, start.Y-reading.doubled.Y) * unit
	if offset <= LocalReach || fromTwice >= min(offset/10, LocalReach) {
		return nil
	}
	const format = "the coordinates already hold the map conversion's offset (%.0f, %.0f), " +
		"and adding it again would move them by %.0f km"
	message := fmt.Sprintf(format, reading.offset.X, reading.offset.Y, offset/1000)
	return new(finding.DoubledOffset.New(message + remedy))
}
