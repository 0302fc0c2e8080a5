package crs

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// An NTv2 file is made of records of 16 bytes. A header's record is a label of 8 bytes and a value; a node's is four
// float32, of which the first two are the shifts to the north and to the west. Longitudes too count to the west.
const (
	recordSize    = 16
	labelSize     = 8
	headerRecords = 11
	headerSize    = headerRecords * recordSize
)

// The records of the file's header that are used.
const (
	overviewLength   = 0
	overviewSubgrids = 2
	overviewUnit     = 3
	overviewSource   = 5
	overviewTarget   = 6
)

// The records of a subgrid's header that are used.
const (
	subgridName = iota
	_
	_
	_
	subgridSouth
	subgridNorth
	subgridEast
	subgridWest
	subgridLatitudeStep
	subgridLongitudeStep
	subgridNodes
)

var degreesInGridUnit = map[string]float64{"SECONDS": 1.0 / 3600, "MINUTES": 1.0 / 60, "DEGREES": 1}

// An ntv2 is a grid of shifts in longitude and latitude from one datum to another.
type ntv2 struct {
	source, target string // as the header names the datums
	order          binary.ByteOrder
	unit           float64   // in degrees
	subgrids       []subgrid // the finest first
}

type subgrid struct {
	box
	lonStep, latStep float64 // in degrees
	columns, rows    int
	offset           int64  // of its nodes in the file
	nodes            []node // from the south-east corner, row by row; nil until they are read
}

type node struct{ north, west float32 }

type gridHeader struct {
	bytes [headerSize]byte
	order binary.ByteOrder
}

func (h *gridHeader) value(record int) []byte {
	return h.bytes[record*recordSize+labelSize : (record+1)*recordSize]
}

func (h *gridHeader) text(record int) string { return strings.Trim(string(h.value(record)), " \x00") }

func (h *gridHeader) count(record int) int64 { return int64(h.order.Uint32(h.value(record))) }

func (h *gridHeader) number(record int) float64 {
	return math.Float64frombits(h.order.Uint64(h.value(record)))
}

var errCutShort = errors.New("it is cut short")

func readAt(file io.ReaderAt, into []byte, offset int64) error {
	n, err := file.ReadAt(into, offset)
	if n == len(into) {
		return nil
	}
	if errors.Is(err, io.EOF) {
		return errCutShort
	}
	return err
}

// readNTv2 reads the headers of a file of some size, and leaves the nodes to readNodes.
func readNTv2(file io.ReaderAt, size int64) (*ntv2, error) {
	h := gridHeader{order: binary.LittleEndian}
	if err := readAt(file, h.bytes[:], 0); err != nil {
		return nil, err
	}
	if h.count(overviewLength) != headerRecords {
		h.order = binary.BigEndian
	}
	if string(h.bytes[:labelSize]) != "NUM_OREC" || h.count(overviewLength) != headerRecords {
		return nil, errors.New("it does not begin as a binary NTv2 file does")
	}
	unit := h.text(overviewUnit)
	g := &ntv2{
		source: h.text(overviewSource),
		target: h.text(overviewTarget),
		order:  h.order,
		unit:   degreesInGridUnit[strings.ToUpper(unit)],
	}
	if g.unit == 0 {
		return nil, fmt.Errorf("its unit %q is not SECONDS, MINUTES or DEGREES", unit)
	}
	offset := int64(headerSize)
	for range h.count(overviewSubgrids) {
		s, err := g.readSubgrid(file, offset)
		if err != nil {
			return nil, err
		}
		offset = s.offset + int64(s.columns)*int64(s.rows)*recordSize
		if offset > size {
			return nil, fmt.Errorf("%w: it has %d bytes and needs at least %d", errCutShort, size, offset)
		}
		g.subgrids = append(g.subgrids, s)
	}
	if len(g.subgrids) == 0 {
		return nil, errors.New("it has no subgrid")
	}
	slices.SortStableFunc(g.subgrids, func(a, b subgrid) int { return cmp.Compare(a.cellSize(), b.cellSize()) })
	return g, nil
}

func (s *subgrid) cellSize() float64 { return s.lonStep * s.latStep }

func (g *ntv2) readSubgrid(file io.ReaderAt, offset int64) (subgrid, error) {
	h := gridHeader{order: g.order}
	if err := readAt(file, h.bytes[:], offset); err != nil {
		return subgrid{}, err
	}
	if string(h.bytes[:labelSize]) != "SUB_NAME" {
		return subgrid{}, fmt.Errorf("no subgrid begins at byte %d, where one should", offset)
	}
	angle := func(record int) float64 { return h.number(record) * g.unit }
	s := subgrid{
		box: box{
			west:  -angle(subgridWest),
			south: angle(subgridSouth),
			east:  -angle(subgridEast),
			north: angle(subgridNorth),
		},
		lonStep: angle(subgridLongitudeStep),
		latStep: angle(subgridLatitudeStep),
		offset:  offset + headerSize,
	}
	s.columns = nodesAlong(s.east-s.west, s.lonStep)
	s.rows = nodesAlong(s.north-s.south, s.latStep)
	name := h.text(subgridName)
	onEarth := max(-s.south, s.north) <= 91 && max(-s.west, s.east) <= 361
	if !onEarth || s.columns == 0 || s.rows == 0 {
		return subgrid{}, fmt.Errorf("the limits and steps of its subgrid %q make no grid on the earth", name)
	}
	if stated := h.count(subgridNodes); stated != int64(s.columns)*int64(s.rows) {
		return subgrid{}, fmt.Errorf("its subgrid %q has %d nodes, not %d by %d", name, stated, s.columns, s.rows)
	}
	return s, nil
}

// nodesAlong returns how many nodes a side of a subgrid has, or 0 if the steps do not fill it.
func nodesAlong(length, step float64) int {
	const mostCells, slack = 1 << 24, 0.01
	cells := math.Round(length / step)
	fills := step > 0 && cells >= 1 && cells <= mostCells && math.Abs(length/step-cells) < slack // false for NaN too
	if !fills {
		return 0
	}
	return int(cells) + 1
}

// readNodes reads the shifts of every subgrid.
func (g *ntv2) readNodes(file io.ReaderAt) error {
	const largestShift = 1 // in degrees
	for i := range g.subgrids {
		s := &g.subgrids[i]
		nodes := make([]node, 0, s.columns*s.rows)
		row := make([]byte, s.columns*recordSize)
		for r := range s.rows {
			offset := s.offset + int64(r)*int64(len(row))
			if err := readAt(file, row, offset); err != nil {
				return err
			}
			for record := range slices.Chunk(row, recordSize) {
				north := math.Float32frombits(g.order.Uint32(record))
				west := math.Float32frombits(g.order.Uint32(record[4:]))
				isShift := float64(max(north, -north, west, -west))*g.unit <= largestShift // false for NaN too
				if !isShift {
					return fmt.Errorf("the row at byte %d has a shift that is no number or more than a degree", offset)
				}
				nodes = append(nodes, node{north, west})
			}
		}
		s.nodes = nodes
	}
	return nil
}

const (
	// onGridEdge is how many degrees outside a subgrid a place still counts as inside, for rounding.
	onGridEdge = 1e-9
	// gridReach is how many degrees outside a grid the shift at its edge is given. A line may bulge past the edge
	// between the points for which the grid was chosen, and an inverse shift may start there.
	gridReach = 0.05
)

// nearest returns the finest subgrid that holds a place, or else the nearest and how many degrees away that is.
func (g *ntv2) nearest(p Point) (found *subgrid, away float64) {
	away = math.Inf(1)
	for i := range g.subgrids {
		s := &g.subgrids[i]
		by := Area{s.box}.Outside(p.X, p.Y)
		if by <= onGridEdge {
			return s, 0
		}
		if by < away {
			found, away = s, by
		}
	}
	return found, away
}

// shiftAt returns the shift to the east and to the north, in degrees, or NaN out of the grid's reach.
func (g *ntv2) shiftAt(p Point) Point {
	s, away := g.nearest(p)
	if away > gridReach {
		return Point{math.NaN(), math.NaN()}
	}
	halfWidth := s.width() / 2
	fromEast := halfWidth - math.Remainder(p.X-s.west-halfWidth, 360)
	column, across := cellAt(fromEast/s.lonStep, s.columns)
	row, up := cellAt((p.Y-s.south)/s.latStep, s.rows)
	var shift Point
	for i, rowWeight := range [2]float64{1 - up, up} {
		for j, columnWeight := range [2]float64{1 - across, across} {
			corner := s.nodes[(row+i)*s.columns+column+j]
			weight := rowWeight * columnWeight * g.unit
			shift.X -= weight * float64(corner.west)
			shift.Y += weight * float64(corner.north)
		}
	}
	return shift
}

// cellAt returns the cell that lies some steps along a side, and the share of it that they pass.
func cellAt(steps float64, nodes int) (cell int, share float64) {
	steps = min(max(steps, 0), float64(nodes-1))
	cell = min(int(steps), nodes-2)
	return cell, steps - float64(cell)
}

// apply shifts a place, in degrees, from the source to the target.
func (g *ntv2) apply(p Point) Point {
	shift := g.shiftAt(p)
	return Point{p.X + shift.X, p.Y + shift.Y}
}

// undo finds the place that apply shifts to a given one. On a step between two subgrids there may be none, and the
// result is then off by that step at most.
func (g *ntv2) undo(shifted Point) Point {
	const mostRounds, settled = 10, 1e-12
	p := shifted
	for range mostRounds {
		shift := g.shiftAt(p)
		next := Point{shifted.X - shift.X, shifted.Y - shift.Y}
		if math.Abs(next.X-p.X)+math.Abs(next.Y-p.Y) < settled {
			return next
		}
		p = next
	}
	return p
}
