package transforms_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

// A siding is a straight of 100 m at some y.
type siding struct {
	file, id, name string
	y              float64
}

func addSidings(add func(pipeline.Source, *alignment.File) int, sidings []siding) {
	files := map[string]*alignment.File{}
	for _, s := range sidings {
		a := polyline(0, s.y, 100, s.y).Alignments[0]
		a.GlobalID, a.Name = s.id, s.name
		if files[s.file] == nil {
			files[s.file] = &alignment.File{}
		}
		files[s.file].Alignments = append(files[s.file].Alignments, a)
	}
	for name, file := range files {
		add(pipeline.Source{Name: name}, file)
	}
}

func TestDiffPairing(t *testing.T) {
	for name, c := range map[string]struct {
		old, new []siding
		want     string // the state and the move of each
	}{
		"GlobalId before name": {
			[]siding{{"a", "1", "Up", 0}, {"a", "2", "Down", 4}},
			[]siding{{"a", "1", "Down", 1}, {"a", "2", "Up", 4}},
			"changed 1, unchanged 0",
		},
		"name before geometry": {
			[]siding{{"a", "1", "Up", 0}, {"a", "2", "Down", 4}},
			[]siding{{"a", "3", "Up", 4}, {"a", "4", "Down", 0}},
			"changed 4, changed 4",
		},
		"repeated GlobalIds": {
			[]siding{{"a", "1", "Up", 0}, {"a", "1", "Down", 4}},
			[]siding{{"a", "1", "Down", 4}, {"a", "1", "Up", 0}},
			"unchanged 0, unchanged 0",
		},
		"repeated names": {
			[]siding{{"a", "", "Up", 0}, {"a", "", "Up", 500}, {"a", "", "Up", 900}},
			[]siding{{"a", "", "Up", 600}, {"a", "", "Up", 0}},
			"changed 100, unchanged 0, removed 0",
		},
		"geometry": {
			[]siding{{"a", "1", "", 0}, {"a", "2", "", 4}, {"a", "3", "", 500}},
			[]siding{{"a", "4", "", 5}, {"a", "5", "", 0}, {"a", "6", "", 900}},
			"changed 1, unchanged 0, added 0, removed 0",
		},
		"a renamed file": {
			[]siding{{"a", "1", "Up", 0}, {"b", "2", "Up", 500}, {"b", "3", "", 900}},
			[]siding{{"a", "4", "Up", 0}, {"c", "5", "Up", 502}, {"c", "6", "", 900}},
			"unchanged 0, changed 2, unchanged 0",
		},
		"a GlobalId in another file": {
			[]siding{{"a", "1", "Up", 0}, {"b", "2", "Up", 500}},
			[]siding{{"a", "1", "Up", 0}, {"c", "2", "Down", 900}},
			"unchanged 0, changed 400",
		},
		"a GlobalId from a template": {
			[]siding{{"a", "1", "Up", 0}, {"b", "1", "Up", 500}},
			[]siding{{"a", "1", "Up", 0}, {"c", "1", "Up", 900}},
			"unchanged 0, removed 0, added 0",
		},
	} {
		differ := newTransform(t, transforms.Options{}).Differ()
		addSidings(differ.AddOld, c.old)
		addSidings(differ.AddNew, c.new)
		var states []string
		for _, d := range differ.Differences() {
			states = append(states, fmt.Sprint(d.State, " ", d.Plan))
		}
		got := strings.Join(states, ", ")
		if got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

// reordered compares some lines with themselves, in the opposite order, with no GlobalIds and by a map conversion.
func reordered(t testing.TB, lines []design.Line, crs, conversion string) func() []transforms.Difference {
	fileWith := func(crs, conversion string) *alignment.File {
		f := design.New("IFC4X3_ADD2")
		for _, line := range lines {
			f.Layouts(line)
		}
		f.Map(crs, conversion)
		file := read(t, f.String())
		for _, a := range file.Alignments {
			a.GlobalID = ""
		}
		return file
	}
	old := fileWith("EPSG:25832", inGermany)
	new := fileWith(crs, conversion)
	slices.Reverse(new.Alignments)
	return func() []transforms.Difference {
		differ := newTransform(t, transforms.Options{}).Differ()
		differ.AddOld(pipeline.Source{}, old)
		differ.AddNew(pipeline.Source{}, new)
		return differ.Differences()
	}
}

func TestDiffTellsVariantsApart(t *testing.T) {
	flat := straight(1000)
	flat.Profile = nil
	variants := []design.Line{straight(1000), flat, slewed(2000, 0.01), slewed(-2000, 0.01)}
	for _, d := range reordered(t, variants, "EPSG:25832", inGermany)() {
		isUnchanged(t, d)
	}
}

// yard returns unnamed tracks side by side.
func yard(tracks int) (lines []design.Line) {
	for i := range tracks {
		plan := []design.Plan{straightPlan(200), arcPlan(900, 0.1), straightPlan(200)}
		lines = append(lines, design.Line{Y: 4.5 * float64(i), Plan: plan})
	}
	return lines
}

func allMoved(t testing.TB, found []transforms.Difference, count int, metres float64) {
	t.Helper()
	isOther := func(d transforms.Difference) bool { return d.Plan < metres-0.001 || d.Plan > metres+0.001 }
	if len(found) != count || slices.ContainsFunc(found, isOther) {
		t.Errorf("there are %d differences, want %d that all moved by %v", len(found), count, metres)
	}
}

func TestDiffPairsManyUnnamed(t *testing.T) {
	const shifted = "32500000.,5700000.3,0.,$,$,$"
	allMoved(t, reordered(t, yard(150), "EPSG:4647", shifted)(), 150, 0.3)
	allMoved(t, reordered(t, slices.Repeat(yard(1), 150), "EPSG:4647", shifted)(), 150, 0.3)
}

func BenchmarkDiffManyUnnamed(b *testing.B) {
	compare := reordered(b, yard(2000), "EPSG:4647", "32500000.,5700000.3,0.,$,$,$")
	for b.Loop() {
		allMoved(b, compare(), 2000, 0.3)
	}
}
