package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/cache"
	"github.com/chainage/chainage/pipeline/internal/codec"
	"github.com/chainage/chainage/pipeline/internal/naming"
)

// A converter takes sources through the cache, the reader and the transform. It is safe for concurrent use.
type converter struct {
	job      *Job
	layers   []*feature.Layer
	cache    *cache.Cache // or nil
	settings string       // all that a result depends on besides its source

	mu     sync.Mutex
	counts CacheCounts
}

// newConverter takes the folder of the cache, or "" for none.
func (j *Job) newConverter(folder string) (*converter, error) {
	c := &converter{job: j, layers: j.needed(), settings: j.CacheKey}
	if folder == "" {
		return c, nil
	}
	for _, layer := range c.layers {
		c.settings += fmt.Sprint(layer.Name, layer.Columns)
	}
	var err error
	c.cache, err = cache.Open(folder, j.DryRun)
	return c, err
}

// convert returns what becomes of a source. A fault of the source is part of the result; an error ends the run.
func (c *converter) convert(ctx context.Context, source Source) (*Result, error) {
	result := c.load(source)
	if result == nil {
		var err error
		result, err = c.convertAfresh(ctx, source)
		if err != nil {
			return nil, err
		}
	}
	if c.job.single() {
		result.dropUnplaced()
	}
	return result, nil
}

func (c *converter) convertAfresh(ctx context.Context, source Source) (*Result, error) {
	result, failure := c.readAndTransform(ctx, source)
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	if errors.Is(failure, ErrNoRoom) {
		return nil, fmt.Errorf("%s: %w; nothing was published", source.Name, failure)
	}
	if failure != nil {
		result = failed(source, failure)
	}
	if c.cache == nil {
		return result, nil
	}
	_, isBadInput := errors.AsType[*InputError](failure)
	if failure != nil && !isBadInput { // such as one of the network, which the next run may not meet
		return result, c.cache.Save(source.Name, cache.Fingerprint{}, nil)
	}
	return result, c.cache.Save(source.Name, c.fingerprint(source), result.marshal())
}

func (c *converter) readAndTransform(ctx context.Context, source Source) (result *Result, err error) {
	if source.Err != nil {
		return nil, source.Err
	}
	defer catch(&err)
	file, err := c.job.Reader.Read(ctx, source)
	if err != nil {
		return nil, err
	}
	result, err = c.job.Transform.Apply(ctx, source, file, slices.Clone(c.layers))
	if err != nil {
		return nil, err
	}
	result.Report.Source = source.Name
	result.Report.settle()
	return result, nil
}

func (c *converter) fingerprint(s Source) cache.Fingerprint {
	if s.Version == "" || s.Err != nil {
		return cache.Fingerprint{}
	}
	return cache.FingerprintOf(c.settings, s.Name, s.Version, s.SidecarCRS, s.AssignedCRS,
		fmt.Sprint(s.ForceCRS, s.SwapAxes), s.ControlPoints, s.FolderControlPoints, s.FolderCRS)
}

// load returns the source's result from the cache if it is still good, and counts the source either way.
func (c *converter) load(source Source) (result *Result) {
	if c.cache == nil {
		return nil
	}
	data, state := c.cache.Load(source.Name, c.fingerprint(source))
	if state == cache.Fresh {
		result, _ = c.unmarshal(data) // one that cannot be read is converted again
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case result != nil:
		c.counts.Unchanged++
	case state == cache.Absent:
		c.counts.Added++
	default:
		c.counts.Changed++
	}
	return result
}

// finish drops the sources that are gone from the cache, and returns the counts. They are nil with no cache.
func (c *converter) finish() (*CacheCounts, error) {
	if c.cache == nil {
		return nil, nil
	}
	present := make(map[naming.Key]bool, len(c.job.Sources))
	for _, source := range c.job.Sources {
		present[naming.KeyOf(source.Name)] = true
	}
	var err error
	c.counts.Removed, err = c.cache.Sweep(naming.Shard(c.job.Shard), present)
	return &c.counts, err
}

func (r *Result) marshal() []byte {
	report, _ := json.Marshal(r.Report) // on failure the text is empty, which unmarshal refuses
	return codec.Append(nil, report, r.Tables)
}

func (c *converter) unmarshal(data []byte) (*Result, error) {
	report, tables, err := codec.Decode(data, slices.Concat(c.layers, feature.Layers()))
	if err != nil {
		return nil, err
	}
	result := &Result{Tables: tables}
	if json.Unmarshal(report, &result.Report) != nil {
		return nil, codec.ErrDamaged
	}
	return result, nil
}
