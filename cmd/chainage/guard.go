package main

import "fmt"

// guarded does the work for one file, and turns a panic into an error, so that it costs only that file.
func guarded(work func() error) (err error) {
	defer func() {
		cause := recover()
		if cause != nil {
			err = fmt.Errorf("internal error (%v); please report it, with this file if you can", cause)
		}
	}()
	return work()
}
