package step

import (
	"slices"
	"sync"
)

// An arena cuts entities and their cells from slabs, which spares the allocator two calls for each. The first slabs of
// a file go on to the next one; later ones are left to the collector, so that memory does not grow with the reads.
type arena struct {
	entities []Entity // free
	cells    []cell
	kept     []*slab
}

type slab struct {
	entities [64]Entity
	cells    [448]cell
}

const keptSlabs = 256

var spareSlabs = sync.Pool{New: func() any { return new(slab) }}

// take returns room for an entity, and a copy of its cells.
func (a *arena) take(cells []cell) (*Entity, []cell) {
	isLarge := len(cells) > len(slab{}.cells)/4
	lacksCells := !isLarge && len(a.cells) < len(cells)
	if len(a.entities) == 0 || lacksCells {
		s := spareSlabs.Get().(*slab)
		a.entities, a.cells = s.entities[:], s.cells[:]
		if len(a.kept) < keptSlabs {
			a.kept = append(a.kept, s)
		}
	}
	e := &a.entities[0]
	a.entities = a.entities[1:]
	if isLarge {
		return e, slices.Clone(cells)
	}
	count := copy(a.cells, cells)
	copied := a.cells[:count]
	a.cells = a.cells[count:]
	return e, copied
}

func (a *arena) release() {
	for _, s := range a.kept {
		clear(s.entities[:]) // they would keep the file's text alive
		spareSlabs.Put(s)
	}
	*a = arena{}
}
