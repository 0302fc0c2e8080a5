package pipeline

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"
)

// inParallel runs count steps that mostly wait for a disk or a network.
func inParallel(count int, step func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(24)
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
	stopSyncing := d.syncMeanwhile()
	err = j.sequence(ctx, out, cache, func(source Source, result *Result) (func() error, error) {
		file, write, err := d.encode(source, result)
		return func() error {
			files = append(files, file)
			j.tell(source, file)
			return write()
		}, err
	})
	if err = cmp.Or(err, writeFailure(stopSyncing())); err == nil {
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
