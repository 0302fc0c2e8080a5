package queries

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func readText(t *testing.T, text, encodingName string) *Sheet {
	t.Helper()
	path := filepath.Join(t.TempDir(), "q.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	encoding, err := EncodingNamed(encodingName)
	if err != nil {
		t.Fatal(err)
	}
	sheet, err := Read(path, encoding)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return sheet
}

// wantFirstRow requires the first query of a sheet to be exactly want, or to fail with the text after "fails: ".
func wantFirstRow(t *testing.T, text, want string) {
	t.Helper()
	q := readText(t, text, "").queries[0]
	got := fmt.Sprintf("%s %.10g", q.station, q.offset)
	if q.station == "" {
		got = fmt.Sprintf("at %.10g %.10g", q.x, q.y)
	}
	message, mustFail := strings.CutPrefix(want, "fails: ")
	switch {
	case q.err == nil && got != want:
		t.Errorf("%q gives %q, want %q", text, got, want)
	case q.err != nil && !(mustFail && strings.Contains(q.err.Error(), message)):
		t.Errorf("%q fails with %q, want %q", text, q.err, want)
	}
}

func TestOffsetsWithASideOrAUnit(t *testing.T) {
	for want, cells := range map[string][]string{
		"1 -4":     {"4 RT", "4R", "RT 4", "r4", "4 Rt.", "Rt. 4", "4 (R)", "4 m right", "4mR", "-4 R", "400cm re"},
		"1 4":      {"4 LT", "4 left", "links 4", "+4 L", "4,0 gauche", "4", "4.", "4 m", "4000mm", "0,4E+01 L"},
		"1 -0.5":   {"R .5", ".5R", "5E-01 RT"},
		"1 -3.048": {"10 ft RT", "10' RT", "RT 10 feet", "-10'"},
		"1 0":      {"", "CL", "C/L", "℄", "0 CL", "0 R", "centre line"},
		"1 1234.5": {"1'234.5", "1 234,5 L"},

		"fails: by its sign":           {"-4 LT", "+4 RT", "L −4"},
		"fails: on the centre line":    {"4 CL"},
		"fails: is no number":          {"4 N", "4 E", "RT", "L 4 R", "L 4 T", "Rt.5", "4-", "(4)", "4 L/R", "4 R 5"},
		"fails: decimals or thousands": {"1.250 RT", "1.250 mm"},
	} {
		for _, cell := range cells {
			wantFirstRow(t, "station;offset\n1;"+cell, want)
		}
	}
}

func TestAColumnOfSides(t *testing.T) {
	for _, heading := range []string{"Side", "SIDE (L/R)", "LT/RT", "Left or right", "Offset side", "Seite"} {
		wantFirstRow(t, "Station,"+heading+",Offset (ft)\n1,R,10", "1 -3.048")
	}
	for text, want := range map[string]string{
		"Offset,Side\n1,4,right":          "1 -4",
		"Offset,Side\n1,4,LT":             "1 4",
		"Offset,Side\n1,-4,R":             "1 -4",
		"Offset,Side\n1,4R,RT":            "1 -4",
		"Offset,Side\n1,,CL":              "1 0",
		"Offset,Side\n1,0,n/a":            "1 0",
		"Offset,Side\n1,4,":               "1 4",
		"Offset,Side\n1,-4,\n2,4,R":       "1 -4",
		"Offset,Side\n1,4,\n2,4,R":        `fails: "4" has no side`,
		"Offset,Side\n1,-4,L":             `fails: "-4" lies to the right by its sign`,
		"Offset,Side\n1,4 L,R":            `fails: "4 L" contradicts the side "R"`,
		"Offset,Side\n1,4,CL":             "fails: on the centre line",
		"Offset,Side\n1,4,both":           `fails: "both" is unknown`,
		"Offset,Side\n1,,R":               `fails: "R" has no distance`,
		"Offset right,Side\n1,4,R":        "1 -4",
		"Offset (right +),Side\n1,-4,L":   "1 4",
		"Offset right,Side\n1,4,L":        `fails: under the heading "Offset right"`,
		"Offset left\n1,4 RT":             `fails: under the heading "Offset left"`,
		"Offset re centreline\n1,4":       "1 4",
		"Offset RT\n1,4":                  "1 -4",
		"Offset (right-hand side)\n1,4":   "1 -4",
		"Offset (-L/+R)\n1,4":             "1 -4",
		"Offset (L/R)\n1,4R":              "1 -4",
		"Offset/Side\n1,4R":               "1 -4",
		"Offset (ft)\n1,4 m":              "1 4",
		"Side offset\n1,4":                "1 4",
		"Offset,Side road\n1,4,Mill Lane": "1 4",
		"Side\n1,R":                       "1 0",
	} {
		wantFirstRow(t, "Station,"+text, want)
	}
}

func TestUnitsAndExponents(t *testing.T) {
	for text, want := range map[string]string{
		"Station (km)\n12.34":              "12.34km 0",
		"Chainage [km];offset\n12.340;1":   "12.340km 1",
		"station_km,offset\n\"12,340\",1":  "12.340km 1",
		"Station in kilometres\n12+340":    "12+340km 0",
		"Station (km)\n250 m":              "250m 0",
		"Station (km)\n12+34":              "fails: kilometres or hundreds",
		"Station (km)\n1,25E+01":           "1.25E+01km 0",
		"Station (km);offset\n1.250;1.250": "1.250km 1.25",
		"Station (km)\nn/a":                `fails: "n/a" is no station`,
		"Station (km),offset\n２．５,４Ｒ":      "2.5km -4",
		"Sta. (ft)\n12+34":                 "12+34ft 0",
		"Chainage (m)\nkm 1,5":             "1.5km 0",
		"Label,Station (km)\nA,1.5":        "1.5km 0",
		"Station (km),x,y\n1.5,2,3":        "at 2 3",
		"Station (km),x,y\n1.5,,":          "1.5km 0",
		"station,a\n\"12,340 m\",b":        "fails: decimals or thousands",
		"station;offset\n2,5E+02;-2,5E-1":  "2.5E+02 -0.25",
		"station;offset\n1.250e2;1E+00":    "1.250E+2 1",
		"x;y\n2,6225781E+06;1,229e6":       "at 2622578.1 1229000",
		"x,y\n1E+999,1":                    "fails: is no number",
	} {
		wantFirstRow(t, text, want)
	}
}

func TestColumnsThatAreNotReadGetACaution(t *testing.T) {
	for text, want := range map[string]string{
		"station,offset,Lage\n1,4,R\n2,4,L": `"Lage" is only repeated; if it gives the sides`,
		"station,distance,side\n1,4,R":      `all offsets are 0; the column "distance"`,
		"station,offset L,offset R\n1,,4":   `"offset R" is only repeated`,
		"station,position\n1,4 RT":          `all offsets are 0; the column "position"`,
	} {
		cautions := readText(t, text, "").Cautions
		if len(cautions) != 1 || !strings.Contains(cautions[0], want) {
			t.Errorf("%q gives %q", text, cautions)
		}
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct{ encoding, mark, cell, want, caution string }{
		{"windows-1251", "", "\xcc\xee\xf1\xf2", "Мост", ""},
		{"GBK", "", "\xb1\xb1\xbe\xa9", "北京", ""},
		{"cp936", "", "\xb1\xb1\xbe\xa9", "北京", ""},
		{"cp850", "", "Z\x81rich", "Zürich", ""},
		{"", "", "Zürich", "Zürich", ""},
		{"", "", "Z\xfcrich", "Zürich", "line 2, were read as Windows-1252"},
		{"", "", "Мост 5\xb0", "Мост 5°", "line 2, were read as Windows-1252"},
		{"utf8", "\uFEFF", "Мост", "Мост", ""},
		{"gbk", "\uFEFF", "Мост", "Мост", "says utf-8, so --encoding gbk is ignored"},
		{"utf-8", "", "Мост\xb0", "Мост\uFFFD", "Line 2 has bytes that are not utf-8"},
		{"windows-1252", "", "ü", "Ã¼", "looks like UTF-8"},
	} {
		sheet := readText(t, c.mark+"station,alignment\n1,"+c.cell, c.encoding)
		got := sheet.queries[0].alignment
		caution := strings.Join(sheet.Cautions, " ")
		cautionIsRight := strings.Contains(caution, c.caution) && (caution == "") == (c.caution == "")
		if got != c.want || !cautionIsRight {
			t.Errorf("%+v gives %q and %q", c, got, caution)
		}
	}
	for _, name := range []string{"klingon", "iso-2022-kr", "utf-7"} {
		if _, err := EncodingNamed(name); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
