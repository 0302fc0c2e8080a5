//go:build !unix

package readers

// changeTime is not known here, which leaves the size and the modification time to tell a change.
func changeTime(string) int64 { return 0 }
