package queries

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSheetsAsPeopleSaveThem(t *testing.T) {
	for text, want := range map[string]string{
		"station,offset\n12+340.5,-3.25\n":                       "12+340.5 -3.25",
		"\uFEFFSTATION;Offset\r\n12+340,5;-3,25\r\n":             "12+340.5 -3.25",
		"sep=;\rTitle\r\roffset ; chainage\r -3,25 ; 12 340,5\r": "12340.5 -3.25",
		"\xff\xfex\x00\t\x00y\x00\n\x001\x00\t\x002\x00":         "at 1 2",
		"station\n12340,5\n":                                     "12340.5 0",
		"station_m,Lateral offset (ft)\n\"12,340.5\",10\n":       "12340.5m 3.048",
		"Easting;Northing\n2.622.578,1;1'229'275,9\n":            "at 2.6225781e+06 1.2292759e+06",
		"station;offset\n12.340;1,5\n":                           "could have decimals or thousands",
		"station,offset\n\"12,340\",1\n":                         "could have decimals or thousands",
		"station,offset\n12340,5,1\n":                            "3 cells under a header of 2",
		"station,offset\n100,left\n":                             `"left" is no number`,
		"station,note\n100,\"open\n200,b\n":                      "line 2: a quotation mark is never closed",
		"station;offset\n1.250;3\n":                              "could have decimals or thousands",
		"station;offset\n1.250;3.5\n":                            "1.250 3.5",
		"station\n1.250\n":                                       "1.250 0",
		"station,offset right\n100,3\n":                          "100 -3",
		"station,Offset (ft right)\n100,10\n":                    "100 -3.048",
		"station,offset left\n100,3\n":                           "100 3",
		"station,offset (left negative)\n100,3\n":                "100 -3",
		"station,offset (right -)\n100,3\n":                      "100 3",
		"station,offset (-left/+right)\n100,3\n":                 "100 -3",
		"station,offset (left + right -)\n100,3\n":               "100 3",
		"100,3\n": "no header line",
	} {
		path := filepath.Join(t.TempDir(), "q.csv")
		os.WriteFile(path, []byte(text), 0o666)
		got := ""
		switch sheet, err := Read(path, Encoding{}); {
		case err != nil:
			got = err.Error()
		case sheet.queries[0].err != nil:
			got = sheet.queries[0].err.Error()
		case sheet.queries[0].station == "":
			got = fmt.Sprint("at ", sheet.queries[0].x, sheet.queries[0].y)
		default:
			got = fmt.Sprint(sheet.queries[0].station, " ", sheet.queries[0].offset)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %q", text, got)
		}
	}
}
