package fileset

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
)

var (
	placed   = &feature.CRS{}
	unplaced = &feature.CRS{Folder: "unplaced"}
	layers   = []*feature.Layer{feature.Alignments, feature.Rails}
)

// listFormat writes the names of the rows as [a,b].
var listFormat = Format{
	Name: Suffix(".txt"),
	Create: func(path string, _ []*feature.Layer, _ *feature.CRS) (File, error) {
		appendName := func(out []byte, f feature.Feature) []byte { return append(out, f.Get("name").Text()...) }
		return Text{Header: "[", Between: ",", Footer: "]", AppendRow: appendName}.Create(path)
	},
}

func tableOf(crs *feature.CRS, names ...string) *feature.Table {
	table := &feature.Table{Layer: feature.Alignments, CRS: crs}
	for _, name := range names {
		table.Add(nil).SetText("name", name)
	}
	return table
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// written encodes the tables last to first, writes them first to last, and returns the content of each file.
func written(t *testing.T, format Format, crs *feature.CRS, tables ...*feature.Table) map[string]string {
	t.Helper()
	folder := t.TempDir()
	var names []string
	pathOf := func(name string) (string, error) {
		names = append(names, name)
		path := filepath.Join(folder, name)
		return path, os.MkdirAll(filepath.Dir(path), 0o777)
	}
	sink, err := Open(pipeline.Target{Layers: layers, CRS: crs, Path: pathOf}, format)
	must(t, err)
	writes := make([]func() error, len(tables))
	for i, table := range slices.Backward(tables) {
		writes[i], err = sink.Encode(&pipeline.Result{Tables: []*feature.Table{table}})
		must(t, err)
	}
	for _, write := range writes {
		must(t, write())
	}
	must(t, sink.Close())
	files := map[string]string{}
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(folder, name))
		must(t, err)
		files[name] = string(content)
	}
	return files
}

func TestRowsReachTheFileOfTheirFolderInOrder(t *testing.T) {
	unwanted := &feature.Table{Layer: feature.Stations, CRS: &feature.CRS{Folder: "unwanted"}}
	unwanted.Add(nil)
	empty := tableOf(&feature.CRS{Folder: "empty"})
	tables := []*feature.Table{tableOf(placed, "a", "b"), tableOf(unplaced, "c"), unwanted, empty, tableOf(placed, "d")}
	got := written(t, listFormat, placed, tables...)
	want := map[string]string{
		"alignments.txt":          "[a,b,d]",
		"rails.txt":               "[]",
		"unplaced/alignments.txt": "[c]",
		"unplaced/rails.txt":      "[]",
	}
	if !maps.Equal(got, want) {
		t.Errorf("the files are %v", got)
	}
}

func TestLayersExistWithoutAnyCRS(t *testing.T) {
	got := written(t, listFormat, nil)
	if !maps.Equal(got, map[string]string{"alignments.txt": "[]", "rails.txt": "[]"}) {
		t.Errorf("the files are %v", got)
	}
}

func TestLayersOfOneNameShareAFile(t *testing.T) {
	var created [][]*feature.Layer
	shared := Format{
		Name: func(*feature.Layer) string { return "all.txt" },
		Create: func(path string, together []*feature.Layer, crs *feature.CRS) (File, error) {
			created = append(created, together)
			return listFormat.Create(path, together, crs)
		},
	}
	written(t, shared, placed)
	if len(created) != 1 || !slices.Equal(created[0], layers) {
		t.Errorf("files were created for %v", created)
	}
}

func TestALargeTableIsCutAndLosesNoRow(t *testing.T) {
	var names []string
	for _, letter := range []string{"a", "b", "c"} {
		names = append(names, strings.Repeat(letter, pieceBytes/2))
	}
	table := tableOf(placed, names...)
	var sizes []int
	for _, piece := range cut(table) {
		sizes = append(sizes, len(piece.Features))
	}
	if !slices.Equal(sizes, []int{2, 1}) {
		t.Errorf("the pieces have %v rows", sizes)
	}
	got := written(t, listFormat, placed, table)["alignments.txt"]
	if got != "["+strings.Join(names, ",")+"]" {
		t.Errorf("the file's %d bytes are not the rows in order", len(got))
	}
}

type abortable struct {
	File
	aborted bool
}

func (f *abortable) Abort() { f.aborted = true }

func TestAFailedOpenAbortsEarlierFiles(t *testing.T) {
	first := &abortable{}
	full := errors.New("the disk is full")
	create := func(path string, _ []*feature.Layer, _ *feature.CRS) (File, error) {
		if path == "rails.txt" {
			return nil, full
		}
		return first, nil
	}
	pathOf := func(name string) (string, error) { return name, nil }
	target := pipeline.Target{Layers: layers, CRS: placed, Path: pathOf}
	_, err := Open(target, Format{Name: Suffix(".txt"), Create: create})
	if !errors.Is(err, full) || !first.aborted {
		t.Errorf("the error is %v; aborted: %t", err, first.aborted)
	}
}
