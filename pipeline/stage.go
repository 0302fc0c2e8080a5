package pipeline

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline/internal/store"
)

// A draft is a set of output files being written to a local folder, where no reader of the output looks.
type draft struct {
	folder string
	sinks  []Sink

	mu    sync.Mutex
	paths map[string]string // the local path of each output, by its published name
}

// newDraft opens the job's writers. rename turns a writer's name for a file into the published one.
func (j *Job) newDraft(scratch string, rename func(string) string) (*draft, error) {
	folder, err := os.MkdirTemp(scratch, "draft-")
	if err != nil {
		return nil, err
	}
	d := &draft{folder: folder, paths: map[string]string{}}
	target := Target{Layers: j.asked(), CRS: j.Transform.CRS(), Path: func(name string) (string, error) { return d.path(rename(name)) }}
	for _, writer := range j.Writers {
		sink, err := writer.Open(target)
		if err != nil {
			d.discard()
			return nil, err
		}
		d.sinks = append(d.sinks, sink)
	}
	return d, nil
}

func (d *draft) path(name string) (string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !filepath.IsLocal(name) {
		return "", fmt.Errorf("%q is not a name inside the output", name)
	}
	if _, taken := d.paths[name]; taken {
		return "", fmt.Errorf("%s would have to hold several layers or coordinate systems; write to a folder instead", name)
	}
	d.paths[name] = filepath.Join(d.folder, fmt.Sprint(len(d.paths), filepath.Ext(name)))
	return d.paths[name], nil
}

// encode passes a result to every sink. If that panics, the source fails in its stead.
func (d *draft) encode(source Source, result *Result) (FileReport, func() error, error) {
	writes, err := d.encodeAll(result)
	if errors.As(err, &panicError{}) {
		result = failed(source, err)
		writes, err = d.encodeAll(result)
	}
	return result.Report, func() error {
		for _, write := range writes {
			if err := write(); err != nil {
				return writeFailure(err)
			}
		}
		return nil
	}, writeFailure(err)
}

func (d *draft) encodeAll(result *Result) (writes []func() error, err error) {
	defer catch(&err)
	for _, sink := range d.sinks {
		write, err := sink.Encode(result)
		if err != nil {
			return nil, err
		}
		writes = append(writes, write)
	}
	return writes, nil
}

func writeFailure(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the output could not be written, and the earlier one is untouched: %w", err)
}

// finish closes the files and hands them to the destination's staging area.
func (d *draft) finish(ctx context.Context, out *destination, source string) ([]Output, error) {
	var closing errgroup.Group
	for _, sink := range d.sinks {
		closing.Go(sink.Close)
	}
	if err := closing.Wait(); err != nil {
		return nil, writeFailure(err)
	}
	d.sinks = nil

	names := slices.Sorted(maps.Keys(d.paths))
	outputs := make([]Output, len(names))
	return outputs, writeFailure(inParallel(len(names), func(i int) error {
		sum, size, err := store.Digest(d.paths[names[i]])
		if err != nil {
			return err
		}
		outputs[i] = Output{Path: names[i], Bytes: size, SHA256: sum, Source: source}
		return out.stage(ctx, outputs[i], d.paths[names[i]])
	}))
}

func (d *draft) discard() {
	for _, sink := range d.sinks {
		sink.Abort()
	}
	os.RemoveAll(d.folder)
}

// inParallel runs count steps that mostly wait for a disk or a network.
func inParallel(count int, step func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(8)
	for i := range count {
		group.Go(func() error { return step(i) })
	}
	return group.Wait()
}

func (j *Job) sequence(ctx context.Context, out *destination, cache *cache, encode func(Source, *Result) (func() error, error)) error {
	q := &sequencer{
		sources: j.Share(),
		convert: func(ctx context.Context, source Source) (*Result, error) { return j.convert(ctx, source, cache) },
		encode:  encode,
		parking: out.scratch,
		limit:   backlogLimit,
	}
	return q.run(ctx, j.workers())
}

func (j *Job) tell(source Source, file FileReport) {
	if j.Progress != nil {
		j.Progress(source, file)
	}
}

// stageWhole writes all sources to one set of files.
func (j *Job) stageWhole(ctx context.Context, out *destination, cache *cache) (files []FileReport, outputs []Output, err error) {
	d, err := j.newDraft(out.scratch, func(name string) string {
		if j.single() {
			return out.file
		}
		return name
	})
	if err != nil {
		return nil, nil, writeFailure(err)
	}
	defer d.discard()
	err = j.sequence(ctx, out, cache, func(source Source, result *Result) (func() error, error) {
		file, write, err := d.encode(source, result)
		return func() error {
			files = append(files, file)
			j.tell(source, file)
			return write()
		}, err
	})
	if err == nil {
		outputs, err = d.finish(ctx, out, "")
	}
	return files, outputs, err
}

// stageParts writes each source to files of its own.
func (j *Job) stageParts(ctx context.Context, out *destination, cache *cache) (files []FileReport, outputs []Output, err error) {
	err = j.sequence(ctx, out, cache, func(source Source, result *Result) (func() error, error) {
		part, err := j.stagePart(ctx, out, source, result)
		return func() error {
			files, outputs = append(files, part.File), append(outputs, part.Outputs...)
			j.tell(source, part.File)
			return nil
		}, err
	})
	return files, outputs, err
}

func (j *Job) stagePart(ctx context.Context, out *destination, source Source, result *Result) (Part, error) {
	if result.Report.Status == Failed {
		return Part{File: result.Report}, nil
	}
	d, err := j.newDraft(out.scratch, func(name string) string { return partName(name, source.Name) })
	if err != nil {
		return Part{}, writeFailure(err)
	}
	defer d.discard()
	file, write, err := d.encode(source, result)
	if err != nil || file.Status == Failed {
		return Part{File: file}, err
	}
	if err := write(); err != nil {
		return Part{}, err
	}
	outputs, err := d.finish(ctx, out, source.Name)
	return Part{file, outputs}, err
}
