package transforms_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

type mark struct {
	kind               string
	distance, station  float64
	incoming, increase string
}

func stationed(f *design.File, length float64, marks ...mark) string {
	a := f.Both(straight(length))
	for _, m := range marks {
		values := []string{"Station", f.Measure(m.station)}
		if m.incoming != "" {
			values = append(values, "IncomingStation", "IFCLENGTHMEASURE("+m.incoming+")")
		}
		if m.increase != "" {
			values = append(values, "HasIncreasingStation", "IFCBOOLEAN("+m.increase+")")
		}
		f.Referent(a, m.kind, m.distance, values...)
	}
	return f.String()
}

func TestStationing(t *testing.T) {
	const station, marker = "STATION", "REFERENCEMARKER"
	for name, c := range map[string]struct {
		marks               []mark
		labels, ms, finding string
	}{
		"counted back":          {[]mark{{station, 200, 46.9, "", ""}}, "-0+153.100 -0+100.000 0+000.000 0+096.900", "-153.1 96.9", ""},
		"only a mark":           {[]mark{{station, 0, 1000, "", ""}, {station, 120, 1120.008, "", ""}}, "1+000.000 1+100.000 1+200.000 1+250.000", "1000 1250", ""},
		"a gap":                 {[]mark{{station, 0, 0, "", ""}, {station, 120, 290, "120.", ""}}, "0+000.000 0+100.000 0+300.000 0+400.000 0+420.000", "0 120 290 420", ""},
		"an overlap":            {[]mark{{station, 0, 0, "", ""}, {station, 120, 80, "", ""}}, "0+000.000 0+100.000 0+100.000 0+200.000 0+210.000", "0 120 80 210", ""},
		"counting down":         {[]mark{{station, 0, 5030, "", ".F."}, {station, 100, 4930, "", ""}}, "5+030.000 5+000.000 4+900.000 4+800.000 4+780.000", "5030 4780", ""},
		"a mismatch":            {[]mark{{station, 0, 0, "", ""}, {station, 200, 500, "203.", ""}}, "0+000.000 0+100.000 0+200.000 0+500.000 0+550.000", "0 200 500 550", "station-mismatch:warning"},
		"a kilometre":           {[]mark{{station, 0, 25980.8, "", ""}, {marker, 21, 0, "1001.8", ""}}, "25+980.800 26+000.000 26+000.000 26+100.000 26+200.000 26+229.000", "25980.8 26001.8 26000 26229", ""},
		"the first kilometre":   {[]mark{{station, 0, 900, "", ""}, {station, 101.8, 0, "1001.8", ""}}, "0+900.000 1+000.000 1+000.000 1+100.000 1+148.200", "900 1001.8 1000 1148.2", ""},
		"a kilometre, 5 cm off": {[]mark{{station, 0, 25950, "", ""}, {station, 40, 0, "990.05", ""}}, "25+950.000 26+000.000 26+100.000 26+200.000 26+210.000", "25950 25990 26000 26210", "station-mismatch:warning"},
		"before the start":      {[]mark{{station, -100, 900, "", ""}, {station, 200, 4200, "", ""}}, "1+000.000 1+100.000 1+200.000 4+200.000 4+250.000", "1000 1200 4200 4250", "placement-mismatch:warning"},
		"back to zero":          {[]mark{{station, 0, 2400, "", ""}, {station, 150, 0, "2550.", ""}}, "2+400.000 2+500.000 0+000.000 0+100.000", "2400 2550 0 100", ""},
	} {
		r := convert(t, local, stationed(design.New("IFC4X3_ADD2"), 250, c.marks...))
		var labels, ms []string
		for _, row := range r.rows(feature.Stations) {
			labels = append(labels, row.Get("label").Text())
		}
		for _, v := range r.line(feature.Alignments, 0) {
			ms = append(ms, fmt.Sprintf("%.7g", v[3]))
		}
		if strings.Join(labels, " ") != c.labels || strings.Join(ms, " ") != c.ms || r.codes() != c.finding {
			t.Errorf("%s has the labels %v, the M values %v and the findings %q", name, labels, ms, r.codes())
		}
	}
}

func TestOlderStationing(t *testing.T) {
	f := design.New("IFC4X1")
	a := f.Old(straight(250), 700)
	f.Rooted("IFCREFERENT", "$,$,$,%v,$,.STATION.,2000.", f.Add("IFCLINEARPLACEMENT(%v,%v,$,$)", a.Plan, f.Add("IFCDISTANCEEXPRESSION(100.,$,$,$,$)")))
	r := convert(t, local, f.String())
	has(t, r.rows(feature.Alignments)[0], map[string]float64{"station_start_m": 700, "station_end_m": 2150})
	has(t, r.rows(feature.Referents)[0], map[string]float64{"distance_m": 100, "station_m": 2000, "incoming_station_m": 800})
}

func TestStationsInFeet(t *testing.T) {
	const foot = 1200.0 / 3937
	text := stationed(design.NewIn("IFC4X3_ADD2", "US survey foot", foot), 50, mark{"STATION", 0, 12340 * foot, "", ""})
	rows := convert(t, local, text).rows(feature.Stations)
	has(t, rows[1], map[string]float64{"distance_m": 60 * foot, "station_m": 12400 * foot})
	if rows[0].Get("label").Text() != "123+40.00" || len(rows) != 4 {
		t.Errorf("the %d stations begin at %s", len(rows), rows[0].Get("label").Text())
	}
	for _, station := range []string{"124+00.00", "12400", "12400ft", design.Real(12400*foot) + "m"} {
		near(t, station, at(t, newLocator(t, local, text), station, 0)[0].Distance, 60*foot, 1e-9)
	}
}

func TestProducts(t *testing.T) {
	line, f := design.Railway(), design.New("IFC4X3_ADD2")
	a := f.Both(line)
	f.Referent(a, "STATION", 0, "Station", f.Measure(-153.1))
	signal := f.Rooted("IFCSIGNAL", "'S',$,$,%v,$,$,$", f.Along(a.Profile, 353.1, 3, 0))
	f.Properties(signal, "Own", "Height", "IFCREAL(4.5)", "Lit", "IFCBOOLEAN(.T.)", "Note", `IFCTEXT('a "b"')`)
	f.Rooted("IFCRELDEFINESBYTYPE", "$,$,(%v),%v", signal, f.Rooted("IFCSIGNALTYPE", "$,$,$,(%v)", f.Rooted("IFCPROPERTYSET", "'Own',$,%s",
		design.List(f.Add("IFCPROPERTYSINGLEVALUE('Height',$,IFCREAL(1.),$)"), f.Add("IFCPROPERTYLISTVALUE('Aspects',$,(IFCINTEGER(1),IFCINTEGER(2)),$)")))))
	f.Rooted("IFCTRACKELEMENT", "'On the right rail',$,$,%v,$,$,$", f.Along(a.Cant, 400, -design.Width/2, 0))
	f.Rooted("IFCPILE", "'Under a pier',$,$,%v,$,$,$", f.Add("IFCLOCALPLACEMENT(%v,%v)", f.Along(a.Plan, 100, 1, 0), f.Add("IFCAXIS2PLACEMENT3D(%v,$,$)", f.Point(2, 4, 30))))
	stale := f.Add("IFCAXIS2PLACEMENTLINEAR(%v,$,$)", f.Add("IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(10.),$,$,$,%v)", a.Profile))
	f.Rooted("IFCSIGN", "'Stale',$,$,%v,$,$,$", f.Add("IFCLINEARPLACEMENT($,%v,%v)", stale, f.Add("IFCAXIS2PLACEMENT3D(%v,$,$)", f.Point(line.X, line.Y, line.HeightAt(10)))))
	r := convert(t, local, f.String())

	beside := func(row int, d, lateral, z, slack float64) {
		x, y, heading := line.At(d)
		p := r.line(feature.Products, row)[0]
		near(t, "a product's place", math.Hypot(p[0]-x+lateral*math.Sin(heading), p[1]-y-lateral*math.Cos(heading)), 0, slack)
		near(t, "its height", p[2], z, 1e-6)
	}
	beside(0, 353.1, 3, line.HeightAt(353.1), 1e-6)
	beside(1, 400, -math.Sqrt(1.5*1.5-0.11*0.11)/2, line.HeightAt(400)+0.11, 0.055*0.004+1e-6) // the slope tilts the rail plane forwards
	beside(2, 102, 5, 30, 1e-6)
	row := r.rows(feature.Products)[0]
	has(t, row, map[string]float64{"station_m": 200, "offset_lateral_m": 3})
	if got := row.Get("properties").Text(); got != `{"Own":{"Aspects":[1,2],"Height":4.5,"Lit":true,"Note":"a \"b\""}}` || r.rows(feature.Products)[1].Get("ifc_class").Text() != "IfcTrackElement" {
		t.Errorf("the signal has the properties %s", got)
	}
	if r.codes() != "placement-mismatch:warning" || math.Abs(*r.Report.Findings[0].Value-10) > 1e-6 {
		t.Errorf("the findings are %+v", r.Report.Findings)
	}
}

func BenchmarkSleepers(b *testing.B) {
	for _, count := range []int{5000, 50_000} {
		f := design.New("IFC4X3_ADD2")
		a := f.Both(design.Railway())
		for i := range count {
			f.Properties(f.Rooted("IFCTRACKELEMENT", "$,$,$,%v,$,$,$", f.Along(a.Cant, 2100*float64(i)/float64(count), 0, -0.2)), "Set", "Number", fmt.Sprintf("IFCINTEGER(%d)", i))
		}
		text := f.String()
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				if rows := convert(b, local, text).rows(feature.Products); len(rows) != count {
					b.Fatal(len(rows))
				}
			}
		})
	}
}

func newLocator(t *testing.T, options transforms.Options, text string) *transforms.Locator {
	t.Helper()
	locator := newTransform(t, options).Locator()
	if err := locator.Add(pipeline.Source{Name: "test.ifc"}, read(t, text)); err != nil {
		t.Fatal(err)
	}
	return locator
}

func at(t *testing.T, locator *transforms.Locator, station string, offset float64) []transforms.Location {
	t.Helper()
	places, err := locator.At("", station, offset)
	if err != nil {
		t.Fatal(err)
	}
	return places
}

func TestLocateThereAndBack(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for seed := range uint64(12) {
		line := design.Random(seed)
		f := fileOf(line)
		f.Map("EPSG:31467", "3513000.,5516000.,0.,0.6,0.8,0.9996")
		output := []string{"local", "source", "EPSG:4326", "EPSG:25832"}[seed%4]
		locator := newLocator(t, transforms.Options{OutputCRS: output}, f.String())
		for range 25 {
			d, offset := r.Float64()*line.Length(), 40*r.Float64()-20
			there := at(t, locator, design.Real(d), offset)[0]
			back, err := locator.Nearest("", there.X, there.Y)
			if err != nil || math.Hypot(back.Station-d, back.Offset-offset) > 1e-6 {
				t.Errorf("seed %d: %g, %g comes back as %+v, %v", seed, d, offset, back, err)
			}
			if x, y, heading := line.At(d); output == "local" {
				near(t, "the place", math.Hypot(there.X-x+offset*math.Sin(heading), there.Y-y-offset*math.Cos(heading)), 0, 1e-6)
			}
		}
	}
}

func TestLocateAtEquationsAndEnds(t *testing.T) {
	locator := newLocator(t, local, stationed(design.New("IFC4X3_ADD2"), 300,
		mark{"STATION", 0, 12000, "", ""}, mark{"STATION", 100, 12060, "", ""}, mark{"STATION", 200, 12300, "", ""}))
	if places := at(t, locator, "12+080,5", 0); len(places) != 2 || places[0].X != 80.5 || places[1].X != 120.5 {
		t.Errorf("the overlap gives %+v", places)
	}
	for _, station := range []string{"12+340.5", "123+40.50", "12340.5", "km 12+340.5", "km 12,3405"} {
		near(t, station, at(t, locator, station, 0)[0].X, 240.5, 1e-9)
	}
	for station, want := range map[string]string{"12+200": "jumps from 12+160.000 to 12+300.000", "13+000": "runs from 12+000.000 to 12+400.000", "12+3": "no station", "1e3": "no station"} {
		if _, err := locator.At("Straight", station, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", station, err)
		}
	}
	if place, _ := locator.Nearest("", 307, -2); place.Station != 12400 || place.Beyond != 7 || place.Offset != -2 {
		t.Errorf("a point beyond the end gives %+v", place)
	}
}
