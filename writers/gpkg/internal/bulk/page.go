package bulk

import "encoding/binary"

// A pageKind is one of the two that a table's tree has.
type pageKind struct {
	mark        byte
	headerBytes int
}

var (
	leaf     = pageKind{mark: 0x0d, headerBytes: 8}  // holds rows
	interior = pageKind{mark: 0x05, headerBytes: 12} // points to the pages below it
)

// Where the fields of a page's header are, after its mark.
const (
	cellCountOffset = 3
	contentOffset   = 5
	lastChildOffset = 8 // in an interior page
)

const (
	pointerBytes    = 2 // of the offset of a cell
	pageNumberBytes = 4
)

// A page of a tree has its header, then the offset of each cell, and the cells themselves from its end backwards.
type page struct {
	pageKind
	data    []byte
	cells   int
	content int // where the cells begin
}

func newPage(kind pageKind) *page {
	p := &page{pageKind: kind, data: make([]byte, PageBytes)}
	p.reset()
	return p
}

func (p *page) reset() {
	clear(p.data)
	p.data[0] = p.mark
	p.cells = 0
	p.content = PageBytes
}

func (p *page) nextPointer() int { return p.headerBytes + pointerBytes*p.cells }

func (p *page) hasRoomFor(cell []byte) bool {
	return p.nextPointer()+pointerBytes+len(cell) <= p.content
}

func (p *page) add(cell []byte) {
	p.content -= len(cell)
	copy(p.data[p.content:], cell)
	binary.BigEndian.PutUint16(p.data[p.nextPointer():], uint16(p.content))
	p.cells++
	binary.BigEndian.PutUint16(p.data[cellCountOffset:], uint16(p.cells))
	binary.BigEndian.PutUint16(p.data[contentOffset:], uint16(p.content))
}

// A child is a page as the level above it knows it.
type child struct {
	number    uint32
	lastRowID int64
}

// mostChildren is how many always fit in an interior page.
const mostChildren = PageBytes / (pointerBytes + pageNumberBytes + mostVarintBytes + 1)

// pageAbove returns the interior page over two or more children.
func pageAbove(children []child) *page {
	p := newPage(interior)
	last := len(children) - 1
	var cell []byte
	for _, c := range children[:last] {
		cell = binary.BigEndian.AppendUint32(cell[:0], c.number)
		cell = appendVarint(cell, uint64(c.lastRowID))
		p.add(cell)
	}
	binary.BigEndian.PutUint32(p.data[lastChildOffset:], children[last].number)
	return p
}
