package fileset

import (
	"bufio"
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
	out     *bufio.Writer
	started bool
}

const bufferBytes = 16 << 10

// buffers spares each table the growing of its text.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Create starts a file in the format.
func (t Text) Create(path string) (File, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	f := &textFile{Text: t, file: file, out: bufio.NewWriterSize(file, bufferBytes)}
	f.out.WriteString(t.Header) // an error stays with the writer
	return f, nil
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
		_, err := f.out.Write(text)
		return err
	}
}

func (f *textFile) Close() error {
	f.out.WriteString(f.Footer)
	return cmp.Or(f.out.Flush(), f.file.Close())
}

func (f *textFile) Abort() { f.file.Close() }
