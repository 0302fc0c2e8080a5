package landxml_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/chainage/chainage/testdata/design"
)

const spiralLength = 120.0

// A path gives the place and the heading at a distance. It starts at the origin, heading east.
type path func(distance float64) (x, y, heading float64)

func byCurvature(kind string, r0, r1 float64) path {
	return design.Line{Plan: []design.Plan{{Type: kind, Length: spiralLength, R0: r0, R1: r1}}}.At
}

// byAbscissa has y″ follow a shape along x, from the flatter end.
func byAbscissa(kind string, r0, r1 float64) path {
	k0, k1 := design.Curvature(r0), design.Curvature(r1)
	if math.Abs(k0) > math.Abs(k1) {
		return backwards(byAbscissa(kind, -r1, -r0))
	}
	return func(distance float64) (x, y, heading float64) {
		const steps = 20000
		h := distance / steps
		bend := func(x float64) float64 { return k0 + (k1-k0)*design.Share(kind, x/spiralLength) }
		slope := 0.0
		for range steps {
			middle := slope + bend(x)*h/2/math.Hypot(1, slope)
			dx := h / math.Hypot(1, middle)
			slope += bend(x+dx/2) * dx
			x += dx
			y += middle * dx
		}
		return x, y, math.Atan(slope)
	}
}

// pieceOfCubic is a part of the one cubic that starts straight and passes through both radii.
func pieceOfCubic(kind string, r0, r1 float64) path {
	k0, k1 := design.Curvature(r0), design.Curvature(r1)
	if math.Abs(k0) > math.Abs(k1) {
		return backwards(pieceOfCubic(kind, -r1, -r0))
	}
	whole := byAbscissa(kind, 0, 1/(k1-k0))
	from := spiralLength * k0 / (k1 - k0)
	startX, startY, turn := whole(from)
	sin, cos := math.Sincos(turn)
	return func(distance float64) (float64, float64, float64) {
		x, y, heading := whole(from + distance)
		dx, dy := x-startX, y-startY
		return dx*cos + dy*sin, dy*cos - dx*sin, heading - turn
	}
}

func backwards(p path) path {
	endX, endY, turn := p(spiralLength)
	sin, cos := math.Sincos(turn)
	return func(distance float64) (float64, float64, float64) {
		x, y, heading := p(spiralLength - distance)
		dx, dy := endX-x, endY-y
		return dx*cos + dy*sin, dy*cos - dx*sin, heading - turn
	}
}

// spiral writes a path as a Spiral. A straight end has the radius 0.
func spiral(spiType string, r0, r1 float64, p path) string {
	rot := "ccw"
	if r0+r1 < 0 {
		rot = "cw"
	}
	x, y, heading := p(spiralLength)
	points := point("Start", 0, 0) + point("PI", x-y/math.Tan(heading), 0) + point("End", x, y)
	const format = `<Spiral length="120" spiType="%s" rot="%s" radiusStart="%g" radiusEnd="%g">%s</Spiral>`
	return fmt.Sprintf(format, spiType, rot, math.Abs(r0), math.Abs(r1), points)
}

func follows(t *testing.T, element string, p path) {
	t.Helper()
	track := trackOf(t, plan(element))
	near(t, "the length", track.Length(), spiralLength)
	for _, distance := range []float64{17, 60, 95, 119.9} {
		x, y, _ := p(distance)
		passes(t, track, distance, x, y)
	}
}

func TestEverySpiralType(t *testing.T) {
	for _, c := range []struct {
		spiType, shape string
		law            func(kind string, r0, r1 float64) path
	}{
		{"clothoid", "CLOTHOID", byCurvature},
		{"bloss", "BLOSSCURVE", byCurvature},
		{"cosine", "COSINECURVE", byCurvature},
		{"sinusoid", "SINECURVE", byCurvature},
		{"biquadratic", "HELMERTCURVE", byCurvature},
		{"cubicParabola", "CLOTHOID", pieceOfCubic},
		{"biquadraticParabola", "HELMERTCURVE", byAbscissa},
	} {
		for _, radii := range [][2]float64{{0, 300}, {300, 0}, {900, 300}, {300, 900}} {
			for _, side := range []float64{1, -1} {
				r0, r1 := side*radii[0], side*radii[1]
				t.Run(fmt.Sprint(c.spiType, r0, r1), func(t *testing.T) {
					p := c.law(c.shape, r0, r1)
					follows(t, spiral(c.spiType, r0, r1, p), p)
				})
			}
		}
	}
}

func TestWhatASpiralMayLeaveOut(t *testing.T) {
	p := byCurvature("CLOTHOID", 0, 300)
	whole := spiral("clothoid", 0, 300, p)
	for _, change := range [][2]string{
		{`radiusStart="0"`, `radiusStart="INF"`}, {`radiusStart="0"`, `radiusStart="5.9E+300"`},
		{`radiusStart="0"`, ""}, {`spiType="clothoid"`, ""}, {`length="120"`, ""}, {"PI>", "Other>"},
	} {
		t.Run(fmt.Sprint(change), func(t *testing.T) { follows(t, strings.ReplaceAll(whole, change[0], change[1]), p) })
	}
}

func TestNoShapeIsPassedOffAsAnother(t *testing.T) {
	clothoid := byCurvature("CLOTHOID", 0, 300)
	for spiType, want := range map[string]string{
		"radioid": `<Spiral> at line 3 has the spiType "radioid", which cannot be drawn`,
		"bloss":   "<Spiral> at line 3 misses its End by 0.",
	} {
		file := read(t, plan(spiral(spiType, 0, 300, clothoid)))
		if file.Unread != 1 || len(file.Alignments) != 0 || !strings.Contains(file.Findings[0].Message, want) {
			t.Errorf("%s gives %+v", spiType, file)
		}
	}
}
