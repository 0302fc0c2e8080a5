package publish

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/store"
)

// deliver takes some files through every step of a destination.
func deliver(t *testing.T, o Options, files map[string]string) error {
	t.Helper()
	o.IsLayer = func(name string) bool { return name == "rails" }
	to, err := Open(o)
	if err != nil {
		return err
	}
	return deliverTo(t, to, files)
}

func deliverTo(t *testing.T, to Destination, files map[string]string) error {
	defer to.Release()
	if err := to.Reserve(t.Context()); err != nil {
		return err
	}
	if _, err := to.Survey(t.Context()); err != nil {
		return err
	}
	scratch, _ := to.Scratch()
	defer os.RemoveAll(scratch)
	draft := NewDraft(scratch)
	for name, content := range files {
		local, _ := draft.Path(name)
		os.WriteFile(local, []byte(content), 0o666)
	}
	staged, err := draft.Stage(t.Context(), to, func(string) Output { return Output{} })
	if err != nil {
		return err
	}
	report := record{Version: Version, Summary: new(json.RawMessage("{}")), Outputs: staged}
	write := func(w io.Writer) error { return json.NewEncoder(w).Encode(report) }
	return to.Publish(t.Context(), Delivery{Staged: staged, Report: write})
}

// holds checks every file of a folder but the reports.
func holds(t *testing.T, folder string, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(name, "report") {
			data, _ := os.ReadFile(filepath.Join(folder, name))
			got[name] = string(data)
		}
		return nil
	})
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %v, want %v", got, want)
	}
}

func TestATreeReplacesItsOwnFilesAndNoOthers(t *testing.T) {
	o := Options{Location: t.TempDir()}
	os.WriteFile(filepath.Join(o.Location, "mine.txt"), []byte("mine"), 0o666)
	first := deliver(t, o, map[string]string{"a.csv": "1", "unplaced/b.csv": "1"})
	second := deliver(t, o, map[string]string{"a.csv": "2"})
	if err := errors.Join(first, second); err != nil {
		t.Fatal(err)
	}
	if err := deliver(t, o, map[string]string{"a.csv": "3", "mine.txt": "3"}); err == nil {
		t.Error("a file of the user's was replaced")
	}
	o.DryRun = true
	if err := deliver(t, o, map[string]string{"a.csv": "4"}); err != nil {
		t.Error(err)
	}
	holds(t, o.Location, map[string]string{"a.csv": "2", "mine.txt": "mine"})
}

func TestAJournalStandsInForAMissingReport(t *testing.T) {
	folder := t.TempDir()
	journal := `{"version":1,"outputs":[{"path":"old.csv","sha256":"0"},{"path":"../outside.csv"}]}`
	os.WriteFile(filepath.Join(folder, ".chainage-run.journal"), []byte(journal), 0o666)
	os.WriteFile(filepath.Join(folder, "old.csv"), []byte("half swapped"), 0o666)
	if err := deliver(t, Options{Location: folder}, map[string]string{"new.csv": "1"}); err != nil {
		t.Fatal(err)
	}
	holds(t, folder, map[string]string{"new.csv": "1"})
}

func TestAShardLeavesTheOthersParts(t *testing.T) {
	folder := t.TempDir()
	want := map[string]string{}
	for index := range 2 {
		shard := naming.Shard{Index: index, Count: 2}
		files := map[string]string{}
		for _, source := range []string{"a", "b", "c", "d", "e", "f"} {
			if shard.Has(naming.KeyOf(source)) {
				files[naming.Part("rails.csv", source)] = source
			}
		}
		if err := deliver(t, Options{Location: folder, Partition: true, Shard: shard}, files); err != nil {
			t.Fatal(err)
		}
		maps.Copy(want, files)
	}
	holds(t, folder, want)
}

func TestASingleFileAndAStream(t *testing.T) {
	folder := t.TempDir()
	var streamed strings.Builder
	single := deliver(t, Options{Location: folder, File: "a.csv"}, map[string]string{"a.csv": "1"})
	stream := deliver(t, Options{Stream: &streamed}, map[string]string{"-": "2"})
	names, _ := os.ReadDir(folder)
	if err := errors.Join(single, stream); err != nil || streamed.String() != "2" || len(names) != 1 {
		t.Errorf("the stream has %q and the folder %v, with %v", &streamed, names, err)
	}
	holds(t, folder, map[string]string{"a.csv": "1"})
}

func TestWhichRunsOverlap(t *testing.T) {
	for pair, want := range map[[2]runID]bool{
		{"run", "run"}: true, {"run", "shard-0-of-2"}: true, {"shard-0-of-2", "shard-0-of-3"}: true,
		{"shard-0-of-2", "shard-1-of-2"}: false, {"file-1", "run"}: false, {"file-1", "file-2"}: false,
	} {
		if pair[0].overlaps(pair[1]) != want || pair[1].overlaps(pair[0]) != want {
			t.Errorf("%v: want %v", pair, want)
		}
	}
}

func TestDiscardingADraftSparesTheOthers(t *testing.T) {
	scratch := t.TempDir()
	discarded, spared := NewDraft(scratch), NewDraft(scratch)
	for draft, content := range map[*Draft]string{discarded: "discarded", spared: "spared"} {
		local, _ := draft.Path("rails.csv")
		os.WriteFile(local, []byte(content), 0o666)
	}
	discarded.Discard()
	left, _ := os.ReadDir(scratch)
	content, _ := os.ReadFile(spared.paths["rails.csv"])
	if len(left) != 1 || string(content) != "spared" {
		t.Errorf("the folder holds %v, and the other draft %q", left, content)
	}
}

// closedFolder stands in for rights on a folder, which do not bind a test that runs as root.
type closedFolder struct {
	store.Store
	name string
}

func (c closedFolder) Probe(_ context.Context, folder string) error {
	if folder == c.name {
		return fs.ErrPermission
	}
	return nil
}

func TestAClosedFolderIsFoundBeforeAnyFileIsReplaced(t *testing.T) {
	o := Options{Location: t.TempDir(), IsLayer: func(string) bool { return false }}
	earlier := map[string]string{"a.csv": "1", "unplaced/b.csv": "1"}
	if err := deliver(t, o, earlier); err != nil {
		t.Fatal(err)
	}
	to, _ := Open(o)
	to.(*tree).store = closedFolder{to.(*tree).store, "unplaced/"}
	err := deliverTo(t, to, map[string]string{"a.csv": "2", "unplaced/b.csv": "2"})
	if !errors.Is(err, fs.ErrPermission) || !strings.Contains(err.Error(), "unplaced/") {
		t.Errorf("it ends with %v", err)
	}
	holds(t, o.Location, earlier)
}
