package pipeline

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/cache"
	"github.com/chainage/chainage/pipeline/internal/ledger"
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// This file lets a run leave alone the published files that it would only write again.

func (n *night) mayReuse() bool { return n.converter.cache != nil && n.job.OutputKey != "" }

// partsPrint stands for all that a source's parts depend on. It is zero if that is not known.
func (n *night) partsPrint(source Source) cache.Fingerprint {
	own := n.converter.fingerprint(source)
	if !n.mayReuse() || own == (cache.Fingerprint{}) {
		return cache.Fingerprint{}
	}
	return cache.FingerprintOf("parts", n.job.OutputKey, fmt.Sprint(n.job.Shape), string(own[:]))
}

// reuseParts returns a source's part if its files are published already.
func (n *night) reuseParts(source Source) (part Part, found bool) {
	files, isPublished := n.out.stock.MadeFrom(n.partsPrint(source))
	if !isPublished || n.converter.cache.IsPending(source.Name) {
		return part, false
	}
	part.File, found = n.converter.recall(source)
	part.Outputs = outputsOf(files)
	return part, found
}

func outputsOf(files []ledger.File) (outputs []Output) {
	for _, file := range files {
		outputs = append(outputs, Output(file.Output))
	}
	return outputs
}

// wholePrint stands for all that the files of an output with no parts depend on. It is zero if that is not known.
func (n *night) wholePrint() cache.Fingerprint {
	j := n.job
	if !n.mayReuse() {
		return cache.Fingerprint{}
	}
	texts := []string{"whole", j.OutputKey, j.File, fmt.Sprint(j.KeepLastGood, j.Shape)}
	for _, layer := range j.asked() {
		texts = append(texts, layer.Name)
	}
	for _, source := range j.Sources {
		own := n.converter.fingerprint(source)
		if source.Err != nil {
			own = cache.FingerprintOf(source.Name, source.Err.Error())
		}
		if own == (cache.Fingerprint{}) {
			return own
		}
		texts = append(texts, string(own[:]))
	}
	return cache.FingerprintOf(texts...)
}

// reuseAll returns nil unless all files of an output with no parts are published already.
func (n *night) reuseAll(ctx context.Context) (*staging, error) {
	files, isPublished := n.out.stock.MadeFrom(n.wholePrint())
	if !isPublished {
		return nil, nil
	}
	staged := newStaging()
	staged.outputs = outputsOf(files)
	for _, source := range n.job.Sources {
		file, isSame, err := n.reportAgain(ctx, source)
		if err != nil || !isSame {
			return nil, err
		}
		staged.files = append(staged.files, file)
	}
	for _, state := range n.past {
		if state.StaleSince != "" {
			n.keep(state.Source)
		}
	}
	for i, source := range n.job.Sources {
		n.progress(source, staged.files[i])
	}
	return staged, nil
}

// reportAgain returns the report of a source that has not changed, and whether its rows are still those published. One
// that failed for a cause outside it, such as a missing right, is tried again.
func (n *night) reportAgain(ctx context.Context, source Source) (file FileReport, isSame bool, err error) {
	before := n.past.Of(source.Name)
	isStale := before.StaleSince != ""
	file, isRecalled := n.converter.recall(source)
	if isRecalled {
		file = n.converter.forOutput(&Result{Report: file}).Report
		return file, n.isLoss(file) == isStale && (isStale || !n.converter.cache.IsPending(source.Name)), nil
	}
	again, err := n.converter.convert(ctx, source)
	if err != nil {
		return file, false, err
	}
	hadNoRows := before.OnMap+before.OffMap == 0
	return again.Report, again.Report.Status == Failed && (hadNoRows || isStale), nil
}

// remember brings the cache up to date with what was published. If that fails, the next run only has more to do.
func (n *night) remember(ctx context.Context, report *Report, staged *staging) {
	stored := n.converter.cache
	if stored == nil || n.job.DryRun {
		return
	}
	stored.Settle(n.present, n.kept)
	files, err := n.stamped(context.WithoutCancel(ctx), report.Outputs)
	if err != nil {
		return
	}
	l := &ledger.Ledger{States: statesOf(report), Batches: n.batchesOf(report, files)}
	byFolder := func(a, b *feature.CRS) int { return strings.Compare(a.Folder, b.Folder) }
	l.Folders = slices.SortedFunc(maps.Values(staged.folders), byFolder)
	if !l.Equal(n.ledger) {
		stored.SaveLedger(l.Bytes())
	}
}

// stamped asks for the stamps of those outputs that this run has written.
func (n *night) stamped(ctx context.Context, outputs []Output) ([]ledger.File, error) {
	files := make([]ledger.File, len(outputs))
	var written []int
	var paths []string
	for i, output := range outputs {
		files[i].Output = publish.Output(output)
		if n.out.stock.Has(files[i].Output) {
			files[i].Stamp = n.out.stock.Intact[output.Path].Stamp
		} else {
			written = append(written, i)
			paths = append(paths, output.Path)
		}
	}
	stamps, err := n.out.Stamps(ctx, paths)
	for i, stamp := range stamps {
		files[written[i]].Stamp = stamp
	}
	return files, err
}

func (n *night) batchesOf(report *Report, files []ledger.File) []ledger.Batch {
	if !n.job.Partition && n.isPassing {
		return []ledger.Batch{{Files: files}}
	}
	if !n.job.Partition {
		return []ledger.Batch{{From: n.wholePrint(), Files: files}}
	}
	batches := []ledger.Batch{{}} // the first is for the files that no source would make again
	bySource := map[string]int{}
	for i, source := range n.job.Share() {
		if report.Files[i].Status != Failed && !report.Files[i].Kept {
			bySource[source.Name] = len(batches)
			batches = append(batches, ledger.Batch{From: n.partsPrint(source)})
		}
	}
	for _, file := range files {
		i := bySource[file.Source]
		if naming.LayerOf(file.Path) == feature.Changes.Name && n.job.Changes {
			i = 0
		}
		batches[i].Files = append(batches[i].Files, file)
	}
	return batches
}
