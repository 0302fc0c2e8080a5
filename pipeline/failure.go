package pipeline

import (
	"fmt"
	"slices"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/finding"
)

// panicError is a panic that was confined to one source.
type panicError struct{ text string }

func (e panicError) Error() string {
	return "internal error (" + e.text + "); please report it, with this file if you can"
}

// catch, when deferred, turns a panic into an error.
func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = panicError{fmt.Sprint(cause)}
	}
}

func failed(source Source, err error) *Result {
	return &Result{Report: FileReport{Source: source.Name, Status: Failed, Error: source.Name + ": " + err.Error()}}
}

func (f *FileReport) noteUncompared(cause error) {
	message := fmt.Sprintf("it could not be compared with its earlier design: %v; `chainage diff` may tell more", cause)
	f.Findings = append(f.Findings, finding.Uncompared.New(message))
}

func isUnplaced(t *feature.Table) bool { return t.CRS.Folder == feature.Unplaced }

// dropUnplaced turns unplaced alignments into a failure, for an output that has nowhere to keep them.
func (r *Result) dropUnplaced() {
	r.Tables = slices.DeleteFunc(r.Tables, isUnplaced)
	f := &r.Report
	if f.Unplaced == 0 {
		return
	}
	f.Alignments -= f.Unplaced
	f.Unread += f.Unplaced
	f.Unplaced = 0
	f.Error = f.Source + ": cannot be placed: " + f.Reason + " (an output folder would keep it under unplaced/)"
	f.settle()
}
