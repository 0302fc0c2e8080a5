// Package parquet writes each layer as GeoParquet 1.1: zstd, WKB geometry, and a bbox covering column.
package parquet

import (
	"cmp"
	"encoding/binary"
	"os"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/metadata"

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

const magic = "PAR1"

type layerFile struct {
	crs    *feature.CRS
	out    *output
	footer *metadata.FileMetaDataBuilder
	groups int16

	summary summary
	pending []*chunk
	bytes   int
	// flushed gives the outcome of the row group that is being compressed in the background, if there is one.
	flushed chan error
}

func create(path string, layers []*feature.Layer, crs *feature.CRS) (fileset.File, error) {
	columns, err := schemaOf(layers[0])
	if err != nil {
		return nil, err
	}
	created, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	compression := parquet.WithCompression(compress.Codecs.Zstd)
	properties := parquet.NewWriterProperties(parquet.WithCreatedBy("chainage"), compression)
	return &layerFile{
		crs:     crs,
		out:     &output{file: created},
		footer:  metadata.NewFileMetadataBuilder(columns, properties, nil),
		summary: summary{bounds: encode.NoBox()},
	}, nil
}

func (f *layerFile) Encode(table *feature.Table) func() error {
	c := chunkOf(table)
	return func() error {
		f.pending = append(f.pending, c)
		f.bytes += c.bytes
		f.summary = f.summary.union(c.summary)
		if f.bytes < rowGroupBytes {
			return nil
		}
		return f.flush()
	}
}

// flush hands the pending rows to a goroutine, so that compressing holds up neither other layers nor the next source.
func (f *layerFile) flush() error {
	if err := f.wait(); err != nil {
		return err
	}
	chunks := f.pending
	f.pending, f.bytes = nil, 0
	flushed := make(chan error, 1)
	f.flushed = flushed
	go func() { flushed <- cmp.Or(f.writeGroup(chunks), f.out.flush()) }()
	return nil
}

func (f *layerFile) writeGroup(chunks []*chunk) error {
	if len(chunks) == 0 {
		return nil
	}
	ordinal := f.groups
	f.groups++
	return writeRowGroup(f.out, f.footer.AppendRowGroup(), ordinal, chunks)
}

func (f *layerFile) wait() (err error) {
	if f.flushed != nil {
		err = <-f.flushed
		f.flushed = nil
	}
	return err
}

func (f *layerFile) Close() error {
	return cmp.Or(f.wait(), f.writeGroup(f.pending), f.writeFooter(), f.out.flush(), f.out.file.Close())
}

func (f *layerFile) writeFooter() error {
	geo := f.summary.metadata(f.crs)
	if err := f.footer.AppendKeyValueMetadata("geo", geo); err != nil {
		return err
	}
	footer, err := f.footer.Finish()
	if err != nil {
		return err
	}
	for _, group := range footer.RowGroups {
		for _, column := range group.Columns {
			column.FileOffset = 0 // which says that the footer alone describes it
		}
	}
	size, err := footer.WriteTo(f.out, nil)
	trailer := binary.LittleEndian.AppendUint32(nil, uint32(size))
	trailer = append(trailer, magic...)
	f.out.Write(trailer)
	return err
}

func (f *layerFile) Abort() {
	f.wait()
	f.out.file.Close()
}
