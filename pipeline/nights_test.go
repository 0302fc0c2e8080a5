package pipeline_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/writers/geojson"
	"github.com/chainage/chainage/writers/gpkg"
)

// The samples: rail has two alignments, and road one.
var (
	rail = sample("rail/valley-line.ifc")
	road = sample("road/ring-road.ifc")

	railWithoutCRS   = strings.NewReplacer("EPSG:2056", "", "CH1903+ / LV95", "", "CH1903+", "").Replace(rail)
	roadWithoutCRS   = strings.NewReplacer("EPSG:25832", "", "ETRS89 / UTM zone 32N", "", "ETRS89", "").Replace(road)
	railPartlyBroken = strings.Replace(rail, "#288,-0.011538461538,-300.,-300.,42.", "$,$,$,$,$", 1)
	roadMoved        = strings.Replace(road, "552000.", "552000.42", 1)
	noAlignment      = road[:strings.Index(road, "#10=")] + "ENDSEC;\nEND-ISO-10303-21;\n"
)

func sample(name string) string {
	data, err := os.ReadFile("../testdata/archive/" + name)
	if err != nil {
		panic(err)
	}
	return string(data)
}

func cached(j *pipeline.Job) {
	j.Cache = "cache"
	j.CacheKey = "first build"
	j.OutputKey = "writers"
}

func keeping(j *pipeline.Job) { j.KeepLastGood = true }

func dry(j *pipeline.Job) { j.DryRun = true }

func asGeoJSON(j *pipeline.Job) { j.Writers = []pipeline.Writer{geojson.Writer{}} }

func asOneFile(j *pipeline.Job) {
	j.File = "all.gpkg"
	j.Writers = []pipeline.Writer{gpkg.Writer{}}
}

func both(changes ...change) change {
	return func(j *pipeline.Job) {
		for _, change := range changes {
			change(j)
		}
	}
}

// inEachOutput runs a test for each kind of output, with a cache.
func inEachOutput(t *testing.T, test func(t *testing.T, output change)) {
	for name, output := range map[string]change{"partitions": partitioned, "folder": allFormats, "file": asOneFile} {
		t.Run(name, func(t *testing.T) { test(t, both(output, cached)) })
	}
}

// rows returns the published files that hold nothing but rows.
func rows(t *testing.T) map[string]string {
	files := parts(t, "out")
	delete(files, "preview.html") // which also tells of each source's status
	return files
}

// wantLosses takes them as "source status had>has", with "kept" after those that are.
func wantLosses(t *testing.T, report *pipeline.Report, want ...string) {
	t.Helper()
	var got []string
	for _, loss := range report.Losses {
		text := fmt.Sprintf("%s %s %d>%d", loss.Source, loss.Status, loss.HadOnMap, loss.OnMap)
		if loss.Kept {
			text += " kept"
		}
		got = append(got, text)
	}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Fatalf("the losses are %q; want %q", got, want)
	}
}

// identities describes each file below a folder, so that one that is written again can be told.
func identities(folder string) map[string]fs.FileInfo {
	files := map[string]fs.FileInfo{}
	filepath.Walk(folder, func(name string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			files[name] = info
		}
		return nil
	})
	return files
}

// rewritten names the files below a folder that are new or have been written since.
func rewritten(folder string, since map[string]fs.FileInfo) (names []string) {
	for name, now := range identities(folder) {
		before, existed := since[name]
		if !existed || !os.SameFile(before, now) || !before.ModTime().Equal(now.ModTime()) {
			names = append(names, filepath.ToSlash(name))
		}
	}
	return names
}

// readsOf runs a job, and counts the sources that it reads.
func readsOf(t *testing.T, changes ...change) int32 {
	t.Helper()
	reader := &countingReader{}
	run(t, both(changes...), func(j *pipeline.Job) { j.Reader = reader })
	return reader.reads.Load()
}
