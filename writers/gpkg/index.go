package gpkg

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/writers/gpkg/internal/bulk"
	"github.com/chainage/chainage/writers/internal/encode"
)

// Filling SQLite's R*Tree row by row takes several times as long as writing the rows. So the tree is packed here, by
// sort-tile-recursive loading, and written to the three tables in which SQLite documents that it keeps it.
// BenchmarkIndex compares the two.

// An entry is a row, or a node of the level below, with its bounds in SQLite's order: x from, x to, y from, y to.
type entry struct {
	id  int64
	box [4]float32
}

const (
	nodeEntries = 51 // the most that SQLite puts in a node
	entryBytes  = 24
	noNode      = 0
	rootNode    = 1
)

// entryOf rounds bounds outwards to single precision.
func entryOf(id int64, b encode.Box) entry {
	e := entry{id: id}
	for i, edge := range [4]float64{b.MinX, b.MaxX, b.MinY, b.MaxY} {
		outwards := float64(i%2*2 - 1) // -1 for a lower edge, 1 for an upper one
		e.box[i] = float32(edge)
		roundedInwards := (float64(e.box[i])-edge)*outwards < 0
		if roundedInwards {
			e.box[i] = math.Nextafter32(e.box[i], float32(math.Inf(int(outwards))))
		}
	}
	return e
}

func indexName(table string) string { return "rtree_" + table + "_geom" }

// createIndex makes the three tables of a layer's index.
func createIndex(db *database, table string) {
	db.exec(fmt.Sprintf(`CREATE TABLE "%[1]s_rowid" (rowid INTEGER PRIMARY KEY, nodeno);
		CREATE TABLE "%[1]s_node" (nodeno INTEGER PRIMARY KEY, data);
		CREATE TABLE "%[1]s_parent" (nodeno INTEGER PRIMARY KEY, parentnode)`, indexName(table)))
	const definition = "http://www.geopackage.org/spec120/#extension_rtree"
	const insert = "INSERT INTO gpkg_extensions VALUES (?, 'geom', 'gpkg_rtree_index', ?, 'write-only')"
	db.exec(insert, table, definition)
}

func (g *geoPackage) fillIndex(t *table) {
	name := indexName(t.Name)
	packed := pack(t.index)
	writeLinks(g.fill(name+"_rowid"), packed.holders)
	writeLinks(g.fill(name+"_parent"), packed.parents)
	nodes := g.fill(name + "_node")
	var record bulk.Record
	var row []byte
	for i, members := range packed.nodes {
		id := int64(rootNode + i)
		depth := 0
		if id == rootNode { // no other node states it
			depth = packed.depth
		}
		record.Null() // the id
		record.Blob(func(out []byte) []byte { return appendNode(out, members, depth) })
		row = record.MoveTo(row[:0])
		nodes.Add(id, row)
	}
	nodes.Finish()
}

// writeLinks fills a table that gives the node that holds each row, or each node.
func writeLinks(to *bulk.Table, links []int64) {
	var record bulk.Record
	var row []byte
	for id, node := range links {
		if node == noNode {
			continue
		}
		record.Null() // the id
		record.Integer(node)
		row = record.MoveTo(row[:0])
		to.Add(int64(id), row)
	}
	to.Finish()
}

// A tree is a packed index.
type tree struct {
	nodes [][]entry // the members of each, from the root on
	depth int
	// holders gives by its id the node that holds a row, and parents the one that holds a node.
	holders, parents []int64
}

// pack takes entries in the order of their ids, and leaves them in another.
func pack(rows []entry) tree {
	t := tree{nodes: make([][]entry, 1)} // the root comes first, but is made last
	t.holders = linksFor(rows)
	links := t.holders
	level := rows
	for len(level) > nodeEntries {
		var above []entry
		for members := range slices.Chunk(tile(level), nodeEntries) {
			id := int64(rootNode + len(t.nodes))
			t.nodes = append(t.nodes, members)
			link(links, members, id)
			above = append(above, entry{id: id, box: boundsOf(members)})
		}
		added := make([]int64, rootNode+len(t.nodes)-len(t.parents))
		t.parents = append(t.parents, added...)
		links = t.parents
		level = above
		t.depth++
	}
	t.nodes[0] = level
	link(links, level, rootNode)
	return t
}

func linksFor(rows []entry) []int64 {
	if len(rows) == 0 {
		return nil
	}
	return make([]int64, rows[len(rows)-1].id+1)
}

func link(links []int64, members []entry, node int64) {
	for _, member := range members {
		links[member.id] = node
	}
}

// tile orders entries in vertical strips, so that each run of nodeEntries lies close together.
func tile(entries []entry) []entry {
	along := func(axis int) func(a, b entry) int {
		return func(a, b entry) int {
			apart := (a.box[axis] + a.box[axis+1]) - (b.box[axis] + b.box[axis+1])
			switch {
			case apart < 0:
				return -1
			case apart > 0:
				return 1
			}
			return cmp.Compare(a.id, b.id)
		}
	}
	const x, y = 0, 2 // where each axis begins in a box
	slices.SortFunc(entries, along(x))
	nodes := float64(len(entries)) / nodeEntries
	nodesInStrip := int(math.Ceil(math.Sqrt(nodes)))
	for strip := range slices.Chunk(entries, nodeEntries*nodesInStrip) {
		slices.SortFunc(strip, along(y))
	}
	return entries
}

func boundsOf(entries []entry) [4]float32 {
	b := entries[0].box
	for _, e := range entries {
		b = [4]float32{min(b[0], e.box[0]), max(b[1], e.box[1]), min(b[2], e.box[2]), max(b[3], e.box[3])}
	}
	return b
}

func appendNode(out []byte, entries []entry, depth int) []byte {
	out = binary.BigEndian.AppendUint16(out, uint16(depth))
	out = binary.BigEndian.AppendUint16(out, uint16(len(entries)))
	for _, e := range entries {
		out = binary.BigEndian.AppendUint64(out, uint64(e.id))
		for _, edge := range e.box {
			out = binary.BigEndian.AppendUint32(out, math.Float32bits(edge))
		}
	}
	unused := (nodeEntries - len(entries)) * entryBytes
	return append(out, make([]byte, unused)...)
}
