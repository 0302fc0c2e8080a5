package pipeline

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/postgres"
)

// The methods in this file are the steps of a partitioned [Job.Run], for a scheduler that spreads them over machines:
// one process reserves the output, any processes stage the sources, and one publishes them.

// Part is one source's staged share of a partitioned output.
type Part struct {
	File    FileReport
	Outputs []Output
	// CRSs describes the folders that the outputs are in.
	CRSs []*feature.CRS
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

// Stage converts one source and leaves its parts ready to be published. Doing so twice gives the same parts.
func (j *Job) Stage(ctx context.Context, source Source) (Part, error) {
	out, err := j.join()
	if err != nil {
		return Part{}, err
	}
	defer out.release()
	converter, err := j.newConverter("")
	if err != nil {
		return Part{}, err
	}
	converted, err := converter.convert(ctx, source)
	if err != nil {
		return Part{}, err
	}
	part, err := j.stagePart(ctx, out, source, converted.Result)
	if err != nil {
		return Part{}, err
	}
	return part, out.Flush()
}

// Publish makes the parts the output, and writes the report. They may come in any order and more than once, but every
// source of the job's share must have one. Publish may itself be repeated. start is when the run began.
func (j *Job) Publish(ctx context.Context, parts []Part, start time.Time) (*Report, error) {
	out, err := j.join()
	if err != nil {
		return nil, err
	}
	defer out.release()
	staged, err := j.gather(parts)
	if err != nil {
		return nil, err
	}
	out.earlier, err = out.Survey(ctx)
	if err != nil {
		return nil, err
	}
	n, err := j.begin(ctx, out, "", start)
	if err != nil {
		return nil, err
	}
	report := newReport(staged.files)
	report.Summary.Seconds = secondsSince(start)
	return report, n.deliver(ctx, report, staged)
}

// gather puts parts in the order of the sources. Of several for one source, the first that did not fail counts.
func (j *Job) gather(parts []Part) (*staging, error) {
	bySource := make(map[string]Part, len(parts))
	for _, part := range parts {
		seen, ok := bySource[part.File.Source]
		if !ok || seen.File.Status == Failed {
			bySource[part.File.Source] = part
		}
	}
	staged := newStaging()
	for _, source := range j.Share() {
		part, ok := bySource[source.Name]
		if !ok {
			return nil, fmt.Errorf("%s was not staged, perhaps because it appeared during the run; "+
				"nothing was published", source.Name)
		}
		staged.add(part)
	}
	return staged, nil
}

// join opens an output that another process has reserved.
func (j *Job) join() (*destination, error) {
	if !j.Partition || postgres.IsURL(j.Output) {
		return nil, errors.New("only a partitioned job that writes files can be spread over processes")
	}
	out, err := j.destination()
	if err != nil {
		return nil, err
	}
	out.scratch, err = out.Scratch()
	return out, err
}
