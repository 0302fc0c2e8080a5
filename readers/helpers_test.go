package readers_test

import (
	"context"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/testdata/design"
)

func sourceOf(text string) pipeline.Source {
	open := func(context.Context) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }
	return pipeline.Source{Name: "test.ifc", Open: open}
}

func read(t *testing.T, text string) *alignment.File {
	t.Helper()
	file, err := readers.IFC{}.Read(t.Context(), sourceOf(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func fixture(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile("../testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// handwritten reads entities that are numbered from 100 on, in a project in metres and radians.
func handwritten(t *testing.T, entities string) *alignment.File {
	t.Helper()
	return read(t, strings.Replace(design.New("IFC4X3").String(), "ENDSEC;\nEND", entities+"ENDSEC;\nEND", 1))
}

func trackOf(t *testing.T, file *alignment.File, i int) *alignment.Track {
	t.Helper()
	if i >= len(file.Alignments) {
		t.Fatalf("alignment %d was not read: %+v", i, file.Findings)
	}
	track, err := alignment.NewTrack(file.Alignments[i])
	if err != nil {
		t.Fatal(err)
	}
	return track
}

func codesOf(file *alignment.File) (codes []string) {
	for _, f := range file.Findings {
		codes = append(codes, f.Code)
	}
	slices.Sort(codes)
	return slices.Compact(codes)
}

func near(t *testing.T, name string, got, want, slack float64) {
	t.Helper()
	if !(math.Abs(got-want) <= slack) {
		t.Errorf("%s is %.9f, want %.9f", name, got, want)
	}
}

// strays returns the most that a track differs from its design, in plan, height or cant.
func strays(track *alignment.Track, line design.Line) float64 {
	most := math.Abs(track.Length() - line.Length())
	for i := range 24 {
		d := line.Length() * float64(i) / 23
		p := track.At(d)
		x, y, _ := line.At(d)
		left, right := line.CantAt(d)
		inPlan := math.Hypot(p.X-x, p.Y-y)
		inHeight := math.Abs(p.Z - line.HeightAt(d))
		inCant := max(math.Abs(p.CantLeft-left), math.Abs(p.CantRight-right))
		most = max(most, inPlan, inHeight, inCant)
	}
	return most
}
