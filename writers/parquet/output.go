package parquet

import (
	"bufio"
	"cmp"
	"os"
	"sync"
)

const bufferBytes = 256 << 10

var spareBuffers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, bufferBytes) }}

// An output counts its bytes, and keeps its first error until it is flushed, since Arrow drops some. It has a buffer
// only from a write to the next flush: one for each file came to 240 MB on a partitioned archive.
type output struct {
	file    *os.File
	buffer  *bufio.Writer
	written int64
	err     error
}

func (o *output) Write(p []byte) (int, error) {
	if o.buffer == nil {
		o.buffer = spareBuffers.Get().(*bufio.Writer)
		o.buffer.Reset(o.file)
		if o.written == 0 {
			o.buffer.WriteString(magic)
		}
	}
	o.buffer.Write(p)
	o.written += int64(len(p))
	return len(p), nil
}

// Tell returns the offset in the file, which begins with the magic word.
func (o *output) Tell() int64 { return int64(len(magic)) + o.written }

func (o *output) flush() error {
	if o.buffer != nil {
		o.err = cmp.Or(o.err, o.buffer.Flush())
		spareBuffers.Put(o.buffer)
		o.buffer = nil
	}
	return o.err
}
