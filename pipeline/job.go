package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"

	"github.com/chainage/chainage/pipeline/feature"
)

// Job is one conversion. Only Sources, Reader and Transform are required: with no writer, a job only reports.
type Job struct {
	Sources   []Source
	Reader    Reader
	Transform Transform
	Writers   []Writer
	Layers    []*feature.Layer // nil means all

	// Output is the folder or s3:// prefix to publish in.
	Output string
	// File, if set, is the name in Output of the one file that the one writer makes. No report is published then,
	// and an input that cannot be placed fails.
	File string
	// Stream, if set, receives that one file instead.
	Stream io.Writer

	Overwrite bool // replace an earlier output
	Strict    bool // publish nothing if any source fails or is unplaced
	DryRun    bool // do everything but change the output or the cache

	// Partition writes one file for each source and layer.
	Partition bool
	// Shard, with Partition, restricts the job to a share of the sources.
	Shard Shard

	// Cache is a folder in which results are kept between runs, or empty. CacheKey must then change whenever
	// Reader or Transform would give another result for the same source.
	Cache, CacheKey string

	Workers int // 0 means one for each processor
	// Progress, if set, is told of each source as it is written, in order.
	Progress func(Source, FileReport)
}

// Run converts the sources and publishes the output. A source that fails is a row in the report, not an error. With an
// error nothing was published; the report is then nil unless all sources were tried.
func (j *Job) Run(ctx context.Context) (*Report, error) {
	start := time.Now()
	out, err := j.reserve(ctx)
	if err != nil {
		return nil, err
	}
	defer out.release()
	cache, err := j.openCache()
	if err != nil {
		return nil, err
	}

	stage := j.stageWhole
	if j.Partition {
		stage = j.stageParts
	}
	files, outputs, err := stage(ctx, out, cache)
	if err != nil {
		return nil, err
	}
	report := newReport(files)
	if report.Summary.Cache, err = cache.finish(j.Sources); err != nil {
		return nil, err
	}
	report.Summary.Seconds = secondsSince(start)
	return report, out.publish(ctx, report, outputs)
}

func secondsSince(start time.Time) float64 { return float64(time.Since(start).Milliseconds()) / 1000 }

func (j *Job) validate() error {
	switch {
	case j.Reader == nil || j.Transform == nil:
		return errors.New("a job needs a reader and a transform")
	case len(j.Sources) == 0:
		return errors.New("there is no input to convert; nothing was published")
	case len(j.Writers) > 0 && j.Output == "" && j.Stream == nil:
		return errors.New("a job with writers needs an output")
	case j.single() && (len(j.Writers) != 1 || j.Partition):
		return errors.New("a single output file takes exactly one writer, and no partitions")
	case j.Shard != Shard{} && (!j.Partition || j.Shard.Index < 0 || j.Shard.Index >= j.Shard.Count):
		return fmt.Errorf("shard %d/%d needs a partitioned output and an index from 0 to below the count", j.Shard.Index, j.Shard.Count)
	}
	seen := make(map[string]bool, len(j.Sources))
	for _, source := range j.Sources {
		if seen[source.Name] {
			return fmt.Errorf("two sources are named %q; give each input once", source.Name)
		}
		seen[source.Name] = true
	}
	return nil
}

func (j *Job) single() bool { return j.File != "" || j.Stream != nil }

func (j *Job) crsName() string {
	if crs := j.Transform.CRS(); crs != nil {
		return crs.Name
	}
	return "source"
}

func (j *Job) workers() int {
	if j.Workers > 0 {
		return j.Workers
	}
	return runtime.GOMAXPROCS(0)
}

// asked returns the layers that the writers are to write.
func (j *Job) asked() []*feature.Layer {
	if j.Layers == nil {
		return feature.Layers()
	}
	return j.Layers
}

// needed returns the layers that the transform must make.
func (j *Job) needed() []*feature.Layer {
	if len(j.Writers) == 0 {
		return nil
	}
	wanted := slices.Clone(j.asked())
	for _, writer := range j.Writers {
		if w, ok := writer.(interface{ Needs() []*feature.Layer }); ok {
			wanted = append(wanted, w.Needs()...)
		}
	}
	return slices.DeleteFunc(feature.Layers(), func(l *feature.Layer) bool { return !slices.Contains(wanted, l) })
}

// Share returns the sources that the job converts: those of its shard, or all.
func (j *Job) Share() []Source {
	return slices.DeleteFunc(slices.Clone(j.Sources), func(s Source) bool { return !j.Shard.has(keyOf(s.Name)) })
}
