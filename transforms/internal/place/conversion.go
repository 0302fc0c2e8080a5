package place

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// A conversion is one reading of a file's map conversion.
type conversion struct {
	frame  *alignment.Frame // from local metres to the map, in the CRS's unit on all three axes
	scale  float64          // the metres on the map of one local metre along x
	offset alignment.Vector // the part of frame's origin that the map conversion adds
	// doubled is where a local point lands whose coordinates are the offset already.
	doubled alignment.Vector
	// remark, if not empty, is to be reported as a [finding.MapScale] when this reading is used.
	remark string
	// misnamed, if not empty, is to be reported as a [finding.UnitName].
	misnamed string
}

const (
	scaleFactorSlack = 0.02 // the most by which a projection's scale factor differs from 1
	footSlack        = 1e-5 // the most by which one foot differs from another, relatively
	largeOffset      = 10_000
)

// near reports whether two scales differ by no more than a projection's scale factor might.
func near(a, b float64) bool { return math.Abs(a/b-1) < scaleFactorSlack }

const (
	remedy      = "; have the export corrected"
	unexplained = ", which no units explain; it is applied as given, so check the result"
)

// readConversion settles the units of the map conversion, which files state in several ways.
func (s *Site) readConversion() {
	g := s.file.Georeference
	c := *cmp.Or(g.Conversion, &alignment.MapConversion{})
	if !s.projectFromOrigin(&c) {
		return
	}
	if g.World != nil {
		f := finding.WorldOrigin.New("the world coordinate system is not at the origin; " +
			"its inverse is applied, though tools disagree on that, so check the position")
		f.Value = new(g.World.Origin.Norm())
		s.note(f)
	}
	stated := statement{MapConversion: c, isGiven: g.Conversion != nil, world: g.World, unit: s.unitsOf(c)}
	s.toMap = stated.readings()
	if g.CRS != nil && g.CRS.MapUnitByName != 0 && !c.Angular {
		s.toMap = stated.withMisnamedUnit(*g.CRS)
	}
}

// withMisnamedUnit returns the readings with a MapUnit as it is named and as it is defined. The likelier is the one
// that is the CRS's own unit.
func (st statement) withMisnamedUnit(name alignment.CRSName) []conversion {
	const format = "the map unit's name means %.6g m, but it is defined as %.6g m; it is read as %.6g m, " +
		"so check the position, and have the export corrected"
	sizes := []float64{name.MapUnit, name.MapUnitByName}
	if near(name.MapUnitByName, st.unit.crs) {
		slices.Reverse(sizes)
	}
	var readings []conversion
	for _, size := range sizes {
		st.unit.onMap = st.unit.meant(size)
		for _, reading := range st.readings() {
			reading.misnamed = fmt.Sprintf(format, name.MapUnitByName, name.MapUnit, size)
			readings = append(readings, reading)
		}
	}
	return readings
}

// units holds the sizes, in metres, of the units that bear on a map conversion.
type units struct {
	crs        float64
	declared   float64 // the project's, as the file has it
	project    float64 // the project's, as it is meant on this map
	onMap      float64 // the MapUnit, or else the project's
	hasMapUnit bool
}

func (s *Site) unitsOf(c alignment.MapConversion) units {
	u := units{crs: s.crs.Unit.Size, declared: cmp.Or(s.file.LengthUnit.Size, 1)}
	u.project = u.meant(u.declared)
	mapUnit := 0.0
	name := s.file.Georeference.CRS
	if name != nil && !c.Angular {
		mapUnit = u.meant(name.MapUnit)
	}
	u.hasMapUnit = mapUnit != 0
	u.onMap = cmp.Or(mapUnit, u.project)
	return u
}

// meant takes any foot as the CRS's own foot. The two differ by 2 ppm, which is metres on state plane coordinates.
func (u units) meant(unit float64) float64 {
	if math.Abs(unit/u.crs-1) < footSlack {
		return u.crs
	}
	return unit
}

// axisScale returns the CRS's units in one local metre along an axis with this factor. size is the metres on the map
// of one project unit. The remark is empty unless the factor is suspect.
func (u units) axisScale(size, factor float64) (scale float64, remark string) {
	factor = cmp.Or(factor, 1)
	ratios := []float64{1, u.project / u.onMap, u.onMap / u.project, u.project / u.crs, u.crs / u.project}
	for _, ratio := range ratios {
		if !near(factor, ratio) {
			continue
		}
		if ratio != 1 {
			remark = "a scale for one axis converts between the units again, which is left out" + remedy
		}
		return size * factor / ratio / u.declared / u.crs, remark
	}
	remark = fmt.Sprintf("a scale for one axis is %.6g times the others", factor) + unexplained
	return size * factor / u.declared / u.crs, remark
}

// A statement is a map conversion as written, with what else of the file is needed to read it.
type statement struct {
	alignment.MapConversion
	isGiven bool // otherwise the local coordinates are on the map already
	world   *alignment.Frame
	unit    units
}

// readings returns the ways in which the conversion may be meant, the likelier first.
func (st statement) readings() []conversion {
	u := st.unit
	scale := cmp.Or(st.Scale, 1)
	switch {
	case !st.isGiven, scale == 1 && near(u.onMap, u.project):
		return []conversion{st.read(u.project, u.onMap, "")}
	case near(scale*u.onMap, u.project):
		return []conversion{st.read(scale*u.onMap, u.onMap, "")}
	case near(scale, 1):
		remark := "the map unit differs from the project's and Scale does not convert between them, " +
			"so their ratio is used" + remedy
		return []conversion{st.read(scale*u.project, u.onMap, remark)}
	case !u.hasMapUnit && near(scale*u.crs, u.project):
		return st.readEitherOffsetUnit(scale * u.crs)
	}
	size := scale * u.onMap
	remark := fmt.Sprintf("Scale makes lengths %.6g times as long on the map", size/u.project) + unexplained
	return []conversion{st.read(size, u.onMap, remark)}
}

// readEitherOffsetUnit returns the readings with the offsets in the project's unit and in the CRS's.
func (st statement) readEitherOffsetUnit(size float64) []conversion {
	const remark = "there is no MapUnit, but Scale and the CRS's area show that the offsets are in the CRS's unit"
	inProjectUnit := st.read(size, st.unit.project, "")
	inCRSUnit := st.read(size, st.unit.crs, remark+remedy)
	if math.Hypot(st.Offset.X, st.Offset.Y) > largeOffset { // if both fit, this one is less likely to do so by chance
		return []conversion{inCRSUnit, inProjectUnit}
	}
	return []conversion{inProjectUnit, inCRSUnit}
}

// read takes the metres on the map of one project unit, and the unit of the offsets. A remark on an axis replaces the
// one given.
func (st statement) read(size, offsetUnit float64, remark string) conversion {
	x, xRemark := st.unit.axisScale(size, st.Factor.X)
	y, yRemark := st.unit.axisScale(size, st.Factor.Y)
	z, zRemark := st.unit.axisScale(size, st.Factor.Z)
	sin, cos := math.Sincos(st.Rotation)
	frame := &alignment.Frame{
		Origin: st.Offset.Scale(offsetUnit / st.unit.crs),
		X:      alignment.Vector{X: x * cos, Y: x * sin},
		Y:      alignment.Vector{X: -y * sin, Y: y * cos},
		Z:      alignment.Vector{Z: z},
	}
	return conversion{
		frame:   st.world.Inverse().Within(frame),
		offset:  frame.Origin,
		doubled: frame.Apply(frame.Origin.Scale(st.unit.crs)),
		scale:   x * st.unit.crs,
		remark:  cmp.Or(zRemark, yRemark, xRemark, remark),
	}
}

// projectFromOrigin deals with a geographic CRS. Alignments are lengths, so they can be put on one only by way of a
// plane at an origin that the file gives in angles. It reports whether placing can go on.
func (s *Site) projectFromOrigin(c *alignment.MapConversion) bool {
	lon, lat := c.Offset.X, c.Offset.Y
	isOnEarth := math.Abs(lon) <= 2*math.Pi && math.Abs(lat) <= math.Pi/2
	switch {
	case !c.Angular && !s.crs.Geographic():
		return true
	case !c.Angular:
		s.refuse(fmt.Sprintf("%s is geographic, but the coordinates are lengths; "+
			"a projected CRS is needed, and %s", s.crs, askCRS))
		return false
	case !s.crs.Geographic():
		s.refuse(fmt.Sprintf("the origin is given in angles, but %s is projected; give a geographic CRS", s.crs))
		return false
	case !isOnEarth:
		s.refuse("the origin is no longitude and latitude; check the order and the unit of its angles")
		return false
	}
	s.crs = s.crs.Tangent(lon, lat)
	message := fmt.Sprintf("the file gives only its origin, read as longitude %.7f° and latitude %.7f°, "+
		"and is laid out from there with y to the north; check the position", degrees(lon), degrees(lat))
	s.note(finding.GeographicOrigin.New(message))
	c.Offset.X, c.Offset.Y = 0, 0
	return true
}

func degrees(radians float64) float64 { return radians * 180 / math.Pi }
