package landxml_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers/internal/landxml"
)

func TestFeaturesAreProperties(t *testing.T) {
	const features = `<Feature code="F"><Property label="a" value="&lt;1"/><Property label="a" value="2"/>
		<Feature name="G"><Property label="b" value="3"/></Feature></Feature>`
	const want = `{"F":{"a":"<1","a (2)":"2"},"F/G":{"b":"3"}}`
	text := document(metric, strings.Replace(straight, "</Line>", features+"</Line>", 1)+features)
	a := read(t, text).Alignments[0]
	if a.Properties != want || a.SegmentProperties != nil {
		t.Errorf("the properties are %s and %v", a.Properties, a.SegmentProperties)
	}
	file, err := readWith(t, text, landxml.Options{AllProperties: true})
	if err != nil {
		t.Fatal(err)
	}
	a = file.Alignments[0]
	if a.SegmentProperties[a.Plan[0].Entity] != want {
		t.Errorf("the segments have %v", a.SegmentProperties)
	}
}

func TestEntityNumbersDoNotDependOnTerrain(t *testing.T) {
	for _, header := range []string{metric, metric + "<Surfaces>\n<Surface/></Surfaces>"} {
		a := read(t, document(header, straight)).Alignments[0]
		if a.Entity != 1 || a.Plan[0].Entity != 3 {
			t.Errorf("the entities are %d and %d", a.Entity, a.Plan[0].Entity)
		}
	}
}

func TestNoEntityIsExpanded(t *testing.T) {
	outside := filepath.Join(t.TempDir(), "outside.txt")
	if err := os.WriteFile(outside, []byte("fetched"), 0o666); err != nil {
		t.Fatal(err)
	}
	doctype := `<!DOCTYPE LandXML [<!ENTITY a "<b>"><!ENTITY b SYSTEM "file://` + outside + `">]>`
	text := doctype + strings.Replace(document(metric, straight), `name="A"`, `name="&a;&b;&amp;&#65;"`, 1)
	name := read(t, text).Alignments[0].Name
	if name != "&a;&b;&A" {
		t.Errorf("the name is %q", name)
	}
}

func TestAFileWithNoAlignmentSaysWhatItHas(t *testing.T) {
	file := read(t, "<LandXML><Surfaces/><PipeNetworks/></LandXML>")
	if len(file.Findings) != 1 || !strings.Contains(file.Findings[0].Message, "only Surfaces, PipeNetworks") {
		t.Errorf("the findings are %+v", file.Findings)
	}
}

func TestUnusableDocuments(t *testing.T) {
	for _, c := range [][2]string{
		{document(metric, strings.Repeat("<Feature>", 1001)), "nested deeper than the limit"},
		{document(strings.Repeat("<Surfaces>", 1002), ""), "nested deeper than the limit"},
		{document(metric, strings.Repeat("<a"+strings.Repeat(" b", 1000)+"/>", 7000)), "limit of 400 MiB"},
		{document(metric, "<CoordGeom>\n</Line>"), "line 4: <CoordGeom> at line 3 is closed by </Line>"},
		{document(`<Units><Metric linearUnit="rod"/></Units>`, straight), `unknown linearUnit "rod"`},
		{`<?xml version="1.0" encoding="runes"?><LandXML/>`, `unknown encoding "runes"`},
	} {
		_, err := readWith(t, c[0], landxml.Options{})
		fault, ok := errors.AsType[*pipeline.InputError](err)
		if !ok || !strings.Contains(fault.Cause, c[1]) {
			t.Errorf("the error is %v; want %q", err, c[1])
		}
	}
}
