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

// WriteBack starts to send a file's content to the disk. It does not wait, since a goroutine that waits in a system
// call keeps a worker off its processor for up to 10 ms. A later sync reports any failure.
func WriteBack(file *os.File) error {
	unix.SyncFileRange(int(file.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WRITE)
	return nil
}
