//go:build proj

package crs

import (
	"math"
	"strings"
	"testing"
)

func TestPROJAppliesAGrid(t *testing.T) {
	// Debian's proj-data has the grid BETA2007. The nearest Helmert shift is 0.3 m from it here.
	op, err := NewOperation(Lookup(31467), WGS84(), []Point{{3513037, 5516199}}, false)
	if err != nil {
		t.Fatal(err)
	}
	lon, lat := op.Apply(3513037, 5516199)
	if math.Hypot(lon-9.179980088, lat-49.782212089) > 2e-9 || op.Accuracy != 1 {
		t.Errorf("%s gives %.9f %.9f, good to %g m", op.Shift, lon, lat, op.Accuracy)
	}
}

func TestPROJHasTheRareMethods(t *testing.T) {
	// The origin of the Brazil Polyconic.
	op, err := NewOperation(Lookup(5880), Lookup(4674), []Point{{5000000, 10000000}}, false)
	if err != nil {
		t.Fatal(err)
	}
	if lon, lat := op.Apply(5000000, 10000000); math.Hypot(lon+54, lat) > 1e-9 {
		t.Errorf("the origin is at %.9f %.9f", lon, lat)
	}
}

func TestPROJsGuessIsNoShift(t *testing.T) {
	_, err := NewOperation(Lookup(4610), WGS84(), []Point{{110, 35}}, false)
	if err == nil || !strings.Contains(err.Error(), "no shift is known") {
		t.Errorf("Xian 1980 gives %v", err)
	}
}
