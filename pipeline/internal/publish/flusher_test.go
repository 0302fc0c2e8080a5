package publish

import (
	"errors"
	"slices"
	"strconv"
	"testing"
)

func TestEveryStagedFileIsFlushedOnce(t *testing.T) {
	var flushed, want []string
	f := flusher{flush: func(names []string) error {
		flushed = append(flushed, names...)
		return nil
	}}
	for i := range 3*batchFiles + 7 {
		want = append(want, strconv.Itoa(i))
	}
	InParallel(len(want), func(i int) error {
		f.add(want[i])
		return nil
	})
	f.wait()
	if len(flushed) < batchFiles {
		t.Errorf("%d files were flushed before the end", len(flushed))
	}
	if err := f.finish(); err != nil {
		t.Fatal(err)
	}
	slices.Sort(flushed)
	slices.Sort(want)
	if !slices.Equal(flushed, want) {
		t.Errorf("%d of %d files were flushed", len(flushed), len(want))
	}
}

func TestAFailureInAnEarlyBatchIsReportedAtTheEnd(t *testing.T) {
	lost := errors.New("input/output error")
	failure := lost
	f := flusher{flush: func([]string) error {
		once := failure
		failure = nil
		return once
	}}
	for range 2 * batchFiles {
		f.add("part")
		f.wait()
	}
	if err := f.finish(); !errors.Is(err, lost) {
		t.Errorf("it ends with %v", err)
	}
}
