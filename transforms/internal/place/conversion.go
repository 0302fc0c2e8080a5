package place

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// A conversion is one reading of a file's map conversion.
type conversion struct {
	frame  *alignment.Frame // from local metres to the map, in the CRS's unit on all three axes
	offset alignment.Vector // the part of frame's origin that the map conversion adds
	// remark, if not empty, is to be reported as map-scale when this reading is used.
	remark string
}

// near reports whether two scales differ by no more than a projection's scale factor might.
func near(a, b float64) bool { return math.Abs(a/b-1) < 0.02 }

const remedy = "; have the export corrected"

// readConversion settles the units of the map conversion, which files state in several ways.
func (s *Site) readConversion() {
	g := s.file.Georeference
	c := *cmp.Or(g.Conversion, &alignment.MapConversion{})
	if !s.projectFromOrigin(&c) {
		return
	}
	if g.World != nil {
		s.note(alignment.Finding{
			Code: "world-origin", Severity: alignment.Warning, Value: new(g.World.Origin.Norm()),
			Message: "the world coordinate system is not at the origin; its inverse is applied, though tools disagree on that, so check the position",
		})
	}

	// Any foot means the CRS's own foot here. The two differ by 2 ppm, which is metres on state plane coordinates.
	crsUnit, declared := s.crs.Unit.Size, cmp.Or(s.file.LengthUnit.Size, 1)
	meant := func(unit float64) float64 {
		if math.Abs(unit/crsUnit-1) < 1e-5 {
			return crsUnit
		}
		return unit
	}
	project, stated := meant(declared), 0.0
	if g.CRS != nil && !c.Angular {
		stated = meant(g.CRS.MapUnit)
	}
	mapUnit, scale := cmp.Or(stated, project), cmp.Or(c.Scale, 1)
	// build takes the metres on the map of one project unit, and the unit of the offsets.
	build := func(size, offsetUnit float64, remark string) conversion {
		sin, cos := math.Sincos(c.Rotation)
		along := func(factor float64) float64 {
			factor = cmp.Or(factor, 1)
			for _, ratio := range []float64{1, project / mapUnit, mapUnit / project, project / crsUnit, crsUnit / project} {
				if !near(factor, ratio) {
					continue
				} else if ratio != 1 {
					remark = "a scale for one axis converts between the units again, which is left out" + remedy
				}
				return size * factor / ratio / declared / crsUnit
			}
			remark = fmt.Sprintf("a scale for one axis is %.6g times the others, which no units explain; it is applied as given, so check the result", factor)
			return size * factor / declared / crsUnit
		}
		x, y, z := along(c.Factor.X), along(c.Factor.Y), along(c.Factor.Z)
		frame := &alignment.Frame{
			Origin: c.Offset.Scale(offsetUnit / crsUnit),
			X:      alignment.Vector{X: x * cos, Y: x * sin}, Y: alignment.Vector{X: -y * sin, Y: y * cos}, Z: alignment.Vector{Z: z},
		}
		return conversion{g.World.Inverse().Within(frame), frame.Origin, remark}
	}
	switch {
	case g.Conversion == nil, scale == 1 && near(mapUnit, project):
		s.toMap = []conversion{build(project, mapUnit, "")}
	case near(scale*mapUnit, project):
		s.toMap = []conversion{build(scale*mapUnit, mapUnit, "")}
	case near(scale, 1):
		s.toMap = []conversion{build(scale*project, mapUnit, "the map unit differs from the project's and Scale does not convert between them, so their ratio is used"+remedy)}
	case stated == 0 && near(scale*crsUnit, project):
		s.toMap = []conversion{
			build(scale*crsUnit, project, ""),
			build(scale*crsUnit, crsUnit, "there is no MapUnit, but Scale and the CRS's area show that the offsets are in the CRS's unit"+remedy),
		}
		if math.Hypot(c.Offset.X, c.Offset.Y) > 10_000 { // if both fit, this one is less likely to do so by chance
			slices.Reverse(s.toMap)
		}
	default:
		s.toMap = []conversion{build(scale*mapUnit, mapUnit, fmt.Sprintf(
			"Scale makes lengths %.6g times as long on the map, which no units explain; it is applied as given, so check the result", scale*mapUnit/project))}
	}
}

// projectFromOrigin deals with a geographic CRS. Alignments are lengths, so they can be put on one only by way of a
// plane at an origin that the file gives in angles. It reports whether placing can go on.
func (s *Site) projectFromOrigin(c *alignment.MapConversion) bool {
	switch {
	case !c.Angular && !s.crs.Geographic():
		return true
	case !c.Angular:
		s.refuse(alignment.Warning, fmt.Sprintf("%s is geographic, but the coordinates are lengths; give the projected CRS with --input-crs", s.crs))
		return false
	case !s.crs.Geographic():
		s.refuse(alignment.Warning, fmt.Sprintf("the origin is given in angles, but %s is projected; give a geographic CRS", s.crs))
		return false
	case !(math.Abs(c.Offset.X) <= 2*math.Pi && math.Abs(c.Offset.Y) <= math.Pi/2):
		s.refuse(alignment.Warning, "the origin is no longitude and latitude; check the order and the unit of its angles")
		return false
	}
	s.crs = s.crs.Tangent(c.Offset.X, c.Offset.Y)
	s.note(alignment.Finding{
		Code: "geographic-origin", Severity: alignment.Warning,
		Message: fmt.Sprintf("the file gives only its origin, read as longitude %.7f° and latitude %.7f°, and is laid out from there with y to the north; check the position",
			c.Offset.X*180/math.Pi, c.Offset.Y*180/math.Pi),
	})
	c.Offset.X, c.Offset.Y = 0, 0
	return true
}
