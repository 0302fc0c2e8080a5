package crs

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// A patch is a subgrid whose shift, in arc-seconds, is base+lon/10 to the east and base+lat/10 to the north.
type patch struct {
	box
	step, base float64
}

var (
	wide = patch{box{west: 8, south: 49, east: 11, north: 51}, 1, -4}
	fine = patch{box{west: 9, south: 49, east: 10, north: 50}, 0.5, -3}
)

func (p patch) shifted(lon, lat float64) Point {
	return Point{lon + (p.base+lon/10)/3600, lat + (p.base+lat/10)/3600}
}

func gridBytes(order binary.AppendByteOrder, source, target string, patches ...patch) (file []byte) {
	text := func(label, value string) { file = fmt.Appendf(file, "%-8s%-8s", label, value) }
	count := func(label string, value int) {
		file = order.AppendUint32(fmt.Appendf(file, "%-8s", label), uint32(value))
		file = order.AppendUint32(file, 0)
	}
	angle := func(label string, value float64) {
		file = order.AppendUint64(fmt.Appendf(file, "%-8s", label), math.Float64bits(value*3600))
	}
	count("NUM_OREC", headerRecords)
	count("NUM_SREC", headerRecords)
	count("NUM_FILE", len(patches))
	text("GS_TYPE", "SECONDS")
	text("VERSION", "NTv2.0")
	text("SYSTEM_F", source)
	text("SYSTEM_T", target)
	for _, label := range []string{"MAJOR_F", "MINOR_F", "MAJOR_T", "MINOR_T"} {
		angle(label, 0)
	}
	parent := "NONE"
	for i, p := range patches {
		text("SUB_NAME", fmt.Sprint(i))
		text("PARENT", parent)
		parent = "0"
		text("CREATED", "")
		text("UPDATED", "")
		angle("S_LAT", p.south)
		angle("N_LAT", p.north)
		angle("E_LONG", -p.east)
		angle("W_LONG", -p.west)
		angle("LAT_INC", p.step)
		angle("LONG_INC", p.step)
		count("GS_COUNT", nodesAlong(p.width(), p.step)*nodesAlong(p.north-p.south, p.step))
		for lat := p.south; lat <= p.north; lat += p.step {
			for lon := p.east; lon >= p.west; lon -= p.step {
				for _, value := range []float64{p.base + lat/10, -p.base - lon/10, 0, 0} {
					file = order.AppendUint32(file, math.Float32bits(float32(value)))
				}
			}
		}
	}
	return file
}

func germanGrid() []byte { return gridBytes(binary.LittleEndian, "DHDN90", "ETRS89", wide, fine) }

func folderWith(t *testing.T, name string, content []byte) string {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), content, 0o666); err != nil {
		t.Fatal(err)
	}
	return dir
}

func gridsIn(t *testing.T, dir string) *Grids {
	t.Helper()
	grids, err := OpenGrids(dir)
	if err != nil {
		t.Fatal(err)
	}
	return grids
}

func operationWith(t *testing.T, grids *Grids, from, to int, points ...Point) *Operation {
	t.Helper()
	op, err := grids.NewOperation(Lookup(from), Lookup(to), points, false)
	if err != nil {
		t.Fatal(err)
	}
	return op
}

func TestTheFinestSubgridShiftsBothWays(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		grids := gridsIn(t, folderWith(t, "own.GSB", gridBytes(order, "DHDN90", "ETRS89", wide, fine)))
		for p, in := range map[Point]patch{{8.3, 50.6}: wide, {9.7, 49.2}: fine, {10.9999, 49.0001}: wide} {
			want := in.shifted(p.X, p.Y)
			op := operationWith(t, grids, 4314, 4258, p)
			lon, lat := op.Apply(p.X, p.Y)
			backLon, backLat := operationWith(t, grids, 4258, 4314, want).Apply(lon, lat)
			miss := math.Hypot(lon-want.X, lat-want.Y) + math.Hypot(backLon-p.X, backLat-p.Y)
			if !(miss < 1e-9) || op.Smooth || op.GridWouldHelp || op.Accuracy != 0.9 {
				t.Errorf("%v, %v: off by %g° with %+v", order, p, miss, op)
			}
		}
	}
}

func TestGridsAreMatchedToDatums(t *testing.T) {
	p := Point{8.5, 49.5}
	for _, c := range []struct {
		file, source, target string
		from, to             int
		accuracy             float64
	}{
		{"beta2007.gsb", "?", "?", 4314, 4326, 1},
		{"de_adv_BETA2007.gsb", "?", "?", 4314, 4258, 0.9},
		{"ntf_r93.gsb", "?", "?", 4275, 4171, 1}, // EPSG's file runs the other way
		{"own.gsb", "NTF", "RGF93", 4275, 4171, 1},
		{"own.gsb", "DHDN", "ETRS89", 4314, 4326, 1.9},
		{"own.gsb", "CH1903", "CH1903+", 4149, 4150, 0.2},
	} {
		grids := gridsIn(t, folderWith(t, c.file, gridBytes(binary.LittleEndian, c.source, c.target, wide)))
		op := operationWith(t, grids, c.from, c.to, p)
		lon, lat := op.Apply(p.X, p.Y)
		want := wide.shifted(p.X, p.Y)
		if !(math.Hypot(lon-want.X, lat-want.Y) < 1e-9) || op.Accuracy != c.accuracy {
			t.Errorf("%+v gives %.9f %.9f with %+v", c, lon, lat, op)
		}
	}
}

func TestAGridIsUsedOnlyWhereItCoversEveryPoint(t *testing.T) {
	grids := gridsIn(t, folderWith(t, "own.gsb", germanGrid()))
	for _, beyond := range []Point{{11.001, 50}, {13, 50}} {
		if op := operationWith(t, grids, 4314, 4258, Point{9, 50}, beyond); strings.Contains(op.Shift, "own.gsb") {
			t.Errorf("%v is shifted by %s", beyond, op.Shift)
		}
	}
	if op := operationWith(t, grids, 4258, 4326, Point{9, 50}); !op.Smooth {
		t.Errorf("ETRS89 is shifted by %s", op.Shift)
	}
	var none *Grids
	if operationWith(t, none, 4314, 4258, Point{9, 50}).Apply == nil || none.Identity() != "" {
		t.Error("nil does not stand for no grids")
	}
}

func TestGridsServeManyGoroutines(t *testing.T) {
	grids := gridsIn(t, folderWith(t, "own.gsb", germanGrid()))
	var all sync.WaitGroup
	for range 8 {
		all.Go(func() {
			op, err := grids.NewOperation(Lookup(4314), WGS84(), []Point{{9, 50}}, false)
			if err != nil || !op.usesGrid {
				t.Errorf("%+v, %v", op, err)
			}
		})
	}
	all.Wait()
}

func TestIdentityFollowsTheFiles(t *testing.T) {
	dir := folderWith(t, "own.gsb", germanGrid())
	before := gridsIn(t, dir).Identity()
	if err := os.WriteFile(filepath.Join(dir, "own.gsb"), append(germanGrid(), "END"...), 0o666); err != nil {
		t.Fatal(err)
	}
	if gridsIn(t, dir).Identity() == before {
		t.Errorf("it stays %q", before)
	}
}

func TestGridsThatCannotBeUsed(t *testing.T) {
	damaged := func(offset int, with string) string {
		file := germanGrid()
		copy(file[offset:], with)
		return folderWith(t, "own.gsb", file)
	}
	valueAt := func(record int) int { return record*recordSize + labelSize }
	const nan = "\xff\xff\xff\xff\xff\xff\xff\xff"
	for cause, dir := range map[string]string{
		"cannot be read":   filepath.Join(t.TempDir(), "missing"),
		"holds no grid":    t.TempDir(),
		"cut short":        folderWith(t, "own.gsb", nil),
		"needs at least":   folderWith(t, "own.gsb", germanGrid()[:400]),
		"does not begin":   damaged(0, "<html>"),
		"its unit":         damaged(valueAt(overviewUnit), "FEET"),
		"has no subgrid":   damaged(valueAt(overviewSubgrids), "\x00"),
		"known datums":     damaged(valueAt(overviewSource), "Mars  "),
		"no subgrid begin": damaged(headerSize, "END"),
		"make no grid":     damaged(headerSize+valueAt(subgridLatitudeStep), nan),
		"has 1 nodes":      damaged(headerSize+valueAt(subgridNodes), "\x01"),
		"no number":        damaged(2*headerSize, nan),
	} {
		grids, err := OpenGrids(dir)
		if err == nil {
			_, err = grids.NewOperation(Lookup(4314), WGS84(), []Point{{9, 50}}, false)
		}
		for _, part := range []string{cause, dir, "--grids DIR"} {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("want %q in %v", part, err)
			}
		}
	}
}

func FuzzNTv2(f *testing.F) {
	f.Add(germanGrid(), 9.5, 49.5)
	f.Add(gridBytes(binary.BigEndian, "A", "B", fine), 10.0, 50.0)
	f.Fuzz(func(t *testing.T, content []byte, lon, lat float64) {
		file := bytes.NewReader(content)
		grid, err := readNTv2(file, file.Size())
		if err != nil || grid.readNodes(file) != nil {
			return
		}
		grid.undo(grid.apply(Point{lon, lat}))
		for _, s := range grid.subgrids {
			corner := grid.apply(Point{s.west, s.north})
			if math.IsNaN(corner.X + corner.Y) {
				t.Errorf("the corner of %v has no shift", s.box)
			}
		}
	})
}
