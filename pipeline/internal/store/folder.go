package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

// folder is a Store on a file system.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), filepath.FromSlash(name)) }

func (f folder) List(_ context.Context, name string) ([]string, error) {
	entries, err := os.ReadDir(f.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		if names[i] = entry.Name(); entry.IsDir() {
			names[i] += "/"
		}
	}
	return names, err
}

func (f folder) Read(_ context.Context, name string) ([]byte, error) {
	return os.ReadFile(f.path(name))
}

func (f folder) Digest(_ context.Context, name string) (string, int64, error) {
	return Digest(f.path(name))
}

func (f folder) Scratch(name string) (string, error) {
	return f.path(name), os.MkdirAll(f.path(name), 0o777)
}

func (f folder) Put(_ context.Context, name, local, _ string) error {
	file, err := os.OpenFile(local, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(local, f.path(name))
}

func (f folder) Move(_ context.Context, from, to string) (err error) {
	// Another shard may remove the folder, which it found empty, between the two steps.
	for range 3 {
		if err = os.MkdirAll(filepath.Dir(f.path(to)), 0o777); err == nil {
			err = os.Rename(f.path(from), f.path(to))
		}
		if !errors.Is(err, fs.ErrNotExist) {
			break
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
		if info, err := os.Lstat(f.path(parent)); err != nil || !info.IsDir() || os.Remove(f.path(parent)) != nil {
			break // it is not empty, or it is the user's link
		}
	}
	return nil
}

// Sync ignores failures: Windows and some network file systems cannot sync a folder, and a removed one needs none.
func (f folder) Sync(names []string) {
	synced := map[string]bool{}
	for _, name := range names {
		if parent := path.Dir(name); !synced[parent] {
			synced[parent] = true
			if dir, err := os.Open(f.path(parent)); err == nil {
				dir.Sync()
				dir.Close()
			}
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
		if unlock(); made {
			os.Remove(string(f)) // only goes if nothing was published
		}
	}, nil
}

// Confirm has nothing to ask, since a file's lock never lapses.
func (f folder) Confirm(context.Context, string) error { return nil }

// lockFile locks a file that exists only while it is locked, or after a crash.
func lockFile(path string) (func(), error) {
	for range 10 {
		lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		if held, err := lock.TryLock(); err != nil {
			return nil, err
		} else if !held {
			break
		}
		// The last holder may have removed the file between our opening and locking it.
		locked, err := lock.Stat()
		if current, _ := os.Stat(path); err == nil && os.SameFile(locked, current) {
			return func() {
				failure := os.Remove(path)
				if lock.Unlock(); failure != nil { // Windows removes no open file
					os.Remove(path)
				}
			}, nil
		}
		lock.Unlock()
	}
	return nil, ErrLocked
}
