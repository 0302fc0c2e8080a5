//go:build !linux

package store

import (
	"errors"
	"os"
)

func syncFileSystem(string) error { return errors.ErrUnsupported }

func createUnnamed(string) (*os.File, error) { return nil, errors.ErrUnsupported }
