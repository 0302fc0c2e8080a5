package readers_test

import (
	"math"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/testdata/design"
)

func curveTrack(t *testing.T, entities string) *alignment.Track {
	t.Helper()
	const common = `#100=IFCALIGNMENT($,$,$,$,$,$,$,#101,$);
		#90=IFCCARTESIANPOINT((0.,0.));
		#91=IFCAXIS2PLACEMENT2D(#90,$);`
	return trackOf(t, handwritten(t, common+entities), 0)
}

func TestCurvesWithClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		entities        string
		length, x, y, z float64
	}{
		"a polyline with a repeated point": {
			`#101=IFCPOLYLINE((#102,#103,#103,#104));
			#102=IFCCARTESIANPOINT((0.,0.,1.));
			#103=IFCCARTESIANPOINT((3.,4.,2.));
			#104=IFCCARTESIANPOINT((3.,10.,5.));`,
			11, 3, 10, 5,
		},
		"three quarters of a circle": {
			`#101=IFCINDEXEDPOLYCURVE(#102,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),$);
			#102=IFCCARTESIANPOINTLIST2D(((-5.,0.),(0.,0.),(0.,-20.),(-10.,-10.)));`,
			5 + 15*math.Pi, -10, -10, 0,
		},
		"an angle on a circle": {
			`#101=IFCCOMPOSITECURVE((#102),.F.);
			#102=IFCCURVESEGMENT(.CONTINUOUS.,#91,IFCPARAMETERVALUE(1.),IFCPARAMETERVALUE(-1.5707963267948966),#103);
			#103=IFCCIRCLE(#91,50.);`,
			25 * math.Pi, 50, -50, 0,
		},
		"a parabola by its parameter": {
			`#101=IFCCOMPOSITECURVE((#102),.F.);
			#102=IFCCURVESEGMENT(.CONTINUOUS.,#91,IFCPARAMETERVALUE(0.),IFCPARAMETERVALUE(1.),#103);
			#103=IFCPOLYNOMIALCURVE(#91,(0.,100.),(0.,0.,50.),$);`,
			50 * (math.Sqrt2 + math.Asinh(1)), 100, 50, 0,
		},
		"a trimmed circle, backwards": {
			`#101=IFCCOMPOSITECURVE((#102),.F.);
			#102=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.F.,#103);
			#103=IFCTRIMMEDCURVE(#104,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(2.)),.T.,.PARAMETER.);
			#104=IFCCIRCLE(#91,30.);`,
			60, 30, 0, 0,
		},
	} {
		track := curveTrack(t, c.entities)
		end := track.At(track.Length())
		near(t, "the length of "+name, track.Length(), c.length, 1e-7)
		miss := alignment.Vector{X: end.X - c.x, Y: end.Y - c.y, Z: end.Z - c.z}
		near(t, "the miss at the end of "+name, miss.Norm(), 0, 1e-7)
	}
}

func TestASpiralRunBackwards(t *testing.T) {
	// From s = 80 back to 0, a left-hand spiral is one that unwinds to the right.
	for _, parent := range []string{"IFCCLOTHOID(#91,100.)", "IFCSECONDORDERPOLYNOMIALSPIRAL(#91,$,100.,$)"} {
		end := curveTrack(t, `#101=IFCCOMPOSITECURVE((#102),.F.);
		#102=IFCCURVESEGMENT(.CONTINUOUS.,#91,IFCLENGTHMEASURE(80.),IFCLENGTHMEASURE(-80.),#103);
		#103=`+parent+";").At(80)
		x, y, _ := design.Walk(0, 0, 0, 80, func(s float64) float64 { return -(80 - s) / 1e4 })
		near(t, parent, math.Hypot(end.X-x, end.Y-y), 0, 1e-9)
	}
}

func TestATiltedArcStaysOnItsCircle(t *testing.T) {
	track := curveTrack(t, `#101=IFCINDEXEDPOLYCURVE(#102,(IFCARCINDEX((1,2,3))),$);
		#102=IFCCARTESIANPOINTLIST3D(((50.,0.,0.),(0.,48.,14.),(-50.,0.,0.)));`)
	for d := 0.0; d < track.Length(); d++ {
		p := track.At(d)
		near(t, "the radius", alignment.Vector{X: p.X, Y: p.Y, Z: p.Z}.Norm(), 50, 3e-6)
		near(t, "the height", p.Z, p.Y*14/48, 3e-6)
	}
}

func TestOffsetCurve(t *testing.T) {
	line, f := design.Railway(), design.New("IFC4X3_ADD2")
	base := f.Curves(line)
	offset := func(d, lateral float64) design.Ref {
		return f.Add("IFCPOINTBYDISTANCEEXPRESSION(%s,%s,$,$,%v)", f.Measure(d), f.L(lateral), base.Profile)
	}
	offsets := design.List(offset(300, 4), offset(1300, 9))
	f.Drawn("Parallel", f.Add("IFCOFFSETCURVEBYDISTANCES(%v,%s,$)", base.Profile, offsets))
	track := trackOf(t, read(t, f.String()), 1)
	for d := 0.0; d <= line.Length(); d += 35 {
		x, y, heading := line.At(d)
		lateral := 4 + 5*min(max((d-300)/1000, 0), 1)
		at, away := track.Nearest(x-lateral*math.Sin(heading), y+lateral*math.Cos(heading))
		near(t, "the distance from the parallel", away, 0, 2e-6)
		near(t, "its height", track.At(at).Z, line.HeightAt(d), 2e-6)
	}
}

func TestRailHeadDistanceScalesTheCantOfACurve(t *testing.T) {
	f := design.New("IFC4X3_ADD2")
	f.Curves(design.Railway())
	file, err := readers.IFC{RailHeadDistance: 1}.Read(t.Context(), sourceOf(f.String()))
	if err != nil {
		t.Fatal(err)
	}
	p := trackOf(t, file, 0).At(500)
	near(t, "the cant", p.CantRight-p.CantLeft, 0.11/design.Width, 1e-9)
}
