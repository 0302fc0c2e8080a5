package graph_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/graphtest"
	"github.com/chainage/chainage/readers/internal/schema"
)

func TestTheFirstFaultNamesItsEntityAndStaysInItsAttempt(t *testing.T) {
	g := graphtest.Open(t, `#1=IFCCIRCLE(#9,$);
		#2=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'loop',#3); #3=IFCMEASUREWITHUNIT(IFCREAL(2.),#2);`)
	for want, work := range map[string]func(){
		"#1 (IfcCircle) refers to #9, which is not":  func() { g.Node(1).Ref(schema.Position).Frame() },
		"#1 (IfcCircle) has no number for Radius":    func() { g.Node(1).Number(schema.Radius) },
		"#1 (IfcCircle) cannot be read as a point":   func() { g.Node(1).Point() },
		"#2 (IfcConversionBasedUnit) is part of a c": func() { g.Node(2).Unit() },
	} {
		fault := g.Attempt(work)
		if fault == nil || !strings.HasPrefix(fault.Error(), want) || !g.OK() {
			t.Errorf("the fault is %v, want %s", fault, want)
		}
	}
}

func TestUnitsAndFrames(t *testing.T) {
	g := graphtest.Open(t, `#1=IFCPROJECT('g',$,$,$,$,$,$,$,#2); #2=IFCUNITASSIGNMENT((#4));
		#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #4=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'half',#5);
		#5=IFCMEASUREWITHUNIT(IFCREAL(500.),#3);
		#6=IFCAXIS2PLACEMENT2D(#7,#8); #7=IFCCARTESIANPOINT((4.,6.)); #8=IFCDIRECTION((0.,7.));`)
	length, angle := g.AssignedUnits()
	if length.Size != 0.5 || angle.Size != 0 {
		t.Errorf("the units are %v and %v", length, angle)
	}
	g.Metre = length.Size
	if got := g.Node(6).Frame().Apply(alignment.Vector{X: 1}); got != (alignment.Vector{X: 2, Y: 4}) {
		t.Errorf("one metre along x is at %v", got)
	}
}

func TestPartsKeepTheirListOrder(t *testing.T) {
	g := graphtest.Open(t, `#1=IFCALIGNMENT($,$,$,$,$,$,$,$); #4=IFCREFERENT($,$,$,$,$,$,$,$);
		#7=IFCRELNESTS($,$,$,$,#1,(#3,#4,#2)); #8=IFCRELAGGREGATES($,$,$,$,#1,(#2));
		#9=IFCRELAGGREGATES($,$,$,$,#5,(#3));`)
	referents, others := g.Children(1)
	if !slices.Equal(referents, []int64{4}) || !slices.Equal(others, []int64{3, 2}) || g.Parent(3) != 1 {
		t.Errorf("the parts are %v and %v, and #3 is in #%d", referents, others, g.Parent(3))
	}
}

func TestClassName(t *testing.T) {
	for capitals, want := range map[string]string{"IFCTRACKELEMENT": "IfcTrackElement", "IFCZZZ": "IFCZZZ"} {
		if got := graph.ClassName(capitals); got != want {
			t.Errorf("%s becomes %s", capitals, got)
		}
	}
}
