package crs

import (
	"compress/gzip"
	"io"
	"math"
	"os"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/epsg"
)

// The further columns of testdata/release/placed.tsv.gz.
const (
	releasedSource = iota + 2
	releasedByTitle
	releasedX
	releasedY
	releasedLon
	releasedLat
	releasedAccuracy
	releasedStrained
)

func released(t *testing.T) epsg.Table {
	file, err := os.Open("testdata/release/placed.tsv.gz")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(unpacked)
	if err != nil {
		t.Fatal(err)
	}
	return epsg.Table(text)
}

func metresApart(lon, lat, otherLon, otherLat float64) float64 {
	return math.Hypot(wrap(lon-otherLon)*math.Cos(lat), lat-otherLat) * 6_378_137
}

func TestEveryReleasedCodeKeepsItsSystemAndItsPlace(t *testing.T) {
	const rounding = 0.002 // metres
	placed, moved := 0, 0
	for row := range released(t).Rows("") {
		c := Lookup(row.Int(epsg.Code))
		if c == nil || c.Code != row.Int(releasedSource) {
			t.Errorf("EPSG:%s is now %s", row[epsg.Code], c)
			continue
		}
		if row[releasedLon] == "" {
			continue
		}
		placed++
		lon, lat, op := convert(t, c, WGS84(), row.Float(releasedX), row.Float(releasedY))
		apart := metresApart(lon*degree, lat*degree, row.Float(releasedLon)*degree, row.Float(releasedLat)*degree)
		limit := rounding
		stated := row.Float(releasedAccuracy)
		if !math.IsNaN(stated) {
			limit += stated
		}
		if apart > rounding {
			moved++
		}
		if !(apart <= limit) {
			t.Errorf("%s moves %.3f m by %s, good to %g m and before to %g", c, apart, op.Shift, op.Accuracy, stated)
		}
		warned := math.IsNaN(stated) || row[releasedStrained] == "true"
		warns := math.IsNaN(op.Accuracy) || op.Strained
		if warns && !warned || c.Area.Outside(lon, lat) > areaMargin {
			t.Errorf("%s has a new warning: %+v", c, op)
		}
	}
	t.Logf("%d codes were placed in WGS 84, and %d of them have moved", placed, moved)
}

func TestReleasedTitlesKeepTheirSystems(t *testing.T) {
	for row := range released(t).Rows("") {
		title := row[epsg.Name]
		if row.Int(releasedByTitle) == 0 {
			continue
		}
		named, err := parse(title)
		if err != nil || named.CRS.Code != row.Int(releasedByTitle) {
			t.Errorf("%q gives %v, %v, not EPSG:%s", title, named.CRS, err, row[releasedByTitle])
		}
	}
}

func TestNationalRealisationsAreETRS89(t *testing.T) {
	for code, p := range map[int]Point{
		5110:  {100000, 1200000},
		3878:  {24500000, 6700000},
		10732: {500000, 5700000},
		11022: {600000, 6650000},
	} {
		for target, accuracy := range map[int]float64{4326: 1, 25833: 0, 3035: 0, 11023: 0} {
			_, _, op := convert(t, Lookup(code), Lookup(target), p.X, p.Y)
			if op.Accuracy != accuracy || op.Strained || op.GridWouldHelp {
				t.Errorf("EPSG:%d to %d: %+v", code, target, op)
			}
		}
	}
}

func TestDefinitionsOfEitherVersionAreIdentified(t *testing.T) {
	older := *Lookup(3067)
	older.Code = 0
	older.Name = "ETRS89 / TM35FIN(E,N)"
	newer := *Lookup(3067)
	newer.Code = 0
	newer.base = Lookup(10690)
	for _, wkt := range []string{older.WKT(), newer.WKT()} {
		if named, err := Parse(wkt); err != nil || named.CRS.Code != 3067 {
			t.Errorf("%s gives %v, %v", wkt, named.CRS, err)
		}
	}
	named, err := Resolve(alignment.CRSName{Name: "EPSG:5972", WKT: Lookup(11022).WKT()})
	if err != nil || named.CRS.Code != 25832 {
		t.Errorf("a compound code with its new horizontal part gives %v, %v", named.CRS, err)
	}
}

func TestACompoundSystemHasItsOwnArea(t *testing.T) {
	const lon, lat = 21, 52 // Warsaw
	for text, holdsWarsaw := range map[string]bool{
		"EPSG:25834":                          true,
		Lookup(25834).WKT():                   true,
		"EPSG:6174":                           false,
		"ETRS89 / UTM zone 34N + NN54 height": false,
		`COMPD_CS["c",` + Lookup(25834).WKT() + `,AUTHORITY["EPSG","6174"]]`: false,
	} {
		named, err := Resolve(alignment.CRSName{Name: text})
		holds := named.Area.Outside(lon, lat) == 0
		if err != nil || named.CRS.Code != 25834 || len(named.Area) == 0 || holds != holdsWarsaw {
			t.Errorf("%.40s gives %+v, %v", text, named, err)
		}
	}
}
