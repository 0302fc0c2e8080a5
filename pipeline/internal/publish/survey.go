package publish

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline/internal/history"
	"github.com/chainage/chainage/pipeline/internal/naming"
)

// Version is that of reports and journals. It changes only if a field changes its meaning or goes.
const Version = 1

// A record is a report or a journal. A journal stands in for the report while files are being swapped.
type record struct {
	Version int              `json:"version"`
	Summary *json.RawMessage `json:"summary,omitempty"`
	Outputs []Output         `json:"outputs"`
	// First marks the journal of a run that replaced nothing, so that its leftovers count as no output.
	First bool `json:"first,omitempty"`
	// Past is what the reports that a journal stands in for said of the sources.
	Past []history.State `json:"past,omitempty"`
}

func (t *tree) Survey(ctx context.Context) (*Earlier, error) {
	names, err := t.list(ctx, "")
	if err != nil {
		return nil, err
	}
	t.earlier = &Earlier{Owned: map[string]Output{}}
	t.records = nil
	isRecord := func(name string) bool { return t.id.isRivalReport(name) || t.id.isRivalWork(name, journalSuffix) }
	// Parts are known by their names, because the report that lists them may have been replaced by another shard's.
	parts := map[string]naming.Key{}
	var walking errgroup.Group
	if t.Partition || slices.ContainsFunc(names, isRecord) {
		note := func(name string, key naming.Key) { parts[name] = key }
		walking.Go(func() error { return t.walkParts(ctx, "", names, note) })
	}
	for _, name := range names {
		if isRecord(name) && err == nil {
			err = t.readRecord(ctx, name)
		}
	}
	if err := cmp.Or(err, walking.Wait()); err != nil {
		return nil, err
	}
	for name, key := range parts {
		t.adopt(name, key)
	}
	return t.earlier, nil
}

func (t *tree) readRecord(ctx context.Context, name string) error {
	data, err := t.store.Read(ctx, name)
	if errors.Is(err, fs.ErrNotExist) { // another shard has just replaced it
		return nil
	}
	if err != nil {
		return fmt.Errorf("%s cannot be read: %w", Describe(t.Location, name), err)
	}
	isJournal := strings.HasSuffix(name, journalSuffix)
	states := make(chan []history.State, 1)
	go func() { states <- history.FromReport(data) }()
	r, ok := parseRecord(data)
	if !ok || r.Summary == nil && !isJournal {
		return t.foreign(name)
	}
	if r.Version > Version {
		return fmt.Errorf("%s was written by a newer chainage; upgrade, or choose another output",
			Describe(t.Location, name))
	}
	t.earlier.Exists = t.earlier.Exists || !r.First
	t.records = append(t.records, name)
	if t.earlier.Past == nil {
		t.earlier.Past = history.Past{}
	}
	t.earlier.Past.Add(t.Shard, slices.Concat(r.Past, <-states)...)
	for _, output := range r.Outputs {
		_, seen := t.earlier.Owned[output.Path]
		if isJournal || seen {
			output.SHA256 = "" // it may be the old file or the new
		}
		if t.mayOwn(output.Path) {
			t.earlier.Owned[output.Path] = output
		}
	}
	return nil
}

// parseRecord leaves out a report's list of files, which is long, and last.
func parseRecord(data []byte) (r record, ok bool) {
	head, _, isReport := bytes.Cut(data, []byte(",\n  \"files\": ["))
	if isReport {
		data = slices.Concat(head, []byte("}"))
	}
	err := json.Unmarshal(data, &r)
	return r, err == nil && r.Version >= 1 && r.Outputs != nil
}

// mayOwn reports whether a path that a record lists is a file in the output, and not a part of another shard's.
func (t *tree) mayOwn(name string) bool {
	isFile := filepath.IsLocal(name) && filepath.Ext(name) != ""
	if t.Shard.Count == 0 {
		return isFile
	}
	key, isPart := naming.ParsePart(name)
	return isFile && (!isPart || key == naming.SchemaKey || t.Shard.Has(key))
}

// walkParts visits the parts among the names of a folder, and below them.
func (t *tree) walkParts(ctx context.Context, folder string, names []string, visit func(string, naming.Key)) error {
	for _, name := range names {
		name = folder + name
		key, isPart := naming.ParsePart(name)
		if isPart {
			visit(name, key)
		}
		if !strings.HasSuffix(name, "/") || !naming.MayHoldParts(name, t.IsLayer) {
			continue
		}
		inside, err := t.store.List(ctx, name)
		if err != nil {
			return err
		}
		if err := t.walkParts(ctx, name, inside, visit); err != nil {
			return err
		}
	}
	return nil
}

// adopt takes a part that no record lists for the run's own, unless it is another shard's.
func (t *tree) adopt(name string, key naming.Key) {
	_, isListed := t.earlier.Owned[name]
	switch {
	case isListed:
	case key == naming.SchemaKey: // which may be another shard's first output
		t.earlier.Owned[name] = Output{Path: name}
	case t.Shard.Has(key):
		t.earlier.Owned[name] = Output{Path: name}
		t.earlier.Exists = true
	}
}
