package readers_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers"
)

func landXML(declared, name string) string {
	return `<?xml version="1.0" encoding="` + declared + `"?>
<!-- <a> --><LandXML version="1.2"><!-- <html> --><Surfaces><!-- ` + name + ` --><Surface/><![CDATA[ ]]></Surfaces>
<Alignments><Alignment name="` + name + `" desc="&amp;"><!-- a remark --><CoordGeom>
<Line><Start><![CDATA[0 0]]></Start><End>0 9</End></Line></CoordGeom></Alignment></Alignments></LandXML>`
}

// outcome returns the name of a source's alignment, "-" if it has none, or the error.
func outcome(t *testing.T, formats readers.Formats, source pipeline.Source) string {
	file, err := readers.Reader{Formats: formats}.Read(t.Context(), source)
	switch {
	case err != nil:
		return err.Error()
	case len(file.Alignments) == 0:
		return "-"
	}
	return file.Alignments[0].Name
}

func TestLandXMLInAnyEncoding(t *testing.T) {
	for _, c := range []struct {
		declared, name string
		actual         encoding.Encoding
	}{
		{"ISO-8859-1", "Päätie", charmap.ISO8859_1},
		{"ISO-8859-2", "Łódź", charmap.ISO8859_2},
		{"windows-1251", "Трасса", charmap.Windows1251},
		{"Shift_JIS", "表示線形", japanese.ShiftJIS},
		{"UTF-16", "Łódź", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"UTF-16BE", "Łódź", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"UTF-32", "Łódź", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
		{"UTF-32BE", "Łódź", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"ISO-8859-2", "Łódź", unicode.UTF8BOM},
		{"Shift_JIS", "表示線形", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"UTF-16", "Łódź", unicode.UTF8},
		{"UTF-8", "Päätie", charmap.Windows1252},
	} {
		text := encoded(c.actual)(landXML(c.declared, c.name))
		got := outcome(t, readers.Formats{}, sourceOf(text))
		if got != c.name {
			t.Errorf("%v that declares %s gives %q", c.actual, c.declared, got)
		}
	}
}

func TestLandXMLThatIsCutAtAnyByteIsTruncated(t *testing.T) {
	whole := landXML("UTF-8", "Łódź")
	for _, saving := range []string{"as it is", "UTF-16 LE", "gzip"} {
		text := savings[saving](whole)
		const shortest = 4 // bytes that tell a form
		for length := shortest; length < len(text); length++ {
			got := outcome(t, readers.Formats{}, sourceOf(text[:length]))
			if !strings.Contains(got, "truncated") {
				t.Errorf("%d bytes saved with %s give %q", length, saving, got)
			}
		}
	}
}

func TestFindingLandXML(t *testing.T) {
	named := func(name string) string { return landXML("UTF-8", name) }
	model := fixture(t, "twins/ifc4x1.ifc")
	tree(t, map[string]string{
		"in/a.ifc": model, "in/a.XML": named("a"), "in/b.xml.gz": gzipped(named("b")), "in/c.ifcx": "{}",
		"in/other.xml": "<project><LandXML/></project>",
		"in/d.zip": zipped("d.xml", named("d"), "other.xml", "<a/>", "m.ifczip", zipped("m.ifc", model),
			"z.zip", zipped("e.xml", named("e"), "other.xml", "<a/>")),
		"only/f.landxml": named("f"), "g.txt": named("g"), "h.zip": zipped("h.xml", named("h"), "other.xml", "<a/>"),
	})
	both, only := readers.Formats{LandXML: true}, readers.Formats{LandXML: true, NoIFC: true}
	for _, c := range []struct {
		formats     readers.Formats
		input, want string
		passed      readers.PassedOver
	}{
		{readers.Formats{}, "in", "Ramp Ramp -", readers.PassedOver{LandXML: "a.XML", IFCX: "c.ifcx"}},
		{both, "in", "a Ramp b d Ramp e", readers.PassedOver{IFCX: "c.ifcx"}},
		{only, "in", "a b d e", readers.PassedOver{IFCX: "c.ifcx"}},
		{only, "in/a.ifc", "Ramp", readers.PassedOver{}},
		{readers.Formats{}, "g.txt", "g", readers.PassedOver{}},
		{readers.Formats{}, "h.zip", "h", readers.PassedOver{}},
		{readers.Formats{}, "-", "piped", readers.PassedOver{}},
	} {
		var passed readers.PassedOver
		finder := readers.Finder{Formats: c.formats, Stdin: strings.NewReader(gzipped(named("piped")))}
		finder.PassedOver = func(p readers.PassedOver) { passed = p }
		got := find(t, finder, func(s pipeline.Source) string { return outcome(t, c.formats, s) }, c.input)
		if got != c.want || passed != c.passed {
			t.Errorf("%+v in %s reads %q and passes over %+v", c.formats, c.input, got, passed)
		}
	}
	got := find(t, readers.Finder{}, name, "only")
	if !strings.Contains(got, "pass --read landxml to read f.landxml") {
		t.Errorf("a folder of LandXML gives %s", got)
	}
}

func TestFourArchivesMayLieInsideOneAnother(t *testing.T) {
	formats := readers.Formats{LandXML: true}
	for member, text := range map[string]string{
		"m.xml": savings["UTF-16 LE"](landXML("UTF-16", "Ramp")), "m.ifc": fixture(t, "twins/ifc4x1.ifc"),
	} {
		four := zipped("3.zip", zipped("2.zip", zipped("1.zip", zipped(member, text))))
		t.Run(member, func(t *testing.T) {
			tree(t, map[string]string{"4.zip": four, "5.zip": zipped("4.zip", four)})
			read := func(s pipeline.Source) string { return outcome(t, formats, s) }
			finder := readers.Finder{Formats: formats, Stdin: strings.NewReader(four)}
			got := find(t, finder, read, "4.zip", "-", "5.zip")
			if !strings.HasPrefix(got, "Ramp Ramp it has more than the limit of 4 archives") {
				t.Errorf("the outcomes are %s", got)
			}
		})
	}
}

func TestAScanTakesWhatAFailedCopyLeavesOfXML(t *testing.T) {
	tree(t, map[string]string{
		"in/cut.xml": "<?xml version=\"1.0\"?>\n<LandX", "in/empty.xml": "",
		"in/zeros.xml": strings.Repeat("\x00", 5000),
		"in/other.xml": "<project/>", "in/text.xml": "notes",
	})
	got := find(t, readers.Finder{Formats: readers.Formats{LandXML: true}}, name, "in")
	if got != "cut.xml empty.xml zeros.xml" {
		t.Errorf("the scan takes %s", got)
	}
}
