package place

import (
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// readControlPoints takes the way to the map from a world file, in place of the file's own map conversion. A swap
// of the axes is that of the file's points, so the links are still met.
func (s *Site) readControlPoints(world offer) {
	links, err := parseLinks(world.text)
	if err != nil {
		const format = "%s cannot be used: %v; write one or two lines of %s, with a point for decimals"
		s.refusal = new(finding.ControlPoints.New(fmt.Sprintf(format, world.origin, err, linkForm)))
		s.refusal.Severity = alignment.Warning
		return
	}
	if s.crs.Geographic() {
		s.refuse(fmt.Sprintf("%s is geographic, but %s needs a grid; "+
			"give its points in a projected CRS, and name that in the .prj file", s.crs, world.origin))
		return
	}
	if s.SwapsAxes {
		for i, l := range links {
			links[i].from = swap.Apply(l.from)
		}
	}
	fitted := fitLinks(links, s.unitsOf(alignment.MapConversion{}))
	if s.SwapsAxes {
		fitted.frame = swap.Within(fitted.frame)
	}
	s.toMap = []conversion{fitted.conversion}
	s.isControlled = true
	s.note(describeFit(fitted, len(links), world.origin))
}

func describeFit(fitted fit, links int, origin string) alignment.Finding {
	const (
		scaleSlack  = 0.002 // more than the scale factor of a grid and the height of the ground make together
		heightSlack = 0.05  // metres
	)
	if links == 1 {
		return finding.ControlPoints.New("the file is shifted by the one link of " + origin + ", and is not turned")
	}
	message := fmt.Sprintf("the two links of %s give a scale of %.7f and a rotation of %.5f° anticlockwise",
		origin, fitted.scale, degrees(fitted.rotation))
	f := finding.ControlPoints.New(message)
	f.Value = &fitted.scale
	switch {
	case math.Abs(fitted.scale-1) > scaleSlack:
		f.Severity = alignment.Warning
		f.Message += "; that scale is applied but is not near 1, so check the points, " +
			"of which the first of a line is in the file's unit and the second in the CRS's"
	case math.Abs(fitted.heightMiss) > heightSlack:
		f.Severity = alignment.Warning
		f.Message += fmt.Sprintf("; their heights disagree by %.3f m and the first link's is used, so check them",
			fitted.heightMiss)
	}
	return f
}
