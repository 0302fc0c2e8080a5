package landxml_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chainage/chainage/testdata/design"
)

// ramp rises from no cant at the station 100 to some at 200. Both stations have the attributes.
func ramp(ofCant, applied, attributes string) string {
	const format = `<Cant %s><CantStation station="100" appliedCant="0" %s/><SpeedStation station="150" speed="80"/>
		<CantStation station="200" appliedCant="%s" %[2]s/></Cant>`
	return straight + fmt.Sprintf(format, ofCant, attributes, applied)
}

func TestRotationPoints(t *testing.T) {
	const left, right, adverse = `curvature="ccw"`, `curvature="cw"`, `curvature="ccw" adverse="true"`
	for _, c := range []struct {
		point, station string
		left, right    float64
	}{
		{"", left, 0, 0.06},
		{"insideRail", left, 0, 0.06}, {"insideRail", right, 0.06, 0}, {"insideRail", adverse, 0, -0.06},
		{"outsideRail", left, -0.06, 0}, {"outsideRail", right, 0, -0.06},
		{"center", left, -0.03, 0.03}, {"center", right, 0.03, -0.03}, {"center", adverse, 0.03, -0.03},
		{"leftRail", left, 0, 0.06}, {"leftRail", right, 0, -0.06},
		{"rightRail", left, -0.06, 0}, {"rightRail", right, 0.06, 0},
	} {
		pose := trackOf(t, document(metric, ramp(`rotationPoint="`+c.point+`"`, "120", c.station))).At(50)
		near(t, fmt.Sprint("the left rail of ", c), pose.CantLeft, c.left)
		near(t, fmt.Sprint("the right rail of ", c), pose.CantRight, c.right)
	}
}

func TestUnitsOfCantAndGauge(t *testing.T) {
	for _, c := range []struct {
		units, applied, gauge string
		cant, heads           float64
	}{
		{metric, "120", "1.435", 0.12, 1.5},
		{metric, "0.12", "1524", 0.12, 1.589},
		{metric, "120", "", 0.12, 1.6},
		{imperial, "0.5", "56.5", 0.0127, 1.5001},
		{imperial, "4", "5", 0.1016, 1.589},
	} {
		a := read(t, document(c.units, ramp(`gauge="`+c.gauge+`"`, c.applied, `curvature="ccw"`))).Alignments[0]
		near(t, fmt.Sprint("the cant of ", c), a.Cant[0].EndRight, c.cant)
		near(t, fmt.Sprint("the rail head distance of ", c), a.RailHeadDistance, c.heads)
	}
}

func TestShapedRamps(t *testing.T) {
	for name, shape := range map[string]string{
		"clothoid": "LINEARTRANSITION", "bloss": "BLOSSCURVE", "cosine": "COSINECURVE", "sinusoid": "SINECURVE",
		"biquadratic": "HELMERTCURVE", "biquadraticParabola": "HELMERTCURVE",
	} {
		track := trackOf(t, document(metric, ramp("", "120", `curvature="ccw" transitionType="`+name+`"`)))
		near(t, name, track.At(30).CantRight, 0.12*design.Share(shape, 0.3))
	}
	trackOf(t, document(metric, ramp("", "120", `curvature="ccw" transitionType="radioid"`)), "not-applied")
}

func TestARampThroughNoCantChangesItsRail(t *testing.T) {
	track := trackOf(t, document(metric, straight+`<Cant><CantStation station="100" appliedCant="40" curvature="ccw"/>
		<CantStation station="200" appliedCant="60" curvature="cw"/></Cant>`))
	near(t, "the right rail before", track.At(20).CantRight, 0.02)
	near(t, "the left rail before", track.At(20).CantLeft, 0)
	near(t, "the left rail after", track.At(70).CantLeft, 0.03)
}

func TestALoneCantStationIsReported(t *testing.T) {
	const cant = `<Cant><CantStation station="100" appliedCant="40" curvature="ccw"/></Cant>`
	near(t, "the cant", trackOf(t, document(metric, straight+cant), "not-applied").At(0).CantRight, 0)
}

func TestLayoutsThatCountFromZero(t *testing.T) {
	text := document(metric, `<CoordGeom><Line><Start>0 0</Start><End>0 30</End></Line>
		<Line><Start>0 30</Start><End>0 70</End></Line><Line><Start>0 70</Start><End>0 90</End></Line></CoordGeom>
		<Cant><CantStation station="30" appliedCant="0" curvature="ccw"/>
		<CantStation station="70" appliedCant="80" curvature="ccw"/>
		<CantStation station="90" appliedCant="80" curvature="ccw"/></Cant>`)
	near(t, "the cant", trackOf(t, text, "profile-origin").At(50).CantRight, 0.04)
	const profile = "<Profile><ProfAlign><PVI>0 0</PVI><PVI>90 9</PVI></ProfAlign></Profile><Cant>"
	text = strings.Replace(text, "<Cant>", profile, 1)
	near(t, "the height", trackOf(t, text, "profile-origin", "profile-origin").At(50).Z, 5)
}
