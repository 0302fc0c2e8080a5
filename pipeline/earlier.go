package pipeline

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
)

// earlierOutput is what a run finds in its output folder, as far as it is the run's to replace.
type earlierOutput struct {
	exists  bool              // some run has published here
	owned   map[string]Output // the files that chainage wrote, by path
	records []string          // the reports and journals that the run makes obsolete
}

// A record is a report or a journal. A journal stands in for the report while files are being swapped.
type record struct {
	Version int              `json:"version"`
	Summary *json.RawMessage `json:"summary,omitempty"`
	Outputs []Output         `json:"outputs"`
	// First marks the journal of a run that replaced nothing, so that its leftovers count as no output.
	First bool `json:"first,omitempty"`
}

func (e *earlierOutput) onlyParts() bool {
	for name := range e.owned {
		if _, isPart := parsePart(name); !isPart {
			return false
		}
	}
	return true
}

func (d *destination) survey(ctx context.Context) (*earlierOutput, error) {
	names, err := d.store.List(ctx, "")
	if err != nil {
		return nil, fmt.Errorf("the output %s cannot be listed: %w", d.job.Output, err)
	}
	e := &earlierOutput{owned: map[string]Output{}}
	if d.file != "" {
		e.exists = slices.Contains(names, d.file)
		return e, nil
	}
	for _, name := range names {
		if d.rivalReport(name) || d.rival(name, journalSuffix) {
			if err := d.readRecord(ctx, name, e); err != nil {
				return nil, err
			}
		}
	}
	// Parts are known by their names, because the report that lists them may have been replaced by another shard's.
	if d.job.Partition || len(e.records) > 0 {
		err = d.findParts(ctx, "", names, e)
	}
	return e, err
}

func (d *destination) rivalReport(name string) bool {
	if name == "report.json" {
		return true
	}
	var shard Shard
	_, err := fmt.Sscanf(name, "report-shard-%d-of-%d.json", &shard.Index, &shard.Count)
	id := fmt.Sprintf("shard-%d-of-%d", shard.Index, shard.Count)
	return err == nil && name == "report-"+id+".json" && d.overlaps(id)
}

func (d *destination) readRecord(ctx context.Context, name string, e *earlierOutput) error {
	data, err := d.store.Read(ctx, name)
	if errors.Is(err, fs.ErrNotExist) { // another shard has just replaced it
		return nil
	} else if err != nil {
		return fmt.Errorf("%s cannot be read: %w", d.describe(name), err)
	}
	var r record
	isJournal := strings.HasSuffix(name, journalSuffix)
	if head, _, isReport := bytes.Cut(data, []byte(",\n  \"files\": [")); isReport { // which is long, and last
		data = append(head, '}')
	}
	if json.Unmarshal(data, &r) != nil || r.Version < 1 || r.Outputs == nil || r.Summary == nil && !isJournal {
		return d.foreign(name)
	}
	if r.Version > reportVersion {
		return fmt.Errorf("%s was written by a newer chainage; upgrade, or choose another output", d.describe(name))
	}
	e.exists = e.exists || !r.First
	e.records = append(e.records, name)
	for _, output := range r.Outputs {
		k, isPart := parsePart(output.Path)
		isFile := filepath.IsLocal(output.Path) && filepath.Ext(output.Path) != ""
		if _, seen := e.owned[output.Path]; isJournal || seen {
			output.SHA256 = "" // it may be the old file or the new
		}
		if isFile && (!isPart || d.job.Shard.has(k)) {
			e.owned[output.Path] = output
		}
	}
	return nil
}

func (d *destination) findParts(ctx context.Context, folder string, names []string, e *earlierOutput) error {
	for _, name := range names {
		name = folder + name
		if k, ok := parsePart(name); ok && d.job.Shard.has(k) {
			if _, listed := e.owned[name]; !listed {
				e.owned[name], e.exists = Output{Path: name}, true
			}
		} else if strings.HasSuffix(name, "/") && mayHoldParts(name) {
			inside, err := d.store.List(ctx, name)
			if err == nil {
				err = d.findParts(ctx, name, inside, e)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *destination) foreign(name string) error {
	return fmt.Errorf("%s is in the way and no report of chainage lists it as its own; move it, or choose another output", d.describe(name))
}
