//go:build interop && unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

// enterClone commits the working tree to a new repository, clones that by URL, and enters the clone.
func enterClone(t *testing.T) {
	origin, clone := t.TempDir(), t.TempDir()
	program(t, "git", "init", "--quiet", "--bare", origin)
	git := []string{
		"--git-dir", origin, "--work-tree", root, "-c", "user.name=test", "-c", "user.email=test@example.invalid",
	}
	program(t, "git", append(git, "add", "--all")...)
	program(t, "git", append(git, "commit", "--quiet", "--message", "Test")...)
	program(t, "git", "clone", "--quiet", "file://"+origin, clone)
	t.Chdir(clone)
}

const modulePath = "github.com/chainage/chainage"

// moduleThatUses returns the folder of an empty module that requires the one in checkout.
func moduleThatUses(t *testing.T, checkout string) string {
	module := t.TempDir()
	put(t, filepath.Join(module, "go.sum"), get(t, checkout, "go.sum"))
	// With the checkout's own requirements, go has nothing to look up.
	goMod := strings.Replace(get(t, checkout, "go.mod"), modulePath, "example.com/user", 1)
	goMod += "require " + modulePath + " v0.0.0\nreplace " + modulePath + " => " + checkout + "\n"
	put(t, filepath.Join(module, "go.mod"), goMod)
	return module
}

// TestInteropProgramInTheREADME builds the README's Go block as a user's module, and runs it beside the samples.
func TestInteropProgramInTheREADME(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(get(t, root, "README.md"), -1)
	if len(blocks) != 1 {
		t.Fatalf("the README has %d Go blocks, want 1", len(blocks))
	}
	const head = `package main

import (
	"context"
	"errors"
	"fmt"
	"log"

	"` + modulePath + `/pipeline"
	"` + modulePath + `/readers"
	"` + modulePath + `/transforms"
	"` + modulePath + `/writers/gpkg"
)

`
	t.Chdir(moduleThatUses(t, root))
	put(t, "main.go", head+blocks[0][1])
	program(t, "go", "build", "-o", "readme", ".")

	execute(t, 1, exec.Command("./readme")) // its input is not there yet
	if err := os.CopyFS("testdata/archive", os.DirFS(archive)); err != nil {
		t.Fatal(err)
	}
	for range 2 { // the second run meets the output of the first
		if output := program(t, "./readme"); output != "2 of 2 files are on the map\n" {
			t.Errorf("the program prints %q", output)
		}
	}
	if !strings.Contains(get(t, "map/chainage.gpkg"), "Valley line") {
		t.Error("the GeoPackage lacks the railway")
	}
}

func TestInteropInstalledOutsideTheCheckout(t *testing.T) {
	enterClone(t)
	clone, _ := os.Getwd()
	elsewhere, target := t.TempDir(), runtime.GOOS+"-"+runtime.GOARCH
	t.Setenv("GOBIN", elsewhere)
	program(t, "go", "install", "./cmd/chainage")
	program(t, "task", "dist", "TARGETS="+target)
	program(t, "sh", "-c", "cd dist && sha256sum --check SHA256SUMS")
	program(t, "tar", "-C", elsewhere, "-xf", "dist/chainage-"+target+".tar.gz")
	commit := strings.TrimSpace(program(t, "git", "describe", "--always"))

	// Another module imports the stages.
	module := moduleThatUses(t, clone)
	example := strings.ReplaceAll(get(t, "pipeline/example_test.go"), "../testdata/archive", archive)
	put(t, filepath.Join(module, "example_test.go"), example)
	program(t, "go", "test", "-C", module, "-mod=mod", ".")

	t.Chdir(elsewhere)
	os.RemoveAll(clone)
	released := "./chainage-" + target + "/chainage"
	for _, binary := range []string{"./chainage", released} {
		output := program(t, binary, "convert", archive, "-o", "out", "-f", "html,gpkg", "--overwrite", "--json")
		if !strings.Contains(output, `"converted": 2`) {
			t.Errorf("%s reports %s", binary, output)
		}
	}
	if version := program(t, released, "--version"); !strings.Contains(version, commit) {
		t.Errorf("the version is %s", version)
	}
}

// TestInteropCommandsInTheDocs runs each page's sh and sql blocks in order, with a bucket and a database of its own.
// It leaves out the blocks that run tests or tasks, as .ci/run does those, and the ones that need Beam.
func TestInteropCommandsInTheDocs(t *testing.T) {
	newBucket(t).put("designs/ring-road.ifc", get(t, archive, "road/ring-road.ifc"))
	startPostgres(t)
	t.Setenv("GOBIN", t.TempDir())
	enterClone(t)
	pages, _ := filepath.Glob("docs/*.md")
	elsewhere := regexp.MustCompile(`(?m)^(task |go test |\.ci/run).*$|(?s)^.*chainage-beam.*$`)
	count := 0
	for _, page := range append(pages, "README.md") {
		os.RemoveAll("out")
		for _, block := range regexp.MustCompile("(?s)```(sh|sql)\n(.*?)```").FindAllStringSubmatch(get(t, page), -1) {
			script := elsewhere.ReplaceAllString(block[2], "")
			count++
			if block[1] == "sh" {
				t.Log(execute(t, 0, exec.Command("bash", "-euo", "pipefail", "-c", script)))
			} else if rows := node(t, "duckdb.mjs", block[2]); !strings.Contains(string(rows), "Valley line") {
				t.Errorf("the query in %s gives %s", page, rows)
			}
		}
	}
	if count < 10 {
		t.Errorf("only %d blocks were found", count)
	}
}
