package georef_test

import (
	"math"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/georef"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/graphtest"
	"github.com/chainage/chainage/readers/internal/ifc/property"
)

// shared are entities for every test: an alignment, a Plan and a Model context, and a CRS.
const shared = `#90=IFCALIGNMENT($,$,$,$,$,$,$,$); #91=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,$,$,$);
	#92=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,$,$); #93=IFCPROJECTEDCRS('EPSG:2056',$,$,'LN02',$,$,$);`

func read(t *testing.T, entities string) alignment.Georeference {
	g := graphtest.Open(t, shared+entities)
	return georef.Reader{
		Graph: g, Properties: property.NewReader(g), Alignments: []graph.Node{g.Node(90)},
		LengthUnit: alignment.Unit{Size: 1}, AngleUnit: alignment.Unit{Size: 1},
	}.Read()
}

func TestTheConversionOfTheModelContextCounts(t *testing.T) {
	g := read(t, `#1=IFCMAPCONVERSION(#91,#93,1.,2.,3.,$,$,$); #2=IFCMAPCONVERSION(#92,#93,4.,5.,6.,0.,2.,0.5,1.,$);`)
	want := alignment.MapConversion{
		Entity: 2, Offset: alignment.Vector{X: 4, Y: 5, Z: 6}, Rotation: math.Pi / 2,
		Scale: 0.5, Factor: alignment.Vector{Y: 2},
	}
	if *g.Conversion != want || g.CRS.Name != "EPSG:2056" || g.CRS.VerticalDatum != "LN02" || g.Fault != "" {
		t.Errorf("it gives %+v and %+v", g, g.Conversion)
	}
}

func TestTwoConversionsThatDisagreeAreAFault(t *testing.T) {
	g := read(t, `#1=IFCMAPCONVERSION(#92,#93,1.,2.,3.,$,$,$); #2=IFCMAPCONVERSION(#92,#93,4.,5.,6.,$,$,$);`)
	if !strings.Contains(g.Fault, "differently from #1") {
		t.Errorf("the fault is %q", g.Fault)
	}
}

func TestPropertySetsOnASiteStandInForAConversion(t *testing.T) {
	g := read(t, `#1=IFCPROJECT($,$,$,$,$,$,$,$,$); #2=IFCRELAGGREGATES($,$,$,$,#1,(#3));
		#4=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#3),#5); #5=IFCPROPERTYSET($,$,'EPset_MapConversion',$,(#6,#7));
		#6=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCREAL(7.),$); #7=IFCPROPERTYSINGLEVALUE('Northings',$,IFCTEXT('8'),$);`)
	if g.Conversion == nil || g.Conversion.Offset != (alignment.Vector{X: 7, Y: 8}) {
		t.Errorf("it gives %+v", g)
	}
}
