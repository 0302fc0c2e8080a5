package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
)

func checkCommand() *cli.Command {
	s := &settings.Settings{}
	jsonFlag := s.JSONFlag("print the findings in the form of report.json")
	return &cli.Command{
		Name:      "check",
		Usage:     "list what is wrong with files",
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
	out := terminal.Stdout()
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
		printCounts(os.Stderr, report)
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
	terminal.Line(out, fmt.Sprintf("%s in %s: %s, %s, %s unreadable", alignments, files, warnings, errors, failed))
}

// printCounts counts the findings by code, the gravest and most frequent first.
func printCounts(out io.Writer, report *pipeline.Report) {
	type kind struct {
		code     string
		severity alignment.Severity
	}
	counts, files := map[kind]int{}, map[kind]int{}
	for _, file := range report.Files {
		isCounted := map[kind]bool{}
		for _, f := range file.Findings {
			k := kind{f.Code, f.Severity}
			counts[k]++
			if !isCounted[k] {
				files[k]++
				isCounted[k] = true
			}
		}
	}
	if len(counts) == 0 {
		return
	}
	severities := []alignment.Severity{alignment.Error, alignment.Warning, alignment.Info}
	order := func(a, b kind) int {
		graver := slices.Index(severities, a.severity) - slices.Index(severities, b.severity)
		return cmp.Or(graver, counts[b]-counts[a], strings.Compare(a.code, b.code))
	}
	terminal.Line(out, "By code, which `chainage explain CODE` explains:")
	table := terminal.Table{Indent: "  ", IsNumeric: []bool{true}}
	for _, k := range slices.SortedFunc(maps.Keys(counts), order) {
		table.Add(strconv.Itoa(counts[k]), k.code, string(k.severity), "in "+terminal.Count(files[k], "file"))
	}
	table.Write(out)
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
		head := fmt.Sprintf("  %-7s  %-18s  %-21s", f.Severity, f.Code, place)
		if terminal.Width(out) == 0 {
			terminal.Line(out, head+"  "+f.Message)
			continue
		}
		terminal.Line(out, strings.TrimRight(head, " "))
		terminal.Line(out, "      "+f.Message)
	}
}
