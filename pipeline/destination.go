package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path"
	"strings"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/ledger"
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/postgres"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// A destination is a job's hold on its output. It spares the package publish the files that are there already.
type destination struct {
	publish.Destination
	job      *Job
	name     string // for messages
	onlyFile string // the name of the one output, if there is only one
	scratch  string // a local folder for this process alone
	earlier  *publish.Earlier
	stock    ledger.Stock
}

func (j *Job) destination() (*destination, error) {
	if postgres.IsURL(j.Output) {
		return j.database()
	}
	isLayer := func(name string) bool {
		return feature.Named(name) != nil || name == feature.Changes.Name || layerNamed(j.Layers, name) != nil
	}
	opened, err := publish.Open(publish.Options{
		Location: j.Output, File: j.File, Stream: j.Stream,
		Partition: j.Partition, Shard: naming.Shard(j.Shard), IsLayer: isLayer,
		DryRun: j.DryRun, Checksum: j.Checksum, Timeout: j.Timeout,
	})
	out := &destination{Destination: opened, job: j, name: publish.Describe(j.Output, j.File), onlyFile: j.File}
	if j.Stream != nil {
		out.onlyFile = "-"
	}
	return out, err
}

func (j *Job) database() (*destination, error) {
	opened, err := postgres.Open(postgres.Options{
		URL: j.Output, Schema: cmp.Or(j.Schema, "chainage"), Layers: j.asked(), CRS: j.Transform.CRS(),
		DryRun: j.DryRun, Checksum: j.Checksum,
	})
	if err != nil {
		return nil, err
	}
	return &destination{Destination: opened, job: j, name: opened.String()}, nil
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
	if d.job.isComparison() && d.holdsDesigns() {
		const refusal = "the output %s holds converted layers, which the changes would replace; " +
			"choose another output, or add the layer with convert --changes"
		return fmt.Errorf(refusal, d.name)
	}
	if d.earlier.Exists && !d.job.Overwrite {
		return fmt.Errorf("the output %s already exists; pass --overwrite to replace it", d.name)
	}
	d.scratch, err = d.Scratch()
	return err
}

// holdsDesigns reports whether the earlier output has a file or a part of a layer that a conversion makes.
func (d *destination) holdsDesigns() bool {
	for name := range d.earlier.Owned {
		layer, _, _ := strings.Cut(path.Base(name), ".")
		_, isPart := naming.ParsePart(name)
		if isPart {
			layer = naming.LayerOf(name)
		}
		if feature.Named(layer) != nil {
			return true
		}
	}
	return false
}

func (d *destination) release() {
	os.RemoveAll(d.scratch)
	d.Release()
}

// takeStock finds out which of the files that a ledger lists are still as they were published.
func (d *destination) takeStock(ctx context.Context, l *ledger.Ledger) error {
	files := l.Files()
	paths := make([]string, len(files))
	for i, file := range files {
		paths[i] = file.Path
	}
	stamps, err := d.Stamps(ctx, paths)
	if err != nil {
		return err
	}
	isIntact := make([]bool, len(files))
	for i, file := range files {
		_, isOwned := d.earlier.Owned[file.Path]
		isIntact[i] = (isOwned || file.Path == d.job.File) && file.Stamp != "" && stamps[i] == file.Stamp
	}
	if d.job.Checksum {
		publish.InParallel(len(files), func(i int) error {
			published, err := d.Destination.Measure(ctx, files[i].Output)
			isIntact[i] = isIntact[i] && err == nil && published.SHA256 == files[i].SHA256
			return nil
		})
	}
	d.stock = l.Take(isIntact)
	d.earlier.Altered = map[string]bool{}
	for i, file := range files {
		if !isIntact[i] {
			d.earlier.Altered[file.Path] = true
		}
	}
	return nil
}

// Stage passes over a file that is known to be published.
func (d *destination) Stage(ctx context.Context, output publish.Output, local string) error {
	if d.stock.Has(output) {
		return nil
	}
	return d.Destination.Stage(ctx, output, local)
}

// Measure asks only about a file that is not known to be intact.
func (d *destination) Measure(ctx context.Context, output publish.Output) (publish.Output, error) {
	file, isIntact := d.stock.Intact[output.Path]
	if !isIntact {
		return d.Destination.Measure(ctx, output)
	}
	output.Bytes, output.SHA256 = file.Bytes, file.SHA256
	return output, nil
}
