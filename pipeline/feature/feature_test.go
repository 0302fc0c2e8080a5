package feature

import (
	"fmt"
	"math"
	"testing"
)

func TestValuesThatAreNoNumbersOrTextAreNull(t *testing.T) {
	row := (&Table{Layer: Stations}).Add(nil)
	row.SetText("label", "")
	row.SetReal("gradient", math.NaN())
	row.SetReal("cant_m", math.Copysign(0, -1))
	if row.Get("label").Valid() || row.Get("gradient").Valid() {
		t.Error("an empty text or NaN is not null")
	}
	if cant := row.Get("cant_m"); !cant.Valid() || math.Signbit(cant.Real()) {
		t.Errorf("−0 becomes %v", cant)
	}
}

func TestTheWidestLayerKeepsItsColumnsApart(t *testing.T) {
	var columns []Column
	for i := range maxColumns {
		columns = append(columns, Column{Name: fmt.Sprint("c", i), Type: Integer})
	}
	layer, err := NewLayer("wide", false, "", columns...)
	if err != nil {
		t.Fatal(err)
	}
	row := (&Table{Layer: layer}).Add(nil)
	for i, column := range columns {
		row.SetInteger(column.Name, int64(i))
	}
	for i, value := range row.Values {
		if value.Integer() != int64(i) {
			t.Fatalf("column %d holds %d", i, value.Integer())
		}
	}
	if _, err := layer.With(Column{Name: "more"}); err == nil {
		t.Error("it took one more")
	}
}

func TestNamesThatNoFormatCouldHoldAreRefused(t *testing.T) {
	for _, name := range []string{"", "Rails", "rails", "unplaced", "gpkg_x", "../x", "a b", "a-b", "9a", "_a"} {
		if _, err := NewLayer(name, true, ""); err == nil {
			t.Errorf("a layer may be named %q", name)
		}
	}
	for _, name := range []string{"side", "geometry", "fid", `a"b`, "a,b"} {
		if _, err := Rails.With(Column{Name: name}); err == nil {
			t.Errorf("rails may gain a column %q", name)
		}
	}
}
