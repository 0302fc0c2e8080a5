// Package parquet writes each layer as GeoParquet 1.1: zstd, WKB geometry, and a bbox covering column.
package parquet

import (
	"bufio"
	"cmp"
	"os"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
	"github.com/chainage/chainage/writers/internal/fileset"
)

// Writer writes <layer>.parquet. GeoParquet 1.1 has no M, so lines lose their stations.
type Writer struct{}

var _ pipeline.Writer = Writer{}

// Open starts the files.
func (Writer) Open(target pipeline.Target) (pipeline.Sink, error) {
	return fileset.Open(target, fileset.Format{Name: fileset.Suffix(".parquet"), Create: create})
}

// rowGroupBytes is the size, before compression, from which the rows at hand are written as a row group. Each open file
// holds up to two such groups.
const rowGroupBytes = 4 << 20

// pageBytes is the size of a page before compression.
const pageBytes = 32 << 10

type layerFile struct {
	layer *feature.Layer
	crs   *feature.CRS
	root  *schema.GroupNode
	out   *output
	file  *file.Writer

	summary summary
	pending []*chunk
	bytes   int
	// flushed gives the outcome of the row group that is being compressed in the background, if there is one.
	flushed chan error
}

// An output keeps its first error and reports none, because Arrow panics at some and drops others.
type output struct {
	file   *os.File
	buffer *bufio.Writer
}

func (o *output) Write(p []byte) (int, error) {
	o.buffer.Write(p)
	return len(p), nil
}

func create(path string, layers []*feature.Layer, crs *feature.CRS) (fileset.File, error) {
	root, err := schemaOf(layers[0])
	if err != nil {
		return nil, err
	}
	created, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	out := &output{created, bufio.NewWriterSize(created, 16<<10)}
	return &layerFile{layer: layers[0], crs: crs, root: root, out: out, summary: summary{bounds: encode.NoBox()}}, nil
}

// start begins the file once the size of its first row group is known. Arrow sets a page's worth of memory aside for
// every column, so a small file gets small pages.
func (f *layerFile) start() {
	f.file = file.NewParquetWriter(f.out, f.root, file.WithWriterProps(parquet.NewWriterProperties(
		parquet.WithCreatedBy("chainage"), parquet.WithDataPageSize(int64(min(max(f.bytes/32, 1<<10), pageBytes))),
		parquet.WithCompression(compress.Codecs.Zstd), parquet.WithCompressionLevel(pooledLevel),
		parquet.WithDictionaryDefault(false), parquet.WithStatsFor(geometryColumn, false),
	)))
}

func (f *layerFile) Encode(table *feature.Table) func() error {
	c := chunkOf(table)
	return func() error {
		if f.pending, f.bytes, f.summary = append(f.pending, c), f.bytes+c.bytes, f.summary.union(c.summary); f.bytes < rowGroupBytes {
			return nil
		}
		return f.flush()
	}
}

// flush hands the pending rows to a goroutine, so that compressing holds up neither other layers nor the next source.
func (f *layerFile) flush() error {
	if f.file == nil {
		f.start()
	}
	if err := f.wait(); err != nil || len(f.pending) == 0 {
		return err
	}
	chunks, flushed := f.pending, make(chan error, 1)
	f.pending, f.bytes, f.flushed = nil, 0, flushed
	go func() { flushed <- cmp.Or(writeRowGroup(f.file, chunks), f.out.buffer.Flush()) }()
	return nil
}

func (f *layerFile) wait() (err error) {
	if f.flushed != nil {
		err, f.flushed = <-f.flushed, nil
	}
	return err
}

func (f *layerFile) Close() error {
	err := cmp.Or(f.flush(), f.wait())
	return cmp.Or(
		err,
		f.file.AppendKeyValueMetadata("geo", f.summary.metadata(f.layer, f.crs)),
		f.file.FlushWithFooter(), f.out.buffer.Flush(), f.out.file.Close(),
	)
}

func (f *layerFile) Abort() {
	f.wait()
	f.out.file.Close()
}
