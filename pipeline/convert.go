package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/chainage/chainage/pipeline/feature"
)

// convert takes one source through the cache, the reader and the transform. A fault of the source is part of the
// result; an error ends the run.
func (j *Job) convert(ctx context.Context, source Source, cache *cache) (*Result, error) {
	result := cache.load(source)
	if result == nil {
		var failure error
		result, failure = j.readAndTransform(ctx, source)
		if err := context.Cause(ctx); err != nil {
			return nil, err
		}
		if errors.Is(failure, ErrNoRoom) {
			return nil, fmt.Errorf("%s: %w; nothing was published", source.Name, failure)
		}
		var badInput *InputError
		lasting := failure == nil || errors.As(failure, &badInput)
		if failure != nil {
			result = failed(source, failure)
		}
		if err := cache.save(source, result, lasting); err != nil {
			return nil, err
		}
	}
	if j.single() {
		result.dropUnplaced()
	}
	return result, nil
}

func (j *Job) readAndTransform(ctx context.Context, source Source) (result *Result, err error) {
	if source.Err != nil {
		return nil, source.Err
	}
	defer catch(&err)
	file, err := j.Reader.Read(ctx, source)
	if err != nil {
		return nil, err
	}
	if result, err = j.Transform.Apply(ctx, source, file, j.needed()); err != nil {
		return nil, err
	}
	result.Report.Source = source.Name
	result.Report.settle()
	return result, nil
}

// panicError is a panic that was confined to one source.
type panicError struct{ text string }

func (e panicError) Error() string {
	return "internal error (" + e.text + "); please report it, with this file if you can"
}

func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = panicError{fmt.Sprint(cause)}
	}
}

func failed(source Source, err error) *Result {
	return &Result{Report: FileReport{Source: source.Name, Status: Failed, Error: source.Name + ": " + err.Error()}}
}

// dropUnplaced turns unplaced alignments into a failure, for an output that has nowhere to keep them.
func (r *Result) dropUnplaced() {
	r.Tables = slices.DeleteFunc(r.Tables, func(t *feature.Table) bool { return t.CRS.Folder == feature.Unplaced })
	if f := &r.Report; f.Unplaced > 0 {
		f.Alignments, f.Unread, f.Unplaced = f.Alignments-f.Unplaced, f.Unread+f.Unplaced, 0
		f.Error = f.Source + ": cannot be placed: " + f.Reason + " (an output folder would keep it under unplaced/)"
		f.settle()
	}
}
