// Package store gives the publishing steps one view of a local folder and of an S3 prefix.
package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"sync"
	"time"

	"github.com/chainage/chainage/pipeline/s3"
)

// Store is a tree of files. Names are relative and use "/"; those of folders end in it. A missing file is an
// fs.ErrNotExist.
type Store interface {
	// List returns the names directly in a folder ("" for the top), or none if it does not exist.
	List(ctx context.Context, folder string) ([]string, error)
	Read(ctx context.Context, name string) ([]byte, error)
	// Digest returns a file's SHA-256 in hex, and its size. Unless it is thorough, it may trust a recorded hash.
	Digest(ctx context.Context, name string, thorough bool) (string, int64, error)
	// Stamps returns, for each of some files, a text that changes with its size or time, or "" if it is missing.
	Stamps(ctx context.Context, names []string) ([]string, error)
	// Probe finds out whether a file could be written in a folder. It changes nothing.
	Probe(ctx context.Context, folder string) error

	// Scratch returns a local folder from which Put is cheap. It goes when the store's folder of this name does.
	Scratch(name string) (string, error)
	// Put stores a local file under a name, at once. It may take the local file away.
	Put(ctx context.Context, name, local, sha256 string) error
	// Flush makes the content of these files durable.
	Flush(names []string) error
	// Move replaces one file by another at once.
	Move(ctx context.Context, from, to string) error
	// Remove removes a file, or a folder with all in it, if it exists.
	Remove(ctx context.Context, name string) error
	// Sync makes the moves and removals of these names durable.
	Sync(names []string)

	// Lock takes a lock that does not outlive the process, or returns ErrLocked.
	Lock(ctx context.Context, name string) (unlock func(), err error)
	// Confirm returns ErrLocked if a lock that was taken here has lapsed and gone to another process.
	Confirm(ctx context.Context, name string) error
}

// ErrLocked says that a live process holds a lock.
var ErrLocked = errors.New("locked")

// Open returns the store at a path or an s3:// address. It changes nothing there.
func Open(location string, timeout time.Duration) (Store, error) {
	if !s3.IsURL(location) {
		return folder(location), nil
	}
	at, err := s3.OpenWithTimeout(location, timeout)
	if err != nil {
		return nil, err
	}
	return newBucket(at), nil
}

// Digest returns the SHA-256 in hex and the size of a local file.
func Digest(path string) (string, int64, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	return digestOf(file)
}

// buffers saves a run that hashes thousands of small files an allocation for each.
var buffers = sync.Pool{New: func() any { return new([64 << 10]byte) }}

// digestOf closes what it has read.
func digestOf(content io.ReadCloser) (string, int64, error) {
	defer content.Close()
	buffer := buffers.Get().(*[64 << 10]byte)
	defer buffers.Put(buffer)
	hash := sha256.New()
	size, err := io.CopyBuffer(hash, struct{ io.Reader }{content}, buffer[:]) // a bare reader uses the buffer
	return hex.EncodeToString(hash.Sum(nil)), size, err
}
