package readers_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers"
)

func TestWorldFilesAsPeopleSaveThem(t *testing.T) {
	tree(t, map[string]string{
		"bom/a.ifc": "", "bom/a.wld3": "\ufeffown\r\n",
		"utf16/a.ifc": "", "utf16/a.wld": "\xff\xfeo\x00w\x00n\x00\r\x00\n\x00",
		"capitals/a.ifc": "", "capitals/a.WLD3": "own",
		"both/a.ifc": "", "both/a.wld3": "own", "both/a.wld": "older",
		"packed/a.ifc.gz": "", "packed/a.wld3": "own",
		"whole/a.ifc.gz": "", "whole/a.ifc.WLD3": "own",
		"inside/a.zip": zipped("x/b.ifc", "", "x/b.wld3", "own"), "inside/a.wld3": "outer",
		"beside/a.ifczip": zipped("b.ifc", ""), "beside/a.wld3": "own",
	})
	points := func(s pipeline.Source) string { return s.ControlPoints }
	for _, input := range []string{
		"bom", "utf16", "capitals", "capitals/a.ifc", "both", "packed", "packed/a.ifc.gz", "whole", "whole/a.ifc.gz",
		"inside", "beside", "beside/a.ifczip",
	} {
		got := find(t, readers.Finder{}, points, input)
		if got != "own" {
			t.Errorf("%s has the control points %q", input, got)
		}
	}
}

func TestEsriFilesServeOnlyTheirFolder(t *testing.T) {
	tree(t, map[string]string{"in/a.ifc": "", "in/b/c.ifc": "", "in/ESRI_CAD.PRJ": "crs", "in/esri_cad.wld3": "links"})
	folderWide := func(s pipeline.Source) string { return s.Name + ":" + s.FolderCRS + ":" + s.FolderControlPoints }
	for input, want := range map[string]string{"in": "a.ifc:crs:links b/c.ifc::", "in/a.ifc": "a.ifc:crs:links"} {
		got := find(t, readers.Finder{}, folderWide, input)
		if got != want {
			t.Errorf("%s gives %q", input, got)
		}
	}
}

func TestRulesThatSpellOutANameLeaveItsNamesakes(t *testing.T) {
	tree(t, map[string]string{"a.ifc": "", "old/a.ifc": "", "old/b.ifc": ""})
	var unmatched []string
	finder := readers.Finder{
		CRSMap: []readers.CRSRule{
			{Pattern: "/a.ifc", CRS: "first"},
			{Pattern: "/old/a.ifc", CRS: "second", SwapAxes: true},
			{Pattern: "/b.ifc", CRS: "third"},
			{Pattern: "a.ifc", CRS: "shadowed"},
			{Pattern: "c.ifc", CRS: "stray"},
		},
		Unmatched: func(rule readers.CRSRule) { unmatched = append(unmatched, rule.CRS) },
	}
	assigned := func(s pipeline.Source) string { return fmt.Sprintf("%s:%s:%t", s.Name, s.AssignedCRS, s.SwapAxes) }
	got := find(t, finder, assigned, "a.ifc", "old")
	if got != "a.ifc:first:false old/a.ifc:second:true old/b.ifc:third:false" {
		t.Errorf("the sources are %s", got)
	}
	if !slices.Equal(unmatched, []string{"stray"}) {
		t.Errorf("the unmatched rules are %q", unmatched)
	}
}
