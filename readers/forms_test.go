package readers_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers"
)

func zipped(namesAndContents ...string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i := 0; i < len(namesAndContents); i += 2 {
		member, _ := archive.Create(namesAndContents[i])
		io.WriteString(member, namesAndContents[i+1])
	}
	archive.Close()
	return out.String()
}

func gzipped(text string) string {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	io.WriteString(w, text)
	w.Close()
	return out.String()
}

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string {
		text, _ = e.NewEncoder().String(text)
		return text
	}
}

var savings = map[string]func(string) string{
	"as it is":          func(text string) string { return text },
	"a byte-order mark": func(text string) string { return "\uFEFF" + text },
	"UTF-16 LE":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16 BE":         encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
	"bare UTF-16":       encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
	"Windows-1252":      encoded(charmap.Windows1252),
	"CRLF":              strings.NewReplacer("\n", "\r\n").Replace,
	"CR":                strings.NewReplacer("\n", "\r").Replace,
	"one line":          strings.NewReplacer("\n", "").Replace,
	"gzip":              gzipped,
	"zip":               func(text string) string { return zipped("__MACOSX/._m.ifc", "litter", "a/M.IFC", text) },
	"gzip in zip":       func(text string) string { return zipped("m.ifc.gz", gzipped(text)) },
}

func TestEveryWayOfSavingGivesTheSameModel(t *testing.T) {
	for _, twin := range []string{"twins/ifc4x1", "twins/ifc4x3"} {
		step := strings.ReplaceAll(fixture(t, twin+".ifc"), `\X2\00D6\X0\`, "Ö")
		want := read(t, fixture(t, twin+".ifc"))
		if len(want.Alignments) == 0 || len(want.Alignments[0].Products) != 1 || want.Georeference.Conversion == nil {
			t.Fatalf("%s lacks what it is to show: %+v", twin, want)
		}
		lines := strings.SplitAfter(step, "\n")
		data := lines[7 : len(lines)-3]
		rand.New(rand.NewPCG(7, 8)).Shuffle(len(data), func(i, j int) { data[i], data[j] = data[j], data[i] })
		oneLine := strings.ReplaceAll(fixture(t, twin+".ifc"), "\n", "")
		for form, text := range map[string]string{
			"STEP": step, "shuffled": strings.Join(lines, ""),
			"commented":    strings.NewReplacer("=", " /* it's; #1=X(); */ = ", ",#", ",/**/ #").Replace(step),
			"hard-wrapped": regexp.MustCompile(`[ -~]{40}`).ReplaceAllString(oneLine, "$0\n"),
			"folded":       regexp.MustCompile(`(?m)^#.{60}`).ReplaceAllString(step, "$0\n"),
			"lower case":   regexp.MustCompile(`IFC\w+\(|\.[A-Z]+\.`).ReplaceAllStringFunc(step, strings.ToLower),
			"nested XML":   fixture(t, twin+"-nested.ifcxml"), "XML by reference": fixture(t, twin+"-references.ifcxml"),
			"XML by href": regexp.MustCompile(` ref="`).ReplaceAllString(fixture(t, twin+"-references.ifcxml"), ` href="#`),
		} {
			for saving, save := range savings {
				if got := read(t, save(text)); !reflect.DeepEqual(got, want) {
					t.Errorf("%s as %s, saved with %s, differs; its findings are %+v", twin, form, saving, got.Findings)
				}
			}
		}
	}
}

func TestXMLWithIDsOfItsOwn(t *testing.T) {
	nested := fixture(t, "twins/ifc4x3-nested.ifcxml")
	file := read(t, regexp.MustCompile(`"i(\d+)"`).ReplaceAllString(nested, `"object-$1"`))
	if len(file.Alignments) != 2 || len(file.Findings) > 0 {
		t.Fatalf("the file is %+v", file)
	}
	spur := file.Alignments[1]
	if spur.Name != "Spur <Ö> & 'B'" || *spur.Referents[0].Station != 3048 {
		t.Errorf("the file is %+v", file)
	}
}

func TestWhatIsNoModelIsNamed(t *testing.T) {
	model, xml := fixture(t, "twins/ifc4x1.ifc"), fixture(t, "twins/ifc4x1-nested.ifcxml")
	for text, want := range map[string]string{
		"": "empty", " \n": "empty",
		"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n": "Git LFS pointer",
		"<!DOCTYPE html><html><body>404</body></html>":                              "HTML page",
		"<?xml version='1.0'?><Error><Code>AccessDenied</Code></Error>":             "root element is <Error>",
		"<?xml version='1.1'?><ifcXML/>":                                            "XML version other than 1.0",
		"%PDF-1.7":                                                                  "not IFC",

		model[:len(model)/2]:                                              "truncated",
		xml[:len(xml)/2]:                                                  "truncated",
		gzipped(model)[:200]:                                              "damaged or truncated",
		strings.Replace(xml, "</header>", "</h>", 1):                      "not well-formed at line 5",
		"<ifcXML>" + strings.Repeat("<a>", 2000):                          "nest deeper than the limit",
		zipped("notes.txt", ""):                                           "holds no .ifc",
		zipped("a.ifc", model, "b.ifc", model):                            "archive of 2 models",
		gzipped(gzipped(gzipped(gzipped(gzipped(model))))):                "archives inside one another",
		gzipped(strings.Repeat(gzipped(strings.Repeat(" ", 1<<20)), 300)): "unpacks to more than the limit",
	} {
		_, err := readers.IFC{}.Read(t.Context(), sourceOf(text))
		fault, ok := errors.AsType[*pipeline.InputError](err)
		if !ok || !strings.Contains(fault.Cause, want) || fault.Remedy == "" {
			t.Errorf("%.30q gives %v; want %q", text, err, want)
		}
	}
}

func fuzzReader(f *testing.F, names ...string) {
	for _, name := range names {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := readers.IFC{}.Read(t.Context(), sourceOf(text))
		if _, isInput := errors.AsType[*pipeline.InputError](err); err != nil && !isInput {
			t.Fatalf("the error names no fault of the input: %v", err)
		} else if err == nil && file.Unread > 0 && len(file.Findings) == 0 {
			t.Fatal("something is unread, and no finding says why")
		}
	})
}

func FuzzSTEP(f *testing.F) {
	fuzzReader(f, "twins/ifc4x1.ifc", "twins/ifc4x3.ifc", "archive/road/ring-road.ifc")
}

func FuzzXML(f *testing.F) {
	fuzzReader(f, "twins/ifc4x1-nested.ifcxml", "twins/ifc4x1-references.ifcxml", "twins/ifc4x3-nested.ifcxml")
}
