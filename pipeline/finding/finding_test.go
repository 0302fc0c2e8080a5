package finding_test

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

var update = flag.Bool("update", false, "rewrite the rows of docs/findings.md from the catalogue")

const page = "../../docs/findings.md"

// rowPattern matches a row of a table of findings, and captures its code.
var rowPattern = regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|.*$")

func row(kind *finding.Kind) string {
	severity := string(kind.Severity)
	if kind.Exception != "" {
		severity += "; " + kind.Exception
	}
	return fmt.Sprintf("| `%s` | %s | %s | %s | %s |", kind.Code, severity, kind.Meaning, kind.Remedy, kind.Value)
}

func TestTheDocsListTheCatalogue(t *testing.T) {
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	unlisted := map[string]*finding.Kind{}
	for _, kind := range finding.Kinds() {
		unlisted[kind.Code] = kind
	}
	rewritten := rowPattern.ReplaceAllStringFunc(string(text), func(listed string) string {
		code := rowPattern.FindStringSubmatch(listed)[1]
		kind := unlisted[code]
		if kind == nil {
			t.Errorf("the docs list %s twice, or the catalogue lacks it", code)
			return listed
		}
		delete(unlisted, code)
		if listed != row(kind) && !*update {
			t.Errorf("the docs have\n%s\nwant\n%s\nRun this test with -update.", listed, row(kind))
		}
		return row(kind)
	})
	for _, kind := range unlisted {
		t.Errorf("the docs lack the row\n%s", row(kind))
	}
	if *update {
		if err := os.WriteFile(page, []byte(rewritten), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestEveryKindIsCompleteAndDistinct(t *testing.T) {
	seen := map[string]bool{}
	for _, kind := range finding.Kinds() {
		isSentence := strings.HasSuffix(kind.Meaning, ".") && strings.HasSuffix(kind.Remedy, ".")
		if seen[kind.Code] || kind.Severity == "" || !isSentence {
			t.Errorf("%+v is repeated or incomplete", *kind)
		}
		seen[kind.Code] = true
	}
}

func TestAFindingTakesItsKindsCodeAndSeverity(t *testing.T) {
	f := finding.HorizontalGap.On(12, 0, "a gap")
	if f.Code != "horizontal-gap" || f.Severity != alignment.Warning || *f.Alignment != 12 || f.Entity != nil {
		t.Errorf("the finding is %+v", f)
	}
	if !finding.HorizontalGap.Is(f) || finding.VerticalGap.Is(f) {
		t.Error("it is not told from another kind")
	}
}
