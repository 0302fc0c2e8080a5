package transforms_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

// swissRailway starts in Bern. Its first curve, from 370 m to 750 m, turns left with the right rail 0.11 m up.
func swissRailway() design.Line {
	line := design.Railway()
	line.X, line.Y = 2600000, 1200000
	return line
}

// northingFirst returns a line as a file with x to the north has it. The rails keep their names on the ground.
func northingFirst(line design.Line) design.Line {
	line.X, line.Y = line.Y, line.X
	line.Heading = math.Pi/2 - line.Heading
	line.Plan = slices.Clone(line.Plan)
	for i, s := range line.Plan {
		line.Plan[i].R0, line.Plan[i].R1 = -s.R0, -s.R1
	}
	return line
}

func exchangeRails(line design.Line) design.Line {
	line.Cant = slices.Clone(line.Cant)
	for i, c := range line.Cant {
		line.Cant[i].Left0, line.Cant[i].Left1 = c.Right0, c.Right1
		line.Cant[i].Right0, line.Cant[i].Right1 = c.Left0, c.Left1
	}
	return line
}

func TestSwappedAxesGiveTheLineOnTheGround(t *testing.T) {
	ground := swissRailway()
	plain := transforms.Options{OutputCRS: "source", InputCRS: "EPSG:2056"}
	swapping := plain
	swapping.SwapAxes = true
	want := convert(t, plain, fileOf(ground).String())
	asOnGround := read(t, fileOf(northingFirst(ground)).String())
	asDrawn := read(t, fileOf(exchangeRails(northingFirst(ground))).String())
	for name, got := range map[string]result{
		"rails named on the ground": apply(t, swapping, pipeline.Source{}, asOnGround),
		"rails named as drawn":      apply(t, swapping, pipeline.Source{}, asDrawn),
		"a line of the map":         apply(t, plain, pipeline.Source{SwapAxes: true}, asDrawn),
	} {
		t.Run(name, func(t *testing.T) {
			x, y, heading := ground.At(500)
			station := got.stationAt(t, 500)
			near(t, "x", station.Geometry.FlatCoords()[0], x, 1e-6)
			near(t, "y", station.Geometry.FlatCoords()[1], y, 1e-6)
			has(t, station, map[string]float64{"azimuth_deg": 90 - heading*180/math.Pi})
			has(t, got.rows(feature.HorizontalSegments)[2], map[string]float64{"radius_start_m": 650})
			cant := got.rows(feature.CantSegments)[2]
			has(t, cant, map[string]float64{"cant_left_start_m": 0, "cant_right_start_m": 0.11})
			for i, rail := range want.rows(feature.Rails) {
				swapped := got.rows(feature.Rails)[i]
				isNear := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
				isSame := slices.EqualFunc(swapped.Geometry.FlatCoords(), rail.Geometry.FlatCoords(), isNear)
				if !isSame || swapped.Get("side").Text() != rail.Get("side").Text() {
					t.Errorf("the %s rail differs", rail.Get("side").Text())
				}
			}
			if got.codes() != want.codes() {
				t.Errorf("the findings are %q, want %q", got.codes(), want.codes())
			}
		})
	}
}

func TestTheRefusalNamesTheSwap(t *testing.T) {
	options := transforms.Options{InputCRS: "EPSG:2056"}
	reason := convert(t, options, fileOf(northingFirst(swissRailway())).String()).Report.Reason
	if !strings.Contains(reason, "pass --swap-axes") {
		t.Errorf("a missing swap gives %q", reason)
	}

	exchanged := fileOf(probe())
	exchanged.Map("EPSG:2056", "1200000.,2600000.,0.,$,$,$")
	reason = convert(t, options, exchanged.String()).Report.Reason
	if !strings.Contains(reason, "would mirror the line") {
		t.Errorf("exchanged offsets give %q", reason)
	}

	options.SwapAxes = true
	reason = convert(t, options, fileOf(swissRailway()).String()).Report.Reason
	if !strings.Contains(reason, "without --swap-axes") {
		t.Errorf("a needless swap gives %q", reason)
	}
}
