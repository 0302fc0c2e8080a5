//go:build !linux

package store

import (
	"errors"
	"os"
)

func syncFileSystem(string) error { return errors.ErrUnsupported }

func createUnnamed(string) (*os.File, error) { return nil, errors.ErrUnsupported }

// WriteBack sends a file's content to the disk.
func WriteBack(file *os.File) error { return file.Sync() }
