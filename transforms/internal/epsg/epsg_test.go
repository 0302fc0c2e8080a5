package epsg

import (
	"slices"
	"strings"
	"testing"
)

const sample Table = "code\tname\tdeprecated\n" +
	"7\tOld grid\t1\n" +
	"12\tSite grid\t1\n" +
	"123\tSite grid\t0\n" +
	"124\tSite grid\t1\n"

func TestFindMatchesWholeCodes(t *testing.T) {
	for code, want := range map[int]Row{
		7:   {"7", "Old grid", "1"},
		12:  {"12", "Site grid", "1"},
		124: {"124", "Site grid", "1"},
		1:   nil,
		23:  nil,
	} {
		if got := sample.Find(code); !slices.Equal(got, want) {
			t.Errorf("%d gives %q, want %q", code, got, want)
		}
	}
}

func TestRowsFiltersAndLeavesOutTheHeader(t *testing.T) {
	for text, want := range map[string][]int{"": {7, 12, 123, 124}, "Site": {12, 123, 124}, "name": nil} {
		var got []int
		for row := range sample.Rows(text) {
			got = append(got, row.Int(Code))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q gives %v, want %v", text, got, want)
		}
	}
}

func TestTitledPrefersARowThatIsNotDeprecated(t *testing.T) {
	for title, want := range map[string]int{"SITE GRID": 123, "old grid": 7, "Site": 0} {
		if got := sample.Titled(title); got != want {
			t.Errorf("%q gives %d, want %d", title, got, want)
		}
	}
}

func TestUTMZone32LeadsToGRS80(t *testing.T) {
	system := Projected.Find(25832)
	base := Geographic.Row(system[ProjectedBase])
	datum := Datums.Row(base[GeographicDatum])
	figure := Ellipsoids.Row(datum[DatumEllipsoid])
	if figure.Float(EllipsoidSemiMajor) != 6378137 || figure.Float(EllipsoidInverseFlattening) != 298.257222101 {
		t.Errorf("the ellipsoid is %q", figure)
	}

	conversion := Conversions.Row(system[ProjectedConversion])
	for i, want := range []float64{0, 9, 0.9996, 500000, 0} {
		parameter := conversion[ConversionFirstParameter+i*ParameterColumns:]
		if got := parameter.Float(ParameterValue); got != want {
			t.Errorf("parameter %s is %g, want %g", parameter[ParameterCode], got, want)
		}
	}
}

func TestColumnsAgreeWithTheHeaders(t *testing.T) {
	for table, columns := range map[Table]map[int]string{
		Projected:   {Deprecated: "deprecated", ProjectedBase: "base", ProjectedExtents: "extents"},
		Geographic:  {Deprecated: "deprecated", GeographicDatum: "datum", GeographicIs2D: "is2d"},
		Compound:    {Deprecated: "deprecated", CompoundHorizontal: "horizontal", CompoundVertical: "vertical"},
		Former:      {Name: "name", Deprecated: "deprecated"},
		Grids:       {GridSource: "source", GridFile: "file", GridPROJReversed: "proj_reversed"},
		Vertical:    {Code: "code", Name: "name", Deprecated: "deprecated"},
		Conversions: {ConversionMethod: "method", ConversionFirstParameter + ParameterUnit: "unit1"},
		Units:       {UnitKind: "type", UnitSize: "size"},
		Axes:        {AxesUnit: "unit", AxesSecondDirection: "orientation"},
		Ellipsoids:  {EllipsoidSemiMajor: "a", EllipsoidSemiMinor: "b"},
		Meridians:   {MeridianLongitude: "longitude", MeridianUnit: "unit"},
		Extents:     {ExtentWest: "west", ExtentSouth: "south", ExtentEast: "east", ExtentNorth: "north"},
		Datums:      {Deprecated: "deprecated", DatumEllipsoid: "ellipsoid", DatumAliases: "aliases"},
		Shifts: {
			ShiftSource: "source", ShiftTarget: "target", ShiftAccuracy: "accuracy", ShiftExtents: "extents",
			ShiftTranslation: "tx", ShiftTranslationUnit: "unit", ShiftRotation: "rx", ShiftRotationUnit: "unit",
			ShiftCoordinateFrame: "coordinate_frame", ShiftScale: "scale_difference", ShiftScaleUnit: "unit",
			ShiftPivot: "px",
		},
	} {
		line, _, _ := strings.Cut(string(table), "\n")
		header := strings.Split(line, "\t")
		for column, want := range columns {
			if header[column] != want {
				t.Errorf("column %d of %q is not %q", column, header, want)
			}
		}
	}
}
