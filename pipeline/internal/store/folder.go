package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
	"golang.org/x/sync/errgroup"
)

// folder is a Store on a file system.
type folder string

// few is how many calls to the file system are made at once.
const few = 64

func (f folder) path(name string) string { return filepath.Join(string(f), filepath.FromSlash(name)) }

func (f folder) List(_ context.Context, name string) ([]string, error) {
	entries, err := os.ReadDir(f.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
		if entry.IsDir() {
			names[i] += "/"
		}
	}
	return names, err
}

func (f folder) Read(_ context.Context, name string) ([]byte, error) {
	return os.ReadFile(f.path(name))
}

func (f folder) Digest(_ context.Context, name string, _ bool) (string, int64, error) {
	return Digest(f.path(name))
}

func (f folder) Stamps(_ context.Context, names []string) ([]string, error) {
	const perGoroutine = 500
	stamps := make([]string, len(names))
	var group errgroup.Group
	group.SetLimit(few)
	for first := 0; first < len(names); first += perGoroutine {
		group.Go(func() error {
			for i, name := range names[first:min(first+perGoroutine, len(names))] {
				stamps[first+i] = stampOf(f.path(name))
			}
			return nil
		})
	}
	return stamps, group.Wait()
}

func stampOf(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
}

func (f folder) Probe(_ context.Context, name string) error { return ProbeFolder(f.path(name)) }

func (f folder) Scratch(name string) (string, error) {
	local := f.path(name)
	return local, os.MkdirAll(local, 0o777)
}

func (f folder) Put(_ context.Context, name, local, _ string) error {
	return os.Rename(local, f.path(name))
}

// Flush syncs a few files one by one. For thousands, one sync of the whole file system is several times as fast.
func (f folder) Flush(names []string) error {
	if len(names) > few {
		err := syncFileSystem(f.path(path.Dir(names[0])))
		if !errors.Is(err, errors.ErrUnsupported) {
			return err
		}
	}
	var group errgroup.Group
	group.SetLimit(few)
	for _, name := range names {
		group.Go(func() error { return syncFile(f.path(name)) })
	}
	return group.Wait()
}

func syncFile(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	err = file.Sync()
	return errors.Join(err, file.Close())
}

func (f folder) Move(_ context.Context, from, to string) (err error) {
	// Another shard may remove the folder, which it found empty, between the two steps.
	const tries = 3
	target := f.path(to)
	err = os.Rename(f.path(from), target)
	for try := 0; try < tries && errors.Is(err, fs.ErrNotExist); try++ {
		err = os.MkdirAll(filepath.Dir(target), 0o777)
		if err == nil {
			err = os.Rename(f.path(from), target)
		}
	}
	return err
}

func (f folder) Remove(_ context.Context, name string) error {
	if strings.HasSuffix(name, "/") {
		return os.RemoveAll(f.path(name))
	}
	if err := os.Remove(f.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for parent := path.Dir(name); parent != "."; parent = path.Dir(parent) {
		if !removeIfEmpty(f.path(parent)) {
			break
		}
	}
	return nil
}

// removeIfEmpty removes an empty folder, but not the user's link to one, and reports whether it did.
func removeIfEmpty(path string) bool {
	info, err := os.Lstat(path)
	if err != nil || !info.IsDir() {
		return false
	}
	return os.Remove(path) == nil
}

// Sync ignores failures: Windows and some network file systems cannot sync a folder, and a removed one needs none.
func (f folder) Sync(names []string) {
	synced := map[string]bool{}
	for _, name := range names {
		parent := path.Dir(name)
		if synced[parent] {
			continue
		}
		synced[parent] = true
		if dir, err := os.Open(f.path(parent)); err == nil {
			dir.Sync()
			dir.Close()
		}
	}
}

func (f folder) Lock(_ context.Context, name string) (func(), error) {
	_, err := os.Stat(string(f))
	made := errors.Is(err, fs.ErrNotExist)
	if err := os.MkdirAll(string(f), 0o777); err != nil {
		return nil, err
	}
	unlock, err := lockFile(f.path(name))
	if err != nil {
		return nil, err
	}
	return func() {
		unlock()
		if made {
			os.Remove(string(f)) // only goes if nothing was published
		}
	}, nil
}

// Confirm has nothing to ask, since a file's lock never lapses.
func (f folder) Confirm(context.Context, string) error { return nil }

// lockFile locks a file that exists only while it is locked, or after a crash.
func lockFile(path string) (func(), error) {
	const tries = 10
	for range tries {
		lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		held, err := lock.TryLock()
		if err != nil {
			return nil, err
		}
		if !held {
			break
		}
		// The last holder may have removed the file between our opening and locking it.
		locked, err := lock.Stat()
		current, _ := os.Stat(path)
		if err == nil && os.SameFile(locked, current) {
			return func() { removeLock(lock, path) }, nil
		}
		lock.Unlock()
	}
	return nil, ErrLocked
}

func removeLock(lock *flock.Flock, path string) {
	err := os.Remove(path)
	lock.Unlock()
	if err != nil { // Windows removes no open file
		os.Remove(path)
	}
}
