package schema_test

import (
	"testing"

	"github.com/chainage/chainage/readers/internal/ifc/graphtest"
	"github.com/chainage/chainage/readers/internal/schema"
)

// The positions are those of the EXPRESS schemas of each release, counted from 0.
func TestAnInstanceShowsItsGeneration(t *testing.T) {
	for _, test := range []struct {
		instance  string
		attribute schema.Attribute
		position  int
	}{
		{"IFCALIGNMENT('g',$,$,$,$,$,$,.USERDEFINED.)", schema.PredefinedType, 7},
		{"IFCALIGNMENT('g',$,$,$,$,$,$,#2,$)", schema.PredefinedType, 8},
		{"IFCALIGNMENT('g',$,$,$,$,$,$,#2)", schema.Axis, 7},
		{"IFCALIGNMENT('g',$,$,$,$,$,$,$,#2,$,$)", schema.Horizontal, 8},
		{"IFCALIGNMENTHORIZONTAL('g',$,$,$,$,$,$)", schema.StartDistAlong, -1},
		{"IFCALIGNMENTHORIZONTAL('g',$,$,$,$,$,$,10.,(#2))", schema.Segments, 8},
		{"IFCALIGNMENT2DVERSEGLINE($,$,$,0.,1.,2.,3.)", schema.StartHeight, 5},
		{"IFCALIGNMENT2DVERSEGLINE($,$,0.,1.,2.,3.,$)", schema.StartHeight, 4},
		{"IFCALIGNMENTCANTSEGMENT($,$,0.,1.,0.,$,0.,$,$,.CONSTANTCANT.)", schema.PredefinedType, 9},
		{"IFCGRADIENTCURVE((#2),.F.,#3,$)", schema.BaseCurve, 2},
		{"IFCGRADIENTCURVE(#3,(#2),$)", schema.BaseCurve, 0},
		{"IFCCURVESEGMENT(.CONTINUOUS.,#2,IFCLENGTHMEASURE(5.),#3)", schema.SegmentLength, 2},
	} {
		entity, err := graphtest.Open(t, "#1="+test.instance+";").File.Entity(1)
		if err != nil {
			t.Fatal(err)
		}
		order := schema.Named(entity.Type).OrderOf(entity.Attributes())
		if got := order.Position(test.attribute); got != test.position {
			t.Errorf("%s has %s at %d, want %d", test.instance, test.attribute, got, test.position)
		}
	}
}
