//go:build unix

package readers

import "golang.org/x/sys/unix"

// changeTime returns when a file last changed in any way. Unlike the modification time, no copying tool can set it
// back.
func changeTime(path string) int64 {
	var status unix.Stat_t
	if unix.Stat(path, &status) != nil {
		return 0
	}
	return status.Ctim.Nano()
}
