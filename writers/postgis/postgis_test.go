package postgis

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
)

const (
	one  = "000000000000f03f" // as an ordinate
	two  = "0000000000000040"
	none = "ffffffff"
)

func newTable(t *testing.T, columns ...feature.Column) *feature.Table {
	layer, err := feature.NewLayer("sample", false, "", columns...)
	if err != nil {
		t.Fatal(err)
	}
	return &feature.Table{Layer: layer}
}

func wantRow(t *testing.T, table *feature.Table, f feature.Feature, fields ...string) {
	t.Helper()
	got := hex.EncodeToString(encoder{columns: table.Layer.Columns, srid: 4326}.row(nil, f))
	want := strings.ReplaceAll(strings.Join(fields, ""), " ", "")
	if got != want {
		t.Errorf("the row is\n%s, want\n%s", got, want)
	}
}

func TestEachTypeAndNull(t *testing.T) {
	table := newTable(t,
		feature.Column{Name: "t", Type: feature.Text},
		feature.Column{Name: "i", Type: feature.Integer},
		feature.Column{Name: "r", Type: feature.Real},
		feature.Column{Name: "b", Type: feature.Boolean},
		feature.Column{Name: "j", Type: feature.JSON},
	)
	f := table.Add(nil)
	wantRow(t, table, f, "0006", strings.Repeat(none, 6))
	f.SetText("t", "é")
	f.SetInteger("i", -2)
	f.SetReal("r", 1)
	f.SetBoolean("b", false)
	f.SetText("j", "{}")
	wantRow(t, table, f, "0006", "00000002 c3a9", "00000008 fffffffffffffffe", "00000008 3ff0000000000000",
		"00000001 00", "00000003 01 7b7d", none)
}

func TestALineWithNoProfileHasMAndNoZ(t *testing.T) {
	table := newTable(t, feature.Column{Name: "t"})
	line := table.Add(geom.NewLineStringFlat(geom.XYM, []float64{1, 1, 1, 2, 2, 2}))
	wantRow(t, table, line, "0002", none, "0000003d 01 02000060 e6100000 02000000", one, one, one, two, two, two)
}

func TestOnlyWhatPostgreSQLRefusesIsReplaced(t *testing.T) {
	table := newTable(t, feature.Column{Name: "t"})
	for _, c := range []struct {
		kind       feature.Type
		text, want string
	}{
		{feature.Text, "a\x00b\xff'\"\\\n\\u0000", "a\uFFFDb\uFFFD'\"\\\n\\u0000"},
		{feature.JSON, `"\u0000 \\u0000 \\\u0000"`, "\x01" + `"\ufffd \\u0000 \\\ufffd"`},
	} {
		f := table.Add(nil)
		f.SetText("t", c.text)
		got := string(appendValue(nil, c.kind, f.Get("t")))
		if got != c.want {
			t.Errorf("%q becomes %q, want %q", c.text, got, c.want)
		}
	}
}
