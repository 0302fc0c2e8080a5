// Package history remembers what each source had on the map, so that a later run can tell what was lost or removed.
package history

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/chainage/chainage/pipeline/internal/naming"
)

// State is what a run published of one source.
type State struct {
	Source string `json:"source"`
	// OnMap counts its alignments on the map, and OffMap those that were unplaced or unread.
	OnMap  int `json:"on_map"`
	OffMap int `json:"off_map"`
	// StaleSince is the time of the first run that kept these rows in place of the source's own, or empty.
	StaleSince string `json:"stale_since,omitempty"`
}

// Lost reports whether alignments have left the map through a fault, and not because the designer deleted them.
func Lost(before, now State) bool {
	return now.OnMap < before.OnMap && (now.OnMap == 0 || now.OffMap > before.OffMap)
}

// Past holds the states of a run's sources.
type Past map[naming.Key]State

// Add notes some states, of those sources that are in a shard and not yet known.
func (p Past) Add(shard naming.Shard, states ...State) {
	for _, state := range states {
		key := naming.KeyOf(state.Source)
		_, isKnown := p[key]
		if shard.Has(key) && !isKnown {
			p[key] = state
		}
	}
}

// Of returns the state of a source, which is all zero if it had none.
func (p Past) Of(source string) State { return p[naming.KeyOf(source)] }

// A report has the fields of report.json that the states are made from.
type report struct {
	Outputs []struct{ Path, Source string }
	Losses  []struct {
		Source     string
		OnMap      int    `json:"had_on_map"`
		OffMap     int    `json:"had_off_map"`
		Kept       bool   `json:"kept_last_good"`
		StaleSince string `json:"stale_since"`
	}
	Files []struct {
		Source                       string
		Alignments, Unplaced, Unread int
		Kept                         bool   `json:"kept_last_good"`
		StaleSince                   string `json:"stale_since"`
	}
}

// FromReport returns the states that the text of a report tells of. It has none if the text is no report.
func FromReport(text []byte) (states []State) {
	var r report
	if json.Unmarshal(abridged(text), &r) != nil {
		return nil
	}
	isStale := map[string]bool{}
	for _, loss := range r.Losses {
		if loss.Kept {
			states = append(states, State{loss.Source, loss.OnMap, loss.OffMap, loss.StaleSince})
			isStale[loss.Source] = true
		}
	}
	for _, f := range r.Files {
		state := State{f.Source, f.Alignments - f.Unplaced, f.Unplaced + f.Unread, f.StaleSince}
		if f.Kept && r.Losses == nil && !r.hasUnplacedParts(f.Source) {
			state.OnMap, state.OffMap = 1, 0 // a report with no list of losses does not say how many were kept
		}
		if !isStale[f.Source] {
			states = append(states, state)
		}
	}
	return states
}

func (r *report) hasUnplacedParts(source string) bool {
	for _, output := range r.Outputs {
		if output.Source == source && strings.HasPrefix(output.Path, "unplaced/") {
			return true
		}
	}
	return false
}

// abridged empties the lists that make nine tenths of a report, if it is still laid out as it was written.
func abridged(text []byte) []byte {
	if bytes.Contains(text, []byte("\n  \"losses\": [")) {
		text = withoutLists(text, "\n  \"outputs\": [\n", "\n  ]")
	}
	return withoutLists(text, "\n      \"findings\": [\n", "\n      ]")
}

func withoutLists(text []byte, opening, closing string) (short []byte) {
	for {
		before, inside, isOpened := bytes.Cut(text, []byte(opening))
		_, after, isClosed := bytes.Cut(inside, []byte(closing))
		if !isOpened || !isClosed {
			return append(short, text...)
		}
		short = append(short, before...)
		short = append(short, opening+closing...)
		text = after
	}
}
