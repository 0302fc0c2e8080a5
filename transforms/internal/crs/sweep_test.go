//go:build interop

package crs

import (
	"bytes"
	"encoding/json"
	"math"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/chainage/chainage/transforms/internal/epsg"
)

type question struct {
	Code, Base           int
	Places               [][2]float64 // in the base system
	Shift, WKT, PROJJSON string
}

type reply struct {
	Projected, Described [][2]float64
	Shifted              *[2]float64
	Accuracy             float64 // of PROJ's shift, if that is another than ours
	Dialects             map[string]string
}

func ask(c *CRS) question {
	q := question{Code: c.Code, Base: c.base.Code, WKT: c.WKT(), PROJJSON: c.PROJJSON()}
	b := c.Area[0]
	for _, share := range [][2]float64{{0.48, 0.53}, {0.1, 0.1}, {0.9, 0.9}} {
		x, y := c.base.fromGreenwich(b.at(share))
		q.Places = append(q.Places, [2]float64{x, y})
	}
	op, err := builtInOperation(c.base, WGS84(), []Point{{q.Places[0][0], q.Places[0][1]}}, false)
	if err == nil && !math.IsNaN(op.Accuracy) && !op.Strained {
		q.Shift = op.Shift
	}
	return q
}

// TestEveryEPSGSystemAgainstPROJ compares projections, datum shifts, our WKT and PROJJSON as PROJ reads them, and
// PROJ's WKT as we read it. With -v it prints the figures of docs/coordinate-systems.md.
func TestEveryEPSGSystemAgainstPROJ(t *testing.T) {
	var questions []question
	var input bytes.Buffer
	all := 0
	for row := range epsg.Projected.Rows("") {
		all++
		if c := Lookup(row.Int(0)); c != nil && c.builtIn() && len(c.Area) > 0 {
			questions = append(questions, ask(c))
			json.NewEncoder(&input).Encode(questions[len(questions)-1])
		}
	}
	python := exec.Command("/usr/bin/python3", "testdata/sweep.py")
	python.Stdin, python.Stderr = &input, t.Output()
	output, err := python.Output()
	if err != nil {
		t.Fatal(err)
	}

	worst, counts := map[string]float64{}, map[string]int{}
	codes := regexp.MustCompile(`,(AUTHORITY|ID)\["EPSG","?\d+"?\]\]$`)
	replies := json.NewDecoder(bytes.NewReader(output))
	for _, q := range questions {
		var r reply
		if err := replies.Decode(&r); err != nil {
			t.Fatal(q.Code, err)
		}
		c := Lookup(q.Code)
		compare := func(what string, metres, limit float64) {
			counts[what]++
			if !(metres <= limit) {
				t.Errorf("%s, %s: %s differs by %.4f m", c, c.conversion.methodName, what, metres)
			}
			worst[what] = max(worst[what], metres)
		}
		if r.Projected == nil {
			counts["unknown to PROJ"]++
			continue
		}
		for i, p := range r.Projected {
			lon, lat := c.base.toAngles(q.Places[i][0], q.Places[i][1])
			x, y := c.fromAngles(wrap(lon-c.origin()), lat)
			compare("forward", math.Hypot(x-p[0], y-p[1])*c.Unit.Size, 0.001)
			backLon, backLat := c.toAngles(p[0], p[1])
			compare("inverse", metresApart(backLon, backLat, lon, lat), 0.001)
		}
		p := r.Projected[0]
		for i, what := range []string{"our PROJJSON", "our WKT"} {
			compare(what, math.Hypot(r.Described[i][0]-p[0], r.Described[i][1]-p[1])*c.Unit.Size, 0.001)
		}
		if r.Shifted != nil {
			lon, lat, op := convert(t, c, WGS84(), p[0], p[1])
			apart := metresApart(lon*degree, lat*degree, r.Shifted[0]*degree, r.Shifted[1]*degree)
			if r.Accuracy == 0 {
				compare("the same shift", apart, max(min(op.Accuracy, 0.05), 0.001))
			} else {
				compare("another shift", apart, op.Accuracy+r.Accuracy)
			}
		}
		for dialect, wkt := range r.Dialects {
			if c.plane.southFirst && !strings.Contains(wkt, "AXIS") && !strings.Contains(wkt, "X_Scale") {
				if !codes.MatchString(wkt) {
					continue // nothing in it tells the directions of the axes
				}
			} else {
				wkt = codes.ReplaceAllString(wkt, "]")
			}
			named, err := parse(wkt)
			if err != nil || !named.CRS.builtIn() {
				counts[dialect+" refused"]++
				continue
			}
			lon, lat := named.CRS.toAngles(p[0], p[1])
			wantLon, wantLat := c.toAngles(p[0], p[1])
			compare(dialect, metresApart(lon, lat, wantLon, wantLat), 0.006)
			if named.CRS.Code != 0 {
				counts[dialect+" identified"]++
			}
		}
	}
	t.Logf("%d of %d systems are built in\ncounts: %v\nworst, in metres: %v", len(questions), all, counts, worst)
	if counts["forward"] < 3*len(questions)*95/100 || counts["WKT1_ESRI identified"] < len(questions)*9/10 {
		t.Error("too few systems were compared or identified")
	}
}
