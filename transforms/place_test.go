package transforms_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

const surveyFoot = 1200.0 / 3937

// probe runs from (0, 0) to (60, 80), 10 m up.
func probe() design.Line {
	line := straight(100)
	line.Heading, line.Height = math.Atan2(80, 60), 10
	return line
}

func TestMapConversions(t *testing.T) {
	const utm, plain = "IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$)", "IFCMAPCONVERSION($C,$T,500000.,5700000.,100.,"
	const inMetres, colorado = "IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$M)", "IFCPROJECTEDCRS('EPSG:2232',$,$,$,$,$,$)"
	for name, c := range map[string]struct {
		unit                     float64
		crs, operation, findings string
		end                      [3]float64
	}{
		"a shift":                            {1, utm, plain + "$,$,$)", "", [3]float64{500060, 5700080, 110}},
		"a long axis and a scale":            {1, utm, plain + "0.,7.,0.9996)", "", [3]float64{500000 - 80*0.9996, 5700000 + 60*0.9996, 100 + 9.996}},
		"ten attributes":                     {1, utm, plain + "$,$,1.001,0.999,1.)", "", [3]float64{500060.06, 5700079.92, 110}},
		"factors":                            {1, utm, "IFCMAPCONVERSIONSCALED($C,$T,500000.,5700000.,100.,$,$,1.001,1.,1.01,0.5)", "map-scale:warning", [3]float64{500060.06, 5700000 + 80*1.001*1.01, 105.005}},
		"a rigid operation":                  {1, utm, "IFCRIGIDOPERATION($C,$T,IFCLENGTHMEASURE(500000.),IFCLENGTHMEASURE(5700000.),$)", "", [3]float64{500060, 5700080, 10}},
		"offsets in millimetres":             {0.001, utm, "IFCMAPCONVERSION($C,$T,5.E8,5.7E9,1.E5,$,$,$)", "", [3]float64{500060, 5700080, 110}},
		"a scale between units":              {0.001, inMetres, plain + "$,$,0.001)", "", [3]float64{500060, 5700080, 110}},
		"no scale between units":             {0.001, inMetres, plain + "$,$,1.)", "map-scale:warning", [3]float64{500060, 5700080, 110}},
		"a scale and no map unit":            {0.001, utm, plain + "$,$,0.001)", "map-scale:warning", [3]float64{500060, 5700080, 110}},
		"units converted twice":              {0.001, inMetres, "IFCMAPCONVERSIONSCALED($C,$T,500000.,5700000.,100.,$,$,0.001,0.001,0.001,0.001)", "map-scale:warning", [3]float64{500060, 5700080, 110}},
		"units converted for x alone":        {0.001, inMetres, plain + "$,$,0.001,1.,1.)", "map-scale:warning", [3]float64{500060, 5700080, 110}},
		"metres that fit as millimetres too": {0.001, "IFCPROJECTEDCRS('EPSG:27700',$,$,$,$,$,$)", "IFCMAPCONVERSION($C,$T,400000.,300000.,0.,$,$,0.001)", "map-scale:warning", [3]float64{400060, 300080, 10}},
		"the other foot":                     {0.3048, colorado, "IFCMAPCONVERSION($C,$T,3177342.,1613919.,0.,$,$,$)", "", [3]float64{3177342 + 60/0.3048, 1613919 + 80/0.3048, 10 / 0.3048}},
		"metres on a CRS in feet":            {1, colorado, "IFCMAPCONVERSION($C,$T,968000.,492000.,0.,$,$,$)", "", [3]float64{968060 / surveyFoot, 492080 / surveyFoot, 10 / surveyFoot}},
	} {
		f := design.NewIn("IFC4X3", "unit", c.unit)
		f.Layouts(probe())
		target := f.Add("%s", strings.Replace(c.crs, "$M", f.Unit("", 1).String(), 1))
		f.Add("%s", strings.NewReplacer("$C", f.Context.String(), "$T", target.String()).Replace(c.operation))
		r := convert(t, transforms.Options{OutputCRS: "source"}, f.String())
		end := r.line(feature.Alignments, 0)[1]
		if math.Abs(end[0]-c.end[0])+math.Abs(end[1]-c.end[1])+math.Abs(end[2]-c.end[2]) > 1e-6 || r.codes() != c.findings || !strings.HasPrefix(r.Tables[0].CRS.Folder, "epsg-") {
			t.Errorf("%s ends at %.6f, with %q", name, end, r.codes())
		}
	}
}

func TestOtherWaysToTheMap(t *testing.T) {
	onMap := probe()
	onMap.X, onMap.Y = 500000, 5700000
	bare := fileOf(onMap)
	bare.Add("IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$)")

	old := fileOf(probe())
	site := old.Rooted("IFCSITE", "$,$,$,$,$")
	old.Rooted("IFCRELAGGREGATES", "$,$,%v,(%v)", old.Project, site)
	old.Properties(site, "EPset_MapConversion", "Eastings", "IFCLENGTHMEASURE(500000.)", "NORTHINGS", "IFCLABEL('5700000')")
	old.Properties(old.Project, "ePSet_ProjectedCRS", "Name", "IFCLABEL('EPSG:25832')")

	world := fileOf(probe())
	world.Map("EPSG:25832", "500007.,5700009.,0.,$,$,$")
	for text, findings := range map[string]string{bare.String(): "", old.String(): "", strings.Replace(world.String(), "((0.,0.,0.))", "((7.,9.,0.))", 1): "world-origin:warning"} {
		r := convert(t, transforms.Options{OutputCRS: "source"}, text)
		if end := r.line(feature.Alignments, 0)[1]; math.Hypot(end[0]-500060, end[1]-5700080) > 1e-6 || r.codes() != findings {
			t.Errorf("it ends at %.6f, with %q", end, r.codes())
		}
	}
}

func TestAGeographicOrigin(t *testing.T) {
	f := fileOf(straight(1000))
	f.Add("IFCRIGIDOPERATION(%v,%v,IFCPLANEANGLEMEASURE(10.),IFCPLANEANGLEMEASURE(0.),5.)", f.Context, f.Add("IFCGEOGRAPHICCRS('EPSG:4326',$,$,$,$,$)"))
	r := convert(t, transforms.Options{}, f.String())
	line := r.line(feature.Alignments, 0)
	near(t, "the longitude 1 km along the equator", line[len(line)-1][0], 10+1000/6378137.0*180/math.Pi, 1e-9)
	if r.codes() != "geographic-origin:warning" {
		t.Errorf("the findings are %s", r.codes())
	}
}

func TestWhatCannotBePlacedStaysLocalAndSaysWhy(t *testing.T) {
	for _, c := range []struct{ crs, x, y, code, advice string }{
		{"", "0", "0", "no-crs:info", "control points"},
		{"Site grid", "0", "0", "no-crs:warning", `"Site grid"`},
		{"EPSG:4326", "8", "47", "no-crs:warning", "coordinates are lengths"},
		{"EPSG:25832", "1.#IND", "0", "no-crs:warning", "not a finite number"},
		{"EPSG:31467", "0", "0", "outside-crs-area:warning", "they are local"},
		{"EPSG:31467", "5516000", "3513000", "outside-crs-area:warning", "swapped"},
		{"EPSG:25832", "500000", "45707863", "outside-crs-area:warning", "nowhere in"}, // once more round the earth
		{"EPSG:2382", "500000", "4000000", "no-transformation:warning", "Xian 1980"},
	} {
		f := fileOf(probe())
		f.Map(c.crs, c.x+","+c.y+",0.,$,$,$")
		r := convert(t, transforms.Options{}, f.String())
		if r.codes() != c.code || !strings.Contains(r.Report.Reason, c.advice) || r.Tables[0].CRS.Folder != feature.Unplaced || r.line(feature.Alignments, 0)[0][0] != 0 {
			t.Errorf("%+v gives %s: %s", c, r.codes(), r.Report.Reason)
		}
	}
	doubled := probe()
	doubled.X, doubled.Y = 2622000, 1229000
	f := fileOf(doubled)
	f.Map("EPSG:2056", "2622000.,1229000.,0.,$,$,$")
	if r := convert(t, transforms.Options{}, f.String()); !strings.Contains(r.Report.Reason, "doubled") {
		t.Errorf("a doubled offset gives %s", r.Report.Reason)
	}
	if r := convert(t, transforms.Options{NoAreaCheck: true}, f.String()); r.Report.Unplaced != 0 {
		t.Errorf("without the guard there is %s", r.codes())
	}
}

func TestWhoseCRSWins(t *testing.T) {
	const own, sidecar, mapped, input = "EPSG:25831", "EPSG:25832", "EPSG:25833", "EPSG:25834"
	for _, c := range []struct {
		own, sidecar, mapped, input string
		force                       bool
		want                        string
	}{
		{own, sidecar, mapped, input, false, own}, {"?", sidecar, mapped, input, false, sidecar}, {"", "", mapped, input, false, mapped}, {"", "", "", input, false, input},
		{own, sidecar, mapped, input, true, mapped}, {own, sidecar, "", input, true, input}, {own, sidecar, "", "", true, sidecar}, {own, "", "", "", true, own},
		{"", "PROJCS[", "", input, false, ""}, // a broken sidecar is not passed over
	} {
		f := fileOf(probe())
		f.Map(c.own, "500000.,5700000.,0.,$,$,$")
		r := apply(t, transforms.Options{InputCRS: c.input, ForceCRS: c.force}, pipeline.Source{SidecarCRS: c.sidecar, AssignedCRS: c.mapped}, read(t, f.String()))
		if got := r.rows(feature.Alignments)[0].Get("source_crs").Text(); got != c.want {
			t.Errorf("%+v gives %q", c, got)
		}
	}
}

func TestLinesCrossTheAntimeridianInOnePiece(t *testing.T) {
	f := fileOf(straight(40_000))
	f.Map("EPSG:32760", "800000.,8140000.,0.,$,$,$")
	r := convert(t, transforms.Options{}, f.String())
	line, stations := r.line(feature.Alignments, 0), r.rows(feature.Stations)
	for i, v := range line[1:] {
		if step := v[0] - line[i][0]; step <= 0 || step > 0.1 {
			t.Fatalf("the line jumps from %v to %v", line[i], v)
		}
	}
	if end := line[len(line)-1][0]; line[0][0] > 180 || end < 180 || math.Abs(stations[len(stations)-1].Geometry.FlatCoords()[0]-(end-360)) > 1e-9 {
		t.Errorf("the line runs from %v to %v", line[0], end)
	}
}

func TestAzimuthAndHeightAreThoseOnTheMap(t *testing.T) {
	f := fileOf(straight(100))
	f.Map("EPSG:25832", fmt.Sprintf("500000.,5700000.,30.,%v,0.5,$", math.Sqrt(3)/2))
	r := convert(t, transforms.Options{}, f.String())
	has(t, r.rows(feature.Stations)[0], map[string]float64{"azimuth_deg": 60, "height_m": 30})
	has(t, r.rows(feature.Alignments)[0], map[string]float64{"crs_accuracy_m": 1})
}
