package readers_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/testdata/design"
)

func TestEveryFormOfASoundLineIsReadUnaltered(t *testing.T) {
	for seed := range uint64(25) {
		line := design.Random(seed)
		uncanted := line
		uncanted.Cant = nil
		f := design.New("IFC4X3_ADD2")
		if seed%2 == 1 {
			f = design.NewIn("IFC4", "foot", 0.3048)
		}
		f.Layouts(line)
		f.Curves(line)
		f.Old(uncanted, 0)
		file := read(t, f.String())
		for i, want := range []design.Line{line, line, uncanted} {
			near(t, "the deviation", strays(trackOf(t, file, i), want), 0, 1e-6)
		}
		if len(file.Findings) > 0 {
			t.Errorf("seed %d has the findings %+v", seed, file.Findings)
		}
	}
}

func TestIfcAlignment10(t *testing.T) {
	// A clothoid with A = 100 m from a straight reaches R = 200 m after 50 m; the same one then unwinds.
	file := handwritten(t, `#100=IFCALIGNMENT($,$,'Old',$,$,$,$,$,#101,#110,$);
		#101=IFCALIGNMENT2DHORIZONTAL(500.,(#102,#105));
		#102=IFCALIGNMENT2DHORIZONTALSEGMENT($,'a','b',#103);
		#103=IFCCLOTHOIDALARCSEGMENT2D(#104,0.,50.,$,.F.,.T.,100.);
		#104=IFCCARTESIANPOINT((0.,0.));
		#105=IFCALIGNMENT2DHORIZONTALSEGMENT(.T.,$,$,#106);
		#106=IFCCLOTHOIDALARCSEGMENT2D(#107,-0.125,50.,200.,.F.,.F.,100.);
		#107=IFCCARTESIANPOINT((49.9219,-2.081));
		#110=IFCALIGNMENT2DVERTICAL((#111));#111=IFCALIGNMENT2DVERSEGPARABOLICARC($,$,$,0.,100.,10.,0.02,2000.,.T.);`)
	track, a := trackOf(t, file, 0), file.Alignments[0]
	near(t, "the curvature in the middle", track.At(50).Curvature, -1.0/200, 1e-15)
	near(t, "the final heading", track.At(100).Heading, -0.25, 1e-12)
	near(t, "the final height", track.At(100).Z, 10+2-100*100/4000.0, 1e-12)
	if a.StartStation != 500 || a.Plan[0].EndTag != "b" || a.Plan[1].Joint != alignment.Tangential {
		t.Errorf("the alignment is %+v", a)
	}
}

func TestRC1Cant(t *testing.T) {
	track := trackOf(t, handwritten(t, `#100=IFCALIGNMENT($,$,$,$,$,$,$,#101,$);#101=IFCALIGNMENTCURVE(#102,#120,$);
		#102=IFCALIGNMENT2DHORIZONTAL($,(#103));
		#103=IFCALIGNMENT2DHORIZONTALSEGMENT($,$,$,#104);
		#104=IFCLINESEGMENT2D(#105,0.,100.);
		#105=IFCCARTESIANPOINT((0.,0.));
		#110=IFCLINEARAXISWITHINCLINATION(#101,#111);#111=IFCALIGNMENT2DCANT((#112,#113),1.435);
		#112=IFCALIGNMENT2DCANTSEGLINE($,$,$,0.,60.,0.,$,0.,0.12);
		#113=IFCALIGNMENT2DCANTSEGTRANSITION($,$,$,60.,40.,0.,0.,0.12,0.,$,$,.T.,.T.,.BLOSSCURVE.);
		#120=IFCALIGNMENT2DVERTICAL((#121));
		#121=IFCALIGNMENT2DVERSEGTRANSITION($,$,$,0.,100.,0.,0.,$,5000.,.T.,.T.,.CLOTHOIDCURVE.);`), 0)
	near(t, "the ramp", track.At(15).CantRight, 0.03, 1e-15)
	near(t, "the Bloss ramp", track.At(70).CantRight, 0.12*(1-0.15625), 1e-15)
	near(t, "the bank", math.Sin(track.At(60).Bank), 0.12/1.435, 1e-15)
	near(t, "the vertical clothoid", track.At(100).Z, 100*100/(6*5000.0), 1e-4)
}

func TestRC2(t *testing.T) {
	// The axis is a placeholder, the layouts are aggregated, and the old vertical segment has the new order.
	track := trackOf(t, handwritten(t, `#100=IFCALIGNMENT($,$,$,$,$,$,$,#130,$);
		#130=IFCPOLYLINE((#104,#104));
		#101=IFCRELAGGREGATES($,$,$,$,#100,(#102,#110,#120));
		#102=IFCALIGNMENTHORIZONTAL($,$,$,$,$,$,$,0.,(#103,#105));#104=IFCCARTESIANPOINT((5.,5.));
		#103=IFCALIGNMENTHORIZONTALSEGMENT($,$,#104,0.,0.,0.,-1.E-9,$,.LINE.);
		#105=IFCALIGNMENTHORIZONTALSEGMENT($,$,#104,0.,0.,0.,100.,$,.LINE.);
		#110=IFCALIGNMENTVERTICAL($,$,$,$,$,$,$,(#111));
		#111=IFCALIGNMENT2DVERSEGPARABOLICARC($,$,0.,100.,7.,0.,0.04,$,.PARABOLICARC.,2500.,.F.);
		#120=IFCALIGNMENTCANT($,$,$,$,$,$,$,1.5,(#121));
		#121=IFCALIGNMENTCANTSEGMENT($,$,0.,100.,0.05,$,0.,$,10.,.CONSTANTCANT.);`), 0)
	end := track.At(100)
	near(t, "the end", math.Hypot(end.X-105, end.Z-9), 0, 1e-12)
	near(t, "the cant", end.CantLeft, 0.05, 0)
}

func TestChildBorrowsThePlanAndTheStations(t *testing.T) {
	line, f := design.Railway(), design.New("IFC4X3_ADD2")
	parent := f.Both(design.Line{X: line.X, Y: line.Y, Heading: line.Heading, Plan: line.Plan})
	f.Referent(parent, "STATION", 0, "Station", f.Measure(700))
	child := f.Layouts(design.Line{Height: line.Height, Profile: line.Profile, Cant: line.Cant})
	f.Rooted("IFCRELAGGREGATES", "$,$,%v,(%v)", parent.Alignment, child)
	file := read(t, f.String())
	near(t, "the deviation", strays(trackOf(t, file, 1), line), 0, 1e-6)
	a := file.Alignments[1]
	inherits := len(a.Referents) == 1 && a.Referents[0].Inherited && *a.Referents[0].Station == 700
	if a.Parent != int64(parent.Alignment) || !inherits {
		t.Errorf("the child has the parent %d and the referents %+v", a.Parent, a.Referents)
	}
}

func TestVienneseBendTakesItsCant(t *testing.T) {
	f := design.New("IFC4X3")
	f.Layouts(design.Line{
		Plan: []design.Plan{{Type: "VIENNESEBEND", Length: 100, R1: 300}},
		Cant: []design.Cant{{Type: "VIENNESEBEND", Length: 100, Right1: 0.15}},
	})
	track := trackOf(t, read(t, strings.Replace(f.String(), "100.,$,.VIENNESEBEND.", "100.,1.8,.VIENNESEBEND.", 1)), 0)
	want := design.Share("VIENNESEBEND", 0.25)/300 - 420*1.8*0.1/1e4*0.0625*0.28125
	near(t, "the curvature", track.At(25).Curvature, want, 1e-15)
}

func TestObjectPlacementChain(t *testing.T) {
	file := handwritten(t, `#100=IFCALIGNMENT($,$,$,$,$,#110,$,#101,$);
		#101=IFCPOLYLINE((#102,#103));
		#102=IFCCARTESIANPOINT((0.,0.));
		#103=IFCCARTESIANPOINT((10.,0.));
		#110=IFCLOCALPLACEMENT(#112,#111);#111=IFCAXIS2PLACEMENT2D(#103,$);
		#112=IFCLOCALPLACEMENT($,#113);
		#113=IFCAXIS2PLACEMENT3D(#114,$,#115);
		#114=IFCCARTESIANPOINT((100.,200.,5.));
		#115=IFCDIRECTION((0.,3.,0.));`)
	got := file.Alignments[0].Placement.Apply(alignment.Vector{X: 10})
	if got != (alignment.Vector{X: 100, Y: 220, Z: 5}) {
		t.Errorf("the end is at %v", got)
	}
}

func TestAFaultCostsOnlyItsAlignment(t *testing.T) {
	const good = `#200=IFCALIGNMENT($,$,'Good',$,$,$,$,#201,$);
		#201=IFCPOLYLINE((#202,#203));
		#202=IFCCARTESIANPOINT((0.,0.));
		#203=IFCCARTESIANPOINT((9.,0.));
		#300=IFCCARTESIANPOINT((1.#QNAN,0.));`
	for want, entities := range map[string]string{
		"#101 (IfcPolyline) refers to #999, which is not in the file": `#101=IFCPOLYLINE((#202,#999));`,
		`#102 holds "-1.#IND"`:          `#101=IFCPOLYLINE((#202,#102));#102=IFCCARTESIANPOINT((-1.#IND,0.));`,
		"is part of a cyclic reference": `#101=IFCGRADIENTCURVE((),.F.,#102,$);#102=IFCOFFSETCURVEBYDISTANCES(#101,(),$);`,
		"cannot be read as the curve":   `#101=IFCBSPLINECURVEWITHKNOTS(3);`,
	} {
		file := handwritten(t, good+`#100=IFCALIGNMENT($,$,'Bad',$,$,$,$,#101,$);`+entities)
		if len(file.Alignments) != 1 || file.Unread != 1 || !strings.Contains(file.Findings[0].Message, want) {
			t.Errorf("want %q; %d alignments were read, with %+v", want, len(file.Alignments), file.Findings)
		}
	}
}

func TestAClosingSegmentWithNoPointCostsNothing(t *testing.T) {
	file := handwritten(t, `#100=IFCALIGNMENT($,$,$,$,$,$,$,$);
		#101=IFCRELNESTS($,$,$,$,#100,(#102));
		#102=IFCALIGNMENTHORIZONTAL($,$,$,$,$,$,$,$,(#103,#105));
		#103=IFCALIGNMENTHORIZONTALSEGMENT($,$,#104,0.,0.,0.,80.,$,.LINE.);
		#104=IFCCARTESIANPOINT((0.,0.));
		#105=IFCALIGNMENTHORIZONTALSEGMENT($,$,$,0.,0.,0.,0.,$,.LINE.);`)
	if trackOf(t, file, 0).Length() != 80 || file.Unread != 0 || !slices.Equal(codesOf(file), []string{"bad-entity"}) {
		t.Errorf("the findings are %+v", file.Findings)
	}
}

func TestSharedCurvesCannotMultiplyTheWork(t *testing.T) {
	f := design.New("IFC4X3")
	curve := f.Add("IFCPOLYLINE(%s)", design.List(f.Point(0, 0), f.Point(0, 0)))
	for range 40 {
		segment := f.Add("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,%v)", curve)
		curve = f.Add("IFCCOMPOSITECURVE(%s,.F.)", design.List(segment, segment))
	}
	f.Drawn("A trillion segments", curve)
	_, err := (readers.IFC{}).Read(t.Context(), sourceOf(f.String()))
	if err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("the error is %v", err)
	}
}
