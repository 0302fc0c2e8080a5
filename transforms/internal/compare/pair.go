package compare

import (
	"cmp"
	"math"
	"slices"
)

// Label is what an alignment is known by. Any of it may be empty or shared with others.
type Label struct{ File, GlobalID, Name string }

// Pair returns for each new alignment the index of the old one that it is a design of, or -1. apart returns how many
// metres two lie apart, and may give up beyond reach.
//
// Within a file, alignments are paired by GlobalId, then by name, then by geometry. What is left may have gone to
// another file, where a name such as "Alignment 1" says little.
func Pair(old, new []Label, apart func(old, new int, reach float64) float64) []int {
	const (
		nearby   = 50.0 // metres
		verySame = 1.0
	)
	p := &pairing{old: old, new: new, apart: apart, oldOf: make([]int, len(new)), isTaken: make([]bool, len(old))}
	for i := range p.oldOf {
		p.oldOf[i] = -1
	}
	p.byUnique(func(l Label) (Label, bool) { return Label{File: l.File, GlobalID: l.GlobalID}, l.GlobalID != "" })
	nameInFile := func(l Label) (Label, bool) { return Label{File: l.File, Name: l.Name}, l.Name != "" }
	p.byUnique(nameInFile)
	p.byGeometry(math.Inf(1), nameInFile)
	p.byGeometry(nearby, func(l Label) (Label, bool) { return Label{File: l.File}, true })
	p.byUnique(func(l Label) (Label, bool) { return Label{GlobalID: l.GlobalID}, l.GlobalID != "" })
	p.byGeometry(nearby, func(l Label) (Label, bool) { return Label{Name: l.Name}, l.Name != "" })
	p.byGeometry(verySame, func(Label) (Label, bool) { return Label{}, true })
	return p.oldOf
}

type pairing struct {
	old, new []Label
	apart    func(old, new int, reach float64) float64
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

// byGeometry pairs the nearest first, and of equals the earliest.
func (p *pairing) byGeometry(reach float64, by grouping) {
	type candidate struct {
		old, new int
		metres   float64
	}
	old, new := p.groups(by)
	for shared, news := range new {
		var candidates []candidate
		for _, j := range news {
			for _, i := range old[shared] {
				metres := p.apart(i, j, reach)
				if metres <= reach {
					candidates = append(candidates, candidate{old: i, new: j, metres: metres})
				}
			}
		}
		slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.metres, b.metres) })
		for _, c := range candidates {
			p.join(c.old, c.new)
		}
	}
}
