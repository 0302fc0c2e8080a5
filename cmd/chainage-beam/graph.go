package main

import (
	"context"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/chainage/chainage/pipeline"
)

func init() {
	register.DoFn3x1[context.Context, []byte, func(string), error](&listFn{})
	register.DoFn2x2[context.Context, string, []byte, error](&convertFn{})
	register.DoFn3x1[context.Context, []byte, func(*[]byte) bool, error](&publishFn{})
	register.Emitter1[string]()
	register.Iter1[[]byte]()
}

// build returns the pipeline: list the sources, spread them, stage each one's parts, and publish them all.
func build(arguments []string) *beam.Pipeline {
	p, scope := beam.NewPipelineWithRoot()
	run := Run{arguments, time.Now().UnixNano()}
	listed := beam.ParDo(scope, &listFn{run}, beam.Impulse(scope))
	names := beam.Reshuffle(scope, listed)
	parts := beam.ParDo(scope, &convertFn{run}, names)
	beam.ParDo0(scope, &publishFn{run}, beam.Impulse(scope), beam.SideInput{Input: parts})
	return p
}

// Run is all that travels to the workers. It is exported only because Beam serialises it.
type Run struct {
	Arguments []string
	Started   int64
}

type prepared struct {
	job     *pipeline.Job
	sources map[string]pipeline.Source
}

// jobs holds the job of each run, so that a worker process lists the inputs once.
var jobs = struct {
	sync.Mutex
	byStart map[int64]prepared
}{byStart: map[int64]prepared{}}

func (r Run) prepare(ctx context.Context) (prepared, error) {
	jobs.Lock()
	defer jobs.Unlock()
	if p, ok := jobs.byStart[r.Started]; ok {
		return p, nil
	}
	job, _, err := parse(ctx, r.Arguments)
	if err != nil {
		return prepared{}, err
	}
	p := prepared{job, map[string]pipeline.Source{}}
	for _, source := range job.Sources {
		p.sources[source.Name] = source
	}
	jobs.byStart[r.Started] = p
	return p, nil
}

type listFn struct{ Run }

func (f *listFn) ProcessElement(ctx context.Context, _ []byte, emit func(string)) error {
	p, err := f.prepare(ctx)
	if err != nil {
		return err
	}
	for _, source := range p.job.Share() {
		emit(source.Name)
	}
	return nil
}

type convertFn struct{ Run }

// ProcessElement returns a pipeline.Part as JSON. A bad file is a Part too; an error is one of the output.
func (f *convertFn) ProcessElement(ctx context.Context, name string) ([]byte, error) {
	p, err := f.prepare(ctx)
	if err != nil {
		return nil, err
	}
	source, ok := p.sources[name]
	if !ok {
		missing := errors.New("a worker does not find it; make sure that all workers see the same inputs")
		source = pipeline.Source{Name: name, Err: missing}
	}
	part, err := p.job.Stage(ctx, source)
	if err != nil {
		return nil, err
	}
	return json.Marshal(part)
}

type publishFn struct{ Run }

func (f *publishFn) ProcessElement(ctx context.Context, _ []byte, next func(*[]byte) bool) error {
	p, err := f.prepare(ctx)
	var parts []pipeline.Part
	for text := []byte(nil); err == nil && next(&text); {
		var part pipeline.Part
		err = json.Unmarshal(text, &part)
		parts = append(parts, part)
	}
	if err != nil {
		return err
	}
	report, err := p.job.Publish(ctx, parts, time.Unix(0, f.Started))
	if err == nil {
		count(ctx, report)
	}
	return err
}
