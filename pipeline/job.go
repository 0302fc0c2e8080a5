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
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/postgres"
)

// Job is one conversion. Only Sources, Reader and Transform are required: with no writer, a job only reports.
type Job struct {
	Sources   []Source
	Reader    Reader
	Transform Transform
	Writers   []Writer
	Layers    []*feature.Layer // nil means [feature.Layers]

	Shape Shape

	// Output is the folder, the s3:// prefix or the postgresql:// address to publish in. A database needs Partition, and
	// the writer of the package postgis.
	Output string
	// Schema is that of a database. Empty means "chainage".
	Schema string
	// File, if set, is the name in Output of the one file that the one writer makes. No report is published then,
	// and an input that cannot be placed fails.
	File string
	// Stream, if set, receives that one file instead.
	Stream io.Writer

	Overwrite bool // replace an earlier output
	Strict    bool // publish nothing if any source fails or is unplaced
	DryRun    bool // do everything but change the output or the cache

	// KeepLastGood keeps the earlier rows of a [Loss]. It needs Partition or Cache.
	KeepLastGood bool
	// MaxDelete, if set, publishes nothing when more sources than that would be removed.
	MaxDelete *Limit
	// Changes adds the layer [feature.Changes]. It needs Cache, and a Transform that is a [Comparer].
	Changes bool

	// Partition writes one file for each source and layer with rows, and one for each layer with none.
	Partition bool
	// Shard, with Partition, restricts the job to a share of the sources.
	Shard Shard

	// Cache is a folder in which results are kept between runs, or empty. CacheKey must then change whenever
	// Reader or Transform would give another result for the same source.
	Cache, CacheKey string
	// OutputKey, if set, must change whenever the Writers would write other bytes for the same rows. With Cache, files
	// that would come out the same are then not made again, unless their size or time has changed.
	OutputKey string
	// Checksum also compares the content of such files.
	Checksum bool

	// Timeout is how long a request to an S3 output may make no progress. 0 means a minute, and less than that for ever.
	Timeout time.Duration

	Workers int // 0 means one for each processor
	// Progress, if set, is told of each source as it is written, in order.
	Progress func(Source, FileReport)
}

// Shard is one of Count shares of a job's sources, counted from 0. The zero Shard is the whole.
type Shard struct{ Index, Count int }

// Run converts the sources and publishes the output. A source that fails is a row in the report, not an error. With an
// error nothing was published; the report is then nil unless all sources were tried.
func (j *Job) Run(ctx context.Context) (*Report, error) {
	start := time.Now()
	out, err := j.reserve(ctx)
	if err != nil {
		return nil, err
	}
	defer out.release()

	n, err := j.begin(ctx, out, j.Cache, start)
	if err != nil {
		return nil, err
	}
	staged, err := n.stageAll(ctx)
	if err != nil {
		return nil, err
	}

	report := newReport(staged.files)
	report.Summary.Seconds = secondsSince(start)
	if err := n.deliver(ctx, report, staged); err != nil {
		return report, err
	}
	n.remember(ctx, report, staged)
	return report, nil
}

// Share returns the sources that the job converts: those of its shard, or all.
func (j *Job) Share() []Source {
	isAnothers := func(s Source) bool { return !naming.Shard(j.Shard).Has(naming.KeyOf(s.Name)) }
	return slices.DeleteFunc(slices.Clone(j.Sources), isAnothers)
}

func secondsSince(start time.Time) float64 { return float64(time.Since(start).Milliseconds()) / 1000 }

func (j *Job) validate() error {
	isShard := j.Partition && j.Shard.Index >= 0 && j.Shard.Index < j.Shard.Count
	_, canCompare := j.Transform.(Comparer)
	switch {
	case j.Reader == nil || j.Transform == nil:
		return errors.New("a job needs a reader and a transform")
	case len(j.Sources) == 0:
		return errors.New("there is no input to convert; nothing was published")
	case len(j.Writers) > 0 && j.Output == "" && j.Stream == nil:
		return errors.New("a job with writers needs an output")
	case j.single() && (len(j.Writers) != 1 || j.Partition):
		return errors.New("a single output file takes exactly one writer, and no partitions")
	case postgres.IsURL(j.Output) && (!j.Partition || j.Shard != Shard{}):
		return errors.New("a job for a database needs partitions, and takes no shard")
	case j.KeepLastGood && !j.Partition && j.Cache == "":
		return errors.New("keeping the last good rows needs partitions or a cache")
	case j.MaxDelete != nil && j.single() && j.Cache == "":
		return errors.New("a single file has no report, so a limit on removals needs a cache")
	case j.Changes && (j.Cache == "" || !canCompare):
		return errors.New("the layer of changes needs a cache, and a transform that can compare")
	case j.Shard != Shard{} && !isShard:
		return fmt.Errorf("shard %d/%d needs a partitioned output and an index from 0 to below the count",
			j.Shard.Index, j.Shard.Count)
	}
	for _, layer := range j.Layers {
		if layerNamed(j.Layers, layer.Name) != layer {
			return fmt.Errorf("two layers are named %q; give only one of them", layer.Name)
		}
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

// isComparison reports whether the job only writes changes that its transform has found by itself.
func (j *Job) isComparison() bool {
	return !j.Changes && slices.Equal(j.Layers, []*feature.Layer{feature.Changes})
}

func (j *Job) crsName() string {
	if crs := j.Transform.CRS(); crs != nil {
		return crs.Name
	}
	return "source"
}

// asked returns the layers that the writers are to write.
func (j *Job) asked() []*feature.Layer {
	layers := j.Layers
	if layers == nil {
		layers = feature.Layers()
	}
	if j.Changes && !slices.Contains(layers, feature.Changes) {
		return append(slices.Clip(layers), feature.Changes)
	}
	return layers
}

func (j *Job) workers() int {
	if j.Workers <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return j.Workers
}

// needed returns the layers that the transform must make: those asked for, and those that writers need besides.
func (j *Job) needed() []*feature.Layer {
	if len(j.Writers) == 0 {
		return nil
	}
	needed := slices.Clone(j.asked())
	for _, writer := range j.Writers {
		needy, ok := writer.(interface{ Needs() []*feature.Layer })
		if !ok {
			continue
		}
		for _, layer := range needy.Needs() {
			if layerNamed(needed, layer.Name) == nil {
				needed = append(needed, layer)
			}
		}
	}
	return needed
}

func layerNamed(layers []*feature.Layer, name string) *feature.Layer {
	for _, layer := range layers {
		if layer.Name == name {
			return layer
		}
	}
	return nil
}
