package pipeline

import (
	"context"
	"fmt"
	"os"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
)

// queue returns a sequencer of 50 sources whose backlog holds about three results.
func queue(t *testing.T, convert, write func(name string)) *sequencer {
	q := &sequencer{parking: t.TempDir(), limit: 3 * 81_000}
	for i := range 50 {
		q.sources = append(q.sources, Source{Name: fmt.Sprintf("%02d", i)})
	}
	q.convert = func(_ context.Context, s Source) (*Result, error) {
		convert(s.Name)
		table := &feature.Table{Layer: feature.Rails, CRS: &feature.CRS{}}
		table.Add(geom.NewLineStringFlat(geom.XY, make([]float64, 10_000))).SetText("source", s.Name)
		return &Result{Tables: []*feature.Table{table}}, nil
	}
	q.encode = func(_ Source, r *Result) (func() error, error) {
		return func() error { write(r.Tables[0].Features[0].Get("source").Text()); return nil }, nil
	}
	return q
}

func TestASlowHeadNeitherIdlesWorkersNorFillsMemory(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var converted atomic.Int32
		var written []string
		release := make(chan struct{})
		q := queue(t, func(name string) {
			if name == "00" {
				<-release
			}
			converted.Add(1)
		}, func(name string) { written = append(written, name) })
		done := make(chan error)
		go func() { done <- q.run(t.Context(), 3) }()

		synctest.Wait()
		parked, _ := os.ReadDir(q.parking)
		if converted.Load() != 49 || q.backlog > q.limit || len(parked) != 46 {
			t.Errorf("behind the head, %d are converted and %d parked, with %d bytes in memory", converted.Load(), len(parked), q.backlog)
		}
		close(release)
		if err := <-done; err != nil || len(written) != 50 || !slices.IsSorted(written) {
			t.Errorf("it wrote %v, %v", written, err)
		}
	})
}

func TestASlowWriterHoldsTheWorkersBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var converted atomic.Int32
		release := make(chan struct{})
		q := queue(t, func(string) { converted.Add(1) }, func(string) { <-release })
		done := make(chan error)
		go func() { done <- q.run(t.Context(), 1) }()
		synctest.Wait()
		if converted.Load() != 4 {
			t.Errorf("%d are converted while none is written", converted.Load())
		}
		close(release)
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
}

// Stored outputs depend on these values. The key is the start of `printf 'north/Line 1.ifc' | sha256sum`.
func TestPartNamesAreStableAndSafe(t *testing.T) {
	for source, want := range map[string]string{
		"north/Line 1.ifc":   "unplaced/rails/north-line-1-ca2680e54f4d622c-cc39a196.parquet",
		"a.zip/../../_é.ifc": "unplaced/rails/a-zip-a754857557ac5970-0e4751c2.parquet",
	} {
		got := partName("unplaced/rails.parquet", source)
		if k, ok := parsePart(got); got != want || !ok || k != keyOf(source) {
			t.Errorf("%s becomes %s", source, got)
		}
		if _, ok := parsePart(got + ".bak"); ok {
			t.Errorf("a copy of %s passes for a part", got)
		}
	}
}
