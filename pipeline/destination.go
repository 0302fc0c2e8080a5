package pipeline

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"strings"

	"github.com/chainage/chainage/pipeline/internal/store"
)

// A destination is a job's hold on its output. While it runs, it keeps there
//
//	.chainage-<id>.lock      the lock
//	.chainage-<id>.staging/  finished files that wait to be published
//	.chainage-<id>.journal   while files are being swapped: which of them are chainage's
//
// where the id is "run", "shard-1-of-4" or, for a single file, "file-" and the key of its name.
type destination struct {
	job     *Job
	store   store.Store // nil if the job has no output
	id      string
	file    string // the one output, if there is only one
	scratch string // a local folder for this process alone
	earlier *earlierOutput
	undo    []func()
}

const (
	workPrefix    = ".chainage-"
	wholeRun      = "run"
	lockSuffix    = ".lock"
	stagingSuffix = ".staging"
	journalSuffix = ".journal"
)

func (j *Job) destination() (*destination, error) {
	out := &destination{job: j, id: wholeRun, file: j.File}
	switch {
	case j.Stream != nil:
		out.file = "-"
		return out, nil
	case j.File != "":
		out.id = "file-" + keyOf(j.File).String()
	case j.Shard.Count > 0:
		out.id = fmt.Sprintf("shard-%d-of-%d", j.Shard.Index, j.Shard.Count)
	}
	var err error
	if j.Output != "" {
		out.store, err = store.Open(j.Output)
	}
	return out, err
}

// changes reports whether the job is to change its store.
func (d *destination) changes() bool { return d.store != nil && !d.job.DryRun }

func (d *destination) work(suffix string) string { return workPrefix + d.id + suffix }

func (d *destination) reportName() string {
	if d.id == wholeRun {
		return "report.json"
	}
	return "report-" + d.id + ".json"
}

// overlaps reports whether a run with another id writes some of the same files. Only the shards of one split, and
// single files, keep out of each other's way.
func (d *destination) overlaps(id string) bool {
	if id == d.id {
		return true
	}
	if strings.HasPrefix(id, "file-") || d.file != "" {
		return false
	}
	_, count, isShard := strings.Cut(id, "-of-")
	return !isShard || !strings.HasSuffix(d.id, "-of-"+count)
}

// rival reports whether name is the work file, of the kind that suffix gives, of a run that overlaps this one.
func (d *destination) rival(name, suffix string) bool {
	id, isWork := strings.CutPrefix(name, workPrefix)
	id, isKind := strings.CutSuffix(id, suffix)
	return isWork && isKind && d.overlaps(id)
}

func (j *Job) reserve(ctx context.Context) (*destination, error) {
	if err := j.validate(); err != nil {
		return nil, err
	}
	out, err := j.destination()
	if err != nil {
		return nil, err
	}
	if err := out.reserve(ctx); err != nil {
		out.release()
		return nil, err
	}
	return out, nil
}

func (d *destination) reserve(ctx context.Context) (err error) {
	if d.changes() {
		if err := d.lock(ctx); errors.Is(err, store.ErrLocked) {
			return fmt.Errorf("another run is writing to %s; wait for it to end, or choose another output", d.job.Output)
		} else if err != nil {
			return fmt.Errorf("the output %s cannot be written: %w", d.job.Output, err)
		}
	}
	if d.store != nil {
		if d.earlier, err = d.survey(ctx); err != nil {
			return err
		}
		if d.earlier.exists && !d.job.Overwrite {
			return fmt.Errorf("the output %s already exists; pass --overwrite to replace it", d.describe(d.file))
		}
	}
	d.undo = append(d.undo, d.dropScratch)
	return d.makeScratch()
}

// lock takes the lock, makes sure that no overlapping run is alive, and clears what dead ones left.
func (d *destination) lock(ctx context.Context) error {
	unlock, err := d.store.Lock(ctx, d.work(lockSuffix))
	if err != nil {
		return err
	}
	d.undo = append(d.undo, unlock)
	names, err := d.store.List(ctx, "")
	if err != nil {
		return err
	}
	for _, name := range names {
		if name != d.work(lockSuffix) && d.rival(name, lockSuffix) {
			unlock, err := d.store.Lock(ctx, name)
			if err != nil {
				return err
			}
			unlock()
		}
	}
	for _, name := range names {
		if d.rival(name, stagingSuffix+"/") {
			if err := d.store.Remove(ctx, name); err != nil {
				return err
			}
		}
	}
	d.undo = append(d.undo, func() {
		// A run that has taken the lock over has the staging folder too.
		if ctx := context.WithoutCancel(ctx); !errors.Is(d.store.Confirm(ctx, d.work(lockSuffix)), store.ErrLocked) {
			d.store.Remove(ctx, d.work(stagingSuffix+"/"))
		}
	})
	return nil
}

func (d *destination) makeScratch() (err error) {
	parent := ""
	if d.changes() {
		parent, err = d.store.Scratch(d.work(stagingSuffix))
	}
	if err == nil {
		d.scratch, err = os.MkdirTemp(parent, "chainage-")
	}
	return writeFailure(err)
}

func (d *destination) dropScratch() { os.RemoveAll(d.scratch) }

func (d *destination) release() {
	for i := len(d.undo) - 1; i >= 0; i-- {
		d.undo[i]()
	}
}

// describe returns the name of an output as the user knows it.
func (d *destination) describe(name string) string {
	if name == "" {
		return d.job.Output
	}
	return strings.TrimSuffix(d.job.Output, "/") + "/" + name
}

// staged returns where an output waits. The name holds the content's hash, so that a repeated step can only ever
// replace a file by its equal, and it has no extension, so that no pattern such as **/*.parquet finds it.
func (d *destination) staged(output Output) string {
	return path.Join(d.work(stagingSuffix), keyOf(output.Path).String()+"-"+output.SHA256[:16])
}

// stage moves a finished local file to the staging area, unless it is a part that is published already.
func (d *destination) stage(ctx context.Context, output Output, local string) error {
	switch {
	case d.job.Stream != nil:
		return os.Rename(local, d.streamed())
	case !d.changes():
		return nil
	case d.job.Partition:
		if sum, _, err := d.store.Digest(ctx, output.Path); err == nil && sum == output.SHA256 {
			return nil
		}
	}
	return d.store.Put(ctx, d.staged(output), local, output.SHA256)
}
