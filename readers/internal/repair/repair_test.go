package repair

import (
	"math"
	"slices"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

var (
	metre  = alignment.Unit{Name: "metre", Size: 1}
	radian = alignment.Unit{Name: "radian", Size: 1}
)

func wantNear(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9) {
		t.Errorf("%s is %.12g, want %.12g", name, got, want)
	}
}

func wantKinds(t *testing.T, findings []alignment.Finding, kinds ...*finding.Kind) {
	t.Helper()
	isOfKind := func(f alignment.Finding, kind *finding.Kind) bool { return kind.Is(f) }
	if !slices.EqualFunc(findings, kinds, isOfKind) {
		var codes []string
		for _, kind := range kinds {
			codes = append(codes, kind.Code)
		}
		t.Fatalf("the findings are %+v, want %v", findings, codes)
	}
}

func line(x, y, heading, length float64) alignment.PlanSegment {
	segment := alignment.Segment{Kind: alignment.Line, Length: length}
	return alignment.PlanSegment{Segment: segment, X: x, Y: y, Heading: heading}
}

func grade(distance, length, height, gradient float64) alignment.ProfileSegment {
	segment := alignment.Segment{Kind: alignment.Line, Length: length}
	return alignment.ProfileSegment{Segment: segment, Distance: distance, Height: height, StartGradient: gradient}
}

// cant raises the right rail by a constant height.
func cant(distance, length, height float64) alignment.CantSegment {
	segment := alignment.Segment{Kind: alignment.Constant, Length: length}
	return alignment.CantSegment{Segment: segment, Distance: distance, StartRight: height, EndRight: height}
}

func draftOf(plan ...alignment.PlanSegment) Draft {
	return Draft{Alignment: &alignment.Alignment{Plan: plan, RailHeadDistance: 1.5}}
}

func straight() Draft { return draftOf(line(0, 0, 0, 300)) }

// northInDegrees closes only if its headings of 90 are degrees.
func northInDegrees() Draft { return draftOf(line(0, 0, 90, 100), line(0, 100, 90, 100)) }

func TestAProvenAngleUnitHoldsForTheWholeFile(t *testing.T) {
	proof := northInDegrees()
	single := draftOf(line(0, 0, 45, 100))
	wantKinds(t, Plan([]Draft{proof, single}, radian), finding.AngleUnit, finding.AngleUnit)
	wantNear(t, "the proven heading", proof.Plan[0].Heading, math.Pi/2)
	wantNear(t, "the other heading", single.Plan[0].Heading, math.Pi/4)
}

func TestADisprovenAngleUnitHoldsOnlyWhereItIsProven(t *testing.T) {
	sound := draftOf(line(0, 0, math.Pi, 100), line(-100, 0, math.Pi, 100))
	single := draftOf(line(0, 0, 1, 100))
	wantKinds(t, Plan([]Draft{northInDegrees(), sound, single}, radian), finding.AngleUnit)
	wantNear(t, "the sound heading", sound.Plan[0].Heading, math.Pi)
	wantNear(t, "the other heading", single.Plan[0].Heading, 1)
}

func TestATrueGapIsLeftAlone(t *testing.T) {
	d := draftOf(line(0, 0, 1, 100), line(500, 500, 1, 100))
	wantKinds(t, Plan([]Draft{d}, radian))
	wantNear(t, "the heading", d.Plan[0].Heading, 1)
}

func TestARightTurnWithAPositiveRadius(t *testing.T) {
	quarter := alignment.PlanSegment{
		Segment:        alignment.Segment{Kind: alignment.Arc, Length: 50 * math.Pi},
		StartCurvature: 0.01,
	}
	d := draftOf(quarter, line(100, -100, -math.Pi/2, 50))
	wantKinds(t, Plan([]Draft{d}, radian), finding.RadiusSign)
	wantNear(t, "the curvature", d.Plan[0].StartCurvature, -0.01)
}

func TestVerticalCurvesByRadius(t *testing.T) {
	// From level to 2% over 100 m, a parabola rises by 1 m.
	for kind, stated := range map[*finding.Kind]float64{finding.ConvexFlag: -0.02, finding.VerticalRadius: 2} {
		sag := grade(0, 100, 10, 0)
		sag.Kind = alignment.Parabola
		sag.EndGradient = stated
		d := straight()
		d.Profile = []alignment.ProfileSegment{sag, grade(100, 200, 11, 0.02)}
		wantKinds(t, Heights([]Draft{d}, metre))

		d.ByRadius = true
		wantKinds(t, Heights([]Draft{d}, metre), kind)
		wantNear(t, "the end gradient", d.Profile[0].EndGradient, 0.02)
	}
}

func TestARampCalledConstantAndInMillimetres(t *testing.T) {
	ramp := cant(0, 100, 0)
	ramp.EndRight = 120
	d := straight()
	d.Cant = []alignment.CantSegment{ramp, cant(100, 200, 120)}
	wantKinds(t, Heights([]Draft{d}, metre), finding.CantUnit, finding.CantType)
	wantNear(t, "the cant", d.Cant[1].StartRight, 0.12)
	if d.Cant[0].Kind != alignment.Linear || d.Cant[1].Kind != alignment.Constant {
		t.Errorf("the cant is %+v", d.Cant)
	}
}

func TestAProfileCountedFromTheStartStation(t *testing.T) {
	d := straight()
	d.StartStation = 5000
	d.Profile = []alignment.ProfileSegment{grade(5020, 280, 10, 0)}
	wantKinds(t, Heights([]Draft{d}, metre), finding.ProfileOrigin)
	wantNear(t, "the start of the profile", d.Profile[0].Distance, 20)
}

func TestAHeightOffsetIsDroppedOnlyIfTheProfileHoldsIt(t *testing.T) {
	conversion := &alignment.MapConversion{Offset: alignment.Vector{Z: 400}}
	file := &alignment.File{LengthUnit: metre, Georeference: alignment.Georeference{Conversion: conversion}}
	d := straight()
	d.Restated = &alignment.Alignment{Profile: []alignment.ProfileSegment{grade(0, 300, 10, 0)}}
	d.Profile = []alignment.ProfileSegment{grade(0, 300, 10, 0)}
	wantKinds(t, HeightOffset([]Draft{d}, file))

	d.Profile[0].Height = 410
	wantKinds(t, HeightOffset([]Draft{d}, file), finding.HeightOffset)
	wantNear(t, "the offset", conversion.Offset.Z, 0)
	wantNear(t, "the height of the curve", d.Restated.Profile[0].Height, 410)
}

func TestUnitsDefinedUpsideDown(t *testing.T) {
	for _, c := range []struct {
		name         string
		stated, want float64
	}{
		{"FOOT", 3.28084, 0.3048},
		{"US survey foot", 3.28084, 0.3048006096},
		{"inch", 39.3701, 0.0254},
		{"foot", 0.3048, 0.3048},
		{"rod", 3.28084, 3.28084},
	} {
		unit := alignment.Unit{Name: c.name, Size: c.stated}
		isReported := LengthUnit(&unit) != nil
		wantNear(t, c.name, unit.Size, c.want)
		if isReported != (c.stated != c.want) {
			t.Errorf("%s of %g m: reported is %t", c.name, c.stated, isReported)
		}
	}
}
