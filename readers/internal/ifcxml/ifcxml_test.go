package ifcxml

import (
	"errors"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
)

func translated(t *testing.T, document string) string {
	t.Helper()
	var out strings.Builder
	if err := ToSTEP(&out, strings.NewReader(document)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEntities(t *testing.T) {
	for name, c := range map[string]struct{ xml, step string }{
		"a list of pairs": {
			`<IfcCartesianPointList2D id="i7" CoordList="0 1 2.5 -3"/>`,
			`#7=ifccartesianpointlist2d(((0,1),(2.5,-3)),$);`,
		},
		"a nested entity of its declared type, and a reference": {
			`<IfcLine id="i1"><Pnt id="i2" Coordinates="4 5"/><Dir ref="i9"/></IfcLine>`,
			`#2=ifccartesianpoint((4,5)); #1=ifcline(#2,#9);`,
		},
		"ids that are no plain numbers": {
			`<IfcLine id="i01"><Pnt href="#p"/><Dir ref="p"/></IfcLine>`,
			`#1000000000001=ifcline(#1000000000002,#1000000000002);`,
		},
		"a string and a typed value": {
			`<IfcPropertySingleValue id="i1" Name="it's"><NominalValue>
			<IfcBoolean-wrapper>true</IfcBoolean-wrapper></NominalValue></IfcPropertySingleValue>`,
			`#1=ifcpropertysinglevalue('it''s',$,ifcboolean(.T.),$);`,
		},
		"a measure and a label": {
			`<IfcPropertyListValue id="i1"><ListValues><IfcLengthMeasure-wrapper>2</IfcLengthMeasure-wrapper>
			<IfcLabel-wrapper>2</IfcLabel-wrapper></ListValues></IfcPropertyListValue>`,
			`#1=ifcpropertylistvalue($,$,(ifclengthmeasure(2),ifclabel('2')),$);`,
		},
		"a relation inside its owner": {
			`<IfcThing id="i1"><IsNestedBy><IfcRelNests id="i2"/></IsNestedBy></IfcThing>`,
			`#2=ifcrelnests($,$,$,$,#1,$); #1=ifcthing();`,
		},
		"a relation that its owner refers to": {
			`<IfcThing id="i1"><IsNestedBy><IfcRelNests ref="i2"/></IsNestedBy></IfcThing>`,
			`#1=ifcthing(); #1000000000001=INVERSELINK(#2,#1);`,
		},
		"a number with STEP's punctuation": {
			`<IfcCircle id="i1" Radius="1,5);"/>`,
			`#1=ifccircle($,1?5??);`,
		},
	} {
		text := translated(t, "<ifcXML>"+c.xml+"</ifcXML>")
		_, data, _ := strings.Cut(text, "DATA;\n")
		data, _, _ = strings.Cut(data, "\nENDSEC;")
		if got := strings.ReplaceAll(data, "\n", " "); got != c.step {
			t.Errorf("%s gives\n%s, want\n%s", name, got, c.step)
		}
	}
}

func TestTheSchemaComesFromTheNamespace(t *testing.T) {
	for namespace, want := range map[string]string{
		"urn:example/IFC4x1/final": "IFC4X1",
		"urn:example/IFC4/3/ADD2":  "IFC4X3_ADD2",
		"urn:example":              "",
	} {
		text := translated(t, `<ifcXML xmlns="`+namespace+`"/>`)
		if !strings.Contains(text, "FILE_SCHEMA(('"+want+"'));") {
			t.Errorf("%s gives %s", namespace, text)
		}
	}
}

func TestTheToolIsReadInAnyEncoding(t *testing.T) {
	for _, c := range []struct{ encoding, raw, want string }{
		{"UTF-8", "Łuk", "Łuk"},
		{"ISO-8859-2", "\xa3uk", "Łuk"},
		{"UTF-8", "\xa3uk", "£uk"}, // it is not UTF-8, so Windows-1252
	} {
		declaration := `<?xml version="1.0" encoding="` + c.encoding + `"?>`
		header := "<header><originating_system>" + c.raw + "</originating_system></header>"
		text := translated(t, declaration+"<ifcXML>"+header+"</ifcXML>")
		if !strings.Contains(text, "'"+c.want+"'") {
			t.Errorf("%q in %s gives %s", c.raw, c.encoding, text)
		}
	}
}

func TestFaultsAreWordedForTheUser(t *testing.T) {
	for want, document := range map[string]string{
		"truncated":                 "<ifcXML><IfcLine",
		"not well-formed at line 2": "<ifcXML>\n</other>",
		"root element is <LandXML>": "<LandXML/>",
		"version other than 1.0":    `<?xml version="1.1"?><ifcXML/>`,
		`unknown encoding "runes"`:  `<?xml version="1.0" encoding="runes"?><ifcXML/>`,
		"nest deeper":               "<ifcXML>" + strings.Repeat("<a>", MaxDepth),
	} {
		err := ToSTEP(&strings.Builder{}, strings.NewReader(document))
		fault, ok := errors.AsType[*pipeline.InputError](err)
		if !ok || !strings.Contains(fault.Cause, want) {
			t.Errorf("the error is %v; want %q", err, want)
		}
	}
}
