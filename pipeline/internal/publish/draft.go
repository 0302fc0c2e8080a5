package publish

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chainage/chainage/pipeline/internal/store"
)

// Draft is a set of output files being written to a local folder, where no reader of the output looks.
type Draft struct {
	prefix string // of its local paths

	stopSyncing  func()
	awaitSyncing func() error

	mu    sync.Mutex
	paths map[string]string // the local path of each output, by its published name
}

// drafts numbers those of this process. They share a scratch folder, since one for each costs more than a small file.
var drafts atomic.Int64

// NewDraft makes an empty draft in a destination's scratch folder.
func NewDraft(scratch string) *Draft {
	prefix := filepath.Join(scratch, fmt.Sprintf("draft-%d-", drafts.Add(1)))
	return &Draft{
		prefix:       prefix,
		stopSyncing:  func() {},
		awaitSyncing: func() error { return nil },
		paths:        map[string]string{},
	}
}

// Path returns the local path at which to create the output with this name. It is safe for concurrent use.
func (d *Draft) Path(name string) (string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !filepath.IsLocal(name) {
		return "", fmt.Errorf("%q is not a name inside the output", name)
	}
	if _, taken := d.paths[name]; taken {
		return "", fmt.Errorf("%s %w", name, ErrOneFile)
	}
	local := fmt.Sprint(d.prefix, len(d.paths), filepath.Ext(name))
	d.paths[name] = local
	return local, nil
}

// SyncMeanwhile sends the files to the disk while they are being written, so that little is left to wait for at the
// end. It lasts until the draft is staged or discarded. Staging returns any failure, since a system may report a lost
// write only once.
func (d *Draft) SyncMeanwhile() {
	const pause = 200 * time.Millisecond
	stopping := make(chan struct{})
	outcome := make(chan error, 1)
	go func() {
		var err error
		for {
			select {
			case <-stopping:
				outcome <- errors.Join(err, d.sync(false))
				return
			case <-time.After(pause):
				err = errors.Join(err, d.sync(true))
			}
		}
	}()
	d.stopSyncing = sync.OnceFunc(func() { close(stopping) })
	d.awaitSyncing = sync.OnceValue(func() error { return <-outcome })
}

// sync starts the writing of every file. With waits set it also syncs one, which empties the disk's own cache.
func (d *Draft) sync(waits bool) (err error) {
	d.mu.Lock()
	paths := slices.Collect(maps.Values(d.paths))
	d.mu.Unlock()
	for i, path := range paths {
		file, absent := os.OpenFile(path, os.O_WRONLY, 0)
		if absent != nil {
			continue
		}
		err = errors.Join(err, store.WriteBack(file))
		if waits && i == len(paths)-1 {
			err = errors.Join(err, file.Sync())
		}
		err = errors.Join(err, file.Close())
	}
	return err
}

// Stage hands the closed files to a destination. Their outputs begin as what describe returns for their names.
func (d *Draft) Stage(ctx context.Context, to Destination, describe func(name string) Output) ([]Output, error) {
	d.stopSyncing()
	names := slices.Sorted(maps.Keys(d.paths))
	outputs := make([]Output, len(names))
	err := InParallel(len(names), func(i int) error {
		local := d.paths[names[i]]
		sum, size, err := store.Digest(local)
		syncErr := d.awaitSyncing() // only now, so that hashing and the disk work side by side
		if err := cmp.Or(err, syncErr); err != nil {
			return err
		}
		outputs[i] = describe(names[i])
		outputs[i].Path, outputs[i].Bytes, outputs[i].SHA256 = names[i], size, sum
		return to.Stage(ctx, outputs[i], local)
	})
	return outputs, err
}

// Discard removes whatever has not been staged.
func (d *Draft) Discard() {
	d.stopSyncing()
	d.awaitSyncing()
	for _, local := range d.paths {
		os.Remove(local)
	}
}
