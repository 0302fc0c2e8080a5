package readers_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/testdata/design"
)

func TestWhatIsBuiltOnALayoutFollowsItsRepair(t *testing.T) {
	line, f := design.Road(), design.New("IFC4X1")
	f.Faults = design.Faults{AngleFactor: 180 / math.Pi, Origin: 300}
	main := f.Old(line, 0)
	f.Drawn("Edge", f.Add("IFCOFFSETCURVEBYDISTANCES(%v,(%v),$)", main.Plan, f.Add("IFCDISTANCEEXPRESSION(0.,5.,$,$,$)")))
	x, y, _ := line.At(400)
	placement := f.Add("IFCLOCALPLACEMENT($,%v)", f.Placement2D(x, y, 0))
	f.Nest(main.Alignment, f.Rooted("IFCREFERENT", "$,$,$,%v,$,$,$", placement))
	file := read(t, f.String())
	edge := trackOf(t, file, 1)
	x, y, heading := line.At(line.Length())
	end := edge.At(edge.Length())
	near(t, "the end of the parallel", math.Hypot(end.X-x+5*math.Sin(heading), end.Y-y-5*math.Cos(heading)), 0, 1e-5)
	near(t, "its height", end.Z, line.HeightAt(line.Length()), 1e-5)
	near(t, "the referent's distance", file.Alignments[0].Referents[0].Distance, 400, 1e-6)
}

func TestACurveSuppliesWhatNoLayoutStates(t *testing.T) {
	line, f := design.Railway(), design.New("IFC4X3_ADD2")
	curves := f.Curves(line)
	layouts := f.Layouts(design.Line{X: line.X, Y: line.Y, Heading: line.Heading, Plan: line.Plan})
	file := read(t, strings.Replace(f.String(), fmt.Sprintf("%v,(", layouts), fmt.Sprintf("%v,(", curves.Alignment), 1))
	near(t, "the deviation", strays(trackOf(t, file, 0), line), 0, 1e-6)
}

func TestSeveralItemsOfAnAxis(t *testing.T) {
	file := handwritten(t, `#100=IFCALIGNMENT($,$,$,$,$,$,#101,$);
		#101=IFCPRODUCTDEFINITIONSHAPE($,$,(#102));
		#102=IFCSHAPEREPRESENTATION($,'Axis',$,(#103,#104,#105));
		#103=IFCPOLYLINE((#110,#111));#104=IFCPOLYLINE((#111,#112));#105=IFCPOLYLINE((#110,#112));
		#110=IFCCARTESIANPOINT((0.,0.,0.));#111=IFCCARTESIANPOINT((30.,0.,1.));#112=IFCCARTESIANPOINT((30.,40.,3.));`)
	track := trackOf(t, file, 0)
	if track.Length() != 70 || track.At(50).Z != 2 || !slices.Equal(codesOf(file), []string{"extra-layout"}) {
		t.Errorf("it is %g m long, with %+v", track.Length(), file.Findings)
	}
}

func TestOtherRelationsDoNotDisturbAnAlignment(t *testing.T) {
	line, f := design.Road(), design.New("IFC4X3_ADD2")
	parent := f.Layouts(design.Line{X: line.X, Y: line.Y, Heading: line.Heading, Plan: line.Plan})
	child := f.Layouts(design.Line{Height: line.Height, Profile: line.Profile})
	f.Rooted("IFCRELAGGREGATES", "$,$,%v,(%v)", parent, child)
	f.Rooted("IFCRELAGGREGATES", "$,$,%v,(%v,%v)", f.Project, parent, child)
	horizontal := parent - 2
	f.Nest(horizontal, f.Rooted("IFCANNOTATION", "$,$,$,$,$"), f.Rooted("IFCREFERENT", "'Start',$,$,$,$,$"))
	f.Nest(parent, f.Rooted("IFCREFERENT", "$,$,$,$,$,$,-1.#IND"))
	file := read(t, f.String())
	near(t, "the deviation", strays(trackOf(t, file, 1), line), 0, 1e-6)
	referents := file.Alignments[0].Referents
	if file.Unread != 0 || len(file.Findings) != 1 || len(referents) != 1 || referents[0].Name != "Start" {
		t.Errorf("the referents are %+v, and the findings %+v", referents, file.Findings)
	}
}

func TestAStationWithAUnitOfItsOwn(t *testing.T) {
	f := design.NewIn("IFC4X3_ADD2", "millimetre", 0.001)
	a := f.Both(design.Road())
	f.Referent(a, "STATION", 0, "Station", "IFCLENGTHMEASURE(12340.)")
	f.Referent(a, "STATION", 10, "Station", "IFCLABEL('km twelve')")
	metre := f.Unit("", 1)
	file := read(t, strings.Replace(f.String(), "(12340.),$", "(12340.),"+metre.String(), 1))
	isReported := len(file.Findings) == 1 && strings.Contains(file.Findings[0].Message, "km twelve")
	if *file.Alignments[0].Referents[0].Station != 12340 || !isReported {
		t.Errorf("the findings are %+v", file.Findings)
	}
}

func TestProductsFindTheirAlignmentAndDistance(t *testing.T) {
	f := design.New("IFC4X3_ADD2")
	for _, radius := range []float64{-300, 300} {
		f.Layouts(design.Line{Plan: []design.Plan{{Type: "CIRCULARARC", Length: 100, R0: radius, R1: radius}}})
	}
	start := f.Placement2D(0, 0, 0)
	circle := f.Add("IFCCIRCLE(%v,300.)", f.Placement2D(0, 0, 0))
	unclaimed := f.Add("IFCCOMPOSITECURVE((%v),.F.)", f.Segment(start, 0, 100, circle))
	f.Rooted("IFCSIGNAL", "$,$,$,%v,$", f.Along(unclaimed, 80, 0, 0))
	polyline := f.Add("IFCPOLYLINE(%s)", design.List(f.Point(9, 9), f.Point(109, 9), f.Point(109, 209)))
	f.Drawn("Polyline", polyline)
	f.Rooted("IFCSIGN", "$,$,$,%v,$", f.Along(polyline, 1.5, 0, 0))
	all := read(t, strings.Replace(f.String(), "IFCLENGTHMEASURE(1.5)", "IFCPARAMETERVALUE(1.5)", 1)).Alignments
	if len(all[0].Products) != 0 || len(all[1].Products) != 1 || all[2].Products[0].Distance != 200 {
		t.Errorf("the products are %+v, %+v and %+v", all[0].Products, all[1].Products, all[2].Products)
	}
}

func TestADoubtfulGeoreferenceIsAFault(t *testing.T) {
	const crs = "IFCPROJECTEDCRS('EPSG:27700',$,$,$,$,$,$)"
	for name, spoil := range map[string]func(*design.File){
		"a broken ePSet": func(f *design.File) {
			f.Properties(f.Project, "ePSet_MapConversion", "Eastings", "IFCREAL(-1.#IND)")
		},
		"debris":      func(f *design.File) { f.Add("A();IFCMAPCONVERSION(#1,#2)") },
		"two systems": func(f *design.File) { f.Add("%s", strings.Replace(crs, "27700", "29903", 1)) },
		"two conversions": func(f *design.File) {
			f.Map("EPSG:27700", "1.,2.,0.,$,$,$")
			f.Map("EPSG:27700", "3.,4.,0.,$,$,$")
		},
	} {
		f := design.New("IFC4X3")
		f.Layouts(design.Road())
		f.Add(crs)
		spoil(f)
		if read(t, f.String()).Georeference.Fault == "" {
			t.Errorf("%s is no fault", name)
		}
	}
}

func TestABrokenCRSBeforeAnotherCostsOnlyThePlace(t *testing.T) {
	f := design.New("IFC4X3")
	f.Layouts(design.Road())
	f.Add("IFCPROJECTEDCRS(NaN)")
	f.Add("IFCPROJECTEDCRS('EPSG:27700',$,$,$,$,$,$)")
	if file := read(t, f.String()); len(file.Alignments) != 1 || !strings.Contains(file.Georeference.Fault, "NaN") {
		t.Errorf("there are %d alignments, and the fault is %q", len(file.Alignments), file.Georeference.Fault)
	}
}

func TestAnUnconfirmedSideIsReported(t *testing.T) {
	f := design.New("IFC4X3")
	f.Faults.UnsignedRadii = true
	f.Layouts(design.Road())
	// Without its closing segment, nothing follows the last arc.
	file := read(t, strings.Replace(f.String(), ",0.,0.,0.,$,.LINE.", ",400.,400.,10.,$,.CIRCULARARC.", 1))
	if len(file.Findings) != 2 || !strings.Contains(file.Findings[1].Message, "last curve") {
		t.Errorf("the findings are %+v", file.Findings)
	}
}
