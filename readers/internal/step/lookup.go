package step

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"sort"
	"sync"
)

// MaxEntityBytes is the longest text of an entity that is parsed. Those that are only skimmed have no limit.
const MaxEntityBytes = 32 << 20

// maxBlocksBytes bounds the text that is kept for further look-ups.
const maxBlocksBytes = 16 << 20

// A block is the text of a run, cut into its entities.
type block struct {
	run
	text    []byte
	entries []entry // by number
}

// An entry is where an entity stands in its block, from the type's name up to the semicolon.
type entry struct {
	id       int64
	from, to int32
}

// Entity parses one entity. The error is ErrMissing, a SyntaxError, or one of reading.
func (f *File) Entity(id int64) (*Entity, error) {
	slot := &f.parsed[uint64(id)%uint64(len(f.parsed))]
	if *slot != nil && (*slot).ID == id {
		return *slot, nil
	}
	text, err := f.textOf(id)
	if err != nil {
		return nil, err
	}
	if text == nil {
		return nil, ErrMissing
	}
	e, err := f.parser.entity(text, 0)
	if err != nil && bytes.ContainsAny(text, "\r\n") { // the standard lets a line break even inside a word
		unbroken := WithoutBreaks(bytes.Clone(text))
		e, err = f.parser.entity(unbroken, 0)
	}
	if err != nil {
		return nil, err
	}
	e.ID = id
	if len(text) < runBytes {
		*slot = e
	}
	return e, nil
}

func (f *File) textOf(id int64) (text []byte, err error) {
	if b := f.recent; b != nil && id >= b.low && id <= b.high {
		return b.find(id, nil)
	}
	firstAbove := sort.Search(len(f.runs), func(i int) bool { return f.runs[i].low > id })
	for i := firstAbove - 1; i >= 0 && f.reach[i] >= id; i-- {
		if f.runs[i].high < id {
			continue
		}
		b, err := f.block(i)
		if err != nil {
			return nil, err
		}
		text, err = b.find(id, text)
		if err != nil {
			return nil, err
		}
		clearOfEarlier := i == 0 || f.reach[i-1] < b.low
		clearOfLater := i+1 == len(f.runs) || f.runs[i+1].low > b.high
		if clearOfEarlier && clearOfLater {
			f.recent = b
		}
	}
	return text, nil
}

// find returns an entity's text, or else that which another block has given.
func (b *block) find(id int64, text []byte) ([]byte, error) {
	i := int(min(id-b.low, int64(len(b.entries)))) // right if the numbers have no holes
	isMatch := i < len(b.entries) && b.entries[i].id == id
	isRepeat := i > 0 && b.entries[i-1].id == id
	if !isMatch || isRepeat {
		i = sort.Search(len(b.entries), func(i int) bool { return b.entries[i].id >= id })
	}
	for ; i < len(b.entries) && b.entries[i].id == id; i++ {
		found := b.text[b.entries[i].from:b.entries[i].to]
		if text != nil && !bytes.Equal(text, found) {
			return nil, SyntaxError("is defined twice, in different ways")
		}
		text = found
	}
	return text, nil
}

var spareBlocks = sync.Pool{New: func() any { return &block{text: make([]byte, runBytes)} }}

// Release lets the next file reuse this one's memory. Neither it nor its entities may be used afterwards.
func (f *File) Release() {
	f.parser.arena.release()
	if f.entries != nil {
		spareEntries.Put(new(f.entries))
	}
	if f.whole != nil {
		spareTexts.Put(f.whole)
		return
	}
	for _, i := range f.loaded {
		if b := f.blocks[i]; cap(b.text) == runBytes {
			spareBlocks.Put(b)
		}
	}
}

// block returns the text of a run, which it reads unless it has done so lately.
func (f *File) block(i int) (*block, error) {
	if b := f.blocks[i]; b != nil {
		return b, nil
	}
	b, err := f.readBlock(f.runs[i])
	if err != nil {
		return nil, err
	}
	f.keepBlock(i, b)
	return b, nil
}

func (f *File) readBlock(r run) (*block, error) {
	if r.length > MaxEntityBytes {
		return nil, SyntaxError(fmt.Sprintf("is longer than the limit of %d MiB for one entity", MaxEntityBytes>>20))
	}
	if f.whole != nil && r.to > 0 {
		b := &block{run: r, text: (*f.whole)[r.offset:][:r.length], entries: f.entries[r.from:r.to]}
		b.sort()
		return b, nil
	}
	b := newBlock(r)
	split := splitter{source: f.source, size: r.offset + r.length, window: b.text}
	if err := split.seek(r.offset); err != nil {
		return nil, err
	}
	if r.to > 0 {
		b.entries = append(b.entries, f.entries[r.from:r.to]...)
	} else {
		b.entries = split.appendEntries(b.entries)
	}
	b.sort()
	return b, nil
}

func (b *block) sort() {
	slices.SortFunc(b.entries, func(a, b entry) int { return cmp.Compare(a.id, b.id) })
}

// newBlock returns room for a run: a spare block, if the run fills most of one.
func newBlock(r run) *block {
	if r.length <= runBytes/2 || r.length > runBytes {
		return &block{run: r, text: make([]byte, r.length)}
	}
	b := spareBlocks.Get().(*block)
	b.run = r
	b.text = b.text[:r.length]
	b.entries = b.entries[:0]
	return b
}

// keepBlock keeps a run's block for further look-ups, and drops all the others once they take too much memory.
func (f *File) keepBlock(i int, b *block) {
	const overhead = 192
	f.blocksBytes += int(b.length) + overhead
	if f.blocksBytes > maxBlocksBytes {
		for _, loaded := range f.loaded {
			f.blocks[loaded] = nil
		}
		f.loaded = f.loaded[:0]
		f.blocksBytes = int(b.length)
	}
	f.blocks[i] = b
	f.loaded = append(f.loaded, i)
}

func (s *splitter) appendEntries(entries []entry) []entry {
	for text, ok := s.cut(); ok; text, ok = s.cut() {
		if id, body := head(text); id >= 0 {
			end := s.pos - 1
			start := end - len(text)
			entries = append(entries, entry{id: id, from: int32(start + body), to: int32(end)})
		}
	}
	return entries
}
