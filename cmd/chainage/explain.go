package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/settings"
	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline/finding"
)

func explainCommand() *cli.Command {
	return &cli.Command{
		Name:      "explain",
		Usage:     "say what the code of a finding means, and what to do",
		UsageText: "chainage explain [CODE]...",
		Description: `With no code, it lists them all.

Examples:
  chainage explain horizontal-gap`,
		Action: explain,
	}
}

func findingCodes() (codes []string) {
	for _, kind := range finding.Kinds() {
		codes = append(codes, kind.Code)
	}
	slices.Sort(codes)
	return codes
}

func kindOf(code string) *finding.Kind {
	for _, kind := range finding.Kinds() {
		if kind.Code == code {
			return kind
		}
	}
	return nil
}

func explain(c *cli.Context) error {
	out := terminal.Stdout()
	if !c.Args().Present() {
		listKinds(out)
	}
	for i, typed := range c.Args().Slice() {
		code := strings.ReplaceAll(strings.ToLower(typed), "_", "-")
		kind := kindOf(code)
		if kind == nil {
			suggestion := settings.Suggest(code, findingCodes(), "")
			unknown := fmt.Errorf("there is no finding %q%s `chainage explain` lists them", typed, suggestion)
			return errors.Join(terminal.Usage(unknown), out.Flush())
		}
		if i > 0 {
			fmt.Fprintln(out)
		}
		describeKind(out, kind)
	}
	return out.Flush()
}

func listKinds(out io.Writer) {
	var table terminal.Table
	for _, code := range findingCodes() {
		kind := kindOf(code)
		firstSentence, _, _ := strings.Cut(kind.Meaning, ". ")
		table.Add(code, string(kind.Severity), strings.TrimSuffix(firstSentence, "."))
	}
	table.Write(out)
}

func describeKind(out io.Writer, kind *finding.Kind) {
	severity := string(kind.Severity)
	if kind.Exception != "" {
		severity += "; " + kind.Exception
	}
	terminal.Line(out, kind.Code)
	table := terminal.Table{Indent: "  "}
	table.Add("Severity", severity)
	table.Add("Meaning", kind.Meaning)
	table.Add("Remedy", kind.Remedy)
	if kind.Value != "" {
		table.Add("Value", kind.Value)
	}
	table.Write(out)
}
