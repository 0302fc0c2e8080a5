package settings

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/chainage/chainage/cmd/internal/terminal"
	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/readers"
)

func TestFlagsMoveBeforeInputs(t *testing.T) {
	takeRunner := func(rest []string) int {
		if rest[0] == "--runner" {
			return 2
		}
		return 0
	}
	cases := map[string]string{
		"a -o out b":          "--output out -- a b",
		"a -f=gpkg -":         "--format=gpkg -- a -",
		"a -qnj2":             "--quiet --dry-run --jobs 2 -- a",
		"a -- -q":             "-- a -q",
		"a -q -h":             "--help",
		"--runner prism a -q": "--quiet -- a",
	}
	for given, want := range cases {
		got, err := FlagsFirst(strings.Fields(given), new(Settings).ConvertFlags(), takeRunner)
		if err != nil || !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%q becomes %q, %v", given, got, err)
		}
	}
}

func TestFaultyFlagsAreErrorsOfUsage(t *testing.T) {
	cases := map[string]string{
		"a -o":        "-o needs a value",
		"a -overwrit": "there is no flag --overwrit; did you mean --overwrite?",
		"a --zzzzzz":  "there is no flag --zzzzzz.",
	}
	for given, want := range cases {
		_, err := FlagsFirst(strings.Fields(given), new(Settings).ConvertFlags(), nil)
		if !errors.As(err, &terminal.UsageError{}) || err.Error() != want {
			t.Errorf("%q gives %v", given, err)
		}
	}
}

func put(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestCRSMapAsPeopleWriteIt(t *testing.T) {
	folder := t.TempDir()
	put(t, filepath.Join(folder, "site.prj"), "EPSG:27700\n")
	lines := []string{
		"path,crs",
		"# a comment",
		"",
		"north line/*.ifc EPSG:25832 # another",
		`"a,b/*";"EPSG:2056"`,
		`old\*.ifc = site.prj`,
		`"line #1.ifc" EPSG:31467 --swap-axes`,
		"[ab].ifc\tEPSG:31467\t--force-crs --swap-axes\t# as in [2]",
		"c.ifc;EPSG:31467;swap_axes;",
	}
	path := filepath.Join(folder, "map.csv")
	put(t, path, strings.Join(lines, "\r\n"))
	want := []readers.CRSRule{
		{Pattern: "north line/*.ifc", CRS: "EPSG:25832"},
		{Pattern: "a,b/*", CRS: "EPSG:2056"},
		{Pattern: "old/*.ifc", CRS: "EPSG:27700"},
		{Pattern: "line #1.ifc", CRS: "EPSG:31467", SwapAxes: true},
		{Pattern: "[ab].ifc", CRS: "EPSG:31467", SwapAxes: true, Force: true},
		{Pattern: "c.ifc", CRS: "EPSG:31467", SwapAxes: true},
	}
	got, err := readCRSMap(path)
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("the rules are %+v, %v", got, err)
	}
}

func TestCRSMapNamesItsFaultyLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "map.csv")
	for _, faulty := range []string{"alone", "path,crs", "b/* missing.prj", "b/* EPSG:2056 --swap-axis"} {
		put(t, path, "a/* EPSG:2056\n\n"+faulty)
		_, err := readCRSMap(path)
		if err == nil || !strings.Contains(err.Error(), "map.csv, line 3: ") {
			t.Errorf("%q gives %v", faulty, err)
		}
	}
}

func TestIntervals(t *testing.T) {
	type interval struct {
		value  float64
		inFeet bool
	}
	for text, want := range map[string]interval{"20": {20, false}, "2.5m": {2.5, false}, "100 FT": {100, true}} {
		value, inFeet, err := parseInterval(text)
		if err != nil || value != want.value || inFeet != want.inFeet {
			t.Errorf("%q gives %g, %t, %v", text, value, inFeet, err)
		}
	}
	for _, text := range []string{"0", "-5", "inf", "nan", "ft", "1km"} {
		if _, _, err := parseInterval(text); err == nil {
			t.Errorf("%q is taken", text)
		}
	}
}

func TestShards(t *testing.T) {
	shard, err := parseShard("3/4")
	if err != nil || shard != (pipeline.Shard{Index: 3, Count: 4}) {
		t.Errorf("3/4 gives %v, %v", shard, err)
	}
	for _, text := range []string{"4/4", "-1/4", "0/0", "1", "a/4"} {
		if _, err := parseShard(text); err == nil {
			t.Errorf("%q is taken", text)
		}
	}
}

func TestListsOfNames(t *testing.T) {
	known := []string{"gpkg", "wkb"}
	got, err := names(cli.NewStringSlice("WKB, gpkg,", "wkb"), "format", known)
	if err != nil || !slices.Equal(got, []string{"wkb", "gpkg"}) {
		t.Errorf("the names are %q, %v", got, err)
	}
	_, err = names(cli.NewStringSlice("csv"), "format", known)
	const want = `there is no format "csv"; did you mean wkb? The formats are gpkg, wkb`
	if err == nil || err.Error() != want {
		t.Errorf("a synonym gives %v", err)
	}
}
