package parquet

import (
	"math"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/writers/internal/encode"
)

// A chunk is some rows, column by column, in the order of the schema. Chunks wait by the thousand for their row group,
// so all columns share a few slices, which leaves the collector few pointers to follow.
type chunk struct {
	rows    int
	columns []column
	levels  []byte   // for each column and row: 0 for null, or else 1
	numbers []uint64 // the bits of the reals, integers and booleans that are not null
	texts   []run
	// Geometries become WKB only as they are written, a page at a time, while the bytes are still in the processor's
	// cache.
	geometries []geom.T

	summary summary
	bytes   int
}

// valueBytes is what a number counts towards the size of a chunk, and a text beyond its length.
const valueBytes = 8

// A column says where its levels begin, and which of the numbers or the texts are its own.
type column struct{ levels, from, to int }

// A run is a text that some rows have in turn, as most do.
type run struct {
	text  string
	count int
}

func (c *chunk) levelsOf(i int) []byte    { return c.levels[c.columns[i].levels:][:c.rows] }
func (c *chunk) numbersOf(i int) []uint64 { return c.numbers[c.columns[i].from:c.columns[i].to] }
func (c *chunk) textsOf(i int) []run      { return c.texts[c.columns[i].from:c.columns[i].to] }

func chunkOf(table *feature.Table) *chunk {
	rows, declared := table.Features, table.Layer.Columns
	numeric := len(edges)
	for _, column := range declared {
		if !isText(column.Type) {
			numeric++
		}
	}
	c := &chunk{
		rows:       len(rows),
		columns:    make([]column, 0, len(declared)+1+len(edges)),
		levels:     make([]byte, (len(declared)+1)*len(rows)),
		numbers:    make([]uint64, 0, numeric*len(rows)),
		geometries: make([]geom.T, 0, len(rows)),
		summary:    summary{bounds: encode.NoBox()},
	}
	for i, column := range declared {
		if isText(column.Type) {
			c.addTexts(rows, i)
		} else {
			c.addNumbers(rows, i, column.Type == feature.Real)
		}
	}
	c.addGeometry(rows)
	c.bytes += valueBytes * len(c.numbers)
	return c
}

func isText(kind feature.Type) bool { return kind == feature.Text || kind == feature.JSON }

func (c *chunk) addNumbers(rows []feature.Feature, i int, isReal bool) {
	from := len(c.numbers)
	levels := c.levels[i*c.rows:]
	for row := range rows {
		v := &rows[row].Values[i]
		switch {
		case !v.Valid():
		case isReal:
			levels[row] = 1
			c.numbers = append(c.numbers, math.Float64bits(v.Real()))
		default:
			levels[row] = 1
			c.numbers = append(c.numbers, uint64(v.Integer()))
		}
	}
	c.columns = append(c.columns, column{levels: i * c.rows, from: from, to: len(c.numbers)})
}

func (c *chunk) addTexts(rows []feature.Feature, i int) {
	from := len(c.texts)
	levels := c.levels[i*c.rows:]
	for row := range rows {
		text := rows[row].Values[i].Text()
		if text == "" {
			continue
		}
		startsRun := len(c.texts) == from || c.texts[len(c.texts)-1].text != text
		if startsRun {
			c.texts = append(c.texts, run{text: text})
		}
		c.texts[len(c.texts)-1].count++
		levels[row] = 1
		c.bytes += valueBytes + len(text)
	}
	c.columns = append(c.columns, column{levels: i * c.rows, from: from, to: len(c.texts)})
}

// addGeometry adds the geometry and the edges of its box, which share its levels.
func (c *chunk) addGeometry(rows []feature.Feature) {
	levels := len(c.columns) * c.rows
	for row := range rows {
		if g := rows[row].Geometry; g != nil {
			c.levels[levels+row] = 1
			c.geometries = append(c.geometries, g)
		}
	}
	c.columns = append(c.columns, column{levels: levels})
	from := len(c.numbers)
	count := len(c.geometries)
	c.numbers = c.numbers[:from+len(edges)*count]
	for row, g := range c.geometries {
		b := encode.Bounds(g)
		for i, edge := range [...]float64{b.MinX, b.MinY, b.MaxX, b.MaxY} {
			c.numbers[from+i*count+row] = math.Float64bits(edge)
		}
		c.summary = c.summary.union(summary{bounds: b, types: 1 << typeOf(g)})
		c.bytes += encode.WKBSize(g)
	}
	for i := range edges {
		start := from + i*count
		c.columns = append(c.columns, column{levels: levels, from: start, to: start + count})
	}
}
