package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// ProbeFolder finds out whether a local folder could be made and written in. It leaves nothing behind.
func ProbeFolder(folder string) error {
	_, err := os.Lstat(folder)
	for errors.Is(err, fs.ErrNotExist) && filepath.Dir(folder) != folder {
		folder = filepath.Dir(folder)
		_, err = os.Lstat(folder)
	}
	if err != nil {
		return err
	}
	file, err := createUnnamed(folder)
	if err != nil {
		file, err = os.CreateTemp(folder, ".chainage-probe-")
		if inner, ok := errors.AsType[*fs.PathError](err); ok {
			return fmt.Errorf("no file can be made in %s: %w", folder, inner.Err)
		}
		defer os.Remove(file.Name())
	}
	_, err = file.WriteString("\n") // which a full disk refuses
	return errors.Join(err, file.Close())
}
