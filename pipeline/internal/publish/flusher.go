package publish

import (
	"cmp"
	"sync"
)

// batchFiles is how many staged files are made durable together while a run is still at work. Otherwise the disk is
// idle during a run of many parts, and the processors after it.
const batchFiles = 512

// A flusher makes staged files durable. It is safe for concurrent use.
type flusher struct {
	flush func(names []string) error

	mu      sync.Mutex
	waiting []string
	isBusy  bool
	err     error // is kept, since a system may report a lost write only once
	batch   sync.WaitGroup
}

// add takes a file. If that fills a batch, the batch is flushed in the background, unless an earlier one still is.
func (f *flusher) add(name string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.waiting = append(f.waiting, name)
	if len(f.waiting) < batchFiles || f.isBusy {
		return
	}
	names := f.waiting
	f.waiting = nil
	f.isBusy = true
	f.batch.Go(func() {
		err := f.flush(names)
		f.mu.Lock()
		defer f.mu.Unlock()
		f.err = cmp.Or(f.err, err)
		f.isBusy = false
	})
}

// wait returns when no batch is at work. It must not run beside add.
func (f *flusher) wait() { f.batch.Wait() }

// finish flushes the rest, and returns the first failure. It must not run beside add.
func (f *flusher) finish() error {
	f.wait()
	names := f.waiting
	f.waiting = nil
	return cmp.Or(f.err, f.flush(names))
}
