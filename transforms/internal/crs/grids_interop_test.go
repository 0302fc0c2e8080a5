//go:build interop

package crs

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// withPROJ converts points from one definition to another, or with no target through a pipeline.
func withPROJ(t *testing.T, source, target string, points []Point) (converted []Point) {
	encoded, _ := json.Marshal(points)
	python := exec.Command("/usr/bin/python3", "testdata/convert.py", source, target)
	python.Stdin = bytes.NewReader(encoded)
	python.Stderr = t.Output()
	output, err := python.Output()
	if err == nil {
		err = json.Unmarshal(output, &converted)
	}
	if err != nil {
		t.Fatal(err)
	}
	return converted
}

func scatter(b box) (points []Point) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		lon, lat := b.at([2]float64{random.Float64(), random.Float64()})
		points = append(points, Point{lon / degree, lat / degree})
	}
	return points
}

// worstMiss returns the largest distance in metres between converted points and some places in degrees.
func worstMiss(op *Operation, points, want []Point) (worst float64) {
	for i, p := range points {
		lon, lat := op.Apply(p.X, p.Y)
		worst = max(worst, metresApart(lon*degree, lat*degree, want[i].X*degree, want[i].Y*degree))
	}
	return worst
}

// TestGridsAgainstPROJ needs Debian's proj-data. With -v it prints the figures of docs/coordinate-systems.md.
func TestGridsAgainstPROJ(t *testing.T) {
	const debian = "/usr/share/proj"
	nested := folderWith(t, "own.gsb", gridBytes(binary.BigEndian, "DHDN90", "ETRS89", wide, fine))
	for _, c := range []struct {
		dir, file string
		from, to  int
		within    box
	}{
		{debian, "BETA2007.gsb", 4314, 4326, box{6, 47.5, 15, 55}},
		{debian, "CHENYX06a.gsb", 4149, 4150, box{6, 45.9, 10.4, 47.8}},
		{debian, "CHENYX06_etrs.gsb", 4149, 4258, box{6, 45.9, 10.4, 47.8}},
		{debian, "ntf_r93.gsb", 4275, 4326, box{-4.8, 42.4, 8.2, 51}},
		{debian, "nzgd2kgrid0005.gsb", 4272, 4167, box{166.5, -47, 178.5, -34.5}},
		{nested, "own.gsb", 4314, 4258, box{9.01, 49.01, 9.99, 49.99}},
		{nested, "own.gsb", 4314, 4258, box{8.01, 50.01, 10.99, 50.99}},
	} {
		grids := gridsIn(t, c.dir)
		points := scatter(c.within)
		pipeline := "+proj=hgridshift +grids=" + filepath.Join(c.dir, c.file)
		shifted := withPROJ(t, pipeline, "", points)
		unshifted := withPROJ(t, pipeline+" +inv", "", points)
		op := operationWith(t, grids, c.from, c.to, points...)
		forwards := worstMiss(op, points, shifted)
		backwards := worstMiss(operationWith(t, grids, c.to, c.from, points...), points, unshifted)
		t.Logf("%s, %s, good to %g m: %.2g m forwards, %.2g m backwards", c.file, op.Shift, op.Accuracy, forwards, backwards)
		if !(max(forwards, backwards) < 0.001) {
			t.Errorf("%s is more than 1 mm from PROJ", c.file)
		}
	}
}

func TestBoundCRSAgainstPROJ(t *testing.T) {
	const shift = "674.374,15.056,405.346"
	sevenNumbers := strings.Replace(oldGrid, shift, "598.1,73.7,418.2,0.202,0.045,-2.455,6.7", 1)
	fromParis := strings.Replace(sevenNumbers, `"Greenwich",0`, `"Paris",2.33722917`, 1)
	points := []Point{{83000, 48000}}
	for _, wkt := range []string{oldGrid, sevenNumbers, fromParis} {
		named, _ := Parse(wkt)
		_, _, op := convert(t, named.CRS, WGS84(), points[0].X, points[0].Y)
		want := withPROJ(t, named.CRS.PROJJSON(), "EPSG:4326", points)
		if miss := worstMiss(op, points, want); !(miss < 0.001) {
			t.Errorf("PROJ puts %s %.4f m away", named.CRS.PROJJSON(), miss)
		}
	}
}

func TestTiedShiftsAgainstPROJ(t *testing.T) {
	points := []Point{{334000, 6250000}}
	for _, code := range []int{28356, 7856} {
		want := withPROJ(t, Lookup(code).Label(), "EPSG:4326", points)
		if miss := worstMiss(operationWith(t, nil, code, 4326, points...), points, want); !(miss < 0.001) {
			t.Errorf("PROJ puts EPSG:%d %.4f m away", code, miss)
		}
	}
}
