package pipeline

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/internal/store"
)

// publish decides whether the staged outputs may replace the earlier ones, and if so swaps them in.
func (d *destination) publish(ctx context.Context, report *Report, outputs []Output) error {
	if err := d.veto(ctx, report.Summary); err != nil {
		return err
	}
	report.Outputs = append(report.Outputs, outputs...)
	if d.job.Partition && d.store != nil {
		if err := d.keepLastGood(ctx, report); err != nil {
			return err
		}
	}
	slices.SortFunc(report.Outputs, func(a, b Output) int { return strings.Compare(a.Path, b.Path) })
	if d.store != nil && d.file == "" {
		if err := d.checkRoom(ctx, outputs); err != nil {
			return err
		}
	}

	if d.job.Stream != nil && !d.job.DryRun {
		return d.stream(ctx)
	}
	if d.changes() {
		if err := d.store.Confirm(ctx, d.work(lockSuffix)); err != nil {
			return fmt.Errorf("nothing was published, because the lease on %s was lost (%w); run again once no other run is writing there", d.job.Output, err)
		}
	}
	// From here on an interruption would do more harm than finishing.
	ctx = context.WithoutCancel(ctx)
	switch {
	case !d.changes():
		return nil
	case d.file != "":
		return d.moveIn(ctx, outputs)
	}
	return d.swap(ctx, report, outputs)
}

func (d *destination) veto(ctx context.Context, s Summary) error {
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case d.job.Strict && s.Failed+s.Partial+s.Unplaced > 0:
		return fmt.Errorf("nothing was published, because --strict was given and %d of %d inputs failed or are unplaced",
			s.Failed+s.Partial+s.Unplaced, s.Files)
	case s.Failed == 0 || s.Alignments > 0:
		return nil
	case d.file != "":
		return errors.New("nothing was published, because no alignment could be converted")
	case d.earlier != nil && d.earlier.exists && !(d.job.Partition && d.earlier.onlyParts()):
		return errors.New("no alignment could be converted, so the earlier output was kept and nothing was published")
	}
	return nil
}

// checkRoom makes sure that no output would replace a file of someone else's.
func (d *destination) checkRoom(ctx context.Context, outputs []Output) error {
	listed := map[string][]string{}
	for _, output := range outputs {
		if _, owned := d.earlier.owned[output.Path]; owned {
			continue
		}
		folder, name := path.Split(output.Path)
		if _, ok := listed[folder]; !ok {
			names, err := d.store.List(ctx, folder)
			if err != nil {
				return fmt.Errorf("the output %s cannot be listed: %w", d.describe(folder), err)
			}
			listed[folder] = names
		}
		if slices.Contains(listed[folder], name) || slices.Contains(listed[folder], name+"/") {
			return d.foreign(output.Path)
		}
	}
	return nil
}

// swap publishes a folder. The report is away for exactly as long as old and new files may be mixed, and the journal
// meanwhile tells a later run which files it may replace. All that needs room on the disk is written beforehand.
func (d *destination) swap(ctx context.Context, report *Report, outputs []Output) error {
	journal := record{Version: reportVersion, First: !d.earlier.exists, Outputs: slices.AppendSeq(slices.Clone(report.Outputs), maps.Values(d.earlier.owned))}
	journalText, err := json.Marshal(journal)
	var reportText bytes.Buffer
	if err = errors.Join(err, report.WriteJSON(&reportText)); err != nil {
		return err
	}
	waitingReport := path.Join(d.work(stagingSuffix), "report")
	names, texts := []string{waitingReport, d.work(journalSuffix)}, [][]byte{reportText.Bytes(), journalText}
	if err := inParallel(len(names), func(i int) error { return d.put(ctx, names[i], texts[i]) }); err != nil {
		return writeFailure(err)
	}

	stale := maps.Clone(d.earlier.owned)
	for _, output := range report.Outputs {
		delete(stale, output.Path)
	}
	for name, output := range stale { // one that has been changed since is no longer chainage's
		if sum, _, err := d.store.Digest(ctx, name); err == nil && output.SHA256 != "" && sum != output.SHA256 {
			delete(stale, name)
		}
	}
	obsolete := slices.DeleteFunc(slices.Clone(d.earlier.records), func(name string) bool { return name == d.work(journalSuffix) })
	for _, step := range []func() error{
		func() error { return d.remove(ctx, obsolete) },
		func() error { return d.moveIn(ctx, outputs) },
		func() error { return d.remove(ctx, slices.Collect(maps.Keys(stale))) },
		func() error { return d.store.Move(ctx, waitingReport, d.reportName()) },
		func() error { return d.remove(ctx, []string{d.work(journalSuffix)}) },
	} {
		if err := step(); err != nil {
			return fmt.Errorf("publishing in %s stopped part of the way; run again to complete it: %w", d.job.Output, err)
		}
	}
	return nil
}

func (d *destination) put(ctx context.Context, name string, content []byte) error {
	local := filepath.Join(d.scratch, path.Base(name))
	if err := os.WriteFile(local, content, 0o666); err != nil {
		return err
	}
	sum, _, err := store.Digest(local)
	if err != nil {
		return err
	}
	return d.store.Put(ctx, name, local, sum)
}

func (d *destination) moveIn(ctx context.Context, outputs []Output) error {
	names := make([]string, len(outputs))
	err := inParallel(len(outputs), func(i int) error {
		names[i] = outputs[i].Path
		if path.Ext(names[i]) == ".gpkg" { // SQLite would apply a log that an editor left to the new file, and ruin it
			for _, log := range []string{"-wal", "-shm", "-journal"} {
				if err := d.store.Remove(ctx, names[i]+log); err != nil {
					return err
				}
			}
		}
		err := d.store.Move(ctx, d.staged(outputs[i]), names[i])
		if errors.Is(err, fs.ErrNotExist) { // it was not staged because it is there already
			if sum, _, _ := d.store.Digest(ctx, names[i]); sum == outputs[i].SHA256 {
				return nil
			}
		}
		return err
	})
	d.store.Sync(names)
	return err
}

func (d *destination) remove(ctx context.Context, names []string) error {
	err := inParallel(len(names), func(i int) error { return d.store.Remove(ctx, names[i]) })
	d.store.Sync(names)
	return err
}

func (d *destination) streamed() string { return filepath.Join(d.scratch, "stream") }

func (d *destination) stream(ctx context.Context) error {
	file, err := os.Open(d.streamed())
	if err != nil {
		return err
	}
	defer file.Close()
	d.dropScratch() // now, since a reader that stops early ends this process
	copied := make(chan error, 1)
	go func() {
		_, err := io.Copy(d.job.Stream, file)
		copied <- err
	}()
	select {
	case err := <-copied:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
