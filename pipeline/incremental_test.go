package pipeline_test

import (
	"archive/zip"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/transforms"
)

func shard(index, count int) change {
	return func(j *pipeline.Job) { j.Partition, j.Shard = true, pipeline.Shard{Index: index, Count: count} }
}

func TestCache(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm), "b.ifc": model(2, ""), "c.ifc": model(3, utm), "torn.ifc": model(4, utm)[:500]})
	key := "first"
	step := func(what string, reads int32, want pipeline.CacheCounts) {
		t.Helper()
		reader := &countingReader{}
		report := run(t, allFormats, func(j *pipeline.Job) { j.Reader, j.Cache, j.CacheKey = reader, "cache", key })
		if *report.Summary.Cache != want || reader.reads.Load() != reads {
			t.Errorf("%s: %d were read, and the counts are %+v", what, reader.reads.Load(), *report.Summary.Cache)
		}
		run(t, allFormats, to("full"))
		same(t, contents(t, "out"), contents(t, "full"))
	}
	step("at first", 4, pipeline.CacheCounts{Added: 4})
	step("with nothing changed", 0, pipeline.CacheCounts{Unchanged: 4})

	info, _ := os.Stat("in/a.ifc")
	put(t, "in/a.ifc", strings.Replace(model(1, utm), "Random", "Rondom", 1))
	os.Chtimes("in/a.ifc", info.ModTime(), info.ModTime().Add(1e9))
	put(t, "in/b.prj", utm)
	os.Rename("in/c.ifc", "in/d.ifc")
	step("with a file, a sidecar and a name changed", 3, pipeline.CacheCounts{Added: 1, Changed: 2, Removed: 1, Unchanged: 1})

	entries, _ := filepath.Glob("cache/*")
	data, _ := os.ReadFile(entries[0])
	data[len(data)-9] ^= 1
	put(t, entries[0], string(data))
	put(t, entries[1], "")
	step("with two entries damaged", 2, pipeline.CacheCounts{Changed: 2, Unchanged: 2})
	key = "second"
	step("with other options", 4, pipeline.CacheCounts{Changed: 4})
}

func glob(pattern string) []string {
	names, _ := filepath.Glob(pattern)
	return names
}

func parts(t *testing.T, folder string) map[string]string {
	files := contents(t, folder)
	maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasPrefix(name, "report") })
	return files
}

func TestPartitionsChangeOnlyWhereTheirSourceDoes(t *testing.T) {
	inputs(t, map[string]string{"same.ifc": model(1, utm), "changed.ifc": model(2, ""), "gone.ifc": model(3, utm), "broken.ifc": model(4, utm)})
	run(t, partitioned)
	untouched, _ := filepath.Glob("out/alignments/same-*")
	before, _ := os.Stat(untouched[0])

	put(t, "in/changed.ifc", model(5, utm))
	os.Remove("in/gone.ifc")
	run(t, partitioned, to("fresh"))
	put(t, "in/broken.ifc", "")
	for range 2 {
		report := run(t, partitioned)
		if got := statuses(report); got != "broken.ifc:failed+kept changed.ifc:converted same.ifc:converted" || len(report.Outputs) != len(parts(t, "fresh")) {
			t.Errorf("there are %d parts, of %s", len(report.Outputs), got)
		}
	}
	same(t, parts(t, "out"), parts(t, "fresh"))
	if after, _ := os.Stat(untouched[0]); !os.SameFile(before, after) {
		t.Error("an unchanged part was written again")
	}
	if got := statuses(run(t, partitioned, with(transforms.Options{OutputCRS: "EPSG:3857"}))); strings.Contains(got, "kept") || len(glob("out/*/broken-*")) > 0 {
		t.Errorf("a part in another CRS was kept: %s", got)
	}
}

func TestShardsTogetherEqualOneRun(t *testing.T) {
	files := map[string]string{}
	var packed strings.Builder
	archive := zip.NewWriter(&packed)
	for i := range uint64(5) {
		files[fmt.Sprint(i, ".ifc")] = model(i, []string{utm, ""}[i%2])
		member, _ := archive.Create(fmt.Sprint(i, ".ifc"))
		io.WriteString(member, model(i, utm))
	}
	archive.Close()
	files["set.zip"] = packed.String()
	inputs(t, files)
	all := func(count int) (sources int) {
		reports := make(chan int)
		for i := range count {
			job := newJob(t, shard(i, count))
			go func() {
				report, err := job.Run(t.Context())
				if err != nil {
					t.Error(err)
					report = &pipeline.Report{}
				}
				reports <- len(report.Files)
			}()
		}
		for range count {
			sources += <-reports
		}
		return sources
	}
	if sources := all(3); sources != 10 {
		t.Errorf("the shards have %d sources", sources)
	}
	run(t, partitioned, to("whole"))
	same(t, parts(t, "out"), parts(t, "whole"))

	// Another split removes what is gone, and keeps what is in an archive that has become unreadable.
	os.Remove("in/0.ifc")
	run(t, partitioned, to("whole"))
	put(t, "in/set.zip", "")
	run(t, shard(0, 2))
	run(t, shard(1, 2))
	got, want := parts(t, "out"), parts(t, "whole")
	maps.DeleteFunc(got, func(name, _ string) bool { return strings.Contains(name, "/0-") }) // it cannot be told from a member
	same(t, got, want)
	put(t, "in/set.zip", packed.String())
	all(2)
	same(t, parts(t, "out"), want)
	if reports, _ := filepath.Glob("out/report*"); len(reports) != 2 {
		t.Errorf("the reports are %v", reports)
	}
}

func TestStagingAndPublishingMayBeRepeated(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": model(1, utm), "b.ifc": model(2, ""), "c.ifc": ""})
	job := newJob(t, partitioned)
	release, err := job.Reserve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var staged []pipeline.Part
	for _, source := range slices.Backward(slices.Concat(job.Sources, job.Sources)) {
		part, err := job.Stage(t.Context(), source)
		if err != nil {
			t.Fatal(err)
		}
		staged = append(staged, part)
	}
	if _, err := job.Publish(t.Context(), staged[:2], time.Now()); err == nil {
		t.Error("a set with a source missing was published")
	}
	for range 2 {
		if _, err := job.Publish(t.Context(), staged, time.Now()); err != nil {
			t.Fatal(err)
		}
	}
	release()
	run(t, partitioned, to("whole"))
	same(t, contents(t, "out"), contents(t, "whole"))
}
