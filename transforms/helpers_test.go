package transforms_test

import (
	"context"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

var local = transforms.Options{OutputCRS: "local"}

func read(t testing.TB, text string) *alignment.File {
	t.Helper()
	file, err := readers.IFC{}.Read(t.Context(), pipeline.Source{Open: func(context.Context) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func newTransform(t testing.TB, options transforms.Options) *transforms.Transform {
	t.Helper()
	transform, err := transforms.New(options)
	if err != nil {
		t.Fatal(err)
	}
	return transform
}

type result struct{ *pipeline.Result }

func apply(t testing.TB, options transforms.Options, source pipeline.Source, file *alignment.File) result {
	t.Helper()
	r, err := newTransform(t, options).Apply(t.Context(), source, file, feature.Layers())
	if err != nil {
		t.Fatal(err)
	}
	return result{r}
}

func convert(t testing.TB, options transforms.Options, text string) result {
	t.Helper()
	return apply(t, options, pipeline.Source{Name: "test.ifc"}, read(t, text))
}

func (r result) rows(layer *feature.Layer) (rows []feature.Feature) {
	for _, table := range r.Tables {
		if table.Layer == layer {
			rows = append(rows, table.Features...)
		}
	}
	return rows
}

// line returns the vertices of a row: x, y, z if there is one, and the station.
func (r result) line(layer *feature.Layer, row int) [][]float64 {
	g := r.rows(layer)[row].Geometry
	return slices.Collect(slices.Chunk(g.FlatCoords(), g.Stride()))
}

// codes lists the findings as "code:severity".
func (r result) codes() string {
	var codes []string
	for _, f := range r.Report.Findings {
		codes = append(codes, f.Code+":"+string(f.Severity))
	}
	slices.Sort(codes)
	return strings.Join(slices.Compact(codes), " ")
}

func near(t *testing.T, name string, got, want, slack float64) {
	t.Helper()
	if !(math.Abs(got-want) <= slack) {
		t.Errorf("%s is %.9f, want %.9f", name, got, want)
	}
}

// has checks some real columns of a row. NaN stands for null.
func has(t *testing.T, row feature.Feature, want map[string]float64) {
	t.Helper()
	for column, number := range want {
		if value := row.Get(column); value.Valid() == math.IsNaN(number) {
			t.Errorf("%s is set: %v; want %v", column, value.Valid(), number)
		} else if value.Valid() {
			near(t, column, value.Real(), number, 1e-6)
		}
	}
}

func straight(length float64) design.Line {
	return design.Line{Name: "Straight", Plan: []design.Plan{{Type: "LINE", Length: length}}, Profile: []design.Grade{{Type: "CONSTANTGRADIENT", Length: length}}}
}

func fileOf(line design.Line) *design.File {
	f := design.New("IFC4X3_ADD2")
	f.Layouts(line)
	return f
}
