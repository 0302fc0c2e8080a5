package gpkg

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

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
	nodeEntries     = 51 // the most that SQLite puts in a node
	nodeHeaderBytes = 4
	entryBytes      = 24
	rootNode        = 1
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

func (g *geoPackage) fillIndex(t *table) {
	name := indexName(t.Name)
	g.db.exec(fmt.Sprintf(`CREATE TABLE "%[1]s_rowid" (rowid INTEGER PRIMARY KEY, nodeno);
		CREATE TABLE "%[1]s_node" (nodeno INTEGER PRIMARY KEY, data);
		CREATE TABLE "%[1]s_parent" (nodeno INTEGER PRIMARY KEY, parentnode)`, name))
	const definition = "http://www.geopackage.org/spec120/#extension_rtree"
	const insert = "INSERT INTO gpkg_extensions VALUES (?, 'geom', 'gpkg_rtree_index', ?, 'write-only')"
	g.db.exec(insert, t.Name, definition)
	g.db.loadTree(name, t.index)
}

// loadTree takes entries in the order of their ids.
func (db *database) loadTree(name string, level []entry) {
	nodes := db.inserter(name+"_node", "", 2)
	defer nodes.flush()
	if len(level) == 0 {
		nodes.add(int64(rootNode), nodeData(nil, 0))
		return
	}
	next := int64(rootNode + 1)
	for depth := 0; ; depth++ {
		links := linksFor(level)
		var above []entry
		isRoot := len(level) <= nodeEntries
		for members := range slices.Chunk(tile(level), nodeEntries) {
			node := entry{id: next, box: boundsOf(members)}
			next++
			if isRoot {
				node.id = rootNode
				nodes.add(node.id, nodeData(members, depth))
			} else {
				nodes.add(node.id, nodeData(members, 0))
			}
			for _, member := range members {
				links.nodes[member.id-links.first] = node.id
			}
			above = append(above, node)
		}
		if depth == 0 {
			db.insertLinks(name+"_rowid", links)
		} else {
			db.insertLinks(name+"_parent", links)
		}
		if isRoot {
			return
		}
		level = above
	}
}

// links say which node holds each entry of a level. Those of rows are kept in one table, and those of nodes in another.
type links struct {
	first int64   // the id that the nodes begin with
	nodes []int64 // 0 for a row that has no geometry
}

func linksFor(level []entry) links {
	first, last := level[0].id, level[len(level)-1].id
	return links{first: first, nodes: make([]int64, last-first+1)}
}

func (db *database) insertLinks(table string, l links) {
	rows := db.inserter(table, "", 2)
	for i, node := range l.nodes {
		if node != 0 {
			rows.add(l.first+int64(i), node)
		}
	}
	rows.flush()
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

// nodeData encodes a node. Only the root states its depth.
func nodeData(entries []entry, depth int) []byte {
	data := make([]byte, 0, nodeHeaderBytes+nodeEntries*entryBytes)
	data = binary.BigEndian.AppendUint16(data, uint16(depth))
	data = binary.BigEndian.AppendUint16(data, uint16(len(entries)))
	for _, e := range entries {
		data = binary.BigEndian.AppendUint64(data, uint64(e.id))
		for _, edge := range e.box {
			data = binary.BigEndian.AppendUint32(data, math.Float32bits(edge))
		}
	}
	return data[:cap(data)]
}
