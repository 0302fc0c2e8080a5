package pipeline

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"sync"

	"golang.org/x/sync/errgroup"
)

// backlogLimit bounds the bytes of finished results that wait in memory for their turn.
const backlogLimit = 16 << 20

// A sequencer converts sources in parallel and writes them in input order.
//
// When the backlog is full, what a worker does depends on who is slow. If it is the writer, the worker waits. If it is
// the source at the head of the queue, the worker parks its result on disk and goes on, so that it is not idle.
type sequencer struct {
	sources []Source
	convert func(context.Context, Source) (*Result, error)
	// encode runs on a worker and returns the step that must run in order.
	encode  func(Source, *Result) (func() error, error)
	parking string // a folder for parked results
	limit   int

	mu        sync.Mutex
	changed   sync.Cond
	next      int // the first source that no worker has taken
	head      int // the first source that is not written
	converted []bool
	ready     map[int]step
	backlog   int
}

type step struct {
	write func() error
	size  int
}

func (q *sequencer) run(ctx context.Context, workers int) error {
	q.changed.L = &q.mu
	q.converted, q.ready = make([]bool, len(q.sources)), map[int]step{}
	group, ctx := errgroup.WithContext(ctx)
	defer context.AfterFunc(ctx, func() { q.update(func() {}) })()
	for range min(workers, len(q.sources)) {
		group.Go(func() error { return q.work(ctx) })
	}
	group.Go(func() error { return q.write(ctx) })
	return group.Wait()
}

func (q *sequencer) update(change func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	change()
	q.changed.Broadcast()
}

// await blocks until done, which runs under the lock, returns true.
func (q *sequencer) await(ctx context.Context, done func() bool) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	for ctx.Err() == nil && !done() {
		q.changed.Wait()
	}
	return context.Cause(ctx)
}

func (q *sequencer) work(ctx context.Context) error {
	for {
		var i int
		q.update(func() { i, q.next = q.next, q.next+1 })
		if i >= len(q.sources) {
			return nil
		}
		result, err := q.convert(ctx, q.sources[i])
		if err != nil {
			return err
		}
		q.update(func() { q.converted[i] = true })

		next, fits := step{}, false
		size := result.size()
		err = q.await(ctx, func() bool {
			if fits = i == q.head || q.backlog+size <= q.limit; fits {
				q.backlog += size
				next.size = size
			}
			return fits || !q.converted[q.head]
		})
		switch {
		case err != nil:
		case fits:
			next.write, err = q.encode(q.sources[i], result)
		default:
			next.write, err = q.park(i, result)
		}
		if err != nil {
			return err
		}
		q.update(func() { q.ready[i] = next })
	}
}

func (q *sequencer) park(i int, result *Result) (func() error, error) {
	path := filepath.Join(q.parking, "parked-"+strconv.Itoa(i))
	if err := os.WriteFile(path, result.appendTo(nil), 0o600); err != nil {
		return nil, err
	}
	return func() error {
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		os.Remove(path)
		result, err := decodeResult(data)
		if err != nil {
			return err
		}
		write, err := q.encode(q.sources[i], result)
		if err != nil {
			return err
		}
		return write()
	}, nil
}

func (q *sequencer) write(ctx context.Context) error {
	for i := range q.sources {
		var next step
		err := q.await(ctx, func() (ok bool) {
			next, ok = q.ready[i]
			return ok
		})
		if err == nil {
			err = next.write()
		}
		if err != nil {
			return err
		}
		q.update(func() {
			delete(q.ready, i)
			q.head, q.backlog = i+1, q.backlog-next.size
		})
	}
	return nil
}

// size estimates the bytes that a result takes.
func (r *Result) size() int {
	const perValue, perFeature = 24, 200
	size := 0
	for _, table := range r.Tables {
		size += len(table.Features) * (perFeature + perValue*len(table.Layer.Columns))
		for _, f := range table.Features {
			if f.Geometry != nil {
				size += 8 * len(f.Geometry.FlatCoords())
			}
		}
	}
	return size
}
