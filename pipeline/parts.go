package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/order"
	"github.com/chainage/chainage/pipeline/internal/publish"
)

// stageParts gives each source files of its own.
func (n *night) stageParts(ctx context.Context) (*staging, error) {
	items := n.items()
	staged := newStaging()
	queue := order.Queue{Count: len(items)}
	queue.Work = func(ctx context.Context, i int) (order.Piece, error) {
		part, err := n.partOf(ctx, items[i])
		finish := func() error {
			n.finishItem(staged, items[i], part)
			return nil
		}
		return order.Piece{Prepare: func() (func() error, error) { return finish, nil }}, err
	}
	return staged, queue.Run(ctx, n.job.workers())
}

func (n *night) partOf(ctx context.Context, it item) (Part, error) {
	if !it.isAbsent {
		part, isPublished := n.reuseParts(it.Source)
		if isPublished {
			return part, nil
		}
	}
	result, err := n.resultOf(ctx, it)
	if err != nil {
		return Part{}, err
	}
	return n.job.stagePart(ctx, n.out, it.Source, result)
}

// stagePart writes one source to files of its own: one for each layer in which it has rows.
func (j *Job) stagePart(ctx context.Context, out *destination, source Source, result *Result) (Part, error) {
	if result.Report.Status == Failed { // it keeps its last good parts, if it has any
		result.Tables = slices.DeleteFunc(result.Tables, func(t *feature.Table) bool { return t.Layer != feature.Changes })
		if len(result.Tables) == 0 {
			return Part{File: result.Report}, nil
		}
	}
	target := Target{CRS: j.Transform.CRS(), Sparse: true}
	files, err := j.openSinks(out, target, func(name string) string { return naming.Part(name, source.Name) })
	if err != nil {
		return Part{}, err
	}
	defer files.discard()
	report, write, err := files.encode(source, result)
	part := Part{File: report}
	if err != nil || report.Status != result.Report.Status {
		return part, err
	}
	if err := write(); err != nil {
		return Part{}, err
	}
	for _, table := range result.Tables {
		isSameFolder := func(crs *feature.CRS) bool { return crs.Folder == table.CRS.Folder }
		if !slices.ContainsFunc(part.CRSs, isSameFolder) {
			part.CRSs = append(part.CRSs, table.CRS)
		}
	}
	part.Outputs, err = files.stage(ctx, out, j.describePart(source.Name))
	return part, err
}

func (j *Job) describePart(source string) func(name string) publish.Output {
	return func(name string) publish.Output {
		return publish.Output{Source: source, CRS: j.crsName(), Extra: j.extraColumns(naming.LayerOf(name))}
	}
}

// extraColumns names those that the job has added to one of the standard layers.
func (j *Job) extraColumns(layer string) string {
	asked := layerNamed(j.Layers, layer)
	standard := feature.Named(layer)
	if asked == nil || standard == nil {
		return ""
	}
	var names []string
	for _, column := range asked.Columns {
		if !slices.Contains(standard.Columns, column) {
			names = append(names, column.Name)
		}
	}
	return strings.Join(names, ",")
}

// completeParts puts last good parts in the place of staged ones, and adds the parts that hold only a schema. It
// returns the earlier files that stay.
func (n *night) completeParts(ctx context.Context, report *Report, staged *staging) ([]publish.Output, error) {
	kept, err := n.lastGoodParts(ctx, report)
	if err != nil {
		return nil, err
	}
	isReplaced := func(o Output) bool { return n.kept[naming.KeyOf(o.Source)] }
	staged.outputs = slices.DeleteFunc(staged.outputs, isReplaced)

	inUse := map[string]*feature.CRS{}
	for _, crs := range n.ledger.Folders {
		staged.folders[crs.Folder] = cmp.Or(staged.folders[crs.Folder], crs)
	}
	for _, output := range staged.outputs {
		inUse[naming.FolderOf(output.Path)] = nil
	}
	for _, output := range kept {
		inUse[naming.FolderOf(output.Path)] = nil
	}
	for folder := range inUse {
		inUse[folder] = staged.folders[folder]
	}
	main := n.job.Transform.CRS()
	if main != nil {
		inUse[main.Folder] = main
	} else if len(inUse) == 0 && n.job.Shard.Count == 0 {
		inUse[""] = &feature.CRS{Name: "local", Unit: 1} // so that the layers exist
	}
	keptSchemas, err := n.stageSchemas(ctx, staged, inUse)
	return append(kept, keptSchemas...), err
}

// stageSchemas gives each layer of some folders a part with no rows, so that a pattern always finds its columns. For a
// folder whose CRS is nil, it returns the earlier ones.
func (n *night) stageSchemas(
	ctx context.Context, staged *staging, folders map[string]*feature.CRS,
) (kept []publish.Output, err error) {
	clear(staged.folders)
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		if folders[folder] == nil {
			continue
		}
		files, err := n.job.openSinks(n.out, Target{CRS: folders[folder]}, naming.Schema)
		if err != nil {
			return nil, err
		}
		outputs, err := files.stage(ctx, n.out, n.job.describePart(""))
		files.discard()
		if err != nil {
			return nil, err
		}
		staged.addOutputs(Part{Outputs: outputs, CRSs: []*feature.CRS{folders[folder]}})
	}
	if len(staged.folders) == len(folders) {
		return nil, nil
	}
	return n.stillPublished(ctx, func(part *publish.Output, key naming.Key) bool {
		crs, isInUse := folders[naming.FolderOf(part.Path)]
		return key == naming.SchemaKey && isInUse && crs == nil
	})
}

// lastGoodParts returns the published parts of sources that now fail, of those inside a folder or an archive that can
// no longer be listed, and, if the job asks for that, of any loss. It marks those sources as kept.
func (n *night) lastGoodParts(ctx context.Context, report *Report) ([]publish.Output, error) {
	broken := map[naming.Key]string{}
	for _, file := range report.Files {
		if file.Status == Failed || n.job.KeepLastGood && n.isLoss(file) {
			broken[naming.KeyOf(file.Source)] = file.Source
		}
	}
	if len(broken)+len(n.unlisted) == 0 {
		return nil, nil
	}
	kept, err := n.stillPublished(ctx, func(part *publish.Output, key naming.Key) bool {
		part.Source = cmp.Or(broken[key], part.Source)
		_, isHidden := n.holderOf(part.Source)
		return broken[key] != "" || isHidden && !n.present[key] && key != naming.SchemaKey
	})
	for _, part := range kept {
		key, _ := naming.ParsePart(part.Path)
		n.kept[key] = true
		holder, isHidden := n.holderOf(part.Source)
		if isHidden && !n.present[key] {
			n.keep(holder.Name)
		}
	}
	return kept, err
}

// stillPublished returns the earlier parts that a function chooses, as far as they exist and fit the rest.
func (n *night) stillPublished(
	ctx context.Context, choose func(*publish.Output, naming.Key) bool,
) (parts []publish.Output, err error) {
	for _, part := range n.out.earlier.Owned {
		key, isPart := naming.ParsePart(part.Path)
		if isPart && choose(&part, key) && n.job.fitsTheRest(part) {
			parts = append(parts, part)
		}
	}
	err = publish.InParallel(len(parts), func(i int) (err error) {
		parts[i], err = n.out.Measure(ctx, parts[i])
		if errors.Is(err, fs.ErrNotExist) {
			parts[i].Path = ""
			return nil
		}
		return err
	})
	return slices.DeleteFunc(parts, func(part publish.Output) bool { return part.Path == "" }), err
}

// fitsTheRest reports whether an earlier part has the job's CRS and columns, and rows that do not pass with a night.
func (j *Job) fitsTheRest(part publish.Output) bool {
	layer := layerNamed(j.asked(), naming.LayerOf(part.Path))
	if layer == nil || layer == feature.Changes && !naming.IsSchema(part.Path) {
		return false
	}
	isUnrecorded := part.CRS == ""
	return isUnrecorded || part.CRS == j.crsName() && part.Extra == j.extraColumns(layer.Name)
}
