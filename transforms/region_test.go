package transforms_test

import (
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms"
)

func startingAt(x, y float64) string {
	line := probe()
	line.X, line.Y = x, y
	return fileOf(line).String()
}

// The places are those of cs2cs.
func TestWhereLinesMayLand(t *testing.T) {
	type spot struct {
		crs            string
		x, y, lon, lat float64
	}
	dresden := spot{"EPSG:31469", 5411000, 5657000, 13.729048361, 51.041270484}
	northSea := spot{zone32, 400000, 6200000, 7.399217941, 55.934976120}
	zurich := spot{"EPSG:2056", 2683000, 1248000, 8.537690296, 47.377607216}
	for _, c := range []struct {
		spot
		region, code, country string
	}{
		{dresden, "", "beyond-crs-area", "Germany"},
		{dresden, "de", "", "Germany"},
		{dresden, "Poland", "outside-region", ""},
		{northSea, "", "out-at-sea", ""},
		{northSea, "7,55,8,56", "", ""},
		{northSea, "Germany", "outside-region", ""},
		{zurich, "", "", "Switzerland"},
		{zurich, "7.44,46.95", "", "Switzerland"},   // 96 km away
		{zurich, "7.34,46.9", "outside-region", ""}, // 105 km away
	} {
		t.Run(c.crs+" in "+c.region, func(t *testing.T) {
			r := convert(t, transforms.Options{InputCRS: c.crs, Region: c.region}, startingAt(c.x, c.y))
			for _, code := range []string{"beyond-crs-area", "outside-region", "out-at-sea"} {
				if strings.Contains(r.codes(), code+":warning") != (code == c.code) {
					t.Errorf("the findings are %q", r.codes())
				}
			}
			if strings.Join(r.Report.Countries, ",") != c.country {
				t.Errorf("the countries are %q", r.Report.Countries)
			}
			lon, lat := c.lon, c.lat
			if c.code == "outside-region" {
				lon, lat = c.x, c.y
			}
			const shiftsDiffer = 1e-5 // degrees; PROJ has a grid for Germany
			start := r.line(feature.Alignments, 0)[0]
			near(t, "the longitude", start[0], lon, shiftsDiffer)
			near(t, "the latitude", start[1], lat, shiftsDiffer)
		})
	}
}

func TestLocalCoordinatesStayOffTheMapWhoeverNamesTheCRS(t *testing.T) {
	line := probe()
	line.X, line.Y = 5000, 8000
	bare := read(t, fileOf(line).String())
	for _, crs := range []string{"EPSG:27700", "EPSG:31370", "EPSG:3857", "EPSG:21781", "EPSG:32632"} {
		named := fileOf(line)
		named.Map(crs, "0.,0.,0.,$,$,$")
		for who, r := range map[string]result{
			"the file":     convert(t, transforms.Options{}, named.String()),
			"the run":      apply(t, transforms.Options{InputCRS: crs, ForceCRS: true}, pipeline.Source{}, bare),
			"a sidecar":    apply(t, onSource, pipeline.Source{SidecarCRS: crs}, bare),
			"the map":      apply(t, transforms.Options{}, pipeline.Source{AssignedCRS: crs, ForceCRS: true}, bare),
			"esri_cad.prj": apply(t, transforms.Options{}, pipeline.Source{FolderCRS: crs}, bare),
		} {
			if r.Report.Unplaced != 1 || !strings.Contains(r.Report.Reason, "are local; place it by control points") {
				t.Errorf("%s from %s gives %q", crs, who, r.Report.Reason)
			}
		}
	}
}
