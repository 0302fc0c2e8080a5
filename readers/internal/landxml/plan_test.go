package landxml_test

import (
	"math"
	"strings"
	"testing"
)

func TestCurvesBeyondAHalfCircle(t *testing.T) {
	for rot, side := range map[string]float64{"ccw": 1, "cw": -1} {
		ends := point("Start", 0, 0) + point("End", -50, side*50)
		centre := point("Center", 0, side*50)
		for _, rest := range []string{
			` radius="50" length="235.619449" dirStart="9">` + centre,
			` radius="50">` + centre,
			`>` + centre,
			` radius="50" length="235.619449">`,
		} {
			track := trackOf(t, plan(`<Curve rot="`+rot+`"`+rest+ends+"</Curve>"))
			near(t, "the length", track.Length(), 75*math.Pi)
			passes(t, track, 25*math.Pi, 50, side*50)
			passes(t, track, 50*math.Pi, 0, side*100)
		}
	}
}

func TestACurveThatEndsWhereItStarts(t *testing.T) {
	const line = `<Line><Start>0 -10</Start><End>0 0</End></Line>`
	const points = `<Start>0 0</Start><Center>50 0</Center><End>0 -0.0001</End></Curve>`
	near(t, "one of no length", trackOf(t, plan(line+`<Curve rot="ccw">`+points)).Length(), 10)
	near(t, "a circle", trackOf(t, plan(line+`<Curve rot="ccw" delta="360">`+points)).Length(), 10+100*math.Pi)
}

func TestRunsOfLines(t *testing.T) {
	const ends = `<Start>0 0</Start><End>40 100</End>`
	const points = `<CgPoints><CgPoint name="a">0 0 7</CgPoint><CgPoint name="x">9 9</CgPoint><CgPoints>
		<CgPoint name="b">40 30</CgPoint><CgPoint name="c" pntRef="d"/><CgPoint name="d">40 100</CgPoint>
		</CgPoints></CgPoints></LandXML>`
	for _, elements := range []string{
		`<IrregularLine>` + ends + `<PntList2D>40 30</PntList2D></IrregularLine>`,
		`<IrregularLine>` + ends + `<PntList3D>0 0 1 40 30 2 40 100 3</PntList3D></IrregularLine>`,
		`<Chain>a b c</Chain>`,
		`<Line><Start pntRef="a"/><End pntRef="b"/></Line><Line length="0"/>
		<im:Line><End pntRef="c"/><Start pntRef="x">40 30</Start></im:Line>`,
	} {
		track := trackOf(t, strings.Replace(plan(elements), "</LandXML>", points, 1))
		near(t, "the length", track.Length(), 120)
		passes(t, track, 25, 15, 20)
		passes(t, track, 60, 40, 40)
	}
}

func TestAFaultNamesItsElementAndLine(t *testing.T) {
	const header = metric + `<CgPoints><CgPoint name="bad">1,5 2</CgPoint></CgPoints>`
	for elements, want := range map[string]string{
		"\n<Line><Start>0 0</Start></Line>":                   "<Line> at line 4 has no <End>",
		"<Line>\n\n<Start>NaN 0</Start><End>0 1</End></Line>": "<Start> at line 5 holds no northing",
		`<Line length="INF"/>`:                                `<Line> at line 3 has length="INF"`,
		`<Line><Start pntRef="z"/></Line>`:                    `<Start> at line 3 refers to the CgPoint "z"`,
		"<Chain>z</Chain>":                                    `<Chain> at line 3 refers to the CgPoint "z"`,
		"<Chain>bad</Chain>":                                  "<CgPoint> at line 1 holds no northing",
		"<Curve><Start>0 0</Start><End>0 1</End></Curve>":     "<Curve> at line 3 has no rot",
		"<Spline/>": "<Spline> at line 3 is no kind of plan element",
	} {
		text := document(header, "<CoordGeom>"+elements+"</CoordGeom></Alignment><Alignment>"+straight)
		file := read(t, text)
		if file.Unread != 1 || len(file.Alignments) != 1 || len(file.Findings) != 1 {
			t.Fatalf("%s gives %+v", elements, file)
		}
		f := file.Findings[0]
		if f.Code != "bad-entity" || *f.Entity == 0 || !strings.Contains(f.Message, want) {
			t.Errorf("%s gives %q on entity %d", elements, f.Message, *f.Entity)
		}
	}
}
