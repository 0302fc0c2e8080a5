package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/history"
	"github.com/chainage/chainage/pipeline/internal/naming"
)

// Loss is a source that had alignments on the map, and has fewer because it is now failed, partial, unplaced or empty.
type Loss struct {
	Source string `json:"source"`
	Status Status `json:"status"`
	Reason string `json:"reason"`
	// OnMap counts its alignments that can be placed now. HadOnMap counts those that were last published, and
	// HadOffMap those that were unplaced or unread then.
	OnMap     int `json:"on_map"`
	HadOnMap  int `json:"had_on_map"`
	HadOffMap int `json:"had_off_map"`
	// Kept and StaleSince are as in [FileReport].
	Kept       bool   `json:"kept_last_good"`
	StaleSince string `json:"stale_since,omitempty"`
}

// Limit is a number of sources, or a share of those that the earlier output had.
type Limit struct {
	Value     float64
	IsPercent bool
}

func (l Limit) String() string {
	if l.IsPercent {
		return fmt.Sprintf("%g%%", l.Value)
	}
	return fmt.Sprintf("%.0f", l.Value)
}

func (l *Limit) isExceeded(count, of int) bool {
	if l != nil && l.IsPercent {
		return 100*float64(count) > l.Value*float64(of)
	}
	return l != nil && float64(count) > l.Value
}

func stateOf(f FileReport) history.State {
	return history.State{Source: f.Source, OnMap: f.Alignments - f.Unplaced, OffMap: f.Unplaced + f.Unread}
}

func (n *night) isLoss(f FileReport) bool { return history.Lost(n.past.Of(f.Source), stateOf(f)) }

func reasonOf(f FileReport) string {
	failure := strings.TrimPrefix(f.Error, f.Source+": ")
	return cmp.Or(failure, f.Reason, "it has no alignment with geometry")
}

// holderOf returns the folder or archive, of those that cannot be listed, that a source is inside. One whose name is
// not known may be inside any.
func (n *night) holderOf(source string) (holder Source, found bool) {
	for _, holder := range n.unlisted {
		if source == "" || strings.HasPrefix(source, holder.Name+"/") {
			return holder, true
		}
	}
	return holder, false
}

// absent returns the sources that the earlier run had and this one has not, by name.
func (n *night) absent() (states []history.State) {
	for key, state := range n.past {
		isInside := func(s Source) bool { return strings.HasPrefix(s.Name, state.Source+"/") }
		if n.present[key] {
			continue
		}
		wasUnlisted := state.OnMap+state.OffMap == 0 && slices.ContainsFunc(n.job.Sources, isInside)
		if !wasUnlisted {
			states = append(states, state)
		}
	}
	slices.SortFunc(states, func(a, b history.State) int { return strings.Compare(a.Source, b.Source) })
	return states
}

// unrecorded returns a name for each source that is gone, and of which only parts tell.
func (n *night) unrecorded() []string {
	names := map[naming.Key]string{}
	for _, part := range n.out.earlier.Owned {
		key, isPart := naming.ParsePart(part.Path)
		_, isRecorded := n.past[key]
		holdsRows := isPart && key != naming.SchemaKey && naming.LayerOf(part.Path) != feature.Changes.Name
		if holdsRows && !isRecorded && !n.present[key] && !n.kept[key] {
			name := cmp.Or(part.Source, part.Path)
			names[key] = min(cmp.Or(names[key], name), name)
		}
	}
	return slices.Sorted(maps.Values(names))
}

// A deletion counts the sources whose rows would go because they are gone, and those that there were.
type deletion struct{ count, of int }

// account lists the losses and the removed sources in a report, and marks the sources whose rows are kept.
func (n *night) account(report *Report) deletion {
	for i := range report.Files {
		f := &report.Files[i]
		f.StaleSince = n.staleSince(f.Source)
		f.Kept = f.StaleSince != ""
		if n.isLoss(*f) {
			report.Losses = append(report.Losses, n.lossOf(*f))
		}
	}
	report.Removed = n.unrecorded()
	deleted := deletion{count: len(report.Removed), of: len(report.Removed) + len(n.past)}
	for _, state := range n.absent() {
		holder, isHidden := n.holderOf(state.Source)
		isKept := n.kept[naming.KeyOf(state.Source)]
		switch {
		case isHidden && state.OnMap > 0:
			hidden := FileReport{Source: state.Source, Status: Failed, Error: failed(holder, holder.Err).Report.Error}
			report.Losses = append(report.Losses, n.lossOf(hidden))
		case !isKept:
			report.Removed = append(report.Removed, state.Source)
		}
		if !isKept {
			deleted.count++
		}
	}
	slices.Sort(report.Removed)
	return deleted
}

// staleSince returns the time of the first run that kept a source's rows, or "" if this one does not.
func (n *night) staleSince(source string) string {
	if !n.kept[naming.KeyOf(source)] {
		return ""
	}
	return cmp.Or(n.past.Of(source).StaleSince, n.start.UTC().Format(time.RFC3339))
}

func (n *night) lossOf(f FileReport) Loss {
	before := n.past.Of(f.Source)
	staleSince := n.staleSince(f.Source)
	return Loss{
		Source: f.Source, Status: f.Status, Reason: reasonOf(f),
		OnMap: stateOf(f).OnMap, HadOnMap: before.OnMap, HadOffMap: before.OffMap,
		Kept: staleSince != "", StaleSince: staleSince,
	}
}

// statesOf returns what a published report leaves for the next run to compare with.
func statesOf(report *Report) (states []history.State) {
	for _, loss := range report.Losses { // first, since the first state of a source counts
		if loss.Kept {
			state := history.State{Source: loss.Source, OnMap: loss.HadOnMap, OffMap: loss.HadOffMap}
			state.StaleSince = loss.StaleSince
			states = append(states, state)
		}
	}
	for _, f := range report.Files {
		states = append(states, stateOf(f))
	}
	return states
}

// veto returns the reason to publish nothing, if there is one.
func (n *night) veto(ctx context.Context, s Summary, deleted deletion) error {
	faulty := s.Failed + s.Partial + s.Unplaced
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case n.job.Strict && faulty > 0:
		return fmt.Errorf("nothing was published, because --strict was given and "+
			"%d of %d inputs failed or are unplaced", faulty, s.Files)
	case n.job.MaxDelete.isExceeded(deleted.count, deleted.of):
		return fmt.Errorf("nothing was published, because %d of %d sources would be removed and --max-delete is %s; "+
			"check that every folder is mounted, or raise it for one run", deleted.count, deleted.of, n.job.MaxDelete)
	case s.Failed == 0 || s.Alignments > 0:
		return nil
	case n.job.KeepLastGood && len(n.kept) > 0:
		return nil
	case n.out.onlyFile != "":
		return errors.New("nothing was published, because no alignment could be converted")
	case n.job.Partition && n.out.earlier.OnlyParts(): // which the sources that fail keep
		return nil
	case n.out.earlier.Exists:
		return errors.New("no alignment could be converted, so the earlier output was kept and nothing was published")
	}
	return nil
}
