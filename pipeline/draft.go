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
	"time"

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

var errOneFile = errors.New("can hold only one CRS, and one layer unless it is a GeoPackage; pass --output-crs EPSG:n, or write to a folder")

func (d *draft) path(name string) (string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !filepath.IsLocal(name) {
		return "", fmt.Errorf("%q is not a name inside the output", name)
	}
	if _, taken := d.paths[name]; taken {
		return "", fmt.Errorf("%s %w", name, errOneFile)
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
	return result.Report, func() (err error) {
		defer catch(&err) // a file may be half written, so this ends the run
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
	if err == nil || errors.Is(err, errOneFile) {
		return err
	}
	return fmt.Errorf("the output could not be written: %w; the earlier one is untouched, so check the disk and run again", err)
}

// syncMeanwhile sends the files to the disk while they are being written, so that little is left to wait for at the end.
// Stopping returns any failure, since a system may report a lost write only once.
func (d *draft) syncMeanwhile() (stop func() error) {
	const pause = 150 * time.Millisecond
	stopping, outcome := make(chan struct{}), make(chan error)
	go func() {
		var err error
		for {
			select {
			case <-stopping:
				outcome <- err
				return
			case <-time.After(pause):
			}
			d.mu.Lock()
			paths := slices.Collect(maps.Values(d.paths))
			d.mu.Unlock()
			for _, path := range paths {
				if file, absent := os.OpenFile(path, os.O_WRONLY, 0); absent == nil {
					err = errors.Join(err, file.Sync(), file.Close())
				}
			}
		}
	}()
	return func() error {
		close(stopping)
		return <-outcome
	}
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
		if source != "" {
			outputs[i].CRS = out.job.crsName()
		}
		return out.stage(ctx, outputs[i], d.paths[names[i]])
	}))
}

func (d *draft) discard() {
	for _, sink := range d.sinks {
		sink.Abort()
	}
	os.RemoveAll(d.folder)
}
