package codec

import (
	"slices"
	"testing"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/feature"
)

func sample() []*feature.Table {
	table := &feature.Table{Layer: feature.HorizontalSegments, CRS: &feature.CRS{Name: "local", Unit: 1}}
	row := table.Add(geom.NewLineStringFlat(geom.XYM, []float64{1, 2, 3, 4, 5, 6}))
	row.SetText("name", "Brücke\x00")
	row.SetInteger("entity", -7)
	row.SetReal("gap_m", 0.1)
	row.SetBoolean("tangential", false)
	table.Add(nil)
	return []*feature.Table{table}
}

func TestTablesComeBackAsTheyWere(t *testing.T) {
	note, tables, err := Decode(Append(nil, []byte("note"), sample()), feature.Layers())
	if err != nil || string(note) != "note" || len(tables) != 1 {
		t.Fatalf("it gives %q, %v, %v", note, tables, err)
	}
	got, want := tables[0], sample()[0]
	if got.Layer != want.Layer || *got.CRS != *want.CRS || len(got.Features) != 2 || got.Features[1].Geometry != nil {
		t.Fatalf("the table is %+v", got)
	}
	line := got.Features[0].Geometry
	if line.Layout() != geom.XYM || !slices.Equal(line.FlatCoords(), []float64{1, 2, 3, 4, 5, 6}) {
		t.Errorf("the line is %v", line)
	}
	for i, row := range got.Features {
		if !slices.Equal(row.Values, want.Features[i].Values) {
			t.Errorf("row %d is %v", i, row.Values)
		}
	}
}

func TestDamageIsNoticed(t *testing.T) {
	data := Append(nil, nil, sample())
	for length := range data {
		if _, _, err := Decode(data[:length], feature.Layers()); err != ErrDamaged {
			t.Fatalf("the first %d bytes give %v", length, err)
		}
	}
	if _, _, err := Decode(data, []*feature.Layer{feature.Rails}); err != ErrDamaged {
		t.Errorf("a table of an unknown layer gives %v", err)
	}
}

func TestRowsFitALayerThatHasSinceGainedOrLostAColumn(t *testing.T) {
	wide, err := feature.Rails.With(feature.Column{Name: "owner", Type: feature.Text})
	if err != nil {
		t.Fatal(err)
	}
	for stored, asked := range map[*feature.Layer]*feature.Layer{wide: feature.Rails, feature.Rails: wide} {
		table := &feature.Table{Layer: stored, CRS: &feature.CRS{}}
		for range 2 {
			row := table.Add(nil)
			row.SetText("side", "left")
			if stored == wide {
				row.SetText("owner", "the canton")
			}
		}
		_, tables, err := Decode(Append(nil, nil, []*feature.Table{table}), []*feature.Layer{asked})
		if err != nil {
			t.Fatal(err)
		}
		row := tables[0].Features[1]
		if len(row.Values) != len(asked.Columns) || row.Get("side").Text() != "left" {
			t.Errorf("the row is %v", row.Values)
		}
	}
}
