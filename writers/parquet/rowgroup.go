package parquet

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/chainage/chainage/writers/internal/encode"
)

// A columnWriter joins one column of some chunks into pages, and keeps its first error.
type columnWriter struct {
	*page
	chunks  []*chunk
	index   int
	out     file.PageWriter
	written tally
	err     error
}

func writeRowGroup(out *output, group *metadata.RowGroupMetaDataBuilder, ordinal int16, chunks []*chunk) error {
	p := sparePages.Get().(*page)
	defer sparePages.Put(p)
	rows := 0
	for _, c := range chunks {
		rows += c.rows
	}
	const level, buffered = compress.DefaultCompressionLevel, false
	codec := compress.Codecs.Zstd
	// One writer serves all columns, since making one allocates over a kilobyte.
	pages, err := file.NewPageWriter(out, codec, level, nil, ordinal, 0, memory.DefaultAllocator, buffered, nil, nil)
	if err != nil {
		return err
	}
	var plainBytes int64
	for i := range group.NumColumns() {
		column := group.NextColumnChunk()
		start := out.Tell()
		w := &columnWriter{page: p, chunks: chunks, index: i, out: pages}
		statistics := w.write(column.Descr())
		statistics.SetNullCount(w.nulls())
		column.SetStats(statistics)
		if err := cmp.Or(p.flush(pages, &w.written), w.err); err != nil {
			return err
		}
		if err := describe(column, rows, start, out.Tell(), w.written); err != nil {
			return err
		}
		plainBytes += w.written.plain
	}
	group.SetNumRows(rows)
	return group.Finish(plainBytes, ordinal)
}

// describe tells the footer where a column lies. Closing Arrow's page writer would do that, but would also serialise
// a copy that never reaches the file, which is a large share of the cost of a small part.
func describe(column *metadata.ColumnChunkMetaDataBuilder, rows int, start, end int64, written tally) error {
	const noIndexPage, hasDictionary, fellBack = -1, false, false
	headerBytes := end - start - written.compressed
	place := metadata.ChunkMetaInfo{
		NumValues:        int64(rows),
		IndexPageOffset:  noIndexPage,
		DataPageOffset:   start,
		CompressedSize:   end - start,
		UncompressedSize: headerBytes + written.plain,
	}
	pages := map[parquet.Encoding]int32{parquet.Encodings.Plain: written.pages}
	return column.Finish(place, hasDictionary, fellBack, metadata.EncodingStats{DataEncodingStats: pages}, nil)
}

// write fills pages with the column's values, and returns their range if their type has one.
func (w *columnWriter) write(column *schema.Column) (statistics metadata.EncodedStatistics) {
	kind := column.PhysicalType()
	switch {
	case column.Name() == geometryColumn:
		w.geometries()
	case kind == parquet.Types.ByteArray:
		statistics = w.texts()
	case kind == parquet.Types.Boolean:
		w.booleans()
	case kind == parquet.Types.Int64:
		statistics = numbers(w, func(bits uint64) int64 { return int64(bits) })
	default:
		statistics = numbers(w, math.Float64frombits)
	}
	return statistics
}

func (w *columnWriter) turnPage() {
	if w.full() {
		w.err = cmp.Or(w.err, w.flush(w.out, &w.written))
	}
}

func (w *columnWriter) nulls() (count int64) {
	for _, c := range w.chunks {
		count += int64(bytes.Count(c.levelsOf(w.index), []byte{0}))
	}
	return count
}

func numbers[T int64 | float64](w *columnWriter, valueOf func(bits uint64) T) (statistics metadata.EncodedStatistics) {
	var least, most T
	var leastBits, mostBits uint64
	seen := false
	for _, c := range w.chunks {
		own := c.numbersOf(w.index)
		if !seen && len(own) > 0 {
			seen = true
			first := valueOf(own[0])
			least, leastBits = first, own[0]
			most, mostBits = first, own[0]
		}
		values := w.values
		for _, bits := range own {
			if v := valueOf(bits); v < least {
				least, leastBits = v, bits
			} else if v > most {
				most, mostBits = v, bits
			}
			values = binary.LittleEndian.AppendUint64(values, bits)
		}
		w.values = values
		w.present = append(w.present, c.levelsOf(w.index)...)
		w.turnPage()
	}
	if seen {
		statistics.Signed = true
		statistics.SetMin(binary.LittleEndian.AppendUint64(nil, leastBits))
		statistics.SetMax(binary.LittleEndian.AppendUint64(nil, mostBits))
	}
	return statistics
}

// booleans makes one page, since they take only a bit each.
func (w *columnWriter) booleans() {
	count := 0
	for _, c := range w.chunks {
		for _, bit := range c.numbersOf(w.index) {
			if count%8 == 0 {
				w.values = append(w.values, 0)
			}
			w.values[count/8] |= byte(bit) << (count % 8)
			count++
		}
		w.present = append(w.present, c.levelsOf(w.index)...)
	}
}

func (w *columnWriter) texts() (statistics metadata.EncodedStatistics) {
	var least, most string // no text is empty
	for _, c := range w.chunks {
		values := w.values
		for _, r := range c.textsOf(w.index) {
			least = min(cmp.Or(least, r.text), r.text)
			most = max(most, r.text)
			for range r.count {
				values = binary.LittleEndian.AppendUint32(values, uint32(len(r.text)))
				values = append(values, r.text...)
			}
		}
		w.values = values
		w.present = append(w.present, c.levelsOf(w.index)...)
		w.turnPage()
	}
	shortEnough := max(len(least), len(most)) <= int(parquet.DefaultMaxStatsSize)
	if most != "" && shortEnough {
		statistics.SetMin([]byte(least))
		statistics.SetMax([]byte(most))
	}
	return statistics
}

func (w *columnWriter) geometries() {
	for _, c := range w.chunks {
		left := c.geometries
		for _, level := range c.levelsOf(w.index) {
			w.present = append(w.present, level)
			if level == 1 {
				w.values = append(w.values, 0, 0, 0, 0)
				start := len(w.values)
				w.values = encode.WKB(w.values, left[0], false)
				binary.LittleEndian.PutUint32(w.values[start-sizeBytes:], uint32(len(w.values)-start))
				left = left[1:]
			}
			w.turnPage()
		}
	}
}
