// Command chainage-beam runs `chainage convert --partition source` on Apache Beam.
//
// It is a module of its own, so that Beam's packages stay out of chainage. It has no stage and no flag of its own: the
// job comes from cmd/internal/settings, and its steps are those of pipeline.Job.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"
	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
)

func main() { os.Exit(terminal.Main("chainage-beam", run)) }

func run(ctx context.Context) error {
	arguments, err := takeBeamFlags(os.Args[1:])
	if err != nil {
		return err
	}
	beam.Init() // on a worker it never returns
	job, s, err := parse(ctx, arguments)
	if job == nil {
		return err
	}
	release, err := job.Reserve(ctx)
	if err != nil {
		return err
	}
	defer release()
	result, err := beamx.RunWithMetrics(ctx, build(arguments))
	if err != nil {
		return err
	}
	counts := countsOf(result)
	if !s.Quiet {
		alignments := terminal.Count(counts[alignmentsName], "alignment")
		files := terminal.Count(counts[filesName], "file")
		fmt.Fprintf(os.Stderr, "%s from %s, of which %d failed; the report in %s has the details\n",
			alignments, files, counts[failuresName], job.Output)
	}
	losses := counts[lossesName]
	if losses > 0 {
		sources := terminal.Count(losses, "source")
		fmt.Fprintf(os.Stderr, "loss: %s lost alignments from the map; the report in %s names them\n", sources, job.Output)
	}
	if counts[failuresName] > 0 || job.KeepLastGood && losses > 0 {
		return terminal.ErrPartial
	}
	return nil
}

// takeBeamFlags hands Beam its flags, and returns the other arguments.
func takeBeamFlags(arguments []string) ([]string, error) {
	var beams []string
	own, err := settings.FlagsFirst(arguments, new(settings.Settings).ConvertFlags(), func(rest []string) int {
		name, _, hasValue := strings.Cut(strings.TrimLeft(rest[0], "-"), "=")
		known := flag.Lookup(name)
		if known == nil {
			return 0
		}
		used := min(2, len(rest))
		toggle, ok := known.Value.(interface{ IsBoolFlag() bool })
		isToggle := ok && toggle.IsBoolFlag()
		if hasValue || isToggle {
			used = 1
		}
		beams = append(beams, rest[:used]...)
		return used
	})
	if err != nil {
		return nil, err
	}
	return own, flag.CommandLine.Parse(beams)
}

// parse returns the job that some arguments describe, or nil if they only ask for help. The launcher and every worker
// each call it.
func parse(ctx context.Context, arguments []string) (job *pipeline.Job, s *settings.Settings, err error) {
	s = &settings.Settings{}
	app := &cli.App{
		Name:      "chainage-beam",
		Usage:     "run `chainage convert --partition source` on Apache Beam",
		UsageText: "chainage-beam INPUT... -o OUTPUT [options] [Beam's options]",
		Description: `Every worker must reach the inputs and the output, and any CRS files, under the same names.
Beam's own flags, such as --runner and --endpoint, pass through. --cache and --json do not apply.

Examples:
  chainage-beam projects -o out
  chainage-beam s3://designs -o s3://lake/rail --overwrite --runner flink --endpoint jobserver:8099`,
		Flags: s.ConvertFlags(), HideHelpCommand: true, DisableSliceFlagSeparator: true,
		OnUsageError: settings.OnUsageError, ExitErrHandler: func(*cli.Context, error) {},
		Action: func(c *cli.Context) (err error) {
			s.Inputs = c.Args().Slice()
			if c.IsSet("cache") || s.JSON || slices.Contains(s.Inputs, "-") {
				return terminal.Usage(errors.New("--cache, --json and standard input do not work across machines"))
			}
			job, err = s.Job(ctx)
			if err == nil && job.Schema != "" {
				return terminal.Usage(errors.New("a database is loaded in one transaction, so use chainage convert"))
			}
			return err
		},
	}
	err = app.RunContext(ctx, slices.Concat([]string{app.Name, "--partition", "source"}, arguments))
	return job, s, err
}
