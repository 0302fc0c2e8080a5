package property_test

import (
	"testing"

	"github.com/chainage/chainage/readers/internal/ifc/graphtest"
	"github.com/chainage/chainage/readers/internal/ifc/property"
)

func TestAnObjectsSetsOverrideThoseOfItsType(t *testing.T) {
	g := graphtest.Open(t, `#2=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#3); #3=IFCPROPERTYSET($,$,'Set',$,(#4,#5));
		#4=IFCPROPERTYSINGLEVALUE('Speed',$,IFCLABEL(' 80.5'),$);
		#5=IFCPROPERTYLISTVALUE('Open',$,(IFCLOGICAL(.T.),IFCLOGICAL(.U.)),$);
		#6=IFCRELDEFINESBYTYPE($,$,$,$,(#1),#7); #7=IFCSIGNALTYPE($,$,$,$,$,(#8),$,$,$,$);
		#8=IFCPROPERTYSET($,$,'Set',$,(#9,#10)); #9=IFCPROPERTYSINGLEVALUE('Speed',$,IFCREAL(40.),$);
		#10=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCREAL(2.),IFCREAL(1.),$,$);
		#11=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#404);`)
	r := property.NewReader(g)
	sets := r.All(map[int64]bool{1: true})[1]
	const want = `{"Set":{"Open":[true,null],"Range":{"lower":1,"set_point":null,"upper":2},"Speed":" 80.5"}}`
	if got := r.JSON(sets); got != want {
		t.Errorf("the properties are %s", got)
	}
	if speed, ok := property.Named(sets, "SET")["speed"].AsNumber(); !ok || speed != 80.5 {
		t.Errorf("the speed is %g", speed)
	}
	if len(g.Findings) != 1 || *g.Findings[0].Entity != 11 {
		t.Errorf("the missing set gives %+v", g.Findings)
	}
}

func TestNestedQuantitiesAndReferences(t *testing.T) {
	g := graphtest.Open(t, `#2=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),IFCPROPERTYSETDEFINITIONSET((#3,#6)));
		#3=IFCELEMENTQUANTITY($,$,'Amounts',$,$,(#4)); #4=IFCPHYSICALCOMPLEXQUANTITY('Ballast',$,(#5),'layer',$,$);
		#5=IFCQUANTITYVOLUME('Lower',$,$,12.5,$); #6=IFCPROPERTYSET($,$,'Parties',$,(#7,#9,#11));
		#7=IFCPROPERTYREFERENCEVALUE('Owner',$,$,#8); #8=IFCORGANIZATION('7','Valley railway',$,$,$);
		#9=IFCPROPERTYREFERENCEVALUE('Depot',$,$,#10); #10=IFCPOSTALADDRESS($,$,$,$,('Yard 2'),$,'Upper town',$,$,$);
		#11=IFCPROPERTYREFERENCEVALUE('Nobody',$,$,$);`)
	r := property.NewReader(g)
	const want = `{"Amounts":{"Ballast":{"Lower":12.5}},` +
		`"Parties":{"Depot":"Yard 2, Upper town","Nobody":null,"Owner":"Valley railway"}}`
	if got := r.JSON(r.All(map[int64]bool{1: true})[1]); got != want {
		t.Errorf("the properties are %s", got)
	}
}
