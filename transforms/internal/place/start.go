package place

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// StartOf returns where the first alignment that can be drawn starts, in the file's local metres.
func StartOf(file *alignment.File) (start alignment.Vector, found bool) {
	for _, a := range file.Alignments {
		track, err := alignment.NewTrack(a)
		if err == nil {
			return samples(a, track)[0], true
		}
	}
	return start, false
}

// Readings returns the coordinates that a local point would have if the file were in a projected CRS, the likelier
// first. There are none if no such CRS could place the file.
func Readings(file *alignment.File, c *crs.CRS, local alignment.Vector) (points []crs.Point) {
	if file.Georeference.Fault != "" {
		return nil
	}
	s := &Site{file: file, crs: c}
	s.readConversion()
	for _, reading := range s.toMap {
		points = append(points, reading.apply([]alignment.Vector{local})...)
	}
	return points
}

// anyMetricGrid is the code of a system that stands in for an unknown one.
const anyMetricGrid = 3857

// InMetres returns the coordinates of a local point after the file's map conversion, in metres.
func InMetres(file *alignment.File, local alignment.Vector) crs.Point {
	points := Readings(file, crs.Lookup(anyMetricGrid), local)
	if len(points) == 0 {
		return crs.Point{X: local.X, Y: local.Y}
	}
	return points[0]
}

// HasLargeOffset reports whether it is a file's map conversion that takes it far from zero.
func HasLargeOffset(file *alignment.File) bool {
	origin := InMetres(file, alignment.Vector{})
	return math.Hypot(origin.X, origin.Y) > largeOffset
}

// IsLocal reports whether coordinates in metres are too near their zero to be those of a map.
func IsLocal(p crs.Point) bool { return math.Hypot(p.X, p.Y) < LocalReach }

// Spot is where a file has been placed.
type Spot struct {
	CRS       *crs.CRS
	Point     crs.Point // the start of its first alignment on the map, in the CRS's unit
	SwapsAxes bool
	AtSea     bool
}

// Spot returns where the site puts its file. If it places nothing, the finding says why.
func (s *Site) Spot() (Spot, *alignment.Finding) {
	if s.refusal != nil {
		return Spot{}, s.refusal
	}
	var first *alignment.Finding
	for _, a := range s.file.Alignments {
		track, err := alignment.NewTrack(a)
		if err != nil {
			continue
		}
		l, refusal := s.admit(samples(a, track), true)
		if refusal == nil {
			atSea := s.policy.Region == nil && l.isChecked() && len(l.countries()) == 0
			return Spot{CRS: s.crs, Point: l.points[0], SwapsAxes: s.SwapsAxes, AtSea: atSea}, nil
		}
		if first == nil {
			first = refusal
		}
	}
	return Spot{}, first
}

func (s *Site) hasGridCoordinates() bool {
	start, found := StartOf(s.file)
	return found && !IsLocal(InMetres(s.file, start))
}
