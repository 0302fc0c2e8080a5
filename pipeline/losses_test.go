package pipeline_test

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms"
)

func TestALossIsReportedOnceIfItsRowsGo(t *testing.T) {
	for want, broken := range map[string]string{
		"unplaced 2>0": railWithoutCRS, "partial 2>1": railPartlyBroken, "empty 2>0": noAlignment, "failed 2>0": "",
	} {
		inputs(t, map[string]string{"rail.ifc": rail, "road.ifc": road, "never.ifc": roadWithoutCRS})
		wantLosses(t, run(t))
		put(t, "in/rail.ifc", broken)
		put(t, "in/never.ifc", "")
		wantLosses(t, run(t), "rail.ifc "+want)
		wantLosses(t, run(t))
	}
}

func TestADeletedAlignmentOrSourceIsNoLoss(t *testing.T) {
	inEachOutput(t, func(t *testing.T, output change) {
		inputs(t, map[string]string{"a.ifc": rail, "gone.ifc": road})
		run(t, output, keeping)
		put(t, "in/a.ifc", road)
		os.Remove("in/gone.ifc")
		for _, want := range [][]string{{"gone.ifc"}, nil} {
			report := run(t, output, keeping)
			wantLosses(t, report)
			if !slices.Equal(report.Removed, want) {
				t.Errorf("%q were removed; want %q", report.Removed, want)
			}
		}
	})
}

func TestLastGoodRowsStayUntilTheSourceIsMended(t *testing.T) {
	inEachOutput(t, func(t *testing.T, output change) {
		for _, files := range []map[string]string{{"rail.ifc": rail}, {"rail.ifc": rail, "road.ifc": road}} {
			inputs(t, files)
			run(t, output, keeping)
			good := rows(t)
			since := ""
			for i, broken := range []string{railWithoutCRS, railWithoutCRS, railPartlyBroken, noAlignment, "", ""} {
				put(t, "in/rail.ifc", broken)
				report := run(t, output, keeping, func(j *pipeline.Job) { j.CacheKey = fmt.Sprint("build ", i/2) })
				if i == 0 {
					since = backdate(t, report)
					continue
				}
				file := report.Files[0]
				isKept := len(report.Losses) == 1 && report.Losses[0].Kept && report.Losses[0].HadOnMap == 2
				if !isKept || !file.Kept || file.StaleSince != since || report.Losses[0].StaleSince != since {
					t.Fatalf("night %d has %+v, and the source is stale since %q", i, report.Losses, file.StaleSince)
				}
				same(t, rows(t), good)
			}
			put(t, "in/rail.ifc", roadMoved)
			report := run(t, output, keeping)
			wantLosses(t, report)
			if report.Files[0].Kept || report.Files[0].StaleSince != "" {
				t.Errorf("the mended source is %+v", report.Files[0])
			}
			run(t, output, to("fresh"), func(j *pipeline.Job) { j.Cache = "" })
			same(t, parts(t, "out"), parts(t, "fresh"))
		}
	})
}

// backdate makes a published report's one loss years old, and returns since when it is stale.
func backdate(t *testing.T, report *pipeline.Report) string {
	const longAgo = "2020-01-01T02:30:00Z"
	since := report.Losses[0].StaleSince
	text, err := os.ReadFile("out/report.json")
	if err != nil { // a single file has none
		return since
	}
	put(t, "out/report.json", strings.ReplaceAll(string(text), since, longAgo))
	return longAgo
}

func TestLastGoodRowsOutliveAnOptionButNotTheOutputCRS(t *testing.T) {
	inEachOutput(t, func(t *testing.T, output change) {
		inputs(t, map[string]string{"rail.ifc": rail, "road.ifc": road})
		withOptions := func(o transforms.Options) change {
			return both(output, keeping, with(o), func(j *pipeline.Job) { j.CacheKey = fmt.Sprint(o) })
		}
		run(t, output)
		put(t, "in/rail.ifc", noAlignment)
		wantLosses(t, run(t, withOptions(transforms.Options{Tolerance: 0.5})), "rail.ifc empty 2>0 kept")
		wantLosses(t, run(t, withOptions(transforms.Options{OutputCRS: "EPSG:3857"})), "rail.ifc empty 2>0")
	})
}

func TestWhatCannotBeListedIsLostAndNotRemoved(t *testing.T) {
	var packed strings.Builder
	archive := zip.NewWriter(&packed)
	member, _ := archive.Create("rail.ifc")
	io.WriteString(member, rail)
	archive.Close()
	inEachOutput(t, func(t *testing.T, output change) {
		inputs(t, map[string]string{"set.zip": packed.String(), "z.ifc": road})
		put(t, "mounted/road.ifc", road)
		if err := os.Symlink("../mounted", "in/share"); err != nil {
			t.Skip(err)
		}
		output = both(output, keeping, atMost(pipeline.Limit{}))
		run(t, output)
		good := rows(t)
		put(t, "in/set.zip", "")
		os.Rename("mounted", "unmounted")
		for range 3 {
			report := run(t, output)
			wantLosses(t, report, "set.zip/rail.ifc failed 2>0 kept", "share/road.ifc failed 1>0 kept")
			if counts := report.Summary.Cache; counts != nil && counts.Removed > 0 {
				t.Errorf("the cache counts %+v", counts)
			}
			same(t, rows(t), good)
		}
		put(t, "in/set.zip", packed.String())
		os.Rename("unmounted", "mounted")
		wantLosses(t, run(t, output))
		same(t, rows(t), good)
	})
}

func atMost(limit pipeline.Limit) change { return func(j *pipeline.Job) { j.MaxDelete = &limit } }

// dying is a writer at whose first step a run ends, with its sources converted.
type dying struct{ pipeline.Sink }

func (dying) Open(pipeline.Target) (pipeline.Sink, error) { return dying{}, nil }
func (dying) Close() error                                { return errors.New("died") }
func (dying) Abort()                                      {}
func (dying) Encode(*pipeline.Result) (func() error, error) {
	return func() error { return nil }, nil
}

func TestARunThatPublishesNothingDoesNotSpoilTheNext(t *testing.T) {
	inEachOutput(t, func(t *testing.T, output change) {
		inputs(t, map[string]string{"a.ifc": road, "b.ifc": road, "c.ifc": road, "d.ifc": road})
		run(t, output)
		put(t, "in/a.ifc", roadMoved)
		put(t, "in/b.ifc", roadWithoutCRS)
		os.Rename("in/c.ifc", "c.ifc")
		good := rows(t)

		refused(t, "1 of 4 sources would be removed", output, atMost(pipeline.Limit{}))
		refused(t, "--max-delete is 24%", output, atMost(pipeline.Limit{Value: 24, IsPercent: true}))
		refused(t, "--strict", output, func(j *pipeline.Job) { j.Strict = true })
		refused(t, "died", output, func(j *pipeline.Job) { j.Writers = []pipeline.Writer{dying{}} })
		before := identities(".")
		for _, limit := range []pipeline.Limit{{Value: 1}, {Value: 25, IsPercent: true}} {
			report := run(t, output, dry, keeping, atMost(limit))
			if len(report.Losses) != 1 || !report.Losses[0].Kept || !slices.Equal(report.Removed, []string{"c.ifc"}) {
				t.Errorf("a dry run has lost %+v, and removed %q", report.Losses, report.Removed)
			}
		}
		if len(rewritten(".", before)) > 0 || len(identities(".")) != len(before) {
			t.Errorf("a dry run has written %q, or removed something", rewritten(".", before))
		}

		for _, name := range []string{"a", "b", "c"} {
			put(t, "in/"+name+".ifc", noAlignment)
		}
		report := run(t, output, keeping)
		wantLosses(t, report, "a.ifc empty 1>0 kept", "b.ifc empty 1>0 kept", "c.ifc empty 1>0 kept")
		same(t, rows(t), good)
	})
}

// testdata/release-1 is what commit 8774f1c stored of the sample archive's road, as testdata/README.md tells.
func TestWhatTheFirstReleaseStoredGivesLastGoodRows(t *testing.T) {
	stored, _ := filepath.Abs("testdata/release-1")
	layers := func(j *pipeline.Job) { j.Layers = []*feature.Layer{feature.Alignments, feature.Products} }
	oneFile := func(j *pipeline.Job) {
		j.File = "alignments.geojson"
		j.Layers = j.Layers[:1]
	}
	for _, test := range []struct {
		folder, status string
		output         change
	}{
		{"folder", "unplaced", asGeoJSON},
		{"folder", "failed", both(asGeoJSON, oneFile)},
		{"partitions", "unplaced", partitioned},
	} {
		inputs(t, map[string]string{"ring-road.ifc": roadWithoutCRS})
		os.CopyFS("cache", os.DirFS(filepath.Join(stored, "cache")))
		os.CopyFS("out", os.DirFS(filepath.Join(stored, test.folder)))
		want := parts(t, "out")
		for range 2 {
			report := run(t, layers, test.output, cached, keeping)
			wantLosses(t, report, "ring-road.ifc "+test.status+" 1>0 kept")
			got := parts(t, "out")
			for name, content := range want {
				if got[name] != content {
					t.Errorf("%s has become %.300q", name, got[name])
				}
			}
		}
	}
}
