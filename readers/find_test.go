package readers_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers"
)

func tree(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, content := range files {
		os.MkdirAll(filepath.Dir(name), 0o777)
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func find(t *testing.T, finder readers.Finder, describe func(pipeline.Source) string, inputs ...string) string {
	t.Helper()
	sources, err := finder.Find(t.Context(), inputs...)
	if err != nil {
		return "error: " + err.Error()
	}
	var all []string
	for _, source := range sources {
		all = append(all, describe(source))
	}
	return strings.Join(all, " ")
}

func name(s pipeline.Source) string {
	if s.Err != nil {
		return s.Name + "!"
	}
	return s.Name
}

func TestFind(t *testing.T) {
	tree(t, map[string]string{
		"in/b.IFC":        "",
		"in/a/x.ifcXML":   "",
		"in/a/._x.ifc":    "",
		"in/old/y.ifc.GZ": "",
		"in/notes.txt":    "",
		"none/notes.txt":  "",
		"more/b.ifc":      "",
		"in/set.zip": zipped(
			`deep\1.ifc`, "", "../../2.ifc", "", "3.ifc", "", "3.ifc", "", "__MACOSX/3.ifc", "", "readme.md", "",
		),
		"in/photos.zip":    zipped("1.jpg", ""),
		"in/hollow.ifczip": zipped("1.jpg", ""),
		"in/torn.zip":      zipped("1.ifc", "")[:40],
	})
	const members = "set.zip/../../2.ifc set.zip/3.ifc set.zip/3.ifc (2) set.zip/deep/1.ifc"
	for _, c := range []struct {
		finder readers.Finder
		inputs string
		want   string
	}{
		{readers.Finder{}, "in", "a/x.ifcXML b.IFC hollow.ifczip! old/y.ifc.GZ " + members + " torn.zip!"},
		{readers.Finder{}, "in/a/x.ifcXML", "x.ifcXML"},
		{readers.Finder{}, "more/ in/a in/b.IFC more", "more/b.ifc in/a/x.ifcXML in/b.IFC"},
		{readers.Finder{Include: []string{"*/", "*.ifcXML"}, Exclude: []string{"*"}}, "in/a in/old", "in/a/x.ifcXML"},
		{readers.Finder{Exclude: []string{"old", "*zip"}}, "in", "a/x.ifcXML b.IFC"},
		{
			readers.Finder{Include: []string{"a/*", "**/deep"}, Exclude: []string{"/torn.zip", "hollow.*"}},
			"in", "a/x.ifcXML set.zip/deep/1.ifc",
		},
		{
			readers.Finder{Include: []string{"deep/*.ifc", "b.IFC/"}, Exclude: []string{"torn.zip", "hollow.*"}},
			"in", "set.zip/deep/1.ifc",
		},
		{readers.Finder{}, "more more/b.ifc", "more/b.ifc"},
		{readers.Finder{}, "more none", "error: none holds no IFC file"},
		{readers.Finder{}, "absent", "error: the input absent cannot be read"},
		{readers.Finder{Include: []string{"z*"}}, "more", "error: no input is left"},
	} {
		got := find(t, c.finder, name, strings.Fields(c.inputs)...)
		isWantedError := strings.HasPrefix(c.want, "error") && strings.HasPrefix(got, c.want)
		if got != c.want && !isWantedError {
			t.Errorf("%+v in %s finds\n%s, want\n%s", c.finder, c.inputs, got, c.want)
		}
	}
}

func TestLinksAreFollowedButNeverInCircles(t *testing.T) {
	tree(t, map[string]string{"in/z/a.ifc": "", "elsewhere/b.ifc": ""})
	for link, target := range map[string]string{
		"in/z/loop":     "..",
		"in/alias":      "z",
		"in/out":        "../elsewhere",
		"in/broken.ifc": "nowhere",
		"in/self":       "self",
		"in/share":      "../unmounted",
	} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip(err)
		}
	}
	if got := find(t, readers.Finder{}, name, "in"); got != "broken.ifc! out/b.ifc share! z/a.ifc" {
		t.Errorf("it finds %s", got)
	}
}

func TestSidecarsAndTheCRSMap(t *testing.T) {
	tree(t, map[string]string{
		"in/a.ifc": "", "in/a.PRJ": "\uFEFFA\r\n", "in/b.ifc.gz": "", "in/b.prj": "B", "in/c.ifc": "",
		"in/d.zip": zipped("1.ifc", "", "1.prj", "D1", "2.ifc", ""), "in/d.prj": "D",
	})
	finder := readers.Finder{CRSMap: []readers.CRSRule{{Pattern: "c.*", CRS: "first"}, {Pattern: "*.ifc", CRS: "second"}}}
	crs := func(s pipeline.Source) string { return s.SidecarCRS + "/" + s.AssignedCRS }
	got := find(t, finder, crs, "in") + " " + find(t, finder, crs, "in/b.ifc.gz")
	if got != "A/second B/ /first D1/second D/second B/" {
		t.Errorf("the systems are %s", got)
	}
}

func TestMembersAndStandardInputCanBeRead(t *testing.T) {
	model := fixture(t, "twins/ifc4x1.ifc")
	spoilt := []byte(zipped("m.ifc", model))
	spoilt[200] ^= 1
	tree(t, map[string]string{
		"a.ifczip": zipped("m.ifc", model),
		"b.zip":    zipped("inner.ifczip", zipped("m.ifc", model)),
		"c.zip":    string(spoilt),
		"d.ifczip": model,
	})
	outcome := func(s pipeline.Source) string {
		file, err := readers.IFC{}.Read(t.Context(), s)
		if err != nil {
			return err.Error()[:22]
		}
		return file.Alignments[0].Name
	}
	got := find(t, readers.Finder{Stdin: strings.NewReader(gzipped(model))}, outcome, ".", "-")
	if got != "Ramp Ramp the archive is damaged Ramp Ramp" {
		t.Errorf("the outcomes are %s", got)
	}
}
