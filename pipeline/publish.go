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

	// From here on an interruption would do more harm than finishing.
	ctx = context.WithoutCancel(ctx)
	switch {
	case d.job.Stream != nil && !d.job.DryRun:
		return d.stream()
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
	case s.Failed < s.Files || d.job.Partition:
		return nil
	case d.file != "":
		return errors.New("nothing was published, because every input failed")
	case d.earlier != nil && d.earlier.exists:
		return errors.New("every input failed, so the earlier output was kept and nothing was published")
	}
	return nil
}

// keepLastGood adds to the report the published parts of sources that now fail, and of those inside a folder or an
// archive that can no longer be listed.
func (d *destination) keepLastGood(ctx context.Context, report *Report) error {
	failed := map[key]*FileReport{}
	for i, file := range report.Files {
		if file.Status == Failed {
			failed[keyOf(file.Source)] = &report.Files[i]
		}
	}
	unlisted := slices.DeleteFunc(slices.Clone(d.job.Sources), func(s Source) bool { return s.Err == nil })
	for _, output := range d.earlier.owned {
		k, isPart := parsePart(output.Path)
		file := failed[k]
		holder := slices.IndexFunc(unlisted, func(s Source) bool { return strings.HasPrefix(output.Source, s.Name+"/") })
		switch {
		case !isPart || file == nil && holder < 0:
			continue
		case file != nil:
			output.Source = file.Source
		default:
			file = failed[keyOf(unlisted[holder].Name)] // nil if it is another shard's
		}
		var err error
		if output.SHA256, output.Bytes, err = d.store.Digest(ctx, output.Path); errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return err
		}
		report.Outputs = append(report.Outputs, output)
		if file != nil {
			file.Kept = true
		}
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

func (d *destination) stream() error {
	file, err := os.Open(d.streamed())
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(d.job.Stream, file)
	return err
}
