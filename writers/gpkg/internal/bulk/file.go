// Package bulk fills the empty tables of an SQLite database by writing their pages, as SQLite's file format
// (https://www.sqlite.org/fileformat2.html) lays them out. Rows can so be encoded in parallel, and none passes through
// SQLite's interpreter, which is several times as slow: see BenchmarkFill.
//
// It does only that. SQLite itself makes the file and its tables, and must not have it open meanwhile. The database
// has pages of [PageBytes], text in UTF-8 and no auto-vacuum. A table has a rowid and no index.
package bulk

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"os"
)

// PageBytes is the size of a page.
const PageBytes = 16384

const (
	// schemaPage holds the file's header, and the root of sqlite_master.
	schemaPage = 1
	// lockPage holds the bytes at 1 GiB that SQLite locks, and so no data.
	lockPage = 1<<30/PageBytes + 1
	// pageCountOffset is where the file's header gives the number of pages.
	pageCountOffset = 28
	// bufferBytes is how much is written at once.
	bufferBytes = 256 << 10
)

// File is a database that is being filled. It keeps its first error.
type File struct {
	file  *os.File
	out   *bufio.Writer
	pages uint32 // which are numbered from 1
	err   error
}

// Open opens a database to add pages at its end.
func Open(path string) (*File, error) {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		file.Close()
		return nil, err
	}
	return &File{file: file, out: bufio.NewWriterSize(file, bufferBytes), pages: uint32(size / PageBytes)}, nil
}

// Err returns the first error so far.
func (f *File) Err() error { return f.err }

// pageAfter returns the number of the next page that can hold data.
func pageAfter(number uint32) uint32 {
	if number+1 == lockPage {
		return number + 2
	}
	return number + 1
}

var blankPage [PageBytes]byte

// appendPage adds a page that is a head, a body and zeros, and returns its number.
func (f *File) appendPage(head, body []byte) uint32 {
	if f.pages+1 == lockPage {
		f.write(blankPage[:])
	}
	f.write(head)
	f.write(body)
	f.write(blankPage[len(head)+len(body):])
	f.pages = pageAfter(f.pages)
	return f.pages
}

func (f *File) write(data []byte) {
	if f.err == nil {
		_, f.err = f.out.Write(data)
	}
}

// replace changes bytes that the file had when it was opened.
func (f *File) replace(offset int64, data []byte) {
	if f.err == nil {
		_, f.err = f.file.WriteAt(data, offset)
	}
}

// Close completes the file, once all its tables are finished.
func (f *File) Close() error {
	f.replace(pageCountOffset, binary.BigEndian.AppendUint32(nil, f.pages))
	return cmp.Or(f.err, f.out.Flush(), f.file.Close())
}

// Abort closes the file and leaves it unfit for use. It may follow Close.
func (f *File) Abort() { f.file.Close() }
