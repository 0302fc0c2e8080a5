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
	fuzzConversion(f, "../testdata/twins/ifc4x1.ifc", "../testdata/twins/ifc4x3.ifc",
		"../testdata/archive/road/ring-road.ifc")
}

// FuzzLandXML requires the same of what grows from LandXML.
func FuzzLandXML(f *testing.F) {
	fuzzConversion(f, "testdata/landxml/metric.xml", "testdata/landxml/imperial.xml")
}

func fuzzConversion(f *testing.F, seeds ...string) {
	for _, name := range seeds {
		data, err := os.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data, true)
		f.Add(data, false)
	}
	f.Fuzz(func(t *testing.T, data []byte, isLocal bool) {
		options := transforms.Options{Tolerance: 0.05, StationInterval: 5000}
		if isLocal {
			options.OutputCRS = "local"
		}
		transform, _ := transforms.New(options)
		open := func(context.Context) (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
		job := pipeline.Job{
			Sources: []pipeline.Source{{Name: "fuzz", Open: open}}, Reader: readers.Reader{}, Transform: transform,
			Writers: []pipeline.Writer{parquet.Writer{}, preview.Writer{}}, Output: "absent", DryRun: true,
		}
		report, err := job.Run(t.Context())
		hasPanicked := err == nil && strings.Contains(report.Files[0].Error, "internal error")
		if err != nil || hasPanicked || report.WriteJSON(io.Discard) != nil {
			t.Fatalf("the run gives %v, %+v", err, report)
		}
		var out bytes.Buffer
		job.Writers = []pipeline.Writer{geojson.Writer{}}
		job.Layers = []*feature.Layer{feature.Alignments}
		job.Stream = &out
		job.DryRun = false
		_, err = job.Run(t.Context())
		if err == nil && !json.Valid(out.Bytes()) {
			t.Fatalf("the GeoJSON is broken: %.300s", &out)
		}
	})
}
