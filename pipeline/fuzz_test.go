package pipeline_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
	"github.com/chainage/chainage/writers/geojson"
	"github.com/chainage/chainage/writers/parquet"
	"github.com/chainage/chainage/writers/preview"
)

// FuzzConvert requires that no input panics, ends a run, or gives output that is no JSON.
func FuzzConvert(f *testing.F) {
	for _, name := range []string{"twins/ifc4x1.ifc", "twins/ifc4x3.ifc", "archive/road/ring-road.ifc"} {
		data, err := os.ReadFile("../testdata/" + name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data, true)
		f.Add(data, false)
	}
	f.Fuzz(func(t *testing.T, data []byte, isLocal bool) {
		options := transforms.Options{Tolerance: 0.05, StationInterval: 5000, OutputCRS: map[bool]string{true: "local"}[isLocal]}
		transform, _ := transforms.New(options)
		open := func(context.Context) (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
		var out bytes.Buffer
		job := pipeline.Job{Sources: []pipeline.Source{{Name: "fuzz.ifc", Open: open}}, Reader: readers.IFC{}, Transform: transform}
		job.Writers, job.Output, job.DryRun = []pipeline.Writer{parquet.Writer{}, preview.Writer{}}, "absent", true
		report, err := job.Run(t.Context())
		if err != nil || strings.Contains(report.Files[0].Error, "internal error") || report.WriteJSON(&out) != nil {
			t.Fatalf("the run gives %v, %+v", err, report)
		}
		out.Reset()
		job.Writers, job.Layers, job.Stream, job.DryRun = []pipeline.Writer{geojson.Writer{}}, []*feature.Layer{feature.Alignments}, &out, false
		if _, err := job.Run(t.Context()); err == nil && !json.Valid(out.Bytes()) {
			t.Fatalf("the GeoJSON is broken: %.300s", &out)
		}
	})
}
