package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

func TestLandXMLStationEquations(t *testing.T) {
	const format = `<LandXML><Units><Metric linearUnit="meter"/></Units><Alignments><Alignment staStart="100">
		<CoordGeom><Line><Start>0 0</Start><End>0 1000</End></Line></CoordGeom>%s</Alignment></Alignments></LandXML>`
	const returning = `<StaEquation staInternal="400" staAhead="900"/><StaEquation staInternal="700" staAhead="700"/>`
	const posts = `<StaEquation staInternal="-600" staAhead="-600" staBack="NaN" desc="11"/>
		<StaEquation staInternal="400" staAhead="400" staBack="1003" desc="12"/>
		<StaEquation staInternal="1400" staAhead="1400" staBack="998" desc="13"/>`
	for name, c := range map[string]struct {
		equations    string
		at200, at500 float64
		mismatches   bool
	}{
		"forward":       {`<StaEquation staInternal="400" staBack="400" staAhead="1000"/>`, 300, 1200, false},
		"back":          {`<StaEquation staInternal="400" staAhead="350"/>`, 300, 550, false},
		"decreasing":    {`<StaEquation staInternal="400" staAhead="900" staIncrement="decreasing"/>`, 300, 700, false},
		"to 0":          {`<StaEquation staInternal="400" staBack="400" staAhead="0"/>`, 300, 200, false},
		"at the start":  {`<StaEquation staInternal="100" staBack="100" staAhead="5000"/>`, 5200, 5500, false},
		"returning":     {returning, 300, 1100, false},
		"wrong staBack": {`<StaEquation staInternal="400" staBack="390" staAhead="1000"/>`, 300, 1200, true},
		"posts":         {posts, 300, 600, false},
	} {
		file := filepath.Join(t.TempDir(), "line.xml")
		put(t, file, fmt.Sprintf(format, c.equations))
		for point, want := range map[string]float64{"200,0": c.at200, "500,0": c.at500} {
			var found []struct {
				Station float64 `json:"station_m"`
			}
			text := chainage(t, "locate", file, "--point", point, "--output-crs", "local", "--json")
			err := json.Unmarshal([]byte(text), &found)
			if err != nil || len(found) != 1 || math.Abs(found[0].Station-want) > 1e-6 {
				t.Errorf("%s: %s is at %v, want %g (%v)", name, point, found, want, err)
			}
		}
		out := filepath.Join(t.TempDir(), "out")
		chainage(t, "convert", file, "-o", out, "-f", "geojson", "--output-crs", "local")
		report := get(t, out, "report.json")
		if strings.Contains(report, "station-mismatch") != c.mismatches {
			t.Errorf("%s: the report is %s", name, report)
		}
		referents := get(t, out, "referents.geojson")
		if strings.Contains(referents, "KILOPOINT") != (name == "posts") {
			t.Errorf("%s: the referents are %s", name, referents)
		}
	}
}

func TestLandXMLOnS3(t *testing.T) {
	b := newBucket(t)
	b.put("in/line.xml", get(t, archive, "rail", "valley-line.xml"))
	b.put("in/other.xml", "<project/>")
	chainage(t, "convert", "in", "-o", "local", "-f", "geojson", "--read", "landxml")
	chainage(t, "convert", "s3://lake/in/", "-o", "remote", "-f", "geojson", "--read", "landxml")
	remote := contents(t, "remote")
	if !strings.Contains(remote["alignments.geojson"], "Goods siding") || !maps.Equal(remote, contents(t, "local")) {
		t.Errorf("the bucket gives other layers than the folder: %.300s", remote["alignments.geojson"])
	}
}
