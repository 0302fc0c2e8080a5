package pipeline

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/cache"
	"github.com/chainage/chainage/pipeline/internal/history"
	"github.com/chainage/chainage/pipeline/internal/ledger"
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// A night is one run of a job, with what it knows of the run before.
type night struct {
	job       *Job
	start     time.Time
	out       *destination
	converter *converter

	present  map[naming.Key]bool // the sources of all shards
	unlisted []Source            // the folders and archives among them that cannot be listed
	past     history.Past
	ledger   *ledger.Ledger

	mu   sync.Mutex
	kept map[naming.Key]bool // the sources whose earlier rows stay
	// isPassing says that the same sources would not give the same files again, as when they tell of changes.
	isPassing bool
}

// begin takes the folder of the cache, or "" for none.
func (j *Job) begin(ctx context.Context, out *destination, cacheFolder string, start time.Time) (*night, error) {
	converter, err := j.newConverter(cacheFolder)
	if err != nil {
		return nil, err
	}
	n := &night{
		job: j, start: start, out: out, converter: converter,
		present: map[naming.Key]bool{}, past: out.earlier.Past, ledger: &ledger.Ledger{}, kept: map[naming.Key]bool{},
	}
	for _, source := range j.Sources {
		n.present[naming.KeyOf(source.Name)] = true
		if source.Err != nil {
			n.unlisted = append(n.unlisted, source)
		}
	}
	if converter.cache != nil {
		n.ledger = ledger.Parse(converter.cache.Ledger())
	}
	if n.past == nil {
		n.past = history.Past{}
		n.past.Add(naming.Shard(j.Shard), n.statesInCache()...)
	}
	if j.isComparison() && !j.Partition { // one comparison has lost nothing of another's
		n.past = history.Past{}
	}
	converter.willKeep = func(f FileReport) bool { return j.KeepLastGood && n.isLoss(f) }
	return n, out.takeStock(ctx, n.ledger)
}

// statesInCache stands in for a report. A cache of version 1 has no ledger, so there the entries are asked.
func (n *night) statesInCache() (states []history.State) {
	if n.converter.cache == nil || len(n.ledger.States) > 0 {
		return n.ledger.States
	}
	for entry := range n.converter.cache.AllPublished(cache.Report) {
		result, err := n.converter.unmarshal(entry[cache.Rows])
		if err != nil {
			result = &Result{}
			err = json.Unmarshal(entry[cache.Report], &result.Report)
		}
		if err == nil {
			states = append(states, stateOf(n.converter.forOutput(result).Report))
		}
	}
	return states
}

// A staging is what a run has made ready to be published, or found published already.
type staging struct {
	files   []FileReport
	outputs []Output
	folders map[string]*feature.CRS // of a partitioned output
}

func newStaging() *staging { return &staging{folders: map[string]*feature.CRS{}} }

func (s *staging) add(part Part) {
	s.files = append(s.files, part.File)
	s.addOutputs(part)
}

func (s *staging) addOutputs(part Part) {
	s.outputs = append(s.outputs, part.Outputs...)
	for _, crs := range part.CRSs {
		s.folders[crs.Folder] = cmp.Or(s.folders[crs.Folder], crs)
	}
}

// stageAll converts the job's share of the sources, and writes them to files that wait to be published.
func (n *night) stageAll(ctx context.Context) (*staging, error) {
	if n.job.Partition {
		return n.stageParts(ctx)
	}
	unchanged, err := n.reuseAll(ctx)
	if unchanged != nil || err != nil {
		return unchanged, err
	}
	return n.stageTogether(ctx)
}

// deliver completes the report, decides whether the staged outputs may replace the earlier ones, and publishes them.
func (n *night) deliver(ctx context.Context, report *Report, staged *staging) error {
	var kept []publish.Output
	if n.job.Partition {
		var err error
		kept, err = n.completeParts(ctx, report, staged)
		if err != nil {
			return err
		}
	}
	report.Summary.Cache = n.converter.counts(n.staying())
	deleted := n.account(report)
	if err := n.veto(ctx, report.Summary, deleted); err != nil {
		return err
	}
	delivery := publish.Delivery{Kept: kept, Past: n.past, Report: report.WriteJSON}
	for _, output := range staged.outputs {
		if n.out.stock.Has(publish.Output(output)) {
			delivery.Kept = append(delivery.Kept, publish.Output(output))
		} else {
			delivery.Staged = append(delivery.Staged, publish.Output(output))
		}
	}
	for _, output := range slices.Concat(delivery.Staged, delivery.Kept) {
		report.Outputs = append(report.Outputs, Output(output))
	}
	slices.SortFunc(report.Outputs, func(a, b Output) int { return strings.Compare(a.Path, b.Path) })
	return n.out.Publish(ctx, delivery)
}

// staying returns the sources that are present, and those that cannot be seen but keep their rows.
func (n *night) staying() map[naming.Key]bool {
	staying := maps.Clone(n.present)
	maps.Copy(staying, n.kept)
	return staying
}

func (n *night) keep(source string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.kept[naming.KeyOf(source)] = true
}

func (n *night) markPassing() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.isPassing = true
}
