package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
)

func convertCommand() *cli.Command {
	s := &settings.Settings{}
	return &cli.Command{
		Name:      "convert",
		Usage:     "write the alignments of IFC and LandXML files as GIS layers",
		UsageText: "chainage convert INPUT... -o OUTPUT [options]",
		Description: `Alignments that cannot be put on the map go to unplaced/, and report.json says why.
` + "`chainage crs`" + ` finds the CRS of those that lack one.

Examples:
  chainage convert projects -o out
  chainage convert line-7.ifc -o line-7.gpkg --output-crs source
  chainage convert projects -o out -f gpkg,html --crs-map crs.txt --overwrite
  chainage convert projects -o postgresql://gis@db/network --cache cache --styles --overwrite
  chainage convert s3://designs/2026 -o s3://lake/rail --partition source --cache cache --overwrite`,
		Flags:  s.ConvertFlags(),
		Action: func(c *cli.Context) error { return convert(c, s) },
	}
}

func convert(c *cli.Context, s *settings.Settings) error {
	s.Inputs = c.Args().Slice()
	job, err := s.Job(c.Context)
	if err != nil {
		return err
	}
	progress := terminal.NewProgress(len(job.Share()), s.Quiet)
	job.Progress = progress.Step
	report, err := job.Run(c.Context)
	progress.Clear()
	if report != nil && s.JSON {
		if failure := report.WriteJSON(os.Stdout); failure != nil { // the exit code speaks of what was published
			terminal.Line(os.Stderr, "error: the report could not be printed: "+failure.Error())
		}
	}
	if report != nil {
		terminal.ListLosses(os.Stderr, job, report)
	}
	if err != nil {
		if report != nil && job.Strict {
			terminal.ListUnplaced(os.Stderr, report)
		}
		if report != nil && job.MaxDelete != nil {
			terminal.ListRemoved(os.Stderr, report)
		}
		return err
	}
	terminal.ListEmptied(os.Stderr, job, report)
	if s.Quiet && job.DryRun {
		terminal.ListRemoved(os.Stderr, report)
	}
	if !s.Quiet {
		s.TellPassedOver()
		terminal.Summarize(os.Stderr, job, report, s.Asked())
	}
	if job.KeepLastGood && len(report.Losses) > 0 {
		return terminal.ErrPartial
	}
	return terminal.Outcome(report)
}
