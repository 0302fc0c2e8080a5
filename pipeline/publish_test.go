package pipeline_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

func TestStatusesAndTheSameBytesWithAnyNumberOfWorkers(t *testing.T) {
	files := map[string]string{
		"empty.ifc": design.New("IFC4").String(), "failed.ifc": "", "panic.ifc": model(1, utm), "unplaced.ifc": model(2, ""),
		"partial.ifc": strings.Replace(model(3, utm), "ENDSEC;\nEND", "#900=IFCALIGNMENT($,$,$,$,$,#901,$,$);ENDSEC;END", 1),
	}
	for i := range 6 {
		files[fmt.Sprintf("z/%d.ifc", i)] = model(uint64(i), utm)
	}
	inputs(t, files)
	report := run(t, allFormats, func(j *pipeline.Job) { j.Workers = 1 })
	if got := statuses(report); !strings.HasPrefix(got, "empty.ifc:empty failed.ifc:failed panic.ifc:failed partial.ifc:partial unplaced.ifc:unplaced z/0.ifc:converted") {
		t.Errorf("the statuses are %s", got)
	}
	run(t, allFormats, to("other"), func(j *pipeline.Job) { j.Workers = 7 })
	same(t, contents(t, "other"), contents(t, "out"))
	if len(report.Outputs)+1 != len(contents(t, "out")) {
		t.Errorf("the report lists %d files", len(report.Outputs))
	}
}

func TestOnlyChainagesFilesAreReplacedOrRemoved(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm), "b.ifc": model(2, "")})
	put(t, "out/rails.parquet", "mine")
	refused(t, "rails.parquet is in the way")
	os.Rename("out/rails.parquet", "out/notes.txt")
	run(t, allFormats)
	refused(t, "--overwrite", func(j *pipeline.Job) { j.Overwrite = false })

	os.Remove("in/b.ifc")
	put(t, "out/rails.geojson", "edited since")
	put(t, "out/stations/survey-2026010112000000.parquet", "mine")
	oneLayer := func(j *pipeline.Job) { j.Layers = []*feature.Layer{feature.Alignments} }
	run(t, oneLayer)
	run(t, oneLayer, to("fresh"))
	want := contents(t, "fresh")
	want["notes.txt"], want["rails.geojson"], want["stations/survey-2026010112000000.parquet"] = "mine", "edited since", "mine"
	same(t, contents(t, "out"), want)
	if _, err := os.Stat("out/unplaced"); err == nil {
		t.Error("unplaced/ is still there")
	}
}

func TestAReportCannotNameFilesOutsideTheOutput(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm)})
	put(t, "out/report.json", `{"version":1,"summary":{},"outputs":[{"path":"../in/a.ifc"}]}`)
	run(t)
	run(t)
	put(t, "out/report.json", `{"of":"someone else"}`)
	refused(t, "report.json is in the way")
}

func TestAnEditorsLogDoesNotOutliveItsGeoPackage(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm)})
	run(t, allFormats)
	put(t, "out/chainage.gpkg-wal", "pages of the old file")
	run(t, allFormats)
	if _, err := os.Stat("out/chainage.gpkg-wal"); err == nil {
		t.Error("the log is still there")
	}
}

func TestRunsThatMustPublishNothing(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm), "b.ifc": model(2, ""), "c.ifc": design.New("IFC4").String()})
	run(t, allFormats)
	before := contents(t, "out")
	run(t, func(j *pipeline.Job) { j.DryRun, j.Cache = true, "out/cache" })
	same(t, contents(t, "out"), before)
	refused(t, "--strict", func(j *pipeline.Job) { j.Strict = true })
	refused(t, "no input", func(j *pipeline.Job) { j.Sources = nil })
	refused(t, "no room", func(j *pipeline.Job) {
		j.Sources[1].Open = func(context.Context) (io.ReadCloser, error) { return nil, pipeline.ErrNoRoom }
	})
	refused(t, "only one CRS", with(transforms.Options{OutputCRS: "source", InputCRS: "EPSG:25833"}), func(j *pipeline.Job) {
		j.File, j.Layers = "rails.parquet", []*feature.Layer{feature.Rails}
	})

	ctx, cancel := context.WithCancel(t.Context())
	if _, err := newJob(t, func(j *pipeline.Job) { j.Progress = func(pipeline.Source, pipeline.FileReport) { cancel() } }).Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted run gives %v", err)
	}
	same(t, contents(t, "out"), before)

	put(t, "in/a.ifc", "")
	put(t, "in/b.ifc", "")
	refused(t, "earlier output was kept")
	refused(t, "earlier output was kept", partitioned)
}

// A faulty writer fails at one step.
type faulty struct {
	pipeline.Writer
	pipeline.Sink
	step string
}

func (f faulty) at(step string) error {
	if f.step == step {
		return errors.New("failed at " + step)
	}
	return nil
}

func (f faulty) Open(target pipeline.Target) (_ pipeline.Sink, err error) {
	if err = f.at("open"); err == nil {
		f.Sink, err = f.Writer.Open(target)
	}
	return f, err
}

func (f faulty) Encode(result *pipeline.Result) (func() error, error) {
	if f.step == "panic" && result.Report.Source == "a.ifc" && len(result.Tables) > 0 {
		panic("on purpose")
	}
	write, err := f.Sink.Encode(result)
	return func() error { return errors.Join(write(), f.at("write")) }, errors.Join(err, f.at("encode"))
}

func (f faulty) Close() error { return errors.Join(f.Sink.Close(), f.at("close")) }

func TestAFailingWriterLeavesTheEarlierOutput(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm), "b.ifc": model(2, utm)})
	run(t, allFormats)
	for _, writer := range everyFormat {
		for _, step := range []string{"open", "encode", "write", "close"} {
			refused(t, "failed at "+step, func(j *pipeline.Job) { j.Writers = []pipeline.Writer{faulty{Writer: writer, step: step}} })
		}
		if got := statuses(run(t, to("other"), func(j *pipeline.Job) { j.Writers = []pipeline.Writer{faulty{Writer: writer, step: "panic"}} })); got != "a.ifc:failed b.ifc:converted" {
			t.Errorf("a panic in %T gives %s", writer, got)
		}
	}
}

func TestOverlappingRunsAreRefused(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm)})
	release, err := newJob(t, shard(0, 2)).Reserve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	refused(t, "another run")
	refused(t, "another run", shard(0, 2))
	refused(t, "another run", shard(1, 3))
	run(t, shard(1, 2))
	release()
	run(t)
}

func TestARunThatDiedWhileSwappingIsCompleted(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm), "b.ifc": model(2, "")})
	run(t)
	// A file where a folder must go stops the swap half way, as a kill would.
	source := with(transforms.Options{OutputCRS: "source"})
	_, err := newJob(t, source, func(j *pipeline.Job) {
		j.Progress = func(pipeline.Source, pipeline.FileReport) { os.Symlink("nowhere", "out/epsg-25832") }
	}).Run(t.Context())
	if _, absent := os.Stat("out/report.json"); err == nil || absent == nil {
		t.Fatalf("the swap ended with %v, and the report with %v", err, absent)
	}
	os.Remove("out/epsg-25832")
	run(t, source)
	run(t, source, to("fresh"))
	same(t, contents(t, "out"), contents(t, "fresh"))
}

// widened fills a column of its own, and copies the names of the alignments to a layer of its own.
type widened struct {
	pipeline.Transform
	notes *feature.Layer
}

func (w widened) Apply(
	ctx context.Context, source pipeline.Source, file *alignment.File, layers []*feature.Layer,
) (*pipeline.Result, error) {
	result, err := w.Transform.Apply(ctx, source, file, layers)
	lines := result.Tables[0]
	lines.Features[0].SetText("group", "own column")
	notes := &feature.Table{Layer: w.notes, CRS: lines.CRS}
	notes.Add(nil).SetText("select", "own layer")
	result.Tables = append(result.Tables, notes)
	return result, err
}

func TestOwnLayersAndColumnsPassThroughEveryFormatAndTheCache(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm), "b.ifc": model(2, "")})
	lines, _ := feature.Alignments.With(feature.Column{Name: "group"})
	notes, _ := feature.NewLayer("notes", false, "", feature.Column{Name: "select"})
	own := func(j *pipeline.Job) {
		j.Transform = widened{j.Transform, notes}
		j.Layers = []*feature.Layer{lines, notes}
		j.Cache = j.Output + "-cache"
	}
	run(t, allFormats, own)
	first := contents(t, "out")
	if report := run(t, allFormats, own); report.Summary.Cache.Unchanged != 2 {
		t.Errorf("the cache gives %+v", report.Summary.Cache)
	}
	same(t, contents(t, "out"), first)
	for name, want := range map[string]string{
		"alignments.geojson": "own column", "unplaced/notes.wkb.csv": "own layer",
		"chainage.gpkg": "own layer", "preview.html": "Random",
	} {
		if !strings.Contains(first[name], want) {
			t.Errorf("%s lacks %q", name, want)
		}
	}

	run(t, to("parts"), partitioned, own)
	os.Remove("in/a.ifc")
	run(t, to("parts"), partitioned, own)
	run(t, to("fresh"), partitioned, own)
	same(t, contents(t, "parts"), contents(t, "fresh"))
}
