// Package startup, when imported, puts off the first garbage collection, so that main can set the collector's pace.
//
// The initialisers of the dependencies fill the 4 MB at which the first collection starts, and that one takes a quarter
// of a short run and frees almost nothing. Packages are initialised as soon as their imports are, so this one must
// import only the most basic. Even so some come before it, and with many processors they may start that collection.
package startup

import (
	"os"
	"runtime/debug"
)

func init() {
	const percent = 400 // which puts the first collection at 16 MB
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}
