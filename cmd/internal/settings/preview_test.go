package settings

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAdviceIsBoundedAndSaysSo(t *testing.T) {
	folder := t.TempDir()
	bypass, err := os.ReadFile("../../../testdata/no-crs/grid/bypass.ifc")
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for i := range maxSearches + 1 {
		names = append(names, fmt.Sprintf("%02d.ifc", i))
		os.WriteFile(filepath.Join(folder, names[i]), bypass, 0o666)
	}
	s := &Settings{Inputs: []string{folder}}
	s.options.Region = "Germany"
	stages, err := s.Stages(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	advice, err := newAdviser(stages, s.given()).advise(t.Context(), append(names, "stdin"), nil)
	if err != nil {
		t.Fatal(err)
	}
	if last := advice[names[maxSearches-1]]; len(last.Candidates) == 0 {
		t.Errorf("the last file within the bound has %+v", last)
	}
	beyond := advice[names[maxSearches]]
	saysSo := strings.Contains(beyond.Text, fmt.Sprint(maxSearches)) && strings.HasPrefix(beyond.Command, "chainage crs")
	if len(beyond.Candidates) > 0 || !saysSo {
		t.Errorf("the file beyond the bound has %+v", beyond)
	}
	if !strings.Contains(advice["stdin"].Text, "a second time") {
		t.Errorf("a source with no version has %+v", advice["stdin"])
	}
}

func TestCommandsQuoteNamesForShellAndPattern(t *testing.T) {
	s := &Settings{Inputs: []string{"-old files"}}
	const want = `chainage crs './-old files' --include '/it'\''s \[1\] $x.ifc'`
	if got := s.given().crs("it's [1] $x.ifc"); got != want {
		t.Errorf("got %s", got)
	}
}
