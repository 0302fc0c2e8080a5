package publish

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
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

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/s3"
)

// A tree is a folder or an S3 prefix that takes many files and a report. It may hold files of the user's too.
type tree struct {
	*hold
	records []string // the reports and journals that the run makes obsolete
}

func (t *tree) Publish(ctx context.Context, delivery Delivery) error {
	if err := t.checkRoom(ctx, delivery.Staged); err != nil {
		return err
	}
	if t.DryRun {
		return t.probe(ctx, delivery.Staged)
	}
	if err := t.checkRights(ctx, delivery.Staged); err != nil {
		return err
	}
	if err := t.confirm(ctx); err != nil {
		return err
	}
	// From here on an interruption would do more harm than finishing.
	ctx = context.WithoutCancel(ctx)
	stale := t.stale(ctx, delivery)
	swap := func() error { return t.swap(ctx, delivery, stale) }
	onlyReport := len(stale) == 0 && t.movesNothing(delivery)
	if onlyReport {
		swap = func() error { return t.replaceReport(ctx) }
	}
	if err := t.writeRecords(ctx, delivery, !onlyReport); err != nil {
		return err
	}
	if err := swap(); err != nil {
		return fmt.Errorf("publishing in %s stopped part of the way; run again to complete it: %w", t.Location, err)
	}
	return nil
}

// movesNothing reports whether all of a delivery is published already, under this run's own report and no other.
func (t *tree) movesNothing(delivery Delivery) bool {
	isWaiting := func(o Output) bool { return !t.inPlace[o.Path] }
	return !slices.ContainsFunc(delivery.Staged, isWaiting) && slices.Equal(t.records, []string{t.id.report()})
}

// probe finds out whether the folders of some outputs could be written in.
func (t *tree) probe(ctx context.Context, outputs []Output) error {
	probed := map[string]bool{"": true}
	for _, output := range outputs {
		folder, _ := path.Split(output.Path)
		if probed[folder] {
			continue
		}
		probed[folder] = true
		if err := t.store.Probe(ctx, folder); err != nil {
			return fmt.Errorf("the output %s cannot be written: %w", Describe(t.Location, folder), err)
		}
	}
	return nil
}

// checkRights finds a local folder that is closed to the run, which would otherwise stop the swap half-way. Other
// failures are left to the swap, since another shard may just be removing a folder.
func (t *tree) checkRights(ctx context.Context, outputs []Output) error {
	if s3.IsURL(t.Location) {
		return nil
	}
	moving := slices.DeleteFunc(slices.Clone(outputs), func(o Output) bool { return t.inPlace[o.Path] })
	err := t.probe(ctx, moving)
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("nothing was published, because %w; give this user the right to write there", err)
	}
	return nil
}

// checkRoom makes sure that no output would replace a file of someone else's.
func (t *tree) checkRoom(ctx context.Context, outputs []Output) error {
	listed := map[string][]string{}
	for _, output := range outputs {
		_, isOwned := t.earlier.Owned[output.Path]
		if isOwned || naming.IsSchema(output.Path) { // which another shard may have just written
			continue
		}
		folder, name := path.Split(output.Path)
		if _, ok := listed[folder]; !ok {
			names, err := t.list(ctx, folder)
			if err != nil {
				return err
			}
			listed[folder] = slices.Sorted(slices.Values(names))
		}
		_, isFile := slices.BinarySearch(listed[folder], name)
		_, isFolder := slices.BinarySearch(listed[folder], name+"/")
		if isFile || isFolder {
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

// writeRecords stages the report and writes any journal, so that the swap needs no room on the disk.
func (t *tree) writeRecords(ctx context.Context, delivery Delivery, withJournal bool) error {
	scratch, err := t.Scratch()
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	writeJournal := func(w io.Writer) error { return json.NewEncoder(w).Encode(t.journalOf(delivery)) }
	waitingJournal := path.Join(t.id.work(stagingSuffix), "journal")
	var both errgroup.Group
	both.Go(func() error { return t.putWritten(ctx, scratch, t.waitingReport(), delivery.Report) })
	if withJournal {
		both.Go(func() error { return t.putWritten(ctx, scratch, waitingJournal, writeJournal) })
	}
	if err := both.Wait(); err != nil {
		return WriteFailure(err)
	}
	if err := t.Flush(); err != nil || !withJournal {
		return err
	}
	return WriteFailure(t.store.Move(ctx, waitingJournal, t.id.work(journalSuffix)))
}

func (t *tree) journalOf(delivery Delivery) record {
	listed := maps.Clone(t.earlier.Owned)
	for _, output := range slices.Concat(delivery.Staged, delivery.Kept) {
		if _, isOwned := listed[output.Path]; isOwned {
			continue
		}
		listed[output.Path] = output
	}
	return record{
		Version: Version,
		First:   !t.earlier.Exists,
		Outputs: slices.AppendSeq([]Output{}, maps.Values(listed)), // never null
		Past:    slices.Collect(maps.Values(delivery.Past)),
	}
}

func (t *tree) replaceReport(ctx context.Context) error {
	defer t.store.Sync([]string{t.id.report()})
	return t.store.Move(ctx, t.waitingReport(), t.id.report())
}

// putWritten stores what a function writes, by way of a file in the scratch folder.
func (t *tree) putWritten(ctx context.Context, scratch, name string, write func(io.Writer) error) error {
	local := filepath.Join(scratch, path.Base(name))
	file, err := os.Create(local)
	if err != nil {
		return err
	}
	hash := sha256.New()
	if err := errors.Join(write(io.MultiWriter(file, hash)), file.Close()); err != nil {
		return err
	}
	return t.put(ctx, name, local, hex.EncodeToString(hash.Sum(nil)))
}

// swap exchanges the files. The report is away for exactly as long as old and new ones may be mixed, and the journal
// meanwhile tells a later run which of them it may replace.
func (t *tree) swap(ctx context.Context, delivery Delivery, stale []string) error {
	journal := t.id.work(journalSuffix)
	obsolete := slices.DeleteFunc(slices.Clone(t.records), func(name string) bool { return name == journal })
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
func (t *tree) stale(ctx context.Context, delivery Delivery) []string {
	unused := maps.Clone(t.earlier.Owned)
	for _, output := range slices.Concat(delivery.Staged, delivery.Kept) {
		delete(unused, output.Path)
	}
	t.spareSharedSchemas(ctx, unused)
	names := slices.Collect(maps.Keys(unused))
	InParallel(len(names), func(i int) error {
		output := unused[names[i]]
		published, err := t.Measure(ctx, output)
		isEdited := err == nil && output.SHA256 != "" && published.SHA256 != output.SHA256
		if isEdited {
			names[i] = ""
		}
		return nil
	})
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// spareSharedSchemas takes from some unused files the schema parts that another shard needs, or may be about to. It
// looks afresh, since others have published after the survey. The last shard to finish is the one to remove them.
func (t *tree) spareSharedSchemas(ctx context.Context, unused map[string]Output) {
	if t.Shard.Count == 0 || !slices.ContainsFunc(slices.Collect(maps.Keys(unused)), naming.IsSchema) {
		return
	}
	names, err := t.list(ctx, "")
	othersAreAtWork := slices.ContainsFunc(names, t.id.isSiblingStaging)
	shared := map[string]bool{}
	if err == nil && !othersAreAtWork {
		err = t.walkParts(ctx, "", names, func(name string, key naming.Key) {
			if key != naming.SchemaKey && !t.Shard.Has(key) {
				shared[naming.FolderOf(name)] = true
			}
		})
	}
	maps.DeleteFunc(unused, func(name string, _ Output) bool {
		return naming.IsSchema(name) && (err != nil || othersAreAtWork || shared[naming.FolderOf(name)])
	})
}

func (t *tree) remove(ctx context.Context, names ...string) error {
	err := InParallel(len(names), func(i int) error { return t.store.Remove(ctx, names[i]) })
	t.store.Sync(names)
	return err
}
