package pipeline_test

import (
	"context"
	"encoding/json"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
	"github.com/chainage/chainage/writers/geojson"
	"github.com/chainage/chainage/writers/gpkg"
	"github.com/chainage/chainage/writers/parquet"
	"github.com/chainage/chainage/writers/preview"
	"github.com/chainage/chainage/writers/wkb"
)

var everyFormat = []pipeline.Writer{geojson.Writer{}, geojson.Writer{Sequence: true}, gpkg.Writer{}, parquet.Writer{}, wkb.Writer{}, preview.Writer{}}

// model returns a file with one alignment, which is placed unless crs is empty.
func model(seed uint64, crs string) string {
	f := design.New("IFC4X3_ADD2")
	f.Layouts(design.Random(seed))
	f.Map(crs, "500000.,5700000.,0.,$,$,$")
	return f.String()
}

const utm = "EPSG:25832"

// inputs makes a new working folder, with files below in/.
func inputs(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, content := range files {
		put(t, "in/"+name, content)
	}
}

func put(t *testing.T, name, content string) {
	t.Helper()
	os.MkdirAll(filepath.Dir(name), 0o777)
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// countingReader counts the sources that are read, and panics at one named panic.ifc.
type countingReader struct{ reads atomic.Int32 }

func (r *countingReader) Read(ctx context.Context, source pipeline.Source) (*alignment.File, error) {
	if r.reads.Add(1); source.Name == "panic.ifc" {
		panic("on purpose")
	}
	return readers.IFC{}.Read(ctx, source)
}

type change func(*pipeline.Job)

func newJob(t testing.TB, changes ...change) *pipeline.Job {
	t.Helper()
	sources, err := readers.Finder{}.Find(t.Context(), "in")
	if err != nil {
		t.Fatal(err)
	}
	job := &pipeline.Job{Sources: sources, Reader: &countingReader{}, Writers: []pipeline.Writer{parquet.Writer{}}, Output: "out", Overwrite: true}
	for _, change := range append([]change{with(transforms.Options{Tolerance: 0.02})}, changes...) {
		change(job)
	}
	return job
}

func with(options transforms.Options) change {
	return func(j *pipeline.Job) { j.Transform, _ = transforms.New(options) }
}

func to(output string) change { return func(j *pipeline.Job) { j.Output = output } }

func allFormats(j *pipeline.Job) { j.Writers = everyFormat }

func partitioned(j *pipeline.Job) { j.Partition = true }

func run(t *testing.T, changes ...change) *pipeline.Report {
	t.Helper()
	report, err := newJob(t, changes...).Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// refused runs a job that must fail with some words, and leave the output as it was.
func refused(t *testing.T, words string, changes ...change) {
	t.Helper()
	before := contents(t, "out")
	if _, err := newJob(t, changes...).Run(t.Context()); err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("the error is %v; want %q", err, words)
	}
	same(t, contents(t, "out"), before)
}

// contents returns every file below a folder. A report's timing and all that it says of the run before are left out.
func contents(t *testing.T, folder string) map[string]string {
	t.Helper()
	files := map[string]string{}
	fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return nil
		}
		data, err := os.ReadFile(filepath.Join(folder, name))
		var report pipeline.Report
		if strings.HasPrefix(name, "report") && json.Unmarshal(data, &report) == nil {
			report.Summary.Seconds, report.Summary.Cache = 0, nil
			report.Losses, report.Removed = nil, nil
			data, err = json.Marshal(report)
		}
		files[name] = string(data)
		return err
	})
	return files
}

func same(t *testing.T, got, want map[string]string) {
	t.Helper()
	for _, name := range slices.Concat(slices.Collect(maps.Keys(got)), slices.Collect(maps.Keys(want))) {
		_, has := got[name]
		if _, wanted := want[name]; has != wanted || got[name] != want[name] {
			t.Fatalf("%s differs: it has %d bytes, and should have %d", name, len(got[name]), len(want[name]))
		}
	}
}

func statuses(report *pipeline.Report) (text string) {
	for _, file := range report.Files {
		if text += " " + file.Source + ":" + string(file.Status); file.Kept {
			text += "+kept"
		}
	}
	return text[1:]
}
