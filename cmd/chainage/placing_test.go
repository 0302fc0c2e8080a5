package main

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"runtime"
	"strings"
	"testing"
)

// northwards returns a file with no CRS, and one line that runs 100 m along y.
func northwards(x, y int) string {
	const format = `ISO-10303-21;HEADER;ENDSEC;DATA;
#1=IFCALIGNMENT($,$,$,$,$,$,$,#2,$);#2=IFCPOLYLINE((#3,#4));
#3=IFCCARTESIANPOINT((%d.,%d.));#4=IFCCARTESIANPOINT((%d.,%d.));
ENDSEC;END-ISO-10303-21;`
	return fmt.Sprintf(format, x, y, x, y+100)
}

// startsAt checks where the only line of some GeoJSON starts, to about a millimetre.
func startsAt(t *testing.T, geoJSON string, lon, lat float64) {
	t.Helper()
	var collection struct {
		Features []struct {
			Geometry struct{ Coordinates [][]float64 }
		}
	}
	err := json.Unmarshal([]byte(geoJSON), &collection)
	if err != nil || len(collection.Features) != 1 {
		t.Fatalf("the output is %s, %v", geoJSON, err)
	}
	start := collection.Features[0].Geometry.Coordinates[0]
	if math.Hypot(start[0]-lon, start[1]-lat) > 1e-8 {
		t.Errorf("the line starts at %v, want %.9f, %.9f", start, lon, lat)
	}
}

func TestTheMapNamesAnyFile(t *testing.T) {
	names := []string{"two  words", "[1] {a,b}", "#1 and #2", "it's; a=b", "EPSG 25832 --swap", "Zürich"}
	if runtime.GOOS == "linux" {
		names = append(names, `a "b" *?`, `a\b`, "tab\there", "Z\xfcrich")
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			put(t, "in/"+name+".ifc", northwards(2683000, 1248000))
			chainage(t, "crs", "in", "--region", "CH", "--map", "map.txt")
			placed := chainage(t, "convert", "in", "-o", "-", "--crs-map", "map.txt")
			startsAt(t, placed, 8.537690296, 47.377607216) // by cs2cs
		})
	}
}

// evenGrid returns an NTv2 file that shifts DHDN by the same arc-seconds east and north from 8° to 10° E and from 49°
// to 51° N.
func evenGrid(east, north float32) string {
	var file []byte
	order := binary.LittleEndian
	text := func(label, value string) { file = fmt.Appendf(file, "%-8s%-8s", label, value) }
	bits := func(label string, value uint64) { file = order.AppendUint64(fmt.Appendf(file, "%-8s", label), value) }
	angle := func(label string, degrees float64) { bits(label, math.Float64bits(degrees*3600)) }
	const records, nodes = 11, 4
	bits("NUM_OREC", records)
	bits("NUM_SREC", records)
	bits("NUM_FILE", 1)
	text("GS_TYPE", "SECONDS")
	text("VERSION", "NTv2.0")
	text("SYSTEM_F", "DHDN90")
	text("SYSTEM_T", "ETRS89")
	for _, label := range []string{"MAJOR_F", "MINOR_F", "MAJOR_T", "MINOR_T"} {
		bits(label, 0)
	}
	text("SUB_NAME", "EVEN")
	text("PARENT", "NONE")
	text("CREATED", "")
	text("UPDATED", "")
	angle("S_LAT", 49)
	angle("N_LAT", 51)
	angle("E_LONG", -10)
	angle("W_LONG", -8)
	angle("LAT_INC", 2)
	angle("LONG_INC", 2)
	bits("GS_COUNT", nodes)
	for range nodes {
		for _, value := range []float32{north, -east, 0, 0} {
			file = order.AppendUint32(file, math.Float32bits(value))
		}
	}
	return string(file)
}

func TestGridsFromTheCommandLine(t *testing.T) {
	const lon, lat = 9, 49.9974865044 // on DHDN, by cs2cs
	t.Chdir(t.TempDir())
	put(t, "in/a.ifc", northwards(3500000, 5540000))
	arguments := strings.Fields("convert in -o out --overwrite --cache cache --input-crs EPSG:31467 --grids grids")

	for _, east := range []float32{-4, -3} {
		put(t, "grids/even.gsb", evenGrid(east, -5))
		chainage(t, arguments...)
		startsAt(t, get(t, "out/alignments.geojson"), lon+float64(east)/3600, lat-5.0/3600)
	}

	whole := evenGrid(-3, -5)
	for cause, damaged := range map[string]string{
		"cut short":        whole[:len(whole)-1],
		"binary NTv2 file": strings.Repeat("<html>", 100),
	} {
		put(t, "grids/even.gsb", damaged)
		command := exec.Command("chainage", arguments...)
		output, _ := command.CombinedOutput()
		message := string(output)
		isClear := strings.Contains(message, "even.gsb cannot be used") && strings.Contains(message, cause)
		if command.ProcessState.ExitCode() != 2 || !isClear {
			t.Errorf("a damaged grid gives %v: %s", command.ProcessState, output)
		}
	}
}
