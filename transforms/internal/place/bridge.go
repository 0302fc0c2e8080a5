package place

import (
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// A Bridge takes points from the coordinates of one alignment to those of another.
type Bridge func(alignment.Vector) alignment.Vector

// BridgeOnMap returns the bridge between two placed alignments by way of their maps, for the surroundings of a point.
// It returns nil if either is unplaced, or if no operation joins their systems.
func (p *Policy) BridgeOnMap(from, to *Mapping, near alignment.Vector) Bridge {
	if from.source == nil || to.source == nil {
		return nil
	}
	onMap := from.frame.Apply(near)
	op, err := p.Grids.NewOperation(from.source, to.source, []crs.Point{{X: onMap.X, Y: onMap.Y}}, true)
	if err != nil {
		return nil
	}
	offMap := inverse(to.frame)
	return func(v alignment.Vector) alignment.Vector {
		v = from.frame.Apply(v)
		v.X, v.Y = op.Apply(v.X, v.Y)
		v.Z *= from.mapUnit / to.mapUnit
		return offMap.Apply(v)
	}
}

// OnGlobe returns roughly where a point of an alignment lies, in metres from the centre of the earth. It reports false
// if the alignment is unplaced.
func (m *Mapping) OnGlobe(v alignment.Vector) (alignment.Vector, bool) {
	const radius, degree = 6371000, math.Pi / 180
	if m.source == nil {
		return v, false
	}
	v = m.frame.Apply(v)
	op, err := crs.NewOperation(m.source, crs.Lookup(4326), []crs.Point{{X: v.X, Y: v.Y}}, true)
	if err != nil {
		return v, false
	}
	longitude, latitude := op.Apply(v.X, v.Y)
	east, ahead := math.Sincos(longitude * degree)
	north, across := math.Sincos(latitude * degree)
	return alignment.Vector{X: ahead * across, Y: east * across, Z: north}.Scale(radius), true
}

// BridgeOf returns the bridge between two frames that are given in the same coordinates.
func BridgeOf(from, to *alignment.Frame) Bridge { return from.Within(inverse(to)).Apply }

// GridFrame returns the frame that takes an alignment to the grid that its file means, in metres, whether or not the
// grid is known.
func GridFrame(file *alignment.File, a *alignment.Alignment, m *Mapping) *alignment.Frame {
	if m.source != nil {
		unit := m.mapUnit
		x, y, z := alignment.Vector{X: unit}, alignment.Vector{Y: unit}, alignment.Vector{Z: unit}
		return m.frame.Within(&alignment.Frame{X: x, Y: y, Z: z})
	}
	s := &Site{file: file, crs: crs.Lookup(anyMetricGrid)}
	if file.Georeference.Fault == "" {
		s.readConversion()
	}
	if len(s.toMap) == 0 {
		return a.Placement
	}
	return a.Placement.Within(s.toMap[0].frame)
}

// inverse returns the frame that undoes one whose axes may have any length.
func inverse(f *alignment.Frame) *alignment.Frame {
	if f == nil {
		return nil
	}
	volume := f.X.Dot(f.Y.Cross(f.Z))
	rowX := f.Y.Cross(f.Z).Scale(1 / volume)
	rowY := f.Z.Cross(f.X).Scale(1 / volume)
	rowZ := f.X.Cross(f.Y).Scale(1 / volume)
	undone := &alignment.Frame{
		X: alignment.Vector{X: rowX.X, Y: rowY.X, Z: rowZ.X},
		Y: alignment.Vector{X: rowX.Y, Y: rowY.Y, Z: rowZ.Y},
		Z: alignment.Vector{X: rowX.Z, Y: rowY.Z, Z: rowZ.Z},
	}
	undone.Origin = undone.Turn(f.Origin).Scale(-1)
	return undone
}
