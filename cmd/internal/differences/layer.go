package differences

import (
	"context"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms"
)

// Feed makes some differences the sources of a job, so that it writes their stretches as it would any layer.
func Feed(job *pipeline.Job, differences []transforms.Difference, crs *feature.CRS) {
	f := feeder{crs: crs, bySource: map[string][]transforms.Difference{}}
	for _, d := range differences {
		if f.bySource[d.Source] == nil {
			job.Sources = append(job.Sources, pipeline.Source{Name: d.Source})
		}
		f.bySource[d.Source] = append(f.bySource[d.Source], d)
	}
	if len(job.Sources) == 0 { // the layer is written all the same
		job.Sources = []pipeline.Source{{Name: "(none)"}}
	}
	job.Reader, job.Transform = f, f
}

// A feeder is a reader and a transform whose work is done already.
type feeder struct {
	crs      *feature.CRS
	bySource map[string][]transforms.Difference
}

func (f feeder) Read(context.Context, pipeline.Source) (*alignment.File, error) {
	return &alignment.File{}, nil
}

func (f feeder) CRS() *feature.CRS { return f.crs }

func (f feeder) Apply(
	_ context.Context, source pipeline.Source, _ *alignment.File, _ []*feature.Layer,
) (*pipeline.Result, error) {
	result := &pipeline.Result{Tables: transforms.ChangeTables(f.bySource[source.Name])}
	for _, d := range f.bySource[source.Name] {
		result.Report.Alignments++
		if d.IsUnplaced && len(d.Stretches) > 0 {
			result.Report.Unplaced++
			result.Report.Reason = "a changed alignment is not on the map; `chainage check` says why"
		}
	}
	return result, nil
}
