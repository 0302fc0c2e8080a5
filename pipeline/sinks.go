package pipeline

import (
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline/internal/publish"
)

// sinks are the job's writers, opened on one draft.
type sinks struct {
	draft *publish.Draft
	open  []Sink
}

// openSinks opens the job's writers on its layers. rename turns a writer's name for a file into the published one.
func (j *Job) openSinks(out *destination, target Target, rename func(string) string) (*sinks, error) {
	draft := publish.NewDraft(out.scratch)
	s := &sinks{draft: draft}
	target.Layers = j.asked()
	target.Shape = j.Shape
	target.Path = func(name string) (string, error) { return draft.Path(rename(name)) }
	for _, writer := range j.Writers {
		sink, err := writer.Open(target)
		if err != nil {
			s.discard()
			return nil, publish.WriteFailure(err)
		}
		s.open = append(s.open, sink)
	}
	return s, nil
}

// encode passes a result to every sink. If that panics, the source fails in its stead.
func (s *sinks) encode(source Source, result *Result) (FileReport, func() error, error) {
	writes, err := s.encodeEach(result)
	if errors.As(err, &panicError{}) {
		result = failed(source, err)
		writes, err = s.encodeEach(result)
	}
	writeAll := func() (err error) {
		defer catch(&err) // a file may be half written, so this ends the run
		for _, write := range writes {
			if err := write(); err != nil {
				return publish.WriteFailure(err)
			}
		}
		return nil
	}
	return result.Report, writeAll, publish.WriteFailure(err)
}

func (s *sinks) encodeEach(result *Result) (writes []func() error, err error) {
	defer catch(&err)
	for _, sink := range s.open {
		write, err := sink.Encode(result)
		if err != nil {
			return nil, err
		}
		writes = append(writes, write)
	}
	return writes, nil
}

func (s *sinks) close() error {
	var closing errgroup.Group
	for _, sink := range s.open {
		closing.Go(sink.Close)
	}
	if err := closing.Wait(); err != nil {
		return publish.WriteFailure(err)
	}
	s.open = nil
	return nil
}

// stage closes any files that are open, and hands all to the destination.
func (s *sinks) stage(ctx context.Context, out *destination, describe func(string) publish.Output) ([]Output, error) {
	if err := s.close(); err != nil {
		return nil, err
	}
	staged, err := s.draft.Stage(ctx, out, describe)
	outputs := make([]Output, len(staged))
	for i, output := range staged {
		outputs[i] = Output(output)
	}
	return outputs, publish.WriteFailure(err)
}

func (s *sinks) discard() {
	for _, sink := range s.open {
		sink.Abort()
	}
	s.draft.Discard()
}
