package curve_test

import (
	"math"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/curve"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/graphtest"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
)

// shared are entities for every test: #90 is the origin, #91 a placement there, and #92 a circle of radius 100 about
// it. #93 is its first quarter, from (100, 0) to (0, 100).
const shared = `#90=IFCCARTESIANPOINT((0.,0.)); #91=IFCAXIS2PLACEMENT2D(#90,$); #92=IFCCIRCLE(#91,100.);
	#93=IFCTRIMMEDCURVE(#92,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(1.5707963267948966)),.T.,.PARAMETER.);`

func open(t *testing.T, entities string) (*curve.Reader, *graph.Graph) {
	g := graphtest.Open(t, shared+entities)
	return curve.NewReader(layout.Reader{Graph: g, RailHeadDistance: 1.5}), g
}

// trackOf returns the curve #1.
func trackOf(t *testing.T, entities string) *alignment.Track {
	t.Helper()
	r, g := open(t, entities)
	var a *alignment.Alignment
	graphtest.Sound(t, g, func() { a = r.Read(g.Node(1)) })
	track, err := alignment.NewTrack(a)
	if err != nil {
		t.Fatal(err)
	}
	return track
}

func TestWhereCurvesEnd(t *testing.T) {
	for name, test := range map[string]struct {
		entities     string
		length, x, y float64
	}{
		"a parallel": {
			`#1=IFCOFFSETCURVEBYDISTANCES(#93,(#2),$); #2=IFCPOINTBYDISTANCEEXPRESSION(0.,20.,$,$,#93);`,
			40 * math.Pi, 0, 80,
		},
		"a reversed piece": {
			`#1=IFCCOMPOSITECURVE((#2),.F.); #2=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.F.,#93);`,
			50 * math.Pi, 100, 0,
		},
		"an arc cut backwards by its angle": {
			`#1=IFCCURVESEGMENT(.CONTINUOUS.,#91,IFCPARAMETERVALUE(0.),IFCPARAMETERVALUE(-1.5707963267948966),#92);`,
			50 * math.Pi, 100, -100,
		},
	} {
		track := trackOf(t, test.entities)
		end := track.At(track.Length())
		if !(math.Abs(track.Length()-test.length)+math.Hypot(end.X-test.x, end.Y-test.y) < 1e-5) {
			t.Errorf("%s ends after %f m at %+v", name, track.Length(), end)
		}
	}
}

func TestALocalPlacementWithinALinearOne(t *testing.T) {
	r, g := open(t, `#1=IFCLOCALPLACEMENT(#2,#5); #2=IFCLINEARPLACEMENT($,#3,$); #3=IFCAXIS2PLACEMENTLINEAR(#4,$,$);
		#4=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(0.),10.,2.,$,#93);
		#5=IFCAXIS2PLACEMENT3D(#6,$,$); #6=IFCCARTESIANPOINT((3.,0.,0.));`)
	got := r.Absolute(g.Node(1)).Origin
	if !(got.Sub(alignment.Vector{X: 90, Y: 3, Z: 2}).Norm() < 1e-9) {
		t.Errorf("it is at %v", got)
	}
}
