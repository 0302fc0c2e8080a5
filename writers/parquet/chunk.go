package parquet

import (
	"errors"
	"fmt"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
)

// A chunk is some rows, column by column, in the order of the schema.
type chunk struct {
	columns []column
	summary summary
	bytes   int
}

// A column has a level for each row (0 for null), and the values of the others in the slice for its type.
type column struct {
	levels   []int16
	reals    []float64
	integers []int64
	booleans []bool
	bytes    []parquet.ByteArray
	// Geometries become WKB only as they are written, a page at a time, while the bytes are still in the processor's cache.
	geometries []geom.T
}

func chunkOf(table *feature.Table) *chunk {
	c := &chunk{columns: make([]column, 0, len(table.Layer.Columns)+1+len(edges)), summary: summary{bounds: encode.NoBox()}}
	for i, declared := range table.Layer.Columns {
		c.addValues(table.Features, i, declared.Type)
	}
	c.addGeometry(table.Features)
	return c
}

// add appends to a slice that gets room for a whole column at once.
func add[T float64 | int64 | bool | parquet.ByteArray](values []T, value T, rows int) []T {
	if values == nil {
		values = make([]T, 0, rows)
	}
	return append(values, value)
}

func (c *chunk) addValues(rows []feature.Feature, i int, kind feature.Type) {
	col := column{levels: make([]int16, len(rows))}
	var text parquet.ByteArray
	for row, f := range rows {
		v := &f.Values[i]
		if !v.Valid() {
			continue
		}
		switch col.levels[row], c.bytes = 1, c.bytes+8; kind {
		case feature.Real:
			col.reals = add(col.reals, v.Real(), len(rows))
		case feature.Integer:
			col.integers = add(col.integers, v.Integer(), len(rows))
		case feature.Boolean:
			col.booleans = add(col.booleans, v.Integer() != 0, len(rows))
		default:
			if string(text) != v.Text() { // most texts repeat from row to row
				text = []byte(v.Text())
			}
			col.bytes, c.bytes = add(col.bytes, text, len(rows)), c.bytes+len(text)
		}
	}
	c.columns = append(c.columns, col)
}

func (c *chunk) addGeometry(rows []feature.Feature) {
	levels := make([]int16, len(rows))
	columns := [1 + len(edges)]column{{geometries: make([]geom.T, 0, len(rows))}}
	for row, f := range rows {
		if f.Geometry == nil {
			continue
		}
		b, hasZ := encode.Bounds(f.Geometry), encode.HasZ(f.Geometry)
		levels[row], columns[0].geometries = 1, append(columns[0].geometries, f.Geometry)
		for i, edge := range [...]float64{b.MinX, b.MinY, b.MaxX, b.MaxY} {
			columns[1+i].reals = add(columns[1+i].reals, edge, len(rows))
		}
		c.summary, c.bytes = c.summary.union(summary{b, !hasZ, hasZ}), c.bytes+encode.WKBSize(f.Geometry)+8*len(edges)
	}
	for _, col := range columns {
		col.levels = levels
		c.columns = append(c.columns, col)
	}
}

func writeRowGroup(out *file.Writer, chunks []*chunk) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // Arrow reports some errors this way
			err = fmt.Errorf("a Parquet row group could not be encoded: %v", cause)
		}
	}()
	group, scratch := out.AppendRowGroup(), new([]byte)
	for i := range chunks[0].columns {
		writer, err := group.NextColumn()
		for _, c := range chunks {
			if err == nil {
				err = c.columns[i].writeTo(writer, scratch)
			}
		}
		if err != nil {
			return errors.Join(err, group.Close())
		}
	}
	return group.Close()
}

func (c column) writeTo(writer file.ColumnChunkWriter, scratch *[]byte) (err error) {
	switch w := writer.(type) {
	case *file.Float64ColumnChunkWriter:
		_, err = w.WriteBatch(c.reals, c.levels, nil)
	case *file.Int64ColumnChunkWriter:
		_, err = w.WriteBatch(c.integers, c.levels, nil)
	case *file.BooleanColumnChunkWriter:
		_, err = w.WriteBatch(c.booleans, c.levels, nil)
	case *file.ByteArrayColumnChunkWriter:
		if c.geometries != nil {
			return c.writeGeometries(w, scratch)
		}
		_, err = w.WriteBatch(c.bytes, c.levels, nil)
	}
	return err
}

func (c column) writeGeometries(w *file.ByteArrayColumnChunkWriter, scratch *[]byte) error {
	var batch []parquet.ByteArray
	first, left := 0, c.geometries
	for row, level := range c.levels {
		if level == 1 {
			start := len(*scratch)
			*scratch, left = encode.WKB(*scratch, left[0], false), left[1:]
			batch = append(batch, (*scratch)[start:])
		}
		if len(*scratch) >= pageBytes || row == len(c.levels)-1 {
			if _, err := w.WriteBatch(batch, c.levels[first:row+1], nil); err != nil {
				return err
			}
			batch, *scratch, first = batch[:0], (*scratch)[:0], row+1
		}
	}
	return nil
}
