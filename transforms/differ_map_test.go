package transforms_test

import (
	"math"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

func TestDiffAcrossSystemsAndUnits(t *testing.T) {
	line := design.Railway()
	old := mapped(t, line, "EPSG:25832", inGermany)
	// EPSG:4647 is the same grid with its zone's number before the easting.
	isUnchanged(t, difference(t, old, mapped(t, line, "EPSG:4647", "32500000.,5700000.,0.,$,$,$")))
	d := difference(t, old, mapped(t, line, "EPSG:4647", "32500000.3,5700000.4,0.,$,$,$"))
	near(t, "plan", d.Plan, 0.5, 0.0002)

	inFeet := design.NewIn("IFC4X3_ADD2", "FOOT", 0.3048)
	inFeet.Layouts(line)
	isUnchanged(t, difference(t, modelOf(t, line), read(t, inFeet.String())))

	// EPSG:2227 is EPSG:26943 in US survey feet, with a false origin 0.1 mm away.
	const foot = 1200.0 / 3937
	line.X, line.Y = 1850000, 640000
	inFeet = design.NewIn("IFC4X3_ADD2", "US SURVEY FOOT", foot)
	inFeet.Layouts(line)
	inFeet.Map("EPSG:2227", "0.,0.,0.,$,$,$")
	d = difference(t, mapped(t, line, "EPSG:26943", "0.,0.,0.,$,$,$"), read(t, inFeet.String()))
	isUnchanged(t, d)
	if d.IsUnplaced || d.Note != "" {
		t.Errorf("it was not compared on the map: %+v", d)
	}
}

func TestDiffWithOneSideUnplaced(t *testing.T) {
	line := design.Railway()
	onGrid := line
	onGrid.X += 500000
	onGrid.Y += 5700000
	for _, unplaced := range []design.Line{line, onGrid} {
		d := difference(t, mapped(t, line, "EPSG:25832", inGermany), modelOf(t, unplaced))
		isUnchanged(t, d)
		if !d.IsUnplaced || !strings.HasPrefix(d.Note, "only the old one is on the map") {
			t.Errorf("the difference is %+v", d)
		}
	}
}

func TestDiffWithSwappedAxes(t *testing.T) {
	line := design.Line{X: 500000, Y: 5700000, Heading: 0.3, Plan: []design.Plan{arcPlan(400, 1)}}
	line.Cant = []design.Cant{{Type: "CONSTANTCANT", Length: 400, Right0: 0.1, Right1: 0.1}}
	swapped := line
	swapped.X, swapped.Y = line.Y, line.X
	swapped.Heading = math.Pi/2 - line.Heading
	swapped.Plan = []design.Plan{arcPlan(-400, 1)}
	differ := newTransform(t, transforms.Options{InputCRS: "EPSG:25832"}).Differ()
	differ.AddOld(pipeline.Source{}, modelOf(t, line))
	differ.AddNew(pipeline.Source{SwapAxes: true}, modelOf(t, swapped))
	isUnchanged(t, onlyDifference(t, differ))
}

func BenchmarkDiffLongLine(b *testing.B) {
	line := design.Line{Name: "200 km"}
	for range 400 {
		line.Plan = append(line.Plan, straightPlan(100), arcPlan(1000, 0.2), arcPlan(-1000, 0.2))
	}
	old := mapped(b, line, "EPSG:25832", inGermany)
	new := mapped(b, line, "EPSG:4647", "32500000.3,5700000.,0.,$,$,$")
	for b.Loop() {
		differ := newTransform(b, transforms.Options{}).Differ()
		differ.AddOld(pipeline.Source{}, old)
		differ.AddNew(pipeline.Source{}, new)
		found := differ.Differences()
		if math.Abs(found[0].Plan-0.3) > 0.001 || len(transforms.ChangeTables(found)) != 1 {
			b.Fatalf("it moved by %v", found[0].Plan)
		}
	}
}
