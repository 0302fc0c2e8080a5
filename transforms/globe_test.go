package transforms_test

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms"
)

func TestBernLiesInSwitzerland(t *testing.T) {
	transform, err := transforms.New(transforms.Options{OutputCRS: "EPSG:2056"})
	if err != nil {
		t.Fatal(err)
	}
	origin := orb.Point{2600000, 1200000}
	bern := orb.Point{7.438632, 46.951083}
	for _, crs := range []*feature.CRS{transform.CRS(), {WKT: transform.CRS().WKT}} {
		if got := transform.ToWGS84(crs, origin)(origin); planar.Distance(got, bern) > 1e-5 {
			t.Errorf("with the code %d, the origin of LV95 is at %v", crs.EPSG, got)
		}
	}
	if transform.ToWGS84(&feature.CRS{Unit: 1}, origin) != nil {
		t.Error("local coordinates have a place")
	}
	if !planar.RingContains(transforms.Outlines()["Switzerland"][0], bern) {
		t.Error("Bern is outside the outline")
	}
}
