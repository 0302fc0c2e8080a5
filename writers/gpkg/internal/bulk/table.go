package bulk

import (
	"cmp"
	"encoding/binary"
	"errors"
)

// mostRecordBytes is the longest row that SQLite reads, unless it was built for more.
const mostRecordBytes = 1_000_000_000

var (
	errTooLong = errors.New("a row exceeds SQLite's limit of 1 GB")
	errNoTable = errors.New("a table is missing from the database")
)

// Table is a table that is being filled. Its leaves are written as they fill up, and the pages above them at the end.
type Table struct {
	file      *File
	root      uint32
	leaf      *page // the one being filled, or nil before the first row
	written   []child
	lastRowID int64
	cell      []byte // serves every row in turn
}

// Table returns the empty table that has this page as its root in sqlite_master.
func (f *File) Table(root uint32) *Table {
	if root <= schemaPage {
		f.err = cmp.Or(f.err, errNoTable)
	}
	return &Table{file: f, root: root}
}

// Add appends a row that a [Record] has encoded. Rowids must rise, from 1 or more to below 2⁵⁶.
func (t *Table) Add(rowID int64, record []byte) {
	if len(record) > mostRecordBytes {
		t.file.err = cmp.Or(t.file.err, errTooLong)
		return
	}
	kept := bytesInLeaf(len(record))
	t.cell = appendVarint(t.cell[:0], uint64(len(record)))
	t.cell = appendVarint(t.cell, uint64(rowID))
	t.cell = append(t.cell, record[:kept]...)
	if kept < len(record) {
		first := t.file.appendOverflow(record[kept:])
		t.cell = binary.BigEndian.AppendUint32(t.cell, first)
	}

	if t.leaf == nil {
		t.leaf = newPage(leaf)
	}
	if !t.leaf.hasRoomFor(t.cell) {
		t.writeLeaf()
	}
	t.leaf.add(t.cell)
	t.lastRowID = rowID
}

// overflowBytes is how much of a record an overflow page holds, after the number of the next such page.
const overflowBytes = PageBytes - pageNumberBytes

// bytesInLeaf returns how much of a record stays in its cell. The format fixes that, since readers work it out too.
func bytesInLeaf(size int) int {
	const most = PageBytes - 35
	const least = (PageBytes-12)*32/255 - 23
	if size <= most {
		return size
	}
	besideFullPages := least + (size-least)%overflowBytes
	if besideFullPages <= most {
		return besideFullPages
	}
	return least
}

// appendOverflow writes the rest of a record as a chain of pages, and returns the number of the first.
func (f *File) appendOverflow(rest []byte) (first uint32) {
	first = pageAfter(f.pages)
	var next [pageNumberBytes]byte
	for len(rest) > overflowBytes {
		own := pageAfter(f.pages)
		binary.BigEndian.PutUint32(next[:], pageAfter(own))
		f.appendPage(next[:], rest[:overflowBytes])
		rest = rest[overflowBytes:]
	}
	clear(next[:])
	f.appendPage(next[:], rest)
	return first
}

func (t *Table) writeLeaf() {
	number := t.file.appendPage(nil, t.leaf.data)
	t.written = append(t.written, child{number: number, lastRowID: t.lastRowID})
	t.leaf.reset()
}

// Finish writes the rest of the tree. No row may follow.
func (t *Table) Finish() {
	if t.leaf == nil {
		return
	}
	top := t.leaf
	if len(t.written) > 0 {
		t.writeLeaf()
		level := t.written
		for len(level) > mostChildren {
			level = t.file.appendLevelAbove(level)
		}
		top = pageAbove(level)
	}
	t.file.replace(int64(t.root-1)*PageBytes, top.data)
}

// appendLevelAbove shares children out evenly, since SQLite takes a page with a single one for damage.
func (f *File) appendLevelAbove(children []child) (level []child) {
	pages := (len(children) + mostChildren - 1) / mostChildren
	for left := pages; left > 0; left-- {
		share := len(children) / left
		number := f.appendPage(nil, pageAbove(children[:share]).data)
		level = append(level, child{number: number, lastRowID: children[share-1].lastRowID})
		children = children[share:]
	}
	return level
}
