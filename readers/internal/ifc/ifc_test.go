package ifc

import (
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graphtest"
)

// shared are entities for every test. #91 is the polyline (0, 0), (100, 0), (100, 50), and #95 the alignment that has
// it as its Axis.
const shared = `#80=IFCPROJECT($,$,$,$,$,$,$,$,#81); #81=IFCUNITASSIGNMENT((#82));
	#82=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
	#91=IFCPOLYLINE((#92,#93,#94)); #92=IFCCARTESIANPOINT((0.,0.)); #93=IFCCARTESIANPOINT((100.,0.));
	#94=IFCCARTESIANPOINT((100.,50.)); #95=IFCALIGNMENT($,$,'Parent',$,$,$,$,#91,$);`

func read(t *testing.T, entities string) *alignment.File {
	t.Helper()
	text := graphtest.Text(shared + entities)
	file, err := Read(t.Context(), strings.NewReader(text), int64(len(text)), Options{RailHeadDistance: 1.5})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestAChildBorrowsItsParentsPlanAndStations(t *testing.T) {
	file := read(t, `#1=IFCALIGNMENT($,$,'Child',$,$,$,$,$); #2=IFCRELAGGREGATES($,$,$,$,#95,(#1));
		#3=IFCREFERENT($,$,$,$,$,$,$,.STATION.,400.); #4=IFCRELNESTS($,$,$,$,#95,(#3));`)
	child := file.Alignments[0]
	if child.Parent != 95 || len(child.Plan) != 2 || len(child.Referents) != 1 || len(file.Findings) > 0 {
		t.Fatalf("the child is %+v, with %+v", child, file.Findings)
	}
	if r := child.Referents[0]; !r.Inherited || *r.Station != 400 {
		t.Errorf("its referent is %+v", r)
	}
}

func TestAFaultCostsOnlyItsOwnObject(t *testing.T) {
	file := read(t, `#1=IFCALIGNMENT($,$,$,$,$,$,$,#404,$);
		#2=IFCSIGNAL($,$,$,$,$,#3,$,$); #3=IFCLINEARPLACEMENT(#91,#4,$,$); #4=IFCDISTANCEEXPRESSION(30.,2.,$,$,$);
		#5=IFCSIGNAL($,$,$,$,$,#6,$,$); #6=IFCLINEARPLACEMENT(#91,#7,$,$); #7=IFCDISTANCEEXPRESSION($,2.,$,$,$);`)
	if len(file.Alignments) != 1 || file.Unread != 1 || len(file.Findings) != 2 {
		t.Fatalf("it gives %+v", file)
	}
	products := file.Alignments[0].Products
	if len(products) != 1 || products[0].Distance != 30 || products[0].Class != "IfcSignal" {
		t.Errorf("the products are %+v", products)
	}
}
