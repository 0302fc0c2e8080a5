package layout_test

import (
	"math"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graphtest"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
)

// read returns the layouts of the alignment #1.
func read(t *testing.T, entities string) (a alignment.Alignment, byRadius bool, findings []alignment.Finding) {
	t.Helper()
	g := graphtest.Open(t, "#99=IFCCARTESIANPOINT((1.,2.));"+entities)
	r := layout.Reader{Graph: g, RailHeadDistance: 1.5}
	graphtest.Sound(t, g, func() { byRadius = r.Read(r.PartsOf(g.Node(1)), &a) })
	return a, byRadius, g.Findings
}

func TestTheOlderGeneration(t *testing.T) {
	a, byRadius, _ := read(t, `#1=IFCALIGNMENT($,$,$,$,$,$,$,#2,$); #2=IFCALIGNMENTCURVE(#3,#6,'tag');
		#3=IFCALIGNMENT2DHORIZONTAL(700.,(#4)); #4=IFCALIGNMENT2DHORIZONTALSEGMENT(.T.,'A','B',#5);
		#5=IFCCIRCULARARCSEGMENT2D(#99,0.5,80.,200.,.F.);
		#6=IFCALIGNMENT2DVERTICAL((#7)); #7=IFCALIGNMENT2DVERSEGPARABOLICARC($,$,$,0.,80.,10.,0.03,4000.,.T.);`)
	header := alignment.Segment{
		Entity: 4, Kind: alignment.Arc, StartTag: "A", EndTag: "B", Length: 80, Joint: alignment.Tangential,
	}
	want := alignment.PlanSegment{Segment: header, X: 1, Y: 2, Heading: 0.5, StartCurvature: -0.005, EndCurvature: -0.005}
	if a.Plan[0] != want || a.StartStation != 700 {
		t.Errorf("the plan is %+v from %g", a.Plan, a.StartStation)
	}
	if crest := a.Profile[0]; !byRadius || math.Abs(crest.EndGradient-0.01) > 1e-15 { // 0.03 − 80/4000
		t.Errorf("the crest is %+v", crest)
	}
}

func TestNestedSegmentsAreSortedAndTrimmed(t *testing.T) {
	a, _, findings := read(t, `#1=IFCALIGNMENT($,$,$,$,$,$,$,$); #2=IFCALIGNMENTCANT($,$,$,$,$,$,$,$);
		#3=IFCRELNESTS($,$,$,$,#1,(#2)); #4=IFCRELNESTS($,$,$,$,#2,(#5,#6,#7));
		#5=IFCALIGNMENTCANTSEGMENT($,$,40.,60.,0.,$,0.1,$,.CONSTANTCANT.);
		#6=IFCALIGNMENTCANTSEGMENT($,$,40.,-0.0001,0.,$,0.,$,.CONSTANTCANT.);
		#7=IFCALIGNMENTCANTSEGMENT($,$,0.,40.,0.,0.,0.,0.1,.LINEARTRANSITION.);`)
	if len(a.Cant) != 2 || a.Cant[0].Kind != alignment.Linear || a.Cant[1].EndRight != 0.1 {
		t.Errorf("the cant is %+v", a.Cant)
	}
	if a.RailHeadDistance != 1.5 || len(findings) != 1 || findings[0].Code != "cant-range" {
		t.Errorf("the rails are %g m apart, with %+v", a.RailHeadDistance, findings)
	}
}
