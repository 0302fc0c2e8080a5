package pipeline

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/feature"
)

// keepLastGood adds to the report the published parts of sources that now fail, and of those inside a folder or an
// archive that can no longer be listed. A part in another CRS, or of a layer no longer asked for, would not fit the rest.
func (d *destination) keepLastGood(ctx context.Context, report *Report) error {
	failed, present := map[key]*FileReport{}, map[key]bool{}
	for i, file := range report.Files {
		if present[keyOf(file.Source)] = true; file.Status == Failed {
			failed[keyOf(file.Source)] = &report.Files[i]
		}
	}
	unlisted := slices.DeleteFunc(slices.Clone(d.job.Sources), func(s Source) bool { return s.Err == nil })
	for _, output := range d.earlier.owned {
		k, isPart := parsePart(output.Path)
		if !isPart || output.CRS != "" && output.CRS != d.job.crsName() || !slices.Contains(d.job.asked(), feature.Named(path.Base(path.Dir(output.Path)))) {
			continue
		}
		file := failed[k]
		// With no record of its source, a part may be from inside anything that is unlisted.
		holder := slices.IndexFunc(unlisted, func(s Source) bool { return output.Source == "" || strings.HasPrefix(output.Source, s.Name+"/") })
		switch {
		case file != nil:
			output.Source = file.Source
		case holder < 0 || present[k]:
			continue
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
