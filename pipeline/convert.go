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
	settings string       // stands for all that a result depends on besides its source
	// willKeep reports whether a source's earlier rows are to be published in place of its own. A cache needs it.
	willKeep func(FileReport) bool

	mu     sync.Mutex
	states map[string]cache.State // in which each source was found
}

// A conversion is a source's result, and what a later run compares it by.
type conversion struct {
	*Result
	design []byte
	isNew  bool // these rows may not be the ones that were last published
}

// newConverter takes the folder of the cache, or "" for none.
func (j *Job) newConverter(folder string) (*converter, error) {
	isChanges := func(layer *feature.Layer) bool { return layer == feature.Changes && j.Changes }
	c := &converter{job: j, layers: slices.DeleteFunc(j.needed(), isChanges), states: map[string]cache.State{}}
	if folder == "" {
		return c, nil
	}
	settings := []string{j.CacheKey}
	for _, layer := range c.layers {
		settings = append(settings, fmt.Sprint(layer.Name, layer.Columns))
	}
	sum := cache.FingerprintOf(settings...)
	c.settings = string(sum[:])
	var err error
	c.cache, err = cache.Open(folder, naming.Shard(j.Shard), j.DryRun)
	return c, err
}

// convert returns what becomes of a source. A fault of the source is part of the result; an error ends the run.
func (c *converter) convert(ctx context.Context, source Source) (conversion, error) {
	converted := c.load(source)
	if converted.Result == nil {
		var err error
		converted, err = c.convertAfresh(ctx, source)
		if err != nil {
			return conversion{}, err
		}
	}
	converted.Result = c.forOutput(converted.Result)
	return converted, nil
}

// forOutput adapts a result to the kind of output.
func (c *converter) forOutput(result *Result) *Result {
	if c.job.single() {
		result.dropUnplaced()
	}
	return result
}

func (c *converter) convertAfresh(ctx context.Context, source Source) (conversion, error) {
	converted, failure := c.readAndTransform(ctx, source)
	if err := context.Cause(ctx); err != nil {
		return conversion{}, err
	}
	if errors.Is(failure, ErrNoRoom) {
		return conversion{}, fmt.Errorf("%s: %w; nothing was published", source.Name, failure)
	}
	if failure != nil {
		converted = conversion{Result: failed(source, failure)}
	}
	converted.isNew = true
	if c.cache == nil {
		return converted, nil
	}
	fingerprint := c.fingerprint(source)
	_, isBadInput := errors.AsType[*InputError](failure)
	if failure != nil && !isBadInput { // such as one of the network, which the next run may not meet
		fingerprint = cache.Fingerprint{}
	}
	entry := cache.Entry{cache.Design: converted.design}
	entry[cache.Report], _ = json.Marshal(converted.Report) // on failure the text is empty, which is a miss
	partsHoldRows := c.job.Partition && c.job.OutputKey != ""
	if !partsHoldRows || converted.Report.Status == Failed || c.willKeep(converted.Report) {
		entry[cache.Rows] = converted.marshal()
	}
	return converted, c.cache.Save(source.Name, fingerprint, entry)
}

func (c *converter) readAndTransform(ctx context.Context, source Source) (converted conversion, err error) {
	if source.Err != nil {
		return converted, source.Err
	}
	defer catch(&err)
	file, err := c.job.Reader.Read(ctx, source)
	if err != nil {
		return converted, err
	}
	converted.Result, err = c.job.Transform.Apply(ctx, source, file, slices.Clone(c.layers))
	if err != nil {
		return converted, err
	}
	converted.Report.Source = source.Name
	converted.Report.settle()
	comparer, canCompare := c.job.Transform.(Comparer)
	if canCompare && c.cache != nil {
		converted.design, err = comparer.Snapshot(source, file)
	}
	return converted, err
}

func (c *converter) fingerprint(s Source) cache.Fingerprint {
	if s.Version == "" || s.Err != nil {
		return cache.Fingerprint{}
	}
	return cache.FingerprintOf(c.settings, s.Name, s.Version, s.SidecarCRS, s.AssignedCRS,
		fmt.Sprint(s.ForceCRS, s.SwapAxes), s.ControlPoints, s.FolderControlPoints, s.FolderCRS)
}

// recall returns a source's report from the cache, if it is still good.
func (c *converter) recall(source Source) (report FileReport, found bool) {
	entry, state := c.cache.Load(source.Name, c.fingerprint(source), cache.Report)
	c.note(source, state)
	found = state == cache.Fresh && json.Unmarshal(entry[cache.Report], &report) == nil
	return report, found
}

// load returns a source's conversion from the cache. It has no Result unless that is there and still good.
func (c *converter) load(source Source) (converted conversion) {
	if c.cache == nil {
		return converted
	}
	entry, state := c.cache.Load(source.Name, c.fingerprint(source), cache.Rows)
	c.note(source, state)
	converted.Result, _ = c.unmarshal(entry[cache.Rows]) // one that cannot be read is converted again
	converted.design = entry[cache.Design]
	converted.isNew = c.cache.IsPending(source.Name)
	return converted
}

// note records the state in which a source was first found.
func (c *converter) note(source Source, state cache.State) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, isNoted := c.states[source.Name]; !isNoted {
		c.states[source.Name] = state
	}
}

// counts compares the sources with those that the cache knew. It returns nil with no cache.
func (c *converter) counts(present map[naming.Key]bool) *CacheCounts {
	if c.cache == nil {
		return nil
	}
	counts := &CacheCounts{Removed: c.cache.CountOthers(present)}
	for _, state := range c.states {
		switch state {
		case cache.Absent:
			counts.Added++
		case cache.Stale:
			counts.Changed++
		case cache.Fresh:
			counts.Unchanged++
		}
	}
	return counts
}

func (r *Result) marshal() []byte {
	report, _ := json.Marshal(r.Report) // on failure the text is empty, which unmarshal refuses
	return codec.Append(make([]byte, 0, codec.Size(r.Tables)), report, r.Tables)
}

func (c *converter) unmarshal(data []byte) (*Result, error) {
	layers := slices.Concat(c.layers, feature.Layers(), []*feature.Layer{feature.Changes})
	report, tables, err := codec.Decode(data, layers)
	if err != nil {
		return nil, err
	}
	result := &Result{Tables: tables}
	if json.Unmarshal(report, &result.Report) != nil {
		return nil, codec.ErrDamaged
	}
	return result, nil
}
