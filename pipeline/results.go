package pipeline

import (
	"context"
	"slices"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/pipeline/internal/cache"
)

// An item is a source that may have rows tonight. One that is absent has its last good ones, or those of its removal.
type item struct {
	Source
	isAbsent bool
}

// items puts the sources inside a folder or archive that cannot be listed in its place, so that their rows do not move.
func (n *night) items() (items []item) {
	inside := map[string][]item{}
	var last []item
	for _, state := range n.absent() {
		it := item{Source: Source{Name: state.Source}, isAbsent: true}
		holder, isHidden := n.holderOf(state.Source)
		if isHidden && n.keepsRows() && state.OnMap > 0 {
			inside[holder.Name] = append(inside[holder.Name], it)
		} else if n.job.Changes {
			last = append(last, it)
		}
	}
	for _, source := range n.job.Share() {
		items = append(items, item{Source: source})
		items = append(items, inside[source.Name]...)
	}
	return append(items, last...)
}

func (n *night) finishItem(staged *staging, it item, part Part) {
	if it.isAbsent {
		staged.addOutputs(part)
		return
	}
	staged.add(part)
	n.progress(it.Source, part.File)
}

func (n *night) progress(source Source, file FileReport) {
	if n.job.Progress != nil {
		n.job.Progress(source, file)
	}
}

// keepsRows reports whether last good rows come from the cache. A partitioned output keeps its parts instead.
func (n *night) keepsRows() bool { return n.job.KeepLastGood && !n.job.Partition }

// resultOf returns the rows that an item is to have, and its own report.
func (n *night) resultOf(ctx context.Context, it item) (*Result, error) {
	c := conversion{Result: &Result{Report: FileReport{Source: it.Name, Status: Empty}}, isNew: true}
	_, mayKeep := n.holderOf(it.Name)
	if !it.isAbsent {
		var err error
		c, err = n.converter.convert(ctx, it.Source)
		if err != nil {
			return nil, err
		}
		mayKeep = true
	}
	if mayKeep && n.keepsRows() && n.isLoss(c.Report) {
		tables, found := n.lastGoodRows(c.Report)
		if found {
			n.keep(it.Name)
			c.Report.Kept = true
			return &Result{Report: c.Report, Tables: tables}, nil
		}
	}
	if n.job.Changes && c.isNew {
		n.addChanges(c)
	}
	return c.Result, nil
}

// lastGoodRows returns the rows that were last published of a source, if they are better and fit the output.
func (n *night) lastGoodRows(now FileReport) (tables []*feature.Table, found bool) {
	entry, _ := n.converter.cache.Published(now.Source, cache.Rows)
	good, err := n.converter.unmarshal(entry[cache.Rows])
	if err != nil {
		return nil, false
	}
	good = n.converter.forOutput(good)
	main := n.job.Transform.CRS()
	isInAnotherCRS := func(t *feature.Table) bool {
		if t.CRS.Folder == feature.Unplaced || main == nil {
			return t.CRS.Folder == ""
		}
		return t.CRS.Folder != main.Folder || t.CRS.Name != main.Name || t.CRS.EPSG != main.EPSG
	}
	isBetter := stateOf(good.Report).OnMap > stateOf(now).OnMap
	return good.Tables, isBetter && !slices.ContainsFunc(good.Tables, isInAnotherCRS)
}

// addChanges adds the rows that say how a source differs from its design as last published, if that is known.
func (n *night) addChanges(c conversion) {
	before, state := n.converter.cache.Published(c.Report.Source, cache.Design)
	had := n.past.Of(c.Report.Source)
	isAdded := state == cache.Absent && had.OnMap+had.OffMap == 0
	if !isAdded && len(before[cache.Report]) == 0 {
		return
	}
	tables, err := compare(n.job.Transform.(Comparer), before[cache.Design], c.design)
	if err != nil {
		c.Report.noteUncompared(err)
	}
	if n.job.single() {
		tables = slices.DeleteFunc(tables, isUnplaced)
	}
	if len(tables) > 0 || err != nil {
		c.Tables = append(c.Tables, tables...)
		n.markPassing()
	}
}

func compare(comparer Comparer, before, after []byte) (tables []*feature.Table, err error) {
	defer catch(&err)
	return comparer.Changes(before, after)
}
