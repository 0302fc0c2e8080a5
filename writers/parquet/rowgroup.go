package parquet

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/writers/internal/encode"
)

// A rowGroup joins each column of some chunks, so that Arrow gets it in one batch. Its slices serve every column in turn.
type rowGroup struct {
	chunks []*chunk
	levels []int16

	reals    []float64
	integers []int64
	booleans []bool
	texts    []parquet.ByteArray
	bytes    []byte
}

func writeRowGroup(out *file.Writer, chunks []*chunk) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // Arrow reports some errors this way
			err = fmt.Errorf("a Parquet row group could not be encoded: %v", cause)
		}
	}()
	group, rows := out.AppendRowGroup(), &rowGroup{chunks: chunks}
	for i := range chunks[0].columns {
		writer, err := group.NextColumn()
		if err == nil {
			err = rows.write(writer, i)
		}
		if err != nil {
			return errors.Join(err, group.Close())
		}
	}
	return group.Close()
}

func (g *rowGroup) write(writer file.ColumnChunkWriter, i int) (err error) {
	g.levels = g.levels[:0]
	for _, c := range g.chunks {
		g.levels = append(g.levels, c.levelsOf(i)...)
	}
	switch w := writer.(type) {
	case *file.Float64ColumnChunkWriter:
		_, err = w.WriteBatch(numbers(g, i, &g.reals, math.Float64frombits), g.levels, nil)
	case *file.Int64ColumnChunkWriter:
		_, err = w.WriteBatch(numbers(g, i, &g.integers, func(bits uint64) int64 { return int64(bits) }), g.levels, nil)
	case *file.BooleanColumnChunkWriter:
		_, err = w.WriteBatch(numbers(g, i, &g.booleans, func(bits uint64) bool { return bits != 0 }), g.levels, nil)
	case *file.ByteArrayColumnChunkWriter:
		if w.Descr().Name() == geometryColumn {
			return g.writeGeometries(w)
		}
		_, err = w.WriteBatch(g.textsOf(i), g.levels, nil)
	}
	return err
}

func numbers[T float64 | int64 | bool](g *rowGroup, i int, room *[]T, from func(uint64) T) []T {
	values := slices.Grow((*room)[:0], len(g.levels))
	for _, c := range g.chunks {
		for _, bits := range c.numbers[c.columns[i].from:c.columns[i].to] {
			values = append(values, from(bits))
		}
	}
	*room = values
	return values
}

func (g *rowGroup) textsOf(i int) []parquet.ByteArray {
	g.texts = slices.Grow(g.texts[:0], len(g.levels))
	for _, c := range g.chunks {
		for _, r := range c.texts[c.columns[i].from:c.columns[i].to] {
			text := []byte(r.text) // Arrow's statistics keep it
			for range r.count {
				g.texts = append(g.texts, text)
			}
		}
	}
	return g.texts
}

func (g *rowGroup) writeGeometries(w *file.ByteArrayColumnChunkWriter) error {
	var left []geom.T
	batch, chunks, first := g.texts[:0], g.chunks, 0
	for row, level := range g.levels {
		if level == 1 {
			for len(left) == 0 {
				left, chunks = chunks[0].geometries, chunks[1:]
			}
			start := len(g.bytes)
			g.bytes, left = encode.WKB(g.bytes, left[0], false), left[1:]
			batch = append(batch, g.bytes[start:])
		}
		if len(g.bytes) >= pageBytes || row == len(g.levels)-1 {
			if _, err := w.WriteBatch(batch, g.levels[first:row+1], nil); err != nil {
				return err
			}
			batch, g.bytes, first = batch[:0], g.bytes[:0], row+1
		}
	}
	return nil
}
