package transforms_test

import (
	"math"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
)

func TestSoundLinesHaveNoFindings(t *testing.T) {
	for seed := range uint64(15) {
		f := design.New("IFC4X3_ADD2")
		f.Both(design.Random(seed))
		if r := convert(t, local, f.String()); r.codes() != "" {
			t.Errorf("seed %d has %+v", seed, r.Report.Findings)
		}
	}
}

func TestEachFaultIsFoundWithItsPlaceAndSize(t *testing.T) {
	for _, c := range []struct {
		code            string
		distance, value float64
		spoil           func(*alignment.Alignment)
	}{
		{"horizontal-gap:warning", 2100, 0.05, func(a *alignment.Alignment) { a.Plan[9].X += 0.03; a.Plan[9].Y -= 0.04 }},
		{"horizontal-kink:info", 2100, 0.01, func(a *alignment.Alignment) { a.Plan[9].Heading += 0.01 }},
		{"horizontal-kink:warning", 2100, -0.01, func(a *alignment.Alignment) { a.Plan[9].Heading -= 0.01; a.Plan[9].Joint = alignment.Tangential }},
		{"vertical-gap:warning", 1436, 0.2, func(a *alignment.Alignment) { a.Profile[4].Height += 0.2 }},
		{"vertical-gap:warning", 420, 0.5, func(a *alignment.Alignment) { a.Profile[0].Length -= 0.5 }},
		{"vertical-kink:info", 1436, 0.001, func(a *alignment.Alignment) { a.Profile[4].StartGradient += 0.001 }},
		{"cant-jump:warning", 1740, 0.02, func(a *alignment.Alignment) { a.Cant[8].StartLeft, a.Cant[8].EndLeft = 0.02, 0.02 }},
		{"cant-jump:warning", 2100, 0.15, func(a *alignment.Alignment) { a.Cant[8].EndLeft = 0.15 }},
		{"cant-range:warning", 0, 1500, func(a *alignment.Alignment) { a.RailHeadDistance = 1500 }},
		{"profile-coverage:warning", 1436, 664, func(a *alignment.Alignment) { a.Profile = a.Profile[:4] }},
		{"profile-coverage:info", 2100, 30, func(a *alignment.Alignment) { a.Profile[4].Length += 30 }},
		{"cant-coverage:info", 260, 260, func(a *alignment.Alignment) { a.Cant = a.Cant[1:] }},
		{"cant-coverage:warning", 370, 370, func(a *alignment.Alignment) { a.Cant = a.Cant[2:] }},
		{"curve-mismatch:warning", 2100, 3, func(a *alignment.Alignment) {
			a.Restated = &alignment.Alignment{Plan: append([]alignment.PlanSegment{}, a.Plan...)}
			a.Restated.Plan[8].Length += 3
		}},
	} {
		file := read(t, fileOf(design.Railway()).String())
		c.spoil(file.Alignments[0])
		r := apply(t, local, pipeline.Source{}, file)
		if r.codes() != c.code || len(r.rows(feature.Findings)) != 1 {
			t.Errorf("want %s; there are %+v", c.code, r.Report.Findings)
			continue
		}
		has(t, r.rows(feature.Findings)[0], map[string]float64{"distance_m": c.distance, "value": c.value})
		x, y, _ := design.Railway().At(c.distance)
		point := r.line(feature.Findings, 0)[0]
		near(t, "the place of "+c.code, math.Hypot(point[0]-x, point[1]-y), 0, 1e-6)
	}
}

func TestSegmentColumns(t *testing.T) {
	line := design.Line{
		Plan:    []design.Plan{{Type: "LINE", Length: 100}, {Type: "CIRCULARARC", Length: 100 * math.Pi, R0: -200, R1: -200}},
		Profile: []design.Grade{{Type: "PARABOLICARC", Length: 200, G0: 0.02, G1: -0.02}}, Height: 10,
		Cant: []design.Cant{{Type: "CONSTANTCANT", Length: 100}, {Type: "SINECURVE", Length: 50, Left1: 0.15}},
	}
	r, null := convert(t, local, fileOf(line).String()), math.NaN()
	plan := r.rows(feature.HorizontalSegments)
	has(t, plan[0], map[string]float64{"radius_start_m": null, "pi_x": null, "gap_m": 0, "azimuth_start_deg": 90})
	has(t, plan[1], map[string]float64{"distance_m": 100, "radius_end_m": -200, "azimuth_end_deg": 180, "pi_x": 300, "pi_y": 0, "end_x": 300, "end_y": -200})
	has(t, r.rows(feature.VerticalSegments)[0], map[string]float64{"height_end_m": 10, "radius_m": -5000, "pvi_distance_m": 100, "pvi_height_m": 12})
	has(t, r.rows(feature.CantSegments)[1], map[string]float64{"distance_end_m": 150, "cant_left_end_m": 0.15, "cant_right_end_m": 0})
	has(t, r.rows(feature.Alignments)[0], map[string]float64{"z_from_m": 0, "z_to_m": 200, "rail_head_distance_m": 1.5, "crs_accuracy_m": null})
	has(t, r.rows(feature.Stations)[2], map[string]float64{"height_m": 10, "gradient": -0.02, "curvature": -0.005, "cant_m": 0})
	has(t, r.rows(feature.Stations)[3], map[string]float64{"height_m": null, "gradient": null})
	if len(plan) != 2 || plan[1].Get("kind").Text() != "arc" || plan[1].Get("index").Integer() != 1 || plan[1].Get("tangential").Integer() != 1 {
		t.Errorf("the plan is %v", plan)
	}
	ramp := r.line(feature.CantSegments, 1)
	near(t, "the ramp's first station", ramp[0][3], 100, 1e-9)
	near(t, "its last", ramp[len(ramp)-1][3], 150, 1e-9)
}
