package parquet

import (
	"bytes"
	"encoding/binary"
	"sync"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/klauspost/compress/zstd"
)

// pageBytes is the size, before compression, from which a page is full.
const pageBytes = 64 << 10

// sizeBytes is the room for the size that comes before the levels, and before each geometry.
const sizeBytes = 4

// A page collects the next rows of a column, in the plain encoding. Its slices serve every page in turn.
//
// Arrow frames the pages and writes the metadata. Its column writers are not used: they copy every value three times,
// and build a zstd encoder, with megabytes of tables, for each page.
type page struct {
	present []byte // for each row: 0 for null, or else 1
	values  []byte

	plain, compressed []byte
}

// A tally counts the pages of one column in a row group, and their bytes without the headers.
type tally struct {
	pages             int32
	plain, compressed int64
}

var sparePages = sync.Pool{New: func() any { return new(page) }}

var encoder = sync.OnceValue(func() *zstd.Encoder {
	const windowBytes = 1 << 20
	e, _ := zstd.NewWriter(nil, // the options are valid
		zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithWindowSize(windowBytes),
		// Coordinates are mostly noise to an entropy coder: it takes half the time and saves 3 % of the size.
		zstd.WithNoEntropyCompression(true),
	)
	return e
})

func (p *page) full() bool { return len(p.values)+len(p.present) >= pageBytes }

// flush writes the page, if it has rows, and empties it.
func (p *page) flush(to file.PageWriter, written *tally) error {
	if len(p.present) == 0 {
		return nil
	}
	p.plain = appendLevels(p.plain[:0], p.present)
	p.plain = append(p.plain, p.values...)
	p.compressed = encoder().EncodeAll(p.plain, p.compressed[:0])

	buffer := memory.NewBufferBytes(p.compressed)
	rows := int32(len(p.present))
	plainSize := int32(len(p.plain))
	ofValues, ofLevels := parquet.Encodings.Plain, parquet.Encodings.RLE
	_, err := to.WriteDataPage(file.NewDataPageV1(buffer, rows, ofValues, ofLevels, ofLevels, plainSize))

	p.present, p.values = p.present[:0], p.values[:0]
	written.pages++
	written.plain += int64(len(p.plain))
	written.compressed += int64(len(p.compressed))
	return err
}

// appendLevels appends definition levels as runs, after their size in bytes.
func appendLevels(out, levels []byte) []byte {
	out = append(out, 0, 0, 0, 0)
	start := len(out)
	for len(levels) > 0 {
		count := bytes.IndexByte(levels, 1-levels[0])
		if count < 0 {
			count = len(levels)
		}
		out = binary.AppendUvarint(out, uint64(count)<<1)
		out = append(out, levels[0])
		levels = levels[count:]
	}
	binary.LittleEndian.PutUint32(out[start-sizeBytes:], uint32(len(out)-start))
	return out
}
