package main

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/finding"
)

var update = flag.Bool("update", false, "rewrite the tables of docs/layers.md")

func TestLayersPageMatchesTheDeclarations(t *testing.T) {
	const marker = "<!-- The rest is written by `go test ./cmd/chainage -run LayersPage -update`. -->\n"
	page := filepath.Join(root, "docs", "layers.md")
	introduction, _, _ := strings.Cut(get(t, page), marker)
	want := introduction + marker
	for _, layer := range append(feature.Layers(), feature.Changes) {
		shape := "Point"
		if layer.Lines {
			shape = "LineString"
		}
		want += fmt.Sprintf("\n## %s\n\n%s. %s\n\n", layer.Name, shape, layer.Doc)
		want += "| Column | Type | Meaning |\n|---|---|---|\n"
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

func TestFindingCodesComeFromTheCatalogue(t *testing.T) {
	var everything strings.Builder
	for name, text := range sources(t) {
		if strings.HasPrefix(name, "pipeline/finding/") {
			continue
		}
		everything.WriteString(text)
	}
	for _, kind := range finding.Kinds() {
		if strings.Contains(everything.String(), `"`+kind.Code+`"`) {
			t.Errorf("the code %s is spelled out somewhere; use its kind from the package finding", kind.Code)
		}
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
