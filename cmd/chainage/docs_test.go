package main

import (
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/feature"
)

var update = flag.Bool("update", false, "rewrite the tables of docs/layers.md")

func TestLayersPageMatchesTheDeclarations(t *testing.T) {
	const marker = "<!-- The rest is written by `go test ./cmd/chainage -run LayersPage -update`. -->\n"
	page := filepath.Join(root, "docs", "layers.md")
	introduction, _, _ := strings.Cut(get(t, page), marker)
	want := introduction + marker
	for _, layer := range feature.Layers() {
		want += fmt.Sprintf("\n## %s\n\n%s. %s\n\n| Column | Type | Meaning |\n|---|---|---|\n", layer.Name, map[bool]string{true: "LineString", false: "Point"}[layer.Lines], layer.Doc)
		for _, column := range layer.Columns {
			want += fmt.Sprintf("| `%s` | %s | %s |\n", column.Name, column.Type, column.Doc)
		}
	}
	if *update {
		put(t, page, want)
	}
	if get(t, page) != want {
		t.Error("docs/layers.md is out of date; run this test with -update")
	}
}

// sources returns the Go files of the product, by path.
func sources(t *testing.T) map[string]string {
	files := map[string]string{}
	for _, folder := range []string{"pipeline", "readers", "transforms", "writers"} {
		fs.WalkDir(os.DirFS(root), folder, func(name string, _ fs.DirEntry, err error) error {
			if strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
				files[name] = get(t, root, name)
			}
			return err
		})
	}
	return files
}

func TestFindingsPageListsEveryCode(t *testing.T) {
	// A code is given to a field named Code, or is hyphenated and comes before a message or a severity.
	code := regexp.MustCompile(`Code(?:: |, \w+ = )"([a-z-]+)"|"([a-z]+(?:-[a-z]+)+)", (?:[^"]|"[a-z]+[ "])`)
	inCode, inPage := map[string]bool{}, map[string]bool{}
	for name, text := range sources(t) {
		for _, match := range code.FindAllStringSubmatch(text, -1) {
			if strings.Contains(text, "pipeline/alignment") && !strings.HasPrefix(name, "writers") {
				inCode[match[1]+match[2]] = true
			}
		}
	}
	for _, match := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|").FindAllStringSubmatch(get(t, root, "docs/findings.md"), -1) {
		inPage[match[1]] = true
	}
	if !maps.Equal(inCode, inPage) || len(inCode) == 0 {
		t.Errorf("the code has %v,\nand the page %v", slices.Sorted(maps.Keys(inCode)), slices.Sorted(maps.Keys(inPage)))
	}
}

func TestImportsFollowTheFlow(t *testing.T) {
	imported := regexp.MustCompile(`"github.com/chainage/chainage/(\w+)`)
	for name, text := range sources(t) {
		for _, match := range imported.FindAllStringSubmatch(text, -1) {
			if match[1] != "pipeline" && !strings.HasPrefix(name, match[1]+"/") {
				t.Errorf("%s imports from %s", name, match[1])
			}
		}
	}
}
