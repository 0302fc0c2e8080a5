package terminal

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
)

// runMain returns the exit code and the standard error of a command that ends with an outcome.
func runMain(t *testing.T, outcome error) (int, string) {
	t.Setenv("GOGC", "100") // leaves the collector alone
	file, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	stderr := os.Stderr
	os.Stderr = file
	code := Main("tool", func(context.Context) error { return outcome })
	os.Stderr = stderr
	told, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	return code, string(told)
}

func TestErrorsBecomeExitCodes(t *testing.T) {
	cases := []struct {
		err  error
		code int
		told string
	}{
		{Usage(nil), 0, ""},
		{errors.New("one\ntwo\a"), 1, `tool: one; two\a` + "\n"},
		{Usage(errors.New("no input")), 2, "tool: no input\nAdd --help for the usage.\n"},
		{fmt.Errorf("wrapped: %w", ErrPartial), 3, ""},
	}
	for _, c := range cases {
		code, told := runMain(t, c.err)
		if code != c.code || told != c.told {
			t.Errorf("%v gives %d and %q", c.err, code, told)
		}
	}
}

func TestSafeSpellsOutOnlyWhatSteers(t *testing.T) {
	cases := map[string]string{
		"Zürich 'Süd'": "Zürich 'Süd'",
		"\x1b[2J":      `\x1b[2J`,
		"a\r\nb":       `a\r\nb`,
		"\u202e\u2028": `\u202e\u2028`,
	}
	for text, want := range cases {
		if got := Safe(text); got != want {
			t.Errorf("%q becomes %q", text, got)
		}
	}
}

func TestSummaryCountsFilesByCause(t *testing.T) {
	t.Chdir(t.TempDir())
	report := &pipeline.Report{
		Summary: pipeline.Summary{Files: 6, Converted: 1, Unplaced: 5, Alignments: 7, Warnings: 1, Seconds: 1.5},
		Outputs: []pipeline.Output{{Bytes: 2_000_000}, {Bytes: 500_000}},
		Files:   []pipeline.FileReport{{Source: "placed"}},
	}
	for i, cause := range []string{"missing-crs", "local", "local", "local", "wrong-crs"} {
		report.Files = append(report.Files, pipeline.FileReport{Source: fmt.Sprint(i, ".ifc"), Unplaced: 1, Cause: cause})
	}
	const want = `7 alignments from 6 files in 1.50 s (1 converted, 5 unplaced)
Not on the map: 3 hold local coordinates, 1 names no CRS, 1 lies outside its CRS or the region
  To find the CRS of files such as 0.ifc:
    chainage crs 'my files' --map crs.txt --region=DE
  To place local files such as 1.ifc by control points:
    chainage explain local-coordinates
1 warning and 0 errors; the report (--json) and ` + "`chainage check`" + ` list them
Wrote 2 files (2.5 MB) to out
`
	var got strings.Builder
	Summarize(&got, &pipeline.Job{Output: "out"}, report, Asked{Inputs: []string{"my files"}, Region: "DE"})
	if got.String() != want {
		t.Errorf("the summary is\n%s", &got)
	}
}

func TestSummaryNamesTheDestination(t *testing.T) {
	cases := map[string]*pipeline.Job{
		"Would write 0 files (0.0 MB) to out":       {Output: "out", DryRun: true, Partition: true},
		"Published 0 files (0.0 MB) to out":         {Output: "out", Partition: true},
		"Wrote 0 files (0.0 MB) to a.gpkg":          {Output: ".", File: "a.gpkg"},
		"Wrote 0 files (0.0 MB) to out/a.gpkg":      {Output: "out/", File: "a.gpkg"},
		"Wrote 0 files (0.0 MB) to standard output": {Stream: os.Stdout},
	}
	for want, job := range cases {
		if got := describeOutputs(job, &pipeline.Report{}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnlyFailuresMakeARunPartial(t *testing.T) {
	cases := map[pipeline.Summary]error{
		{Converted: 1, Unplaced: 1, Empty: 1, Warnings: 1}: nil,
		{Failed: 1}:  ErrPartial,
		{Partial: 1}: ErrPartial,
	}
	for summary, want := range cases {
		if got := Outcome(&pipeline.Report{Summary: summary}); got != want {
			t.Errorf("%+v gives %v", summary, got)
		}
	}
}

func TestQuietProgressTellsOnlyOfFailures(t *testing.T) {
	cases := map[bool]string{true: "error: broken\n", false: "error: broken\n1 of 2 files done\n"}
	for quiet, want := range cases {
		var got strings.Builder
		progress := &Progress{out: &got, quiet: quiet, total: 2} // with no line so far, one is due
		progress.Step(pipeline.Source{}, pipeline.FileReport{Error: "broken"})
		if got.String() != want {
			t.Errorf("with quiet %t: %q", quiet, &got)
		}
	}
}
