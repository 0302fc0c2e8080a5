package transforms

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/compare"
	"github.com/chainage/chainage/transforms/internal/place"
)

// Differ compares an old set of files with a new one. Files may be added concurrently.
type Differ struct {
	transform *Transform

	mu      sync.Mutex
	designs [2][]*design
	files   [2]int
}

// The sides of a comparison.
const (
	older = iota
	newer
)

// A design is an alignment of one side.
type design struct {
	*route
	source       string
	hasMapOffset bool
	grid         *alignment.Frame

	// Its middle, in the coordinates of its file, on its grid and, if isOnGlobe, from the centre of the earth.
	inFile, onGrid, onGlobe alignment.Vector
	isOnGlobe               bool
}

// Differ returns one that holds no file yet.
func (t *Transform) Differ() *Differ { return &Differ{transform: t} }

// AddOld adds a file to the old set. It returns how many of its alignments cannot be drawn, and so count as absent.
func (d *Differ) AddOld(source pipeline.Source, file *alignment.File) (undrawn int) {
	return d.add(older, d.transform.policy, source, geometryOf(file))
}

// AddNew is like [Differ.AddOld] for the new set.
func (d *Differ) AddNew(source pipeline.Source, file *alignment.File) (undrawn int) {
	return d.add(newer, d.transform.policy, source, geometryOf(file))
}

func (d *Differ) add(side int, policy *place.Policy, source pipeline.Source, file *alignment.File) (undrawn int) {
	site := policy.Site(source, file)
	var designs []*design
	for _, a := range file.Alignments {
		r, err := newRoute(a, file, site)
		if err == nil {
			added := &design{route: r, source: source.Name, hasMapOffset: file.Georeference.Conversion != nil}
			added.grid = place.GridFrame(file, r.Alignment, r.mapping)
			middle := added.middle()
			added.inFile = r.Placement.Apply(middle)
			added.onGrid = added.grid.Apply(middle)
			added.onGlobe, added.isOnGlobe = r.mapping.OnGlobe(middle)
			designs = append(designs, added)
		}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.designs[side] = append(d.designs[side], designs...)
	d.files[side]++
	return len(file.Alignments) - len(designs)
}

// Differences returns one for each alignment, by source. Files are paired by name, unless each set has only one.
func (d *Differ) Differences() []Difference {
	var labels [2][]compare.Label
	for side, designs := range d.designs {
		slices.SortStableFunc(designs, func(a, b *design) int { return strings.Compare(a.source, b.source) })
		for _, one := range designs {
			label := compare.Label{File: one.source, GlobalID: one.GlobalID, Name: one.Name}
			if d.files == [2]int{1, 1} {
				label.File = ""
			}
			labels[side] = append(labels[side], label)
		}
	}
	olds, news := d.designs[older], d.designs[newer]
	oldOf := compare.Pair(labels[older], labels[newer], compare.Gauge{
		Roughly: func(old, new int) float64 { return roughlyApart(olds[old], news[new]) },
		Apart: func(old, new int, reach float64) float64 {
			before, after := d.linesOf(olds[old], news[new])
			return compare.Apart(before, after, reach)
		},
	})

	all := make([]Difference, len(news))
	isPaired := make([]bool, len(olds))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, now := range news {
		if oldOf[i] < 0 {
			all[i] = d.whole("added", now)
			continue
		}
		isPaired[oldOf[i]] = true
		group.Go(func() error {
			all[i] = d.between(olds[oldOf[i]], now)
			return nil
		})
	}
	group.Wait()
	for i, old := range olds {
		if !isPaired[i] {
			all = append(all, d.whole("removed", old))
		}
	}
	slices.SortStableFunc(all, func(a, b Difference) int { return strings.Compare(a.Source, b.Source) })
	return all
}

func (d *design) middle() alignment.Vector { return centreOf(d.track.At(d.track.Length() / 2)) }

// roughlyApart returns the metres between the middles of two designs, and between their lengths.
func roughlyApart(old, new *design) float64 {
	between := func(a, b alignment.Vector) float64 {
		gap := a.Sub(b)
		return math.Sqrt(gap.Dot(gap))
	}
	lengths := math.Abs(old.track.Length() - new.track.Length())
	if old.isOnGlobe && new.isOnGlobe {
		return lengths + between(old.onGlobe, new.onGlobe)
	}
	return lengths + min(between(old.onGrid, new.onGrid), between(old.inFile, new.inFile))
}

// linesOf relates two designs: on the map if both are placed, and otherwise in the coordinates of their files. Where
// only one has a map conversion, the other may have lost it or may hold it in its coordinates, and the nearer counts.
func (d *Differ) linesOf(old, new *design) (before, after compare.Line) {
	before = compare.Line{Track: old.track, Stations: old.stationing}
	after = compare.Line{Track: new.track, Stations: new.stationing}
	before.ToOther = d.transform.policy.BridgeOnMap(old.mapping, new.mapping, old.middle())
	after.ToOther = d.transform.policy.BridgeOnMap(new.mapping, old.mapping, new.middle())
	if before.ToOther != nil && after.ToOther != nil {
		return before, after
	}
	miss := func(from, to *alignment.Frame) float64 {
		return place.BridgeOf(from, to)(old.middle()).Sub(new.middle()).Norm()
	}
	from, to := old.grid, new.grid
	bothOnGrid := old.hasMapOffset && new.hasMapOffset
	if !bothOnGrid && miss(old.Placement, new.Placement) < miss(from, to) {
		from, to = old.Placement, new.Placement
	}
	before.ToOther = place.BridgeOf(from, to)
	after.ToOther = place.BridgeOf(to, from)
	return before, after
}

func (d *Differ) between(old, new *design) Difference {
	threshold := d.transform.options.Threshold
	before, after := d.linesOf(old, new)
	result := compare.Lines(before, after, threshold)
	difference := d.differenceOf("unchanged", new)
	difference.OldSource, difference.OldName = old.source, old.Name
	difference.Figures = figuresOf(result.Figures)
	lengthened := math.Abs(new.track.Length() - old.track.Length())
	difference.Length = rounded(lengthened, figureDecimals)
	if lengthened > threshold && len(result.Stretches) == 0 { // shared between the ends, or along the line
		all := compare.Stretch{Kind: compare.Restationed, To: new.track.Length(), Figures: result.Figures}
		stretch := stretchOf(all, new, threshold)
		stretch.Message = "length changed by " + lengthInWords(lengthened)
		difference.State = "changed"
		difference.Stretches = []Stretch{stretch}
	}
	for _, s := range result.Stretches {
		on := new
		if s.Kind == compare.Shortened {
			on = old
		}
		difference.State = "changed"
		difference.Stretches = append(difference.Stretches, stretchOf(s, on, threshold))
	}
	var notes []string
	if result.IsReversed {
		notes = append(notes, "runs in the opposite direction")
	}
	if old.refusal != nil && new.refusal == nil {
		notes = append(notes, "only the new one is on the map, so their own coordinates were compared")
	}
	if old.refusal == nil && new.refusal != nil {
		notes = append(notes, "only the old one is on the map, so their own coordinates were compared")
	}
	difference.Note = strings.Join(notes, "; ")
	return difference
}

// whole describes an alignment that only one side has.
func (d *Differ) whole(state string, one *design) Difference {
	difference := d.differenceOf(state, one)
	difference.Length = rounded(one.track.Length(), figureDecimals)
	all := compare.Stretch{Kind: compare.Kind(state), To: one.track.Length()}
	difference.Stretches = []Stretch{stretchOf(all, one, 0)}
	return difference
}

func (d *Differ) differenceOf(state string, one *design) Difference {
	return Difference{
		Source: one.source, Name: one.Name, Entity: one.Entity, GlobalID: one.GlobalID,
		IsUnplaced: one.refusal != nil, State: state, Stretches: []Stretch{}, options: d.transform.options,
	}
}
