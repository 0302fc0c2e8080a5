package pipeline

import (
	"cmp"
	"context"
	"errors"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline/internal/codec"
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/order"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// backlog bounds the bytes of finished results that wait in memory for their turn.
const backlog = 16 << 20

// A staging is what a run has made ready to be published.
type staging struct {
	files   []FileReport
	outputs []Output
}

func (s *staging) add(part Part) {
	s.files = append(s.files, part.File)
	s.outputs = append(s.outputs, part.Outputs...)
}

// An encoder does, on a worker, what needs no order. The function that it returns is called in input order.
type encoder func(Source, *Result) (Part, func() error, error)

// stageAll converts the job's share of the sources, and writes them to files that wait to be published.
func (j *Job) stageAll(ctx context.Context, c *converter, out *destination) (*staging, error) {
	if !j.Partition {
		return j.stageTogether(ctx, c, out)
	}
	return j.inOrder(ctx, c, out, func(source Source, result *Result) (Part, func() error, error) {
		part, err := j.stagePart(ctx, out, source, result)
		return part, func() error { return nil }, err
	})
}

// stageTogether writes all sources to one set of files.
func (j *Job) stageTogether(ctx context.Context, c *converter, out *destination) (*staging, error) {
	files, err := j.openSinks(out, func(name string) string { return cmp.Or(out.onlyFile, name) })
	if err != nil {
		return nil, err
	}
	defer files.discard()
	stopSyncing := files.draft.SyncMeanwhile()
	staged, err := j.inOrder(ctx, c, out, files.encode)
	syncErr := publish.WriteFailure(stopSyncing())
	if err := cmp.Or(err, syncErr); err != nil {
		return nil, err
	}
	staged.outputs, err = files.stage(ctx, out, publish.Output{})
	return staged, err
}

// stagePart writes one source to files of its own.
func (j *Job) stagePart(ctx context.Context, out *destination, source Source, result *Result) (Part, error) {
	if result.Report.Status == Failed {
		return Part{File: result.Report}, nil
	}
	files, err := j.openSinks(out, func(name string) string { return naming.Part(name, source.Name) })
	if err != nil {
		return Part{}, err
	}
	defer files.discard()
	part, write, err := files.encode(source, result)
	if err != nil || part.File.Status == Failed {
		return part, err
	}
	if err := write(); err != nil {
		return Part{}, err
	}
	part.Outputs, err = files.stage(ctx, out, publish.Output{Source: source.Name, CRS: j.crsName()})
	return part, err
}

// inOrder converts and encodes the sources in parallel, and writes them in input order.
func (j *Job) inOrder(ctx context.Context, c *converter, out *destination, encode encoder) (*staging, error) {
	sources := j.Share()
	staged := &staging{}
	pieceOf := func(source Source, result *Result) order.Piece {
		prepare := func() (func() error, error) {
			part, write, err := encode(source, result)
			return func() error {
				staged.add(part)
				if j.Progress != nil {
					j.Progress(source, part.File)
				}
				return write()
			}, err
		}
		return order.Piece{Size: codec.Size(result.Tables), Prepare: prepare, Marshal: result.marshal}
	}
	queue := order.Queue{Count: len(sources), Backlog: backlog, Parking: out.scratch}
	queue.Work = func(ctx context.Context, i int) (order.Piece, error) {
		result, err := c.convert(ctx, sources[i])
		if err != nil {
			return order.Piece{}, err
		}
		return pieceOf(sources[i], result), nil
	}
	queue.Restore = func(i int, data []byte) (order.Piece, error) {
		result, err := c.unmarshal(data)
		if err != nil {
			return order.Piece{}, err
		}
		return pieceOf(sources[i], result), nil
	}
	workers := j.Workers
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	return staged, queue.Run(ctx, workers)
}

// sinks are the job's writers, opened on one draft.
type sinks struct {
	draft *publish.Draft
	open  []Sink
}

// openSinks opens the job's writers. rename turns a writer's name for a file into the published one.
func (j *Job) openSinks(out *destination, rename func(string) string) (*sinks, error) {
	draft, err := publish.NewDraft(out.scratch)
	if err != nil {
		return nil, publish.WriteFailure(err)
	}
	s := &sinks{draft: draft}
	target := Target{Layers: j.asked(), CRS: j.Transform.CRS()}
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
func (s *sinks) encode(source Source, result *Result) (Part, func() error, error) {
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
	return Part{File: result.Report}, writeAll, publish.WriteFailure(err)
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

// stage closes the files and hands them to the destination.
func (s *sinks) stage(ctx context.Context, out *destination, origin publish.Output) ([]Output, error) {
	var closing errgroup.Group
	for _, sink := range s.open {
		closing.Go(sink.Close)
	}
	if err := closing.Wait(); err != nil {
		return nil, publish.WriteFailure(err)
	}
	s.open = nil
	staged, err := s.draft.Stage(ctx, out, origin)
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
