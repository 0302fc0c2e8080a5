package pipeline

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// The methods in this file are the steps of a partitioned [Job.Run], for a scheduler that spreads them over machines:
// one process reserves the output, any processes stage the sources, and one publishes them.

// Part is one source's staged share of a partitioned output.
type Part struct {
	File    FileReport
	Outputs []Output
}

// Reserve locks the output, checks that it may be written, and clears what killed runs left. The caller calls release
// once the job is published or given up.
func (j *Job) Reserve(ctx context.Context) (release func(), err error) {
	out, err := j.reserve(ctx)
	if err != nil {
		return nil, err
	}
	return out.release, nil
}

// join opens an output that another process has reserved.
func (j *Job) join() (*destination, error) {
	if !j.Partition {
		return nil, errors.New("only a partitioned job can be spread over processes")
	}
	out, err := j.destination()
	if err == nil {
		err = out.makeScratch()
	}
	return out, err
}

// Stage converts one source and leaves its parts ready to be published. Doing so twice gives the same parts.
func (j *Job) Stage(ctx context.Context, source Source) (Part, error) {
	out, err := j.join()
	if err != nil {
		return Part{}, err
	}
	defer out.dropScratch()
	result, err := j.convert(ctx, source, nil)
	if err != nil {
		return Part{}, err
	}
	return j.stagePart(ctx, out, source, result)
}

// Publish makes the parts the output, and writes the report. They may come in any order and more than once, but every
// source of the job's share must have one. Publish may itself be repeated. start is when the run began.
func (j *Job) Publish(ctx context.Context, parts []Part, start time.Time) (*Report, error) {
	out, err := j.join()
	if err != nil {
		return nil, err
	}
	defer out.dropScratch()
	bySource := make(map[string]Part, len(parts))
	for _, part := range parts {
		if seen, ok := bySource[part.File.Source]; !ok || seen.File.Status == Failed {
			bySource[part.File.Source] = part
		}
	}
	var files []FileReport
	var outputs []Output
	for _, source := range j.Share() {
		part, ok := bySource[source.Name]
		if !ok {
			return nil, fmt.Errorf("%s was not staged, perhaps because it appeared during the run; nothing was published", source.Name)
		}
		files, outputs = append(files, part.File), append(outputs, part.Outputs...)
	}
	if out.earlier, err = out.survey(ctx); err != nil {
		return nil, err
	}
	report := newReport(files)
	report.Summary.Seconds = secondsSince(start)
	return report, out.publish(ctx, report, outputs)
}
