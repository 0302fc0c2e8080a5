package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"

	"github.com/urfave/cli/v2"
	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/cmd/internal/differences"
	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms"
)

func diffCommand() *cli.Command {
	s := &settings.Settings{}
	return &cli.Command{
		Name:      "diff",
		Usage:     "say how far the alignments of two files or folders differ",
		UsageText: "chainage diff OLD NEW [options]",
		Description: `Measures between the true curves, on the map where both are placed. Exits 3 if anything differs.

Examples:
  chainage diff monday/line-7.ifc tuesday/line-7.ifc
  chainage diff monday tuesday --threshold 0.02 --json
  chainage diff monday tuesday -o changes.gpkg`,
		Flags:  s.DiffFlags(),
		Action: func(c *cli.Context) error { return diff(c, s) },
	}
}

func diff(c *cli.Context, s *settings.Settings) error {
	s.Inputs = c.Args().Slice()
	job, err := s.DiffJob()
	if err != nil {
		return err
	}
	stages, newSources, err := s.DiffStages(c.Context)
	if err != nil {
		return err
	}
	found, faults, err := compareAll(c.Context, stages, newSources)
	if err != nil {
		return err
	}
	if job != nil {
		differences.Feed(job, found, stages.Transform.CRS())
		job.Progress = terminal.NewProgress(0, true).Step
		if _, err := job.Run(c.Context); err != nil {
			return err
		}
	}
	out := terminal.Stdout()
	if s.JSON {
		newJSONEncoder(out).Encode(diffJSON{Alignments: found, Errors: faults}) // an error stays with the writer
	} else if job == nil || job.Stream == nil {
		differences.Print(out, found)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	if !s.Quiet {
		s.TellPassedOver()
		differences.Summarize(os.Stderr, found)
	}
	differs := func(d transforms.Difference) bool { return d.State != "unchanged" }
	if len(faults) > 0 || slices.ContainsFunc(found, differs) {
		return terminal.ErrPartial
	}
	return nil
}

type diffJSON struct {
	Alignments []transforms.Difference `json:"alignments"`
	Errors     []string                `json:"errors,omitempty"`
}

// compareAll compares the stages' sources with some newer ones. A file that cannot be read is a fault, and its namesake
// is left out, since nothing is known of what became of its alignments.
func compareAll(
	ctx context.Context, stages *settings.Stages, newer []pipeline.Source,
) (found []transforms.Difference, faults []string, err error) {
	differ := stages.Transform.Differ()
	sources := slices.Concat(stages.Sources, newer)
	failures := make([]error, len(sources))
	unread := make([]int, len(sources))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, source := range sources {
		add := differ.AddNew
		if i < len(stages.Sources) {
			add = differ.AddOld
		}
		group.Go(func() error {
			failures[i] = guarded(func() (err error) {
				var file *alignment.File
				file, err = stages.Reader.Read(ctx, source)
				if err == nil {
					unread[i] = file.Unread + add(source, file)
				}
				return err
			})
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, nil, err
	}

	isUnknown := map[string]bool{}
	for i, source := range sources {
		side := "new"
		if i < len(stages.Sources) {
			side = "old"
		}
		if failures[i] != nil {
			faults = append(faults, fmt.Sprintf("the %s %s: %v", side, source.Name, failures[i]))
			isUnknown[source.Name] = true
		} else if unread[i] > 0 {
			const format = "the %s %s: %s left out as unreadable; `chainage check` says why"
			faults = append(faults, fmt.Sprintf(format, side, source.Name, terminal.Count(unread[i], "alignment")))
		}
	}
	for _, fault := range faults {
		terminal.Line(os.Stderr, "error: "+fault)
	}
	isRead := func(failure error) bool { return failure == nil }
	oldFailures, newFailures := failures[:len(stages.Sources)], failures[len(stages.Sources):]
	if !slices.ContainsFunc(oldFailures, isRead) || !slices.ContainsFunc(newFailures, isRead) {
		return nil, nil, errors.New("nothing was compared, because one side has no file that can be read")
	}
	found = slices.DeleteFunc(differ.Differences(), func(d transforms.Difference) bool { return isUnknown[d.Source] })
	return found, faults, ctx.Err()
}
