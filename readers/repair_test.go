package readers_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/testdata/design"
)

// TestEveryFormOfASoundLineIsReadUnaltered is the other half of this property.
func TestEachInjectedFaultIsUndone(t *testing.T) {
	for _, c := range []struct {
		codes  string
		isOld  bool
		faults design.Faults
	}{
		{"angle-unit", false, design.Faults{AngleFactor: 180 / math.Pi}},
		{"angle-unit", true, design.Faults{AngleFactor: 200 / math.Pi}},
		{"radius-sign", false, design.Faults{InvertRadii: true}},
		{"radius-sign", false, design.Faults{UnsignedRadii: true}},
		{"convex-flag", true, design.Faults{InvertConvex: true}},
		{"vertical-radius", true, design.Faults{HundredthRadius: true}},
		{"cant-type", false, design.Faults{RampsConstant: true}},
		{"cant-unit", false, design.Faults{Millimetres: true}},
		{"profile-origin", false, design.Faults{Origin: 250}},
		{"profile-origin", true, design.Faults{Origin: -80}},
		{"angle-unit cant-type cant-unit radius-sign", false, design.Faults{
			AngleFactor: 180 / math.Pi, InvertRadii: true, RampsConstant: true, Millimetres: true,
		}},
	} {
		for seed := range uint64(12) {
			line, f := design.Random(seed), design.New("IFC4X3")
			f.Faults = c.faults
			if c.isOld {
				line.Cant = nil
				f.Old(line, 0)
			} else {
				f.Layouts(line)
			}
			file := read(t, f.String())
			if got := strings.Join(codesOf(file), " "); got != c.codes || strays(trackOf(t, file, 0), line) > 1e-6 {
				off := strays(trackOf(t, file, 0), line)
				t.Errorf("%+v, seed %d: the findings are %q and the line is %g m off", c.faults, seed, got, off)
			}
			literal, err := readers.IFC{NoRepair: true}.Read(t.Context(), sourceOf(f.String()))
			if err != nil || len(literal.Findings) > 0 || strays(trackOf(t, literal, 0), line) < 0.01 {
				t.Errorf("%+v, seed %d: it is repaired even when read literally", c.faults, seed)
			}
		}
	}
}

func TestAFaultHoldsForTheWholeFileUnlessDisproved(t *testing.T) {
	lone := design.Line{Heading: 1, Plan: []design.Plan{{Type: "LINE", Length: 100}}}
	for _, mixed := range []bool{false, true} {
		f := design.New("IFC4X1")
		f.Faults.AngleFactor = 180 / math.Pi
		f.Old(design.Road(), 0)
		if mixed {
			f.Faults.AngleFactor = 1
			f.Old(design.Road(), 0)
		}
		f.Old(lone, 0) // one segment proves nothing
		file := read(t, f.String())
		for i := range len(file.Alignments) - 1 {
			near(t, "the road's deviation", strays(trackOf(t, file, i), design.Road()), 0, 1e-6)
		}
		near(t, "the lone segment's deviation", strays(trackOf(t, file, len(file.Alignments)-1), lone), 0, 1e-6)
	}
}

func TestATrueGapIsNeitherRepairedNorHidesAFault(t *testing.T) {
	for factor, want := range map[float64][]string{1: nil, 180 / math.Pi: {"angle-unit"}} {
		f := design.New("IFC4X1")
		f.Faults.AngleFactor = factor
		f.Old(design.Road(), 0)
		file := read(t, strings.Replace(f.String(), "((35.,-20.))", "((35.5,-20.))", 1))
		track := trackOf(t, file, 0)
		if !slices.Equal(codesOf(file), want) || track.At(0).X != 35.5 || math.Abs(track.At(0).Heading-1.2) > 1e-9 {
			t.Errorf("the findings are %v, and the start %+v", codesOf(file), track.At(0))
		}
	}
}

func TestItalianCubics(t *testing.T) {
	// y = m·x³ with sin θ = X/2R: here X = 80 m and R = 280 m. The last cubic has no next direction to go by.
	const reach, radius = 80.0, 280.0
	turn := math.Asin(reach / (2 * radius))
	length := 0.0
	for x := 0.0005; x < reach; x += 0.001 {
		length += 0.001 * math.Hypot(1, math.Tan(turn)*x*x/(reach*reach))
	}
	rise := reach * math.Tan(turn) / 3
	file := handwritten(t, fmt.Sprintf(`#100=IFCALIGNMENT($,$,$,$,$,$,$,$);
		#101=IFCRELNESTS($,$,$,$,#100,(#102));
		#102=IFCALIGNMENTHORIZONTAL($,$,$,$,$,$,$,$,(#103,#105));
		#103=IFCALIGNMENTHORIZONTALSEGMENT($,$,#104,0.,0.,280.,%[1]v,$,.CUBIC.);#104=IFCCARTESIANPOINT((0.,0.));
		#105=IFCALIGNMENTHORIZONTALSEGMENT($,$,#106,%[2]v,280.,0.,%[1]v,$,.CUBIC.);
		#106=IFCCARTESIANPOINT((80.,%[3]v));`, length, turn, rise))
	track := trackOf(t, file, 0)
	near(t, "the first cubic's end", track.Before(length).Y, rise, 1e-6)
	near(t, "the whole turn", track.At(2*length).Heading, 2*turn, 1e-8)
	if !slices.Equal(codesOf(file), []string{"cubic-variant"}) {
		t.Errorf("the findings are %v", codesOf(file))
	}
}

func TestASurveyFootThatIsUpsideDown(t *testing.T) {
	f := design.NewIn("IFC4X1", "US survey foot", 1200.0/3937)
	f.Old(design.Road(), 0)
	file := read(t, strings.Replace(f.String(), fmt.Sprint(1200.0/3937), "3.2808", 1))
	near(t, "the deviation", strays(trackOf(t, file, 0), design.Road()), 0, 1e-6)
	if !slices.Equal(codesOf(file), []string{"length-unit"}) {
		t.Errorf("the findings are %v", codesOf(file))
	}
}

func TestProfileOriginFromAReferentOnlyIfItMissesThePlan(t *testing.T) {
	for origin, station := range map[float64]float64{9000: 9000, 0: 40} {
		f := design.New("IFC4X3")
		f.Faults.Origin = origin
		f.Referent(f.Both(design.Road()), "STATION", 0, "Station", f.Measure(station))
		file := read(t, strings.Replace(f.String(), "$,9000.);", "$);", 1))
		near(t, "the deviation", strays(trackOf(t, file, 0), design.Road()), 0, 1e-6)
	}
}

func TestAHeightOffsetIsNotAddedTwice(t *testing.T) {
	for inLayouts, want := range map[float64]float64{0: 450, 450: 0} {
		f, raised := design.New("IFC4X3"), design.Road()
		raised.Height += inLayouts
		f.Map("EPSG:2056", "2600000.,1200000.,450.,$,$,$")
		curves := f.Curves(design.Road())
		layouts := f.Layouts(raised)
		text := strings.Replace(f.String(), fmt.Sprintf("%v,(", layouts), fmt.Sprintf("%v,(", curves.Alignment), 1)
		near(t, "the offset", read(t, text).Georeference.Conversion.Offset.Z, want, 0)
	}
}
