package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
)

func checkCommand() *cli.Command {
	s := &settings.Settings{}
	jsonFlag := s.JSONFlag("print the findings in the form of report.json")
	return &cli.Command{
		Name:      "check",
		Usage:     "list what is wrong with IFC files",
		UsageText: "chainage check INPUT... [options]",
		Description: "Runs the checks and repairs of convert and writes nothing. " +
			`Exits 3 if a finding is a warning or an error.

Examples:
  chainage check projects
  chainage check line-7.ifc --no-repair --gap-tolerance 0.001
  chainage check projects --json`,
		Flags:  slices.Concat(s.ReadingFlags(), s.PlacingFlags("source"), s.CheckingFlags(), []cli.Flag{jsonFlag}),
		Action: func(c *cli.Context) error { return check(c, s) },
	}
}

func check(c *cli.Context, s *settings.Settings) error {
	s.Inputs = c.Args().Slice()
	stages, err := s.Stages(c.Context)
	if err != nil {
		return err
	}
	job := &pipeline.Job{Sources: stages.Sources, Reader: stages.Reader, Transform: stages.Transform, Workers: s.Jobs}
	report, err := job.Run(c.Context)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(os.Stdout)
	if s.JSON {
		report.WriteJSON(out) // an error stays with the writer
	} else {
		for _, file := range report.Files {
			printFindings(out, file)
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	total := report.Summary
	if !s.Quiet {
		s.TellPassedOver()
		printTotals(os.Stderr, total)
	}
	if total.Warnings+total.Errors > 0 {
		return terminal.ErrPartial
	}
	return terminal.Outcome(report)
}

func printTotals(out io.Writer, total pipeline.Summary) {
	alignments := terminal.Count(total.Alignments, "alignment")
	files := terminal.Count(total.Files, "file")
	warnings := terminal.Count(total.Warnings, "warning")
	errors := terminal.Count(total.Errors, "error")
	failed := terminal.Count(total.Failed, "file")
	fmt.Fprintf(out, "%s in %s: %s, %s, %s unreadable\n", alignments, files, warnings, errors, failed)
}

func printFindings(out io.Writer, file pipeline.FileReport) {
	if len(file.Findings) == 0 {
		if file.Error != "" {
			terminal.Line(out, "error: "+file.Error)
		}
		return
	}
	terminal.Line(out, file.Source)
	for _, f := range file.Findings {
		place := ""
		if f.Alignment != nil {
			place = fmt.Sprintf("#%d", *f.Alignment)
		}
		if f.Distance != nil {
			place += fmt.Sprintf(" at %.3f m", *f.Distance)
		}
		terminal.Line(out, fmt.Sprintf("  %-7s  %-18s  %-21s  %s", f.Severity, f.Code, place, f.Message))
	}
}
