package order

import (
	"context"
	"errors"
	"os"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

// queue returns a queue of 50 pieces whose backlog holds three.
func queue(t *testing.T, work, finish func(i int)) Queue {
	piece := func(i int) Piece {
		return Piece{
			Size:    100,
			Marshal: func() []byte { return []byte{byte(i)} },
			Prepare: func() (func() error, error) {
				return func() error { finish(i); return nil }, nil
			},
		}
	}
	return Queue{
		Count: 50, Backlog: 300, Parking: t.TempDir(),
		Work:    func(_ context.Context, i int) (Piece, error) { work(i); return piece(i), nil },
		Restore: func(_ int, data []byte) (Piece, error) { return piece(int(data[0])), nil },
	}
}

func TestASlowHeadNeitherIdlesWorkersNorFillsMemory(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var worked atomic.Int32
		var finished []int
		release := make(chan struct{})
		q := queue(t, func(i int) {
			if i == 0 {
				<-release
			}
			worked.Add(1)
		}, func(i int) { finished = append(finished, i) })
		done := make(chan error)
		go func() { done <- q.Run(t.Context(), 3) }()

		synctest.Wait()
		parked, _ := os.ReadDir(q.Parking)
		if worked.Load() != 49 || len(parked) != 46 {
			t.Errorf("behind the head, %d are worked and %d parked", worked.Load(), len(parked))
		}
		close(release)
		if err := <-done; err != nil || len(finished) != 50 || !slices.IsSorted(finished) {
			t.Errorf("it finished %v, %v", finished, err)
		}
	})
}

func TestSlowFinishingHoldsTheWorkersBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var worked atomic.Int32
		release := make(chan struct{})
		q := queue(t, func(int) { worked.Add(1) }, func(int) { <-release })
		done := make(chan error)
		go func() { done <- q.Run(t.Context(), 1) }()
		synctest.Wait()
		if worked.Load() != 4 {
			t.Errorf("%d are worked while none is finished", worked.Load())
		}
		close(release)
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
}

func TestAnErrorEndsTheRun(t *testing.T) {
	last := -1
	q := queue(t, func(int) {}, func(i int) { last = i })
	broken := errors.New("broken")
	work := q.Work
	q.Work = func(ctx context.Context, i int) (Piece, error) {
		if i == 7 {
			return Piece{}, broken
		}
		return work(ctx, i)
	}
	if err := q.Run(t.Context(), 3); err != broken || last >= 7 {
		t.Errorf("it finished up to %d, with %v", last, err)
	}
}
