package compare

import (
	"cmp"
	"math"
	"slices"
)

// Label is what an alignment is known by. Any of it may be empty or shared with others.
type Label struct{ File, GlobalID, Name string }

// Gauge measures how many metres an old alignment lies from a new one.
type Gauge struct {
	// Roughly is cheap, and only chooses among many which are worth measuring.
	Roughly func(old, new int) float64
	// Apart may give up beyond reach.
	Apart func(old, new int, reach float64) float64
}

// Pair returns for each new alignment the index of the old one that it is a design of, or -1.
//
// Within a file, alignments are paired by GlobalId, then by name, then by geometry. What is left may have gone to
// another file, where a name such as "Alignment 1" says little.
func Pair(old, new []Label, gauge Gauge) []int {
	const (
		nearby   = 50.0 // metres
		verySame = 1.0
	)
	p := &pairing{old: old, new: new, gauge: gauge, oldOf: make([]int, len(new)), isTaken: make([]bool, len(old))}
	for i := range p.oldOf {
		p.oldOf[i] = -1
	}
	p.byUnique(func(l Label) (Label, bool) { return Label{File: l.File, GlobalID: l.GlobalID}, l.GlobalID != "" })
	nameInFile := func(l Label) (Label, bool) { return Label{File: l.File, Name: l.Name}, l.Name != "" }
	p.byUnique(nameInFile)
	p.byGeometry(math.Inf(1), nameInFile)
	p.byGeometry(nearby, func(l Label) (Label, bool) { return Label{File: l.File}, true })
	isRepeated := repeatedIDs(old, new)
	p.byUnique(func(l Label) (Label, bool) {
		return Label{GlobalID: l.GlobalID}, l.GlobalID != "" && !isRepeated[l.GlobalID]
	})
	p.byGeometry(nearby, func(l Label) (Label, bool) { return Label{Name: l.Name}, l.Name != "" })
	p.byGeometry(verySame, func(Label) (Label, bool) { return Label{}, true })
	return p.oldOf
}

// repeatedIDs returns the GlobalIds that occur more than once in any one set, as those from a template do.
func repeatedIDs(sets ...[]Label) map[string]bool {
	isRepeated := map[string]bool{}
	for _, labels := range sets {
		isSeen := map[string]bool{}
		for _, l := range labels {
			if isSeen[l.GlobalID] {
				isRepeated[l.GlobalID] = true
			}
			isSeen[l.GlobalID] = true
		}
	}
	return isRepeated
}

type pairing struct {
	old, new []Label
	gauge    Gauge
	oldOf    []int
	isTaken  []bool
}

// A grouping returns the part of a label that two alignments must share, and whether it has that part.
type grouping func(Label) (Label, bool)

// groups returns the indexes of the alignments that are still single, by what they share.
func (p *pairing) groups(by grouping) (old, new map[Label][]int) {
	old, new = map[Label][]int{}, map[Label][]int{}
	for i, label := range p.old {
		shared, ok := by(label)
		if ok && !p.isTaken[i] {
			old[shared] = append(old[shared], i)
		}
	}
	for i, label := range p.new {
		shared, ok := by(label)
		if ok && p.oldOf[i] < 0 {
			new[shared] = append(new[shared], i)
		}
	}
	return old, new
}

func (p *pairing) join(old, new int) {
	if !p.isTaken[old] && p.oldOf[new] < 0 {
		p.isTaken[old] = true
		p.oldOf[new] = old
	}
}

func (p *pairing) byUnique(by grouping) {
	old, new := p.groups(by)
	for shared, news := range new {
		if len(news) == 1 && len(old[shared]) == 1 {
			p.join(old[shared][0], news[0])
		}
	}
}

// A candidate is a pair that might be made.
type candidate struct {
	old, new int
	metres   float64
}

func byMetres(a, b candidate) int { return cmp.Compare(a.metres, b.metres) }

// shortlist is how many old alignments a new one is measured against at a time.
const shortlist = 12

// byGeometry pairs the nearest first, and of equals the earliest. An alignment whose whole shortlist went to others
// gets a fresh one in the next round.
func (p *pairing) byGeometry(reach float64, by grouping) {
	const mostRounds = 8
	old, new := p.groups(by)
	for shared, news := range new {
		olds := old[shared]
		for range mostRounds {
			single := len(news)
			p.joinNearest(olds, news, reach)
			olds = slices.DeleteFunc(olds, func(i int) bool { return p.isTaken[i] })
			news = slices.DeleteFunc(news, func(j int) bool { return p.oldOf[j] >= 0 })
			if len(news) == single {
				break
			}
		}
		if math.IsInf(reach, 1) {
			for k := range min(len(olds), len(news)) {
				p.join(olds[k], news[k])
			}
		}
	}
}

func (p *pairing) joinNearest(olds, news []int, reach float64) {
	var candidates []candidate
	for k, j := range news {
		for _, c := range p.likeliest(olds, j, k) {
			c.metres = p.gauge.Apart(c.old, c.new, reach)
			if c.metres <= reach {
				candidates = append(candidates, c)
			}
		}
	}
	slices.SortStableFunc(candidates, byMetres)
	for _, c := range candidates {
		p.join(c.old, c.new)
	}
}

// likeliest returns the shortlist of a new alignment. Of equals it prefers those from its own rank on, so that many
// copies of one line do not all get the same list.
func (p *pairing) likeliest(olds []int, new, rank int) (list []candidate) {
	for k := range olds {
		c := candidate{old: olds[(rank+k)%len(olds)], new: new}
		c.metres = p.gauge.Roughly(c.old, new)
		if len(list) == shortlist && c.metres >= list[shortlist-1].metres {
			continue
		}
		list = append(list, c)
		slices.SortStableFunc(list, byMetres)
		list = list[:min(len(list), shortlist)]
	}
	return list
}
