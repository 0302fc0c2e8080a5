//go:build !proj

package crs

import (
	"strings"
	"testing"
)

func TestThePROJBuildIsRecommendedWhereItHelps(t *testing.T) {
	_, err := NewOperation(Lookup(5880), WGS84(), []Point{{5000000, 10000000}}, false)
	if err == nil || !strings.Contains(err.Error(), "-tags proj") {
		t.Errorf("the Brazil Polyconic gives %v", err)
	}
	_, _, british := convert(t, Lookup(27700), WGS84(), 433471, 356000)
	_, _, utm := convert(t, Lookup(25832), WGS84(), 534934, 5672185)
	if !british.GridWouldHelp || utm.GridWouldHelp {
		t.Errorf("a grid would help in Britain: %v, and with ETRS89: %v", british.GridWouldHelp, utm.GridWouldHelp)
	}
}
