// Package order does pieces of work in parallel and finishes them in order, within a bound on memory.
package order

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"sync"

	"golang.org/x/sync/errgroup"
)

// Piece is the outcome of one piece of work, which waits for its turn.
type Piece struct {
	// Size is about how many bytes it takes in memory.
	Size int
	// Prepare does what needs no order, and returns the step that does.
	Prepare func() (finish func() error, err error)
	// Marshal returns what [Queue.Restore] takes.
	Marshal func() []byte
}

// Queue describes the pieces, which are numbered from 0.
//
// When the backlog is full, what a worker does depends on who is slow. If it is the finishing, the worker waits. If it
// is the work at the head of the queue, the worker parks its piece on disk and goes on, so that it is not idle.
type Queue struct {
	Count   int
	Work    func(ctx context.Context, i int) (Piece, error)
	Restore func(i int, data []byte) (Piece, error)

	Backlog int    // the most bytes that may wait in memory
	Parking string // a folder for the rest
}

// Run works on so many pieces at once, and finishes them in order. The first error ends it.
func (q Queue) Run(ctx context.Context, workers int) error {
	r := &run{Queue: q, worked: make([]bool, q.Count), ready: map[int]step{}}
	r.changed.L = &r.mu
	group, ctx := errgroup.WithContext(ctx)
	wakeAll := func() { r.update(func() {}) }
	stopWatching := context.AfterFunc(ctx, wakeAll)
	defer stopWatching()
	for range min(workers, q.Count) {
		group.Go(func() error { return r.work(ctx) })
	}
	group.Go(func() error { return r.finish(ctx) })
	return group.Wait()
}

type run struct {
	Queue

	mu      sync.Mutex
	changed sync.Cond
	next    int // the first piece that no worker has taken
	head    int // the first piece that is not finished
	worked  []bool
	ready   map[int]step
	waiting int // bytes
}

type step struct {
	finish func() error
	size   int
}

func (r *run) update(change func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change()
	r.changed.Broadcast()
}

// await blocks until done, which runs under the lock, returns true.
func (r *run) await(ctx context.Context, done func() bool) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	for ctx.Err() == nil && !done() {
		r.changed.Wait()
	}
	return context.Cause(ctx)
}

func (r *run) take() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.next++
	return r.next - 1
}

func (r *run) work(ctx context.Context) error {
	for i := r.take(); i < r.Count; i = r.take() {
		piece, err := r.Work(ctx, i)
		if err != nil {
			return err
		}
		r.update(func() { r.worked[i] = true })

		fits, err := r.findRoom(ctx, i, piece.Size)
		if err != nil {
			return err
		}
		var next step
		if fits {
			next.size = piece.Size
			next.finish, err = piece.Prepare()
		} else {
			next.finish, err = r.park(i, piece)
		}
		if err != nil {
			return err
		}
		r.update(func() { r.ready[i] = next })
	}
	return nil
}

// findRoom waits for room in the backlog and takes it. It gives up while the head is still being worked on.
func (r *run) findRoom(ctx context.Context, i, size int) (fits bool, err error) {
	err = r.await(ctx, func() bool {
		fits = i == r.head || r.waiting+size <= r.Backlog
		if fits {
			r.waiting += size
		}
		return fits || !r.worked[r.head]
	})
	return fits, err
}

func (r *run) park(i int, piece Piece) (finish func() error, err error) {
	path := filepath.Join(r.Parking, "parked-"+strconv.Itoa(i))
	if err := os.WriteFile(path, piece.Marshal(), 0o600); err != nil {
		return nil, err
	}
	return func() error { return r.finishParked(i, path) }, nil
}

func (r *run) finishParked(i int, path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	os.Remove(path)
	piece, err := r.Restore(i, data)
	if err != nil {
		return err
	}
	finish, err := piece.Prepare()
	if err != nil {
		return err
	}
	return finish()
}

func (r *run) finish(ctx context.Context) error {
	for i := range r.Count {
		var next step
		err := r.await(ctx, func() (isReady bool) {
			next, isReady = r.ready[i]
			return isReady
		})
		if err != nil {
			return err
		}
		if err := next.finish(); err != nil {
			return err
		}
		r.update(func() {
			delete(r.ready, i)
			r.head = i + 1
			r.waiting -= next.size
		})
	}
	return nil
}
