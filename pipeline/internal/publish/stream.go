package publish

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// nowhere is the destination of a run that only reports.
type nowhere struct{}

func (nowhere) Reserve(context.Context) error                   { return nil }
func (nowhere) Survey(context.Context) (*Earlier, error)        { return &Earlier{}, nil }
func (nowhere) Scratch() (string, error)                        { return makeScratch("") }
func (nowhere) Stage(context.Context, Output, string) error     { return nil }
func (nowhere) Measure(context.Context, Output) (Output, error) { return Output{}, fs.ErrNotExist }
func (nowhere) Publish(context.Context, Delivery) error         { return nil }
func (nowhere) Release()                                        {}

func (nowhere) Flush() error { return nil }

func (nowhere) Stamps(_ context.Context, paths []string) ([]string, error) {
	return make([]string, len(paths)), nil
}

// makeScratch makes a folder in parent, or among the system's temporary files if that is empty.
func makeScratch(parent string) (string, error) {
	folder, err := os.MkdirTemp(parent, "chainage-")
	return folder, WriteFailure(err)
}

// A stream takes one file, once it is complete.
type stream struct {
	nowhere
	to      io.Writer
	scratch string
}

func (s *stream) Scratch() (folder string, err error) {
	s.scratch, err = makeScratch("")
	return s.scratch, err
}

func (s *stream) staged() string { return filepath.Join(s.scratch, "stream") }

func (s *stream) Stage(_ context.Context, _ Output, local string) error {
	return os.Rename(local, s.staged())
}

func (s *stream) Publish(ctx context.Context, _ Delivery) error {
	file, err := os.Open(s.staged())
	if err != nil {
		return err
	}
	defer file.Close()
	os.RemoveAll(s.scratch) // now, since a reader that stops early ends this process
	copied := make(chan error, 1)
	go func() {
		_, err := io.Copy(s.to, file)
		copied <- err
	}()
	select {
	case err := <-copied:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
