//go:build ignore

// This file makes placed.tsv.gz. Copy it, less its first line, into transforms/internal/crs of commit 8774f1c, and run
//
//	go test -run Record . && gzip -9n placed.tsv
package crs

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/chainage/chainage/transforms/internal/epsg"
)

// TestRecord writes a line for each code that can be placed, with a point near the middle of its area.
func TestRecord(t *testing.T) {
	var text strings.Builder
	text.WriteString("code\ttitle\tsource_crs\tby_title\tx\ty\tlon\tlat\taccuracy\tstrained\n")
	for _, table := range []epsg.Table{epsg.Projected, epsg.Geographic, epsg.Compound} {
		for row := range table.Rows("") {
			text.WriteString(record(row.Int(0), row[1]))
		}
	}
	if err := os.WriteFile("placed.tsv", []byte(text.String()), 0o666); err != nil {
		t.Fatal(err)
	}
}

func record(code int, title string) string {
	c := Lookup(code)
	if c == nil || !c.builtIn() || len(c.Area) == 0 {
		return ""
	}
	b := c.Area[0]
	lon := (b.west + 0.48*b.width()) * degree
	lat := (b.south + 0.53*(b.north-b.south)) * degree
	x, y := c.fromAngles(wrap(lon-c.origin()), lat)
	x, y = math.Round(x*100)/100, math.Round(y*100)/100
	byTitle := 0
	if named, err := Parse(title); err == nil {
		byTitle = named.CRS.Code
	}
	start := fmt.Sprintf("%d\t%s\t%d\t%d\t%.2f\t%.2f", code, title, c.Code, byTitle, x, y)
	op, err := NewOperation(c, WGS84(), []Point{{x, y}}, false)
	if err != nil { // it is placed only with --output-crs source
		return start + "\t\t\t\t\n"
	}
	lon, lat = op.Apply(x, y)
	return start + fmt.Sprintf("\t%.8f\t%.8f\t%g\t%t\n", lon, lat, op.Accuracy, op.Strained)
}
