package publish

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/store"
)

// A hold is what the destinations in a folder or under an S3 prefix share: the lock and the staging area.
type hold struct {
	Options
	store store.Store
	id    runID
	undo  []func()

	earlier *Earlier // nil in a process that only stages

	flusher flusher

	mu      sync.Mutex
	inPlace map[string]bool // the outputs that were not staged, because they are published already
}

func (h *hold) Reserve(ctx context.Context) error {
	reserve := h.lock
	if h.DryRun {
		reserve = func(ctx context.Context) error { return h.store.Probe(ctx, "") }
	}
	err := reserve(ctx)
	if errors.Is(err, store.ErrLocked) {
		return fmt.Errorf("another run is writing to %s; wait for it to end, or choose another output", h.Location)
	}
	if err != nil {
		return fmt.Errorf("the output %s cannot be written: %w", h.Location, err)
	}
	return nil
}

// lock takes the lock, makes sure that no overlapping run is alive, and clears what dead ones left.
func (h *hold) lock(ctx context.Context) error {
	own := h.id.work(lockSuffix)
	unlock, err := h.store.Lock(ctx, own)
	if err != nil {
		return err
	}
	h.undo = append(h.undo, unlock)
	names, err := h.store.List(ctx, "")
	if err != nil {
		return err
	}
	for _, name := range names {
		if name == own || !h.id.isRivalWork(name, lockSuffix) {
			continue
		}
		unlock, err := h.store.Lock(ctx, name)
		if err != nil {
			return err
		}
		unlock()
	}
	for _, name := range names {
		if !h.id.isRivalWork(name, stagingSuffix+"/") {
			continue
		}
		if err := h.store.Remove(ctx, name); err != nil {
			return err
		}
	}
	h.undo = append(h.undo, func() { h.clearStaging(context.WithoutCancel(ctx)) })
	return nil
}

// clearStaging removes the staging area, unless a run that has taken the lock over now has that too.
func (h *hold) clearStaging(ctx context.Context) {
	err := h.store.Confirm(ctx, h.id.work(lockSuffix))
	if !errors.Is(err, store.ErrLocked) {
		h.store.Remove(ctx, h.id.work(stagingSuffix+"/"))
	}
}

// confirm makes sure that the lock is still this run's.
func (h *hold) confirm(ctx context.Context) error {
	err := h.store.Confirm(ctx, h.id.work(lockSuffix))
	if err != nil {
		return fmt.Errorf("nothing was published, because the lease on %s was lost (%w); "+
			"run again once no other run is writing there", h.Location, err)
	}
	return nil
}

func (h *hold) Release() {
	h.flusher.wait()
	for _, undo := range slices.Backward(h.undo) {
		undo()
	}
}

func (h *hold) Scratch() (string, error) {
	if h.DryRun {
		return makeScratch("")
	}
	parent, err := h.store.Scratch(h.id.work(stagingSuffix))
	if err != nil {
		return "", WriteFailure(err)
	}
	return makeScratch(parent)
}

// list returns the names in a folder of the output.
func (h *hold) list(ctx context.Context, folder string) ([]string, error) {
	names, err := h.store.List(ctx, folder)
	if err != nil {
		return nil, fmt.Errorf("the output %s cannot be listed: %w", Describe(h.Location, folder), err)
	}
	return names, nil
}

// Describe returns the name of an output as the user knows it.
func Describe(location, name string) string {
	if name == "" {
		return location
	}
	return strings.TrimSuffix(location, "/") + "/" + name
}

// staged returns where an output waits. The name holds the content's hash, so that a repeated step can only ever
// replace a file by its equal, and it has no extension, so that no pattern such as **/*.parquet finds it.
func (h *hold) staged(output Output) string {
	name := naming.KeyOf(output.Path).String() + "-" + output.SHA256[:16]
	return path.Join(h.id.work(stagingSuffix), name)
}

// Stage passes over a part that is published already.
func (h *hold) Stage(ctx context.Context, output Output, local string) error {
	if h.DryRun {
		return nil
	}
	if h.Partition && h.mayBePublished(output) && h.isPublished(ctx, output) {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.inPlace[output.Path] = true
		return nil
	}
	return h.put(ctx, h.staged(output), local, output.SHA256)
}

// mayBePublished rules out what the survey can, which saves a request for each new or changed part.
func (h *hold) mayBePublished(output Output) bool {
	if h.earlier == nil {
		return true
	}
	owned, isOwned := h.earlier.Owned[output.Path]
	return isOwned && (owned.SHA256 == "" || owned.SHA256 == output.SHA256)
}

func (h *hold) put(ctx context.Context, name, local, sha256 string) error {
	if err := h.store.Put(ctx, name, local, sha256); err != nil {
		return err
	}
	h.flusher.add(name)
	return nil
}

func (h *hold) Flush() error { return WriteFailure(h.flusher.finish()) }

func (h *hold) Stamps(ctx context.Context, paths []string) ([]string, error) {
	stamps, err := h.store.Stamps(ctx, paths)
	if err != nil {
		return nil, fmt.Errorf("the output %s cannot be listed: %w", h.Location, err)
	}
	return stamps, nil
}

func (h *hold) Measure(ctx context.Context, output Output) (Output, error) {
	// An object that is edited may keep the hash that was recorded with it.
	thorough := h.Checksum || h.earlier != nil && h.earlier.Altered[output.Path]
	var err error
	output.SHA256, output.Bytes, err = h.store.Digest(ctx, output.Path, thorough)
	return output, err
}

func (h *hold) isPublished(ctx context.Context, output Output) bool {
	published, err := h.Measure(ctx, output)
	return err == nil && published.SHA256 == output.SHA256
}

// moveIn gives staged outputs their names.
func (h *hold) moveIn(ctx context.Context, outputs []Output) error {
	outputs = slices.DeleteFunc(slices.Clone(outputs), func(o Output) bool { return h.inPlace[o.Path] })
	names := make([]string, len(outputs))
	for i, output := range outputs {
		names[i] = output.Path
	}
	err := InParallel(len(outputs), func(i int) error { return h.moveOneIn(ctx, outputs[i]) })
	h.store.Sync(names)
	return err
}

func (h *hold) moveOneIn(ctx context.Context, output Output) error {
	if path.Ext(output.Path) == ".gpkg" {
		// SQLite would apply a log that an editor left to the new file, and ruin it.
		for _, log := range []string{"-wal", "-shm", "-journal"} {
			if err := h.store.Remove(ctx, output.Path+log); err != nil {
				return err
			}
		}
	}
	err := h.store.Move(ctx, h.staged(output), output.Path)
	if errors.Is(err, fs.ErrNotExist) && h.isPublished(ctx, output) {
		return nil // which is why another process did not stage it
	}
	return err
}
