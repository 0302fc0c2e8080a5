package pipeline_test

import (
	"fmt"
	"os"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms"
)

func mixedInputs(t *testing.T) {
	inputs(t, map[string]string{
		"rail.ifc": rail, "road.ifc": road, "local.ifc": roadWithoutCRS,
		"empty.ifc": noAlignment, "torn.ifc": road[:500],
	})
}

func TestEachLayerOfAFolderInUseHasOneEmptyPart(t *testing.T) {
	for crs, folders := range map[string][]string{
		"EPSG:4326": {"", "unplaced"},
		"source":    {"epsg-2056", "epsg-25832", "unplaced"},
	} {
		mixedInputs(t)
		output := both(partitioned, cached, with(transforms.Options{OutputCRS: crs}))
		run(t, output)
		for _, folder := range folders {
			for _, layer := range feature.Layers() {
				schemas := glob(path.Join("out", folder, layer.Name, "schema-*.parquet"))
				if len(schemas) != 1 {
					t.Errorf("in %s, %s/%s has the schema parts %q", crs, folder, layer.Name, schemas)
				}
			}
		}
		empty := slices.Concat(glob("out/rails/road-*"), glob("out/*/rails/road-*"), glob("out/alignments/empty-*"))
		if len(empty) > 0 || len(glob("out/*/schema-*"))+len(glob("out/*/*/schema-*")) != 9*len(folders) {
			t.Errorf("in %s there are other parts with no rows, such as %q", crs, empty)
		}
		os.Remove("in/local.ifc")
		run(t, output)
		run(t, partitioned, with(transforms.Options{OutputCRS: crs}), to("fresh"))
		same(t, parts(t, "out"), parts(t, "fresh"))
	}
}

func TestCachedShardsEqualOneRunNightAfterNight(t *testing.T) {
	const count = 3
	for _, atOnce := range []bool{false, true} {
		mixedInputs(t)
		night := func(overwrite bool) {
			var shards sync.WaitGroup
			for i := range count {
				job := newJob(t, shard(i, count), cached, func(j *pipeline.Job) { j.Overwrite = overwrite })
				shards.Go(func() {
					if _, err := job.Run(t.Context()); err != nil {
						t.Error(err)
					}
				})
				if !atOnce {
					shards.Wait()
				}
			}
			shards.Wait()
			run(t, partitioned, to("whole"))
			same(t, parts(t, "out"), parts(t, "whole"))
		}
		night(false)
		night(true)
		put(t, "in/local.ifc", road)
		put(t, "in/rail.ifc", railWithoutCRS)
		night(true)
		if !atOnce {
			os.Remove("in/rail.ifc")
			night(true)
		}
	}
}

func TestAShardLeavesTheSchemasThatAnotherAtWorkMayNeed(t *testing.T) {
	inputs(t, map[string]string{"a.ifc": roadWithoutCRS})
	own, other := shard(0, 2), shard(1, 2)
	if len(newJob(t, own).Share()) == 0 {
		own, other = other, own
	}
	run(t, own)
	put(t, "in/a.ifc", road)
	release, err := newJob(t, other).Reserve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	run(t, own)
	if len(glob("out/unplaced/alignments/schema-*")) != 1 {
		t.Error("the schema was removed under the other shard")
	}
	release()
	run(t, other)
	if len(glob("out/unplaced")) != 0 {
		t.Error("the last shard has left a folder that is out of use")
	}
}

func TestAnUnchangedNightReadsNothingAndWritesOnlyTheReport(t *testing.T) {
	inEachOutput(t, func(t *testing.T, output change) {
		mixedInputs(t)
		check := func(what string) {
			run(t, output, keeping)
			before, was, cache := identities("out"), contents(t, "out"), identities("cache")
			reads := readsOf(t, output, keeping)
			written := slices.Concat(rewritten("out", before), rewritten("cache", cache))
			written = slices.DeleteFunc(written, func(name string) bool { return name == "out/report.json" })
			if reads != 0 || len(written) > 0 {
				t.Errorf("%s, %d sources were read, and %q written", what, reads, written)
			}
			same(t, contents(t, "out"), was)
		}
		check("after the first night")
		put(t, "in/rail.ifc", railWithoutCRS)
		check("while rows are kept")
	})
}

func TestOneChangedSourceRewritesOnlyItsParts(t *testing.T) {
	mixedInputs(t)
	run(t, partitioned, cached)
	before := identities("out")
	put(t, "in/road.ifc", roadMoved)
	reads := readsOf(t, partitioned, cached)
	written := rewritten("out", before)
	isAnothers := func(name string) bool { return name != "out/report.json" && !strings.Contains(name, "/road-") }
	if reads != 1 || len(written) < 2 || slices.ContainsFunc(written, isAnothers) {
		t.Errorf("%d sources were read, and %q written", reads, written)
	}
}

func TestAPublishedFileThatWasTamperedWithIsRebuilt(t *testing.T) {
	inEachOutput(t, func(t *testing.T, output change) {
		inputs(t, map[string]string{"rail.ifc": rail, "road.ifc": road})
		name := "out/" + run(t, output).Outputs[0].Path
		want := parts(t, "out")
		edit := func(later time.Duration) {
			info, _ := os.Stat(name)
			put(t, name, fmt.Sprintf("%*s", info.Size(), "edited"))
			os.Chtimes(name, info.ModTime(), info.ModTime().Add(later))
		}
		for _, tamper := range []func(){
			func() { os.Remove(name) },
			func() { os.Truncate(name, 9) },
			func() { edit(time.Second) },
		} {
			tamper()
			run(t, output)
			same(t, parts(t, "out"), want)
		}
		edit(0)
		run(t, output)
		data, _ := os.ReadFile(name)
		if !strings.HasSuffix(string(data), "edited") {
			t.Error("a file of the same size and time was read")
		}
		run(t, output, func(j *pipeline.Job) { j.Checksum = true })
		same(t, parts(t, "out"), want)
	})
}
