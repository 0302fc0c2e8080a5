package fileset

import (
	"bytes"
	"cmp"
	"os"
	"sync"

	"github.com/chainage/chainage/pipeline/feature"
)

// Text describes a format that is a header, rows with something between them, and a footer.
type Text struct {
	Header, Between, Footer string
	AppendRow               func([]byte, feature.Feature) []byte
}

type textFile struct {
	Text
	file    *os.File
	pending []byte // grows as needed, since most parts are small
	started bool
}

// bufferBytes is the least that is written at once. The system takes far longer over many small writes.
const bufferBytes = 256 << 10

// buffers spares each table the growing of its text.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Create starts a file in the format.
func (t Text) Create(path string) (File, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	return &textFile{Text: t, file: file, pending: []byte(t.Header)}, nil
}

func (f *textFile) Encode(table *feature.Table) func() error {
	scratch := buffers.Get().(*[]byte)
	text := (*scratch)[:0]
	for _, row := range table.Features {
		text = append(text, f.Between...)
		text = f.AppendRow(text, row)
	}
	*scratch = text
	text = bytes.Clone(text) // buffers that wait their turn would each grow to the largest table, 100 MB in all
	buffers.Put(scratch)
	return func() error {
		if !f.started {
			text = text[len(f.Between):]
			f.started = true
		}
		return f.write(text)
	}
}

func (f *textFile) write(text []byte) error {
	if len(f.pending)+len(text) < bufferBytes {
		f.pending = append(f.pending, text...)
		return nil
	}
	_, err := f.file.Write(f.pending)
	f.pending = f.pending[:0]
	if err == nil {
		_, err = f.file.Write(text)
	}
	return err
}

func (f *textFile) Close() error {
	_, err := f.file.Write(append(f.pending, f.Footer...))
	return cmp.Or(err, f.file.Close())
}

func (f *textFile) Abort() { f.file.Close() }
