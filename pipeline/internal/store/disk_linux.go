package store

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// syncFileSystem writes out all that is pending on the file system of a folder.
func syncFileSystem(folder string) error {
	dir, err := os.Open(folder)
	if err != nil {
		return err
	}
	defer dir.Close()
	err = unix.Syncfs(int(dir.Fd()))
	if errors.Is(err, unix.EPERM) { // as in a sandbox that filters system calls
		return errors.ErrUnsupported
	}
	return err
}

// createUnnamed makes a file in a folder that never has a name there, and so changes nothing.
func createUnnamed(folder string) (*os.File, error) {
	return os.OpenFile(folder, os.O_WRONLY|unix.O_TMPFILE, 0o600)
}
