package crs

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
)

// The expected values in this file are PROJ 9.1.1's.

var samples = []struct {
	code, base     int
	x, y, lon, lat float64
}{
	{25832, 4258, 534934, 5672185, 9.5000049556, 51.2000016006},      // Transverse Mercator
	{31467, 4314, 3513039, 5515953, 9.1810672239, 49.7811228670},     // Transverse Mercator
	{5684, 5681, 4468112, 5334754, 11.5713881099, 48.1509266913},     // Transverse Mercator
	{2053, 4148, 70024, 2888102, 28.3000003223, -26.1000032527},      // Transverse Mercator (South Orientated)
	{27572, 4807, 658922, 2133601, 0.8482539996, 51.3333747080},      // Lambert Conic Conformal (1SP)
	{2154, 4171, 894829, 6247498, 5.3999948877, 43.2999982745},       // Lambert Conic Conformal (2SP)
	{2232, 4269, 3177674, 1622190, -104.8699990361, 39.5400012178},   // Lambert Conic Conformal (2SP)
	{3078, 4269, 564093, 372387, -85.1999965197, 43.9000000754},      // Hotine Oblique Mercator (variant A)
	{2056, 4150, 2683124, 1251604, 8.5411316187, 47.4113711027},      // Hotine Oblique Mercator (variant B)
	{29873, 4298, 678309, 598066, 115.7971092007, 5.4008852569},      // Hotine Oblique Mercator (variant B)
	{28992, 4289, 189979, 479238, 5.9005160765, 52.3010093666},       // Oblique Stereographic
	{5041, 4326, 2385853, 1600437, 43.9999626084, 84.9999982605},     // Polar Stereographic (variant A)
	{3031, 4326, 1419228, -819392, 120.0000100572, -74.9999976158},   // Polar Stereographic (variant B)
	{5514, 4156, -568968, -1051469, 16.8514505507, 50.2007139435},    // Krovak (North Orientated)
	{5513, 4156, 1041424, 744126, 14.4010886574, 50.1007870991},      // Krovak
	{3068, 4314, 31482, 19215, 13.5017539787, 52.5014033426},         // Cassini-Soldner
	{5070, 4269, 521541, 1679294, -90.0000025570, 37.9999983293},     // Albers Equal Area
	{3035, 4258, 3962799, 2999719, 4.9999935852, 50.0000010376},      // Lambert Azimuthal Equal Area
	{3395, 4326, 12245144, -331877, 110.0000001144, -3.0000042066},   // Mercator (variant A)
	{3994, 4326, 5889463, -3992753, 170.0000004994, -43.0000030344},  // Mercator (variant B)
	{3857, 4326, -11165345, 2802226, -100.3000006597, 24.3999987157}, // Popular Visualisation Pseudo Mercator
	{27200, 4272, 2667000, 6480000, 174.7563797486, -36.8700671739},  // New Zealand Map Grid
	{6247, 4686, 80859, 122543, -74.2500002958, 4.7999984211},        // Colombia Urban
	{27700, 4277, 433576, 355983, -1.4984839250, 53.0996930135},      // Transverse Mercator
	{3006, 4619, 609518, 6719900, 17.0000053063, 60.5999963527},      // Transverse Mercator
}

func convert(t testing.TB, from, to *CRS, x, y float64) (float64, float64, *Operation) {
	t.Helper()
	op, err := builtInOperation(from, to, []Point{{x, y}}, false)
	if err != nil {
		t.Fatal(err)
	}
	x, y = op.Apply(x, y)
	return x, y, op
}

func TestEveryMethodBothWays(t *testing.T) {
	for _, s := range samples {
		lon, lat, op := convert(t, Lookup(s.code), Lookup(s.base), s.x, s.y)
		x, y, _ := convert(t, Lookup(s.base), Lookup(s.code), s.lon, s.lat)
		if !(math.Hypot(lon-s.lon, lat-s.lat) < 5e-9 && math.Hypot(x-s.x, y-s.y) < 5e-4) || op.Accuracy != 0 {
			t.Errorf("EPSG:%d gives %.10f %.10f and %.5f %.5f", s.code, lon, lat, x, y)
		}
	}
}

func TestDatumShifts(t *testing.T) {
	for _, s := range []struct {
		code                     int
		x, y, lon, lat, accuracy float64
	}{
		{5684, 4467963, 5334490, 11.568021184, 48.147622404, 1}, // only through ETRS89
		{2056, 2683000, 1248000, 8.537690296, 47.377607216, 1},
		{27700, 433471, 356000, -1.501562697, 53.100156085, 2},
		{28992, 190000, 479000, 5.900288680, 52.297863245, 1},
		{27572, 659000, 2133000, 3.100934204, 46.194584363, 2}, // from Paris, in grads
	} {
		lon, lat, op := convert(t, Lookup(s.code), WGS84(), s.x, s.y)
		x, y, _ := convert(t, WGS84(), Lookup(s.code), lon, lat)
		if !(math.Hypot(lon-s.lon, lat-s.lat) < 1e-8 && math.Hypot(x-s.x, y-s.y) < 0.02) || op.Accuracy != s.accuracy {
			t.Errorf("EPSG:%d gives %.9f %.9f, good to %g m, by %s", s.code, lon, lat, op.Accuracy, op.Shift)
		}
	}
}

func TestAustraliasDatumsStayWhereTheyAreInWGS84(t *testing.T) {
	for _, code := range []int{4283, 7844} {
		lon, lat, op := convert(t, Lookup(code), WGS84(), 151.2, -33.9)
		if !(math.Hypot(lon-151.2, lat+33.9) < 1e-10) {
			t.Errorf("EPSG:%d gives %.9f %.9f by %s", code, lon, lat, op.Shift)
		}
	}
}

func TestAShiftOfTheUsersOwnMakesABoundCRS(t *testing.T) {
	named, _ := Parse(oldGrid)
	var bound object
	if err := json.Unmarshal([]byte(named.CRS.PROJJSON()), &bound); err != nil || bound.Type != "BoundCRS" {
		t.Fatalf("it is a %s, %v", bound.Type, err)
	}
	if bound.Source.Name != "Works" || *bound.Transformation.Parameters[0].Value != 674.374 {
		t.Errorf("it is %s", named.CRS.PROJJSON())
	}
}

func TestTheShiftIsChosenByArea(t *testing.T) {
	_, _, spain := convert(t, Lookup(4230), WGS84(), -3.7, 40.4)
	_, _, finland := convert(t, Lookup(4230), WGS84(), 27, 65)
	if spain.Shift == finland.Shift || spain.Accuracy > 3 || finland.Accuracy > 3 {
		t.Errorf("ED50 is shifted by %+v in Spain and by %+v in Finland", spain, finland)
	}
}

func TestAMissingShiftIsNeverTakenForNone(t *testing.T) {
	_, err := builtInOperation(Lookup(4610), WGS84(), []Point{{110, 35}}, false)
	if err == nil || !strings.Contains(err.Error(), "--output-crs source") {
		t.Errorf("Xian 1980 gives %v", err)
	}
	if lon, _, op := convert(t, Lookup(4490), WGS84(), 110, 35); math.Abs(lon-110) > 1e-12 || !math.IsNaN(op.Accuracy) {
		t.Errorf("CGCS2000, which is geocentric, gives %+v", op)
	}
}

func TestSpellings(t *testing.T) {
	for _, c := range []struct {
		name     alignment.CRSName
		code     int
		vertical string
	}{
		{alignment.CRSName{Name: "epsg: 3065"}, 3065, ""},
		{alignment.CRSName{Name: "EPSG:3010;5613"}, 3010, "EPSG:5613"},
		{alignment.CRSName{Name: "EPSG:2056,EPSG:5728"}, 2056, "EPSG:5728"},
		{alignment.CRSName{Name: "EPSG:5834"}, 5684, "EPSG:5783"},
		{alignment.CRSName{Name: "urn:ogc:def:crs:EPSG::2056", VerticalDatum: "5776:NN54 height"}, 2056, "EPSG:5776"},
		{
			alignment.CRSName{Name: "http://www.opengis.net/def/crs/EPSG/0/25832", VerticalDatum: "Site zero"},
			25832, "Site zero",
		},
		{alignment.CRSName{Name: "etrs89 /  UTM zone 32N"}, 25832, ""},
		{alignment.CRSName{Name: "IGM95 / UTM zone 33N + Genoa 1942 height"}, 3065, "EPSG:5214"},
		{alignment.CRSName{Name: "Our grid", GeodeticDatum: "EPSG:3065"}, 3065, ""},
		{alignment.CRSName{Name: "ETRS89", Description: "EPSG:25833"}, 25833, ""},
		{alignment.CRSName{Name: "WKT", Description: Lookup(2154).WKT()}, 2154, ""},
		{alignment.CRSName{Name: "A title", WKT: Lookup(2154).WKT() + ",EPOCH[2019.0]"}, 2154, ""},
		{alignment.CRSName{Name: "Our grid", GeodeticDatum: "EPSG:6258"}, 0, ""}, // a datum, and also a grid in Colombia
		{alignment.CRSName{Name: "EPSG:4258,EPSG:25832"}, 25832, ""},
		{alignment.CRSName{Name: "EPSG_25832_DHHN"}, 25832, ""},
		{alignment.CRSName{Name: "Site grid", Description: "A local grid, not EPSG:27700"}, 0, ""},
		{alignment.CRSName{Name: "EPSG:25832", WKT: Lookup(25833).WKT()}, 0, ""},
		{alignment.CRSName{Name: "UTM zone 32"}, 0, ""},
		{alignment.CRSName{Name: "EPSG:999999"}, 0, ""},
	} {
		named, err := Resolve(c.name)
		if (err == nil) != (c.code != 0) || err == nil && named.CRS.Code != c.code || named.Vertical != c.vertical {
			t.Errorf("%+v gives %+v, %v", c.name, named, err)
		}
	}
}

const (
	esriUTM = `PROJCS["ETRS_1989_UTM_Zone_32N",GEOGCS["GCS_ETRS_1989",
		DATUM["D_ETRS_1989",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],
		UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],
		PARAMETER["False_Northing",0.0],
		PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],
		UNIT["Meter",1.0]]`
	siteGrid = `PROJCRS["Site ""A""",BASEGEOGCRS["ETRS89",
		DATUM["European Terrestrial Reference System 1989",ELLIPSOID["GRS 1980",6378137,298.257222101]]],
		CONVERSION["c",METHOD["Transverse Mercator"],
		PARAMETER["Latitude of natural origin",50,ANGLEUNIT["grad",0.015707963267949]],
		PARAMETER["Longitude of natural origin",7.25,ANGLEUNIT["degree",0.0174532925199433]],
		PARAMETER["False easting",2,LENGTHUNIT["km",1000]]],
		CS[Cartesian,2],AXIS["(N)",north],AXIS["(E)",east],LENGTHUNIT["foot",0.3048]]`
	oldGrid = `PROJCS["Works",GEOGCS["Old",DATUM["Old",SPHEROID["Bessel",6377397.155,299.1528128],
		TOWGS84[674.374,15.056,405.346]],PRIMEM["Greenwich",0],
		UNIT["degree",0.0174532925199433]],PROJECTION["Hotine_Oblique_Mercator_Azimuth_Center"],
		PARAMETER["latitude_of_center",46.9524055555556],
		PARAMETER["longitude_of_center",7.43958333333333],PARAMETER["azimuth",90],PARAMETER["scale_factor",1],
		UNIT["metre",1]]`
)

func TestWKT(t *testing.T) {
	edited := strings.Replace(Lookup(25832).WKT(), "500000", "0", 1)
	for _, c := range []struct {
		wkt, label     string
		x, y, lon, lat float64
	}{
		{esriUTM, "EPSG:25832", 534934, 5672185, 9.5000049556, 51.2000016006},
		{edited, "ETRS89 / UTM zone 32N", 34934, 5672185, 9.5000049556, 51.2000016006}, // its code no longer holds
		{siteGrid, `Site "A"`, 2000 / 0.3048, 0, 7.25, 45},
		{oldGrid, "Works", 83000, 48000, 8.537690296, 47.377607216},
	} {
		named, err := Parse(c.wkt)
		if err != nil {
			t.Fatal(err)
		}
		again, err := Parse(named.CRS.WKT())
		if err != nil {
			t.Fatal(err)
		}
		for _, system := range []*CRS{named.CRS, again.CRS} {
			lon, lat, _ := convert(t, system, WGS84(), c.x, c.y)
			if !(math.Hypot(lon-c.lon, lat-c.lat) < 5e-9) || system.Label() != c.label {
				t.Errorf("%s gives %.10f %.10f", system, lon, lat)
			}
		}
	}
}

func TestWKTThatCannotBeUsed(t *testing.T) {
	for wkt, want := range map[string]string{
		esriUTM[:100]:                                 "ends before",
		strings.Repeat("PROJCS[", 100):                "limit",
		`LOCAL_CS["Site"]`:                            "neither a projected",
		strings.Replace(esriUTM, "0.9996", "nan", 1):  "no number",
		strings.Replace(esriUTM, "6378137.0", "0", 1): "ellipsoid",
	} {
		if _, err := Parse(wkt); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gives %v", wkt, err)
		}
	}
	// A parameter that is not understood must not be ignored.
	if named, _ := Parse(strings.Replace(esriUTM, "False_Northing", "Height", 1)); named.CRS.builtIn() {
		t.Error("a projection with an unknown parameter counts as built in")
	}
}

func FuzzWKT(f *testing.F) {
	seeds := []string{esriUTM, siteGrid, oldGrid, Lookup(5514).WKT(), Lookup(3031).WKT(), Lookup(27572).WKT()}
	for _, wkt := range seeds {
		f.Add(wkt)
	}
	f.Fuzz(func(t *testing.T, text string) {
		named, err := parse(text)
		if err != nil {
			return
		}
		if !strings.HasPrefix(named.CRS.PROJJSON(), "{") || !isWKT(named.CRS.WKT()) {
			t.Fatalf("%s cannot be described", named.CRS)
		}
		if op, err := builtInOperation(named.CRS, WGS84(), []Point{{1000, 1000}}, false); err == nil {
			op.Apply(0, 0)
		}
	})
}

func BenchmarkToWGS84(b *testing.B) {
	for _, s := range samples {
		_, _, op := convert(b, Lookup(s.code), WGS84(), s.x, s.y)
		b.Run(Lookup(s.code).Label(), func(b *testing.B) {
			for b.Loop() {
				op.Apply(s.x, s.y)
			}
		})
	}
}

func TestADescriptionWhoseCapitalsAreLonger(t *testing.T) {
	if _, err := Resolve(alignment.CRSName{Description: "ɐɐɐɐɐɐ EPSG"}); err != ErrUnnamed {
		t.Errorf("it gives %v", err)
	}
}
