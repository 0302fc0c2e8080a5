package settings

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/readers"
)

func (s *Settings) thresholdFlag() cli.Flag {
	const usage = "`METRES` from which a difference is a change"
	return length(geometryGroup, "threshold", usage, &s.options.Threshold, "0.005")
}

// DiffFlags are all those of diff.
func (s *Settings) DiffFlags() []cli.Flag {
	const output = "also write the changed stretches as the layer changes to `OUTPUT`, as convert would"
	own := []cli.Flag{
		s.thresholdFlag(),
		s.JSONFlag("print JSON instead of a table"),
		text(outputGroup, "output", output, &s.output, "o"),
		s.formatFlag(),
		s.overwriteFlag(),
		s.schemaFlag(),
		s.stylesFlag(),
		s.tilesFlag(),
		s.quietFlag(),
	}
	return slices.Concat(s.ReadingFlags(), s.PlacingFlags("EPSG:4326"), own)
}

// DiffJob returns the job that writes the output of diff, without its sources and stages, or nil if none is asked for.
func (s *Settings) DiffJob() (*pipeline.Job, error) {
	if len(s.Inputs) != 2 {
		return nil, terminal.Usage(errors.New("name two inputs, the old and then the new"))
	}
	if s.output == "" {
		return nil, nil
	}
	job := &pipeline.Job{Output: s.output, Overwrite: s.overwrite, Timeout: s.timeout}
	if err := cmp.Or(s.checkConvert(job), s.chooseOutput(job)); err != nil {
		return nil, terminal.Usage(err)
	}
	job.Layers = []*feature.Layer{feature.Changes}
	return job, cmp.Or(spareForeignLayers(job), spareConvertedLayers(job))
}

// DiffStages returns the stages with the sources of the old input, and the sources of the new.
func (s *Settings) DiffStages(ctx context.Context) (stages *Stages, newer []pipeline.Source, err error) {
	inputs := s.Inputs
	if inputs[0] == "-" && inputs[1] == "-" {
		return nil, nil, terminal.Usage(errors.New("only one of the inputs can be standard input"))
	}
	stages, finder, err := s.stagesWithoutSources()
	if err != nil {
		return nil, nil, err
	}
	missesOld := map[readers.CRSRule]bool{} // a line of the CRS map may be meant for either side
	finder.Unmatched = func(rule readers.CRSRule) { missesOld[rule] = true }
	stages.Sources, err = find(ctx, finder, inputs[0])
	if err != nil {
		return nil, nil, err
	}
	finder.Unmatched = func(rule readers.CRSRule) {
		if missesOld[rule] {
			s.reportUnmatched(rule)
		}
	}
	newer, err = find(ctx, finder, inputs[1])
	return stages, newer, err
}
