package gpkg

import "sync"

// backlogBytes bounds the rows that wait for one file.
const backlogBytes = 6 << 20

// A backlog does a file's inserts in order, in the background. SQLite takes longer than any other format, and would
// otherwise hold those up, and the second GeoPackage of a run too.
type backlog struct {
	mu      sync.Mutex
	changed sync.Cond
	steps   []step // the first is at work
	bytes   int
	err     error
}

type step struct {
	run   func() error
	bytes int
}

func newBacklog() *backlog {
	b := &backlog{}
	b.changed.L = &b.mu
	return b
}

// add waits for room, and returns the error of any earlier step.
func (b *backlog) add(s step) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.bytes > backlogBytes {
		b.changed.Wait()
	}
	b.steps = append(b.steps, s)
	b.bytes += s.bytes
	if len(b.steps) == 1 {
		go b.work()
	}
	return b.err
}

func (b *backlog) work() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for len(b.steps) > 0 {
		s := b.steps[0]
		b.mu.Unlock()
		err := s.run()
		b.mu.Lock()
		b.err = err
		b.steps[0] = step{}
		b.steps = b.steps[1:]
		b.bytes -= s.bytes
		b.changed.Broadcast()
	}
}

// drain waits until every step is done.
func (b *backlog) drain() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for len(b.steps) > 0 {
		b.changed.Wait()
	}
}
