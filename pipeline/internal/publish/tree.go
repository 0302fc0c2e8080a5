package publish

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"
)

// A tree is a folder or an S3 prefix that takes many files and a report. It may hold files of the user's too.
type tree struct {
	*hold
	earlier *Earlier
	records []string // the reports and journals that the run makes obsolete
}

func (t *tree) Publish(ctx context.Context, delivery Delivery) error {
	if err := t.checkRoom(ctx, delivery.Staged); err != nil {
		return err
	}
	if t.DryRun {
		return nil
	}
	if err := t.confirm(ctx); err != nil {
		return err
	}
	// From here on an interruption would do more harm than finishing.
	ctx = context.WithoutCancel(ctx)
	if err := t.writeRecords(ctx, delivery); err != nil {
		return err
	}
	if err := t.swap(ctx, delivery); err != nil {
		return fmt.Errorf("publishing in %s stopped part of the way; run again to complete it: %w", t.Location, err)
	}
	return nil
}

// checkRoom makes sure that no output would replace a file of someone else's.
func (t *tree) checkRoom(ctx context.Context, outputs []Output) error {
	listed := map[string][]string{}
	for _, output := range outputs {
		if _, owned := t.earlier.Owned[output.Path]; owned {
			continue
		}
		folder, name := path.Split(output.Path)
		if _, ok := listed[folder]; !ok {
			names, err := t.list(ctx, folder)
			if err != nil {
				return err
			}
			listed[folder] = names
		}
		if slices.Contains(listed[folder], name) || slices.Contains(listed[folder], name+"/") {
			return t.foreign(output.Path)
		}
	}
	return nil
}

func (t *tree) foreign(name string) error {
	return fmt.Errorf("%s is in the way and no report of chainage lists it as its own; "+
		"move it, or choose another output", Describe(t.Location, name))
}

func (t *tree) waitingReport() string { return path.Join(t.id.work(stagingSuffix), "report") }

// writeRecords stages the report and writes the journal, so that the swap needs no room on the disk.
func (t *tree) writeRecords(ctx context.Context, delivery Delivery) error {
	listed := append([]Output{}, delivery.Staged...) // never null
	listed = append(listed, delivery.Kept...)
	listed = slices.AppendSeq(listed, maps.Values(t.earlier.Owned))
	journal := record{Version: Version, First: !t.earlier.Exists, Outputs: listed}
	writeJournal := func(w io.Writer) error { return json.NewEncoder(w).Encode(journal) }
	scratch, err := t.Scratch()
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	var both errgroup.Group
	both.Go(func() error { return t.put(ctx, scratch, t.waitingReport(), delivery.Report) })
	both.Go(func() error { return t.put(ctx, scratch, t.id.work(journalSuffix), writeJournal) })
	return WriteFailure(both.Wait())
}

// put stores what a function writes, by way of a file in the scratch folder.
func (t *tree) put(ctx context.Context, scratch, name string, write func(io.Writer) error) error {
	local := filepath.Join(scratch, path.Base(name))
	file, err := os.Create(local)
	if err != nil {
		return err
	}
	hash := sha256.New()
	if err := errors.Join(write(io.MultiWriter(file, hash)), file.Close()); err != nil {
		return err
	}
	return t.store.Put(ctx, name, local, hex.EncodeToString(hash.Sum(nil)))
}

// swap exchanges the files. The report is away for exactly as long as old and new ones may be mixed, and the journal
// meanwhile tells a later run which of them it may replace.
func (t *tree) swap(ctx context.Context, delivery Delivery) error {
	journal := t.id.work(journalSuffix)
	obsolete := slices.DeleteFunc(slices.Clone(t.records), func(name string) bool { return name == journal })
	stale := t.stale(ctx, delivery)
	if err := t.remove(ctx, obsolete...); err != nil {
		return err
	}
	if err := t.moveIn(ctx, delivery.Staged); err != nil {
		return err
	}
	if err := t.remove(ctx, stale...); err != nil {
		return err
	}
	if err := t.store.Move(ctx, t.waitingReport(), t.id.report()); err != nil {
		return err
	}
	return t.remove(ctx, journal)
}

// stale returns the earlier files that a delivery has no use for. One that was changed since is no longer chainage's.
func (t *tree) stale(ctx context.Context, delivery Delivery) (names []string) {
	unused := maps.Clone(t.earlier.Owned)
	for _, output := range slices.Concat(delivery.Staged, delivery.Kept) {
		delete(unused, output.Path)
	}
	for name, output := range unused {
		published, err := t.Measure(ctx, output)
		isEdited := err == nil && output.SHA256 != "" && published.SHA256 != output.SHA256
		if !isEdited {
			names = append(names, name)
		}
	}
	return names
}

func (t *tree) remove(ctx context.Context, names ...string) error {
	err := inParallel(len(names), func(i int) error { return t.store.Remove(ctx, names[i]) })
	t.store.Sync(names)
	return err
}
