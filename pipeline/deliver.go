package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// A destination is a job's hold on its output. It decides what may be published, and leaves the how to the package
// publish.
type destination struct {
	publish.Destination
	job      *Job
	onlyFile string // the name of the one output, if there is only one
	scratch  string // a local folder for this process alone
	earlier  *publish.Earlier
}

func (j *Job) destination() (*destination, error) {
	isLayer := func(name string) bool { return feature.Named(name) != nil || layerNamed(j.Layers, name) != nil }
	opened, err := publish.Open(publish.Options{
		Location: j.Output, File: j.File, Stream: j.Stream,
		Partition: j.Partition, Shard: naming.Shard(j.Shard), IsLayer: isLayer,
		DryRun: j.DryRun,
	})
	out := &destination{Destination: opened, job: j, onlyFile: j.File}
	if j.Stream != nil {
		out.onlyFile = "-"
	}
	return out, err
}

// reserve checks the job, locks its output, and makes sure that it may be written.
func (j *Job) reserve(ctx context.Context) (*destination, error) {
	if err := j.validate(); err != nil {
		return nil, err
	}
	out, err := j.destination()
	if err != nil {
		return nil, err
	}
	if err := out.prepare(ctx); err != nil {
		out.release()
		return nil, err
	}
	return out, nil
}

func (d *destination) prepare(ctx context.Context) error {
	err := d.Reserve(ctx)
	if err != nil {
		return err
	}
	d.earlier, err = d.Survey(ctx)
	if err != nil {
		return err
	}
	if d.earlier.Exists && !d.job.Overwrite {
		name := publish.Describe(d.job.Output, d.job.File)
		return fmt.Errorf("the output %s already exists; pass --overwrite to replace it", name)
	}
	d.scratch, err = d.Scratch()
	return err
}

func (d *destination) release() {
	os.RemoveAll(d.scratch)
	d.Release()
}

// deliver decides whether the staged outputs may replace the earlier ones, and if so publishes them.
func (d *destination) deliver(ctx context.Context, report *Report, staged []Output) error {
	if err := d.veto(ctx, report.Summary); err != nil {
		return err
	}
	kept, err := d.keepLastGood(ctx, report)
	if err != nil {
		return err
	}
	delivery := publish.Delivery{Kept: kept, Report: report.WriteJSON}
	for _, output := range staged {
		delivery.Staged = append(delivery.Staged, publish.Output(output))
	}
	for _, output := range slices.Concat(delivery.Staged, delivery.Kept) {
		report.Outputs = append(report.Outputs, Output(output))
	}
	slices.SortFunc(report.Outputs, func(a, b Output) int { return strings.Compare(a.Path, b.Path) })
	return d.Publish(ctx, delivery)
}

// veto returns the reason to publish nothing, if there is one.
func (d *destination) veto(ctx context.Context, s Summary) error {
	faulty := s.Failed + s.Partial + s.Unplaced
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case d.job.Strict && faulty > 0:
		return fmt.Errorf("nothing was published, because --strict was given and "+
			"%d of %d inputs failed or are unplaced", faulty, s.Files)
	case s.Failed == 0 || s.Alignments > 0:
		return nil
	case d.onlyFile != "":
		return errors.New("nothing was published, because no alignment could be converted")
	case d.job.Partition && d.earlier.OnlyParts(): // which the sources that fail keep
		return nil
	case d.earlier.Exists:
		return errors.New("no alignment could be converted, so the earlier output was kept and nothing was published")
	}
	return nil
}

// keepLastGood returns the published parts of sources that now fail, and of those inside a folder or an archive that
// can no longer be listed. It marks those sources in the report.
func (d *destination) keepLastGood(ctx context.Context, report *Report) (kept []publish.Output, err error) {
	if !d.job.Partition {
		return nil, nil
	}
	files := map[naming.Key]*FileReport{}
	for i, file := range report.Files {
		files[naming.KeyOf(file.Source)] = &report.Files[i]
	}
	unlisted := slices.DeleteFunc(slices.Clone(d.job.Sources), func(s Source) bool { return s.Err == nil })
	for _, part := range d.earlier.Owned {
		key, isPart := naming.ParsePart(part.Path)
		if !isPart || !d.fitsTheRest(part) {
			continue
		}
		file := files[key]
		switch holder, isHidden := holderOf(part, unlisted); {
		case file != nil && file.Status == Failed:
			part.Source = file.Source
		case file == nil && isHidden:
			file = files[naming.KeyOf(holder)] // nil if it is another shard's
		default:
			continue
		}
		part, err = d.Measure(ctx, part)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return nil, err
		}
		kept = append(kept, part)
		if file != nil {
			file.Kept = true
		}
	}
	return kept, nil
}

// fitsTheRest reports whether an earlier part is in the job's CRS, and of a layer that it asks for.
func (d *destination) fitsTheRest(part publish.Output) bool {
	sameCRS := part.CRS == "" || part.CRS == d.job.crsName()
	return sameCRS && layerNamed(d.job.asked(), naming.LayerOf(part.Path)) != nil
}

// holderOf returns the folder or archive, of those that cannot be listed, that a part's source is inside. With no
// record of its source, a part may be from inside any.
func holderOf(part publish.Output, unlisted []Source) (name string, found bool) {
	for _, holder := range unlisted {
		if part.Source == "" || strings.HasPrefix(part.Source, holder.Name+"/") {
			return holder.Name, true
		}
	}
	return "", false
}
