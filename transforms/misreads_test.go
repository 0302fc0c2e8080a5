package transforms_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

var (
	noSource        pipeline.Source
	linearPlacement = regexp.MustCompile(`(IFCLINEARPLACEMENT\(\$,#\d+,)\$\)`)
)

// replaced returns a text with a part that it must have replaced.
func replaced(t *testing.T, text, old, with string) string {
	t.Helper()
	if !strings.Contains(text, old) {
		t.Fatalf("the file lacks %q", old)
	}
	return strings.Replace(text, old, with, 1)
}

// common are entities for every handwritten file: the origin #90 and its placement #91, the line #94 along x, and a
// circle #95 of radius 100.
const common = `#90=IFCCARTESIANPOINT((0.,0.)); #91=IFCAXIS2PLACEMENT2D(#90,$); #92=IFCDIRECTION((1.,0.));
	#93=IFCVECTOR(#92,1.); #94=IFCLINE(#90,#93); #95=IFCCIRCLE(#91,100.);`

// handwritten returns a file in metres and radians with entities that are numbered from 100 on.
func handwritten(entities string) string {
	return strings.Replace(design.New("IFC4X3").String(), "ENDSEC;\nEND", common+entities+"\nENDSEC;\nEND", 1)
}

// along returns an alignment on the curve #100, and a sign at the distance and offsets given.
func along(expression string) string {
	return `#200=IFCALIGNMENT($,$,$,$,$,$,$,#100,$); #201=IFCSIGN($,$,$,$,$,#202,$,$,$);
		#202=IFCLINEARPLACEMENT($,#203,$); #203=IFCAXIS2PLACEMENTLINEAR(#204,$,$);
		#204=IFCPOINTBYDISTANCEEXPRESSION(` + expression + `,#100);`
}

func TestPositionsAlongALine(t *testing.T) {
	const (
		corner = `#100=IFCINDEXEDPOLYCURVE(#101,$,$);
			#101=IFCCARTESIANPOINTLIST2D(((0.,0.),(30.,0.),(30.,0.),(30.,80.)),$);`
		// A straight of 50 m to (100, 0), which is one edge, and a quarter circle that is given against its sense.
		composite = `#100=IFCCOMPOSITECURVE((#101,#104),.F.); #101=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#102);
			#102=IFCINDEXEDPOLYCURVE(#103,$,$); #103=IFCCARTESIANPOINTLIST2D(((100.,-50.),(100.,0.)),$);
			#104=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.F.,#105);
			#105=IFCTRIMMEDCURVE(#95,(IFCPARAMETERVALUE(1.5)),(IFCPARAMETERVALUE(0.)),.F.,.PARAMETER.);`
		arc = `#100=IFCCOMPOSITECURVE((#101),.F.);
			#101=IFCCURVESEGMENT(.CONTINUOUS.,#91,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(150.),#95);`
		// It climbs 3 in 4, so that 50 m along the slope are 40 m in plan.
		climb = `#100=IFCINDEXEDPOLYCURVE(#101,$,$); #101=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(400.,0.,300.)),$);
			#200=IFCALIGNMENT($,$,$,$,$,$,$,#100,$); #201=IFCSIGN($,$,$,$,$,#202,$,$,$);
			#205=IFCAXIS2PLACEMENT3D(#206,$,$); #206=IFCCARTESIANPOINT((40.,0.,30.));
			#202=IFCLINEARPLACEMENT(#100,#203,$,%s); #203=IFCDISTANCEEXPRESSION(50.,$,$,$,%s);`
		shifted = `#210=IFCLOCALPLACEMENT($,#211); #211=IFCAXIS2PLACEMENT2D(#212,$); #212=IFCCARTESIANPOINT((3.,4.));`
	)
	sin, cos := math.Sincos(0.5)
	for name, test := range map[string]struct {
		entities string
		x, y     float64
		codes    string
	}{
		"at a corner":           {corner + along("IFCLENGTHMEASURE(30.),2.,$,1."), 31, 2, ""},
		"at a rounded corner":   {corner + along("IFCLENGTHMEASURE(30.00004),2.,$,1."), 31, 2, ""},
		"by edges":              {corner + along("IFCPARAMETERVALUE(2.25),$,$,$"), 30, 20, ""},
		"by angle on a circle":  {"#100=IFCCIRCLE(#91,100.);" + along("IFCPARAMETERVALUE(0.5),$,$,$"), 100 * cos, 100 * sin, ""},
		"along a composite":     {composite + along("IFCPARAMETERVALUE(1.5),$,$,$"), 100 * cos, 100 * sin, ""},
		"by angle on a segment": {arc + along("IFCPARAMETERVALUE(0.5),$,$,$"), 100 * sin, 100 - 100*cos, "parameter-reading:info"},
		"by a plain length":     {arc + along("IFCPARAMETERVALUE(50.),$,$,$"), 100 * sin, 100 - 100*cos, "parameter-reading:info"},
		"along the slope":       {fmt.Sprintf(climb, "$", ".F."), 40, 0, ""},
		"as its copy shows":     {fmt.Sprintf(climb, "#205", "$"), 40, 0, ""},
		"in plan by default":    {fmt.Sprintf(climb, "$", "$"), 50, 0, ""},
		"over a span": {
			strings.Replace(fmt.Sprintf(climb, "$,5.", ".T."), "PLACEMENT(#100", "SPANPLACEMENT($,#100", 1), 50, 0, "",
		},
		"relative to another placement": {
			corner + shifted + strings.Replace(along("10.,$,$,$"), "PLACEMENT($,", "PLACEMENT(#210,", 1),
			10, 0, "placement-mismatch:warning",
		},
	} {
		got := convert(t, local, handwritten(test.entities))
		if len(got.rows(feature.Products)) != 1 || got.codes() != test.codes {
			t.Errorf("%s: the findings are %+v", name, got.Report.Findings)
			continue
		}
		point := got.line(feature.Products, 0)[0]
		near(t, name, math.Hypot(point[0]-test.x, point[1]-test.y), 0, 1e-5)
	}
}

func TestCurveSegments(t *testing.T) {
	x, y, heading := design.Walk(0, 0, 0, 60, func(s float64) float64 { return s / (120 * 120) })
	next := fmt.Sprintf(`#110=IFCCURVESEGMENT(.CONTINUOUS.,#111,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(10.),#94);
		#111=IFCAXIS2PLACEMENT2D(#112,#113); #112=IFCCARTESIANPOINT((%f,%f)); #113=IFCDIRECTION((1.,%f));
		#200=IFCALIGNMENT($,$,$,$,$,$,$,#100,$); #100=IFCCOMPOSITECURVE((#101,#110),.F.);`, x, y, math.Tan(heading))
	for _, parameter := range []float64{60, 60 / (120 * math.SqrtPi)} {
		clothoid := fmt.Sprintf(`#102=IFCCLOTHOID(#91,120.);
			#101=IFCCURVESEGMENT(.CONTINUOUS.,#91,IFCPARAMETERVALUE(0.),IFCPARAMETERVALUE(%.12f),#102);`, parameter)
		got := convert(t, local, handwritten(clothoid+next))
		has(t, got.rows(feature.Alignments)[0], map[string]float64{"length_m": 70})
	}

	siding := convert(t, local, handwritten(`#200=IFCALIGNMENT($,$,$,$,$,$,$,#100,$);
		#100=IFCCURVESEGMENT(.CONTINUOUS.,#101,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(20.),#94);
		#101=IFCAXIS2PLACEMENTLINEAR(#102,$,$); #102=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(0.),4.,$,$,#95);`))
	has(t, siding.rows(feature.HorizontalSegments)[0], map[string]float64{"end_x": 96, "end_y": 20})
}

func TestWhichReferentsRestationALine(t *testing.T) {
	type mark struct {
		kind              string
		distance, station float64 // a negative distance stands for no placement
	}
	for name, test := range map[string]struct {
		marks      []mark
		start, end float64
		codes      string
	}{
		"a position":                {[]mark{{"STATION", 0, 700}, {"POSITION", 300, 20}}, 700, 1700, ""},
		"only positions":            {[]mark{{"POSITION", 100, 800}, {"WIDTHEVENT", 300, 20}}, 700, 1700, ""},
		"a position at the start":   {[]mark{{"POSITION", 0, 700}, {"STATION", 300, 20}}, 700, 720, ""},
		"a start with no placement": {[]mark{{"STATION", 300, 20}, {"STATION", -1, 700}}, 700, 720, ""},
		"a position listed first":   {[]mark{{"POSITION", -1, 700}, {"STATION", -1, 900}}, 700, 1700, ""},
		"an equation":               {[]mark{{"STATION", 0, 700}, {"STATION", 300, 20}}, 700, 720, ""},
		"no placements":             {[]mark{{"STATION", -1, 700}, {"STATION", -1, 100}, {"STATION", -1, 900}}, 700, 1700, ""},
		"a stray": {
			[]mark{{"STATION", 0, 700}, {"STATION", 300, 1030}, {"STATION", 600, 1300}},
			700, 1700, "station-mismatch:warning",
		},
		"falling": {[]mark{{"STATION", 100, 4900}, {"STATION", 400, 4600}}, 5000, 4000, "station-mismatch:warning"},
	} {
		f := design.New("IFC4X3_ADD2")
		added := f.Both(straight(1000))
		for _, m := range test.marks {
			if m.distance >= 0 {
				f.Referent(added, m.kind, m.distance, "Station", f.Measure(m.station))
				continue
			}
			referent := f.Rooted("IFCREFERENT", "$,$,$,$,$,.%s.", m.kind)
			f.Nest(added.Alignment, referent)
			f.Properties(referent, "Pset_Stationing", "Station", f.Measure(m.station))
		}
		own := f.Layouts(straight(50))
		f.Rooted("IFCRELAGGREGATES", "$,$,%v,(%v)", added.Alignment, own)

		got := convert(t, local, f.String())
		t.Log(name)
		lines := got.rows(feature.Alignments)
		has(t, lines[0], map[string]float64{"station_start_m": test.start, "station_end_m": test.end})
		has(t, lines[1], map[string]float64{"station_start_m": 0, "station_end_m": 50})
		if got.codes() != test.codes {
			t.Errorf("%s gives %+v", name, got.Report.Findings)
		}
		if name == "a stray" {
			has(t, got.stationAt(t, 400), map[string]float64{"station_m": 1100})
		}
		if name == "no placements" {
			has(t, got.rows(feature.Referents)[1], map[string]float64{"station_m": 100, "distance_m": math.NaN()})
			has(t, got.rows(feature.Referents)[2], map[string]float64{"station_m": 900, "distance_m": 200})
		}
	}
}

func TestHeightsThatNoProfileStates(t *testing.T) {
	const (
		shapes = `#110=IFCPRODUCTDEFINITIONSHAPE($,$,(#111)); #111=IFCSHAPEREPRESENTATION($,'Axis',$,(#112));
			#112=IFCINDEXEDPOLYCURVE(#113,$,$); #113=IFCCARTESIANPOINTLIST3D(((0.,0.,5.),(200.,%g,9.),(300.,0.,6.)),$);
			#120=IFCPRODUCTDEFINITIONSHAPE($,$,(#121)); #121=IFCSHAPEREPRESENTATION($,'Axis',$,(#122));
			#122=IFCINDEXEDPOLYCURVE(#123,$,$); #123=IFCCARTESIANPOINTLIST2D(((0.,0.),(300.,0.)),$);`
		besideAPlan = `#100=IFCALIGNMENT($,$,$,$,$,$,#110,$); #101=IFCALIGNMENTHORIZONTAL($,$,$,$,$,$,$);
			#102=IFCALIGNMENTHORIZONTALSEGMENT($,$,#90,0.,0.,0.,300.,$,.LINE.);
			#103=IFCRELNESTS($,$,$,$,#100,(#101)); #104=IFCRELNESTS($,$,$,$,#101,(#102));`
		onLayouts = `#100=IFCALIGNMENT($,$,$,$,$,$,$,$); #101=IFCALIGNMENTHORIZONTAL($,$,$,$,$,$,#120);
			#102=IFCALIGNMENTVERTICAL($,$,$,$,$,$,#110); #103=IFCRELNESTS($,$,$,$,#100,(#101,#102));`
		underAFootprint = `#100=IFCALIGNMENT($,$,$,$,$,$,#120,$);
			#102=IFCALIGNMENTVERTICAL($,$,$,$,$,$,#110); #103=IFCRELNESTS($,$,$,$,#100,(#102));`
	)
	for _, entities := range []string{besideAPlan, onLayouts, underAFootprint} {
		got := convert(t, local, handwritten(entities+fmt.Sprintf(shapes, 0.0)))
		has(t, got.stationAt(t, 100), map[string]float64{"height_m": 7})
		elsewhere := convert(t, local, handwritten(entities+fmt.Sprintf(shapes, 30.0)))
		has(t, elsewhere.stationAt(t, 300), map[string]float64{"height_m": math.NaN()})
		if got.codes() != "" || elsewhere.codes() != "not-applied:warning" {
			t.Errorf("the findings are %q, and for a polyline off the plan %q", got.codes(), elsewhere.codes())
		}
	}
}

func TestAClothoidThatOpensAProfile(t *testing.T) {
	easing := func(s float64) float64 { return (1 - s/100) / 2500 }
	run, rise, slope := design.Walk(0, 0, 0, 100, easing)
	middle, want, _ := design.Walk(0, 0, 0, 50, easing)
	got := read(t, handwritten(fmt.Sprintf(`#100=IFCALIGNMENT($,$,$,$,$,$,$,#101,$); #101=IFCCIRCLE(#91,100.);
		#102=IFCALIGNMENTVERTICAL($,$,$,$,$,$,$,(#103,#104)); #105=IFCRELNESTS($,$,$,$,#100,(#102));
		#103=IFCALIGNMENTVERTICALSEGMENT($,$,0.,%[1]f,0.,0.,%.12[3]f,$,.CLOTHOID.);
		#104=IFCALIGNMENTVERTICALSEGMENT($,$,%[1]f,50.,%[2]f,%.12[3]f,%.12[3]f,$,.CONSTANTGRADIENT.);`,
		run, rise, math.Tan(slope))))
	locator := newTransform(t, local).Locator()
	locator.Add(noSource, got)
	places, err := locator.AtMetres("", middle, 0)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the height half way", *places[0].Height, want, 1e-5)
}

func TestOddValuesAreReportedAndChangeNothing(t *testing.T) {
	sound := fileOf(design.Road()).String()
	const closing = ",0.,0.,0.,$,.LINE.)"
	direction := sound[strings.LastIndex(sound[:strings.Index(sound, closing)], ","):strings.Index(sound, closing)]
	for name, test := range map[string]struct{ old, with, codes string }{
		"a wild closing direction":  {direction + closing, ",3.E+17" + closing, "horizontal-kink:info"},
		"a radius that is wrong":    {"-0.02,0.03,$,", "-0.02,0.03,300.,", "segment-mismatch:warning"},
		"a radius of either sign":   {"-0.02,0.03,$,", "-0.02,0.03,-2400.,", ""},
		"a remark":                  {"DATA;\n", "DATA;\n// Bob's #9=IFCALIGNMENT();\n", "syntax:warning"},
		"an attribute to spare":     {"'Ring road',$,$,$,$,$)", "'Ring road',$,$,$,$,$,$,$,$,$)", "syntax:warning"},
		"one to spare on a segment": {",.PARABOLICARC.)", ",.PARABOLICARC.,$)", "syntax:warning"},
		"line ends in a name":       {"=IFCALIGNMENT(", "=IFC\r\nALIGN\nMENT(", ""},
		"line ends in numbers":      {"\n#12=", "\n#1\n2=", ""},
	} {
		got := convert(t, local, replaced(t, sound, test.old, test.with))
		if got.codes() != test.codes {
			t.Errorf("%s gives %+v", name, got.Report.Findings)
		}
		has(t, got.stationAt(t, 800), map[string]float64{"height_m": design.Road().HeightAt(800)})
	}
}

func TestADecimalCommaNeverGivesALine(t *testing.T) {
	sound := fileOf(design.Railway()).String()
	for _, change := range [][2]string{
		{"0.,0.11,.LINEARTRANSITION.", "0.,0,11,.LINEARTRANSITION."},
		{",260.,$,.LINE.", ",260,5,$,.LINE."},
		{"((120.,80.))", "((120,5,80,5))"},
	} {
		report := convert(t, local, replaced(t, sound, change[0], change[1])).Report
		if report.Alignments != 0 || !strings.Contains(report.Findings[0].Message, "decimal comma") {
			t.Errorf("%s gives %+v", change[1], report)
		}
	}
}

func TestGeoreferencingThatContradictsItself(t *testing.T) {
	const plan = `#100=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,$,#91,$);
		#101=IFCPROJECTEDCRS('EPSG:27700',$,$,$,$,$,$); #102=IFCMAPCONVERSION(#100,#101,1.,2.,0.,$,$,$);`
	inMetres := func(crs, conversion string, x, y float64) string {
		line := straight(100)
		line.X, line.Y = x, y
		f := fileOf(line)
		f.Map(crs, conversion)
		return f.String()
	}
	british := inMetres("EPSG:27700", "400000.,300000.,0.,$,$,$", 0, 0)
	more := func(entities string) string {
		return strings.Replace(british, "ENDSEC;\nEND", common+entities+"ENDSEC;\nEND", 1)
	}
	misnamed := replaced(t, more(`#100=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'Metre',#101);
		#101=IFCMEASUREWITHUNIT(IFCREAL(0.3048),#1);`), "'EPSG:27700',$,$,$,$,$,$", "'EPSG:27700',$,$,$,$,$,#100")
	for name, test := range map[string]struct {
		text, code, words string
		isPlaced          bool
	}{
		"a Plan context": {more(plan), "map-context", "another context", true},
		"a unit's name":  {misnamed, "unit-name", "read as 1 m", true},
		"a grid's zero":  {inMetres("EPSG:27700", "0.,0.,0.,$,$,$", 900, 500), "local-coordinates", "local", false},
		"a doubled offset": {
			inMetres("EPSG:27700", "200000.,150000.,0.,$,$,$", 200100, 150300), "doubled-offset", "250 km", false,
		},
		"a doubled offset that is turned": {
			inMetres("EPSG:27700", "200000.,150000.,0.,0.96,0.28,$", 200100, 150300), "doubled-offset", "250 km", false,
		},
		"a wrong Scale": {inMetres("EPSG:25832", "5.E5,5.6E6,0.,$,$,1.E5", 0, 0), "outside-crs-area", "Scale", false},
		"a code in the context": {
			replaced(t, fileOf(straight(9)).String(), "$,'Model'", "$,'2056;5728'"), "no-crs", "EPSG:2056", false,
		},
	} {
		got := convert(t, transforms.Options{OutputCRS: "source"}, test.text)
		f := got.Report.Findings[0]
		if f.Code != test.code || !strings.Contains(f.Message, test.words) || (got.Report.Unplaced == 0) != test.isPlaced {
			t.Errorf("%s gives %+v", name, got.Report)
		}
		if start := got.line(feature.Alignments, 0)[0]; test.isPlaced && (start[0] != 400000 || start[1] != 300000) {
			t.Errorf("%s starts at %v", name, start)
		}
	}
}

func TestAHeightOnAGeographicCRSIsInItsUnit(t *testing.T) {
	f := fileOf(straight(100))
	target := f.Add("IFCGEOGRAPHICCRS('EPSG:4326',$,$,$,$,%v)", f.Unit("foot", 0.3048))
	f.Add("IFCRIGIDOPERATION(%v,%v,IFCPLANEANGLEMEASURE(0.2),IFCPLANEANGLEMEASURE(0.9),1000.)", f.Context, target)
	has(t, convert(t, transforms.Options{}, f.String()).stationAt(t, 0), map[string]float64{"height_m": 304.8})
}

func TestOneCauseIsOneFinding(t *testing.T) {
	for cached, want := range map[float64]string{0: "placement-mismatch:info", 7: "placement-mismatch:warning"} {
		f := design.New("IFC4X3_ADD2")
		added := f.Both(straight(1000))
		for i := range 30 {
			f.Rooted("IFCSIGN", "$,$,$,%v,$,$,$", f.Along(added.Plan, float64(10+i), 2, 0))
		}
		position := f.Add("IFCAXIS2PLACEMENT3D(%v,$,$)", f.Point(0, cached, 0))
		text := linearPlacement.ReplaceAllString(f.String(), "${1}"+position.String()+")")
		got := convert(t, local, text)
		counts := strings.Contains(got.Report.Findings[0].Message, "30 cached") ||
			strings.Contains(got.Report.Findings[0].Message, "29 more")
		if len(got.Report.Findings) != 1 || got.codes() != want || !counts {
			t.Errorf("the findings are %+v", got.Report.Findings)
		}
	}
}

func TestEquationsThatCancelAreAppliedAndReported(t *testing.T) {
	f := design.New("IFC4X3_ADD2")
	added := f.Both(straight(1000))
	f.Referent(added, "STATION", 0, "Station", f.Measure(1000))
	f.Referent(added, "STATION", 300, "Station", f.Measure(5000), "IncomingStation", f.Measure(1300))
	f.Referent(added, "STATION", 600, "Station", f.Measure(1600), "IncomingStation", f.Measure(5300))
	got := convert(t, local, f.String())
	has(t, got.stationAt(t, 400), map[string]float64{"station_m": 5100})
	if got.codes() != "station-mismatch:warning" {
		t.Errorf("the findings are %+v", got.Report.Findings)
	}
}
