package transforms_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

const inGermany = "500000.,5700000.,0.,$,$,$"

func modelOf(t testing.TB, line design.Line) *alignment.File { return read(t, fileOf(line).String()) }

func mapped(t testing.TB, line design.Line, crs, conversion string) *alignment.File {
	f := fileOf(line)
	f.Map(crs, conversion)
	return read(t, f.String())
}

// polyline returns a file with one line through some points, given as x and y in turn.
func polyline(coordinates ...float64) *alignment.File {
	a := &alignment.Alignment{Identity: alignment.Identity{Name: "Polyline"}}
	for i := 2; i < len(coordinates); i += 2 {
		x, y := coordinates[i-2], coordinates[i-1]
		dx, dy := coordinates[i]-x, coordinates[i+1]-y
		segment := alignment.Segment{Kind: alignment.Line, Length: math.Hypot(dx, dy), Joint: alignment.Corner}
		a.Plan = append(a.Plan, alignment.PlanSegment{Segment: segment, X: x, Y: y, Heading: math.Atan2(dy, dx)})
	}
	return &alignment.File{Alignments: []*alignment.Alignment{a}}
}

func differenceWith(t *testing.T, options transforms.Options, old, new *alignment.File) transforms.Difference {
	t.Helper()
	differ := newTransform(t, options).Differ()
	differ.AddOld(pipeline.Source{Name: "old.ifc"}, old)
	differ.AddNew(pipeline.Source{Name: "new.ifc"}, new)
	return onlyDifference(t, differ)
}

func onlyDifference(t *testing.T, differ *transforms.Differ) transforms.Difference {
	t.Helper()
	all := differ.Differences()
	if len(all) != 1 {
		t.Fatalf("the differences are %+v, want one", all)
	}
	return all[0]
}

func difference(t *testing.T, old, new *alignment.File) transforms.Difference {
	t.Helper()
	return differenceWith(t, transforms.Options{}, old, new)
}

// A span is a stretch that is expected.
type span struct {
	kind     string
	from, to float64
}

// hasStretches checks the state, and the limits of the stretches to a centimetre.
func hasStretches(t *testing.T, d transforms.Difference, want ...span) {
	t.Helper()
	matches := func(s transforms.Stretch, w span) bool {
		return s.Kind == w.kind && math.Abs(s.From-w.from) < 0.01 && math.Abs(s.To-w.to) < 0.01
	}
	if !slices.EqualFunc(d.Stretches, want, matches) || (d.State == "unchanged") != (len(want) == 0) {
		t.Errorf("it is %s in %+v, want %v", d.State, d.Stretches, want)
	}
}

func hasFigures(t *testing.T, d transforms.Difference, want transforms.Figures) {
	t.Helper()
	const slack = 0.0002
	near(t, "plan", d.Plan, want.Plan, slack)
	near(t, "height", d.Height, want.Height, slack)
	near(t, "cant", d.Cant, want.Cant, slack)
	near(t, "station", d.Station, want.Station, slack)
}

func isUnchanged(t *testing.T, d transforms.Difference) {
	t.Helper()
	hasStretches(t, d)
	hasFigures(t, d, transforms.Figures{})
}

func says(t *testing.T, d transforms.Difference, message string) {
	t.Helper()
	if !slices.ContainsFunc(d.Stretches, func(s transforms.Stretch) bool { return s.Message == message }) {
		t.Errorf("none of %+v says %q", d.Stretches, message)
	}
}

func straightPlan(length float64) design.Plan { return design.Plan{Type: "LINE", Length: length} }

func arcPlan(radius, angle float64) design.Plan {
	return design.Plan{Type: "CIRCULARARC", Length: math.Abs(radius) * angle, R0: radius, R1: radius}
}

func TestDiffTranslation(t *testing.T) {
	for _, line := range []design.Line{straight(500), design.Railway(), design.Random(3)} {
		for eighth := range 16 {
			moved := line
			moved.X += 0.42 * math.Cos(float64(eighth)*math.Pi/8)
			moved.Y += 0.42 * math.Sin(float64(eighth)*math.Pi/8)
			d := difference(t, modelOf(t, line), modelOf(t, moved))
			near(t, fmt.Sprint(line.Name, " towards ", eighth), d.Plan, 0.42, 0.0002)
			near(t, "length", d.Length, 0, 1e-6)
			if d.State != "changed" || d.Note != "" {
				t.Errorf("%s towards %d is %s: %s", line.Name, eighth, d.State, d.Note)
			}
		}
	}
}

// slewed returns a straight of about 1000 m that four arcs take sideways and back from 300 m on.
func slewed(radius, angle float64) design.Line {
	return design.Line{Name: "Straight", Plan: []design.Plan{
		straightPlan(300), arcPlan(radius, angle), arcPlan(-radius, 2*angle), arcPlan(radius, angle),
		straightPlan(700 - 4*radius*math.Sin(angle)),
	}}
}

func TestDiffSlew(t *testing.T) {
	const radius, angle = 2000, 0.02
	old := polyline(0, 0, 1000, 0)
	new := modelOf(t, slewed(radius, angle))
	old.Alignments[0].StartStation = 12000
	new.Alignments[0].StartStation = 12000
	d := difference(t, old, new)
	noticed := radius * math.Acos(1-0.005/radius)
	hasStretches(t, d, span{"moved", 300 + noticed, 300 + 4*radius*angle - noticed})
	longer := 4 * radius * (angle - math.Sin(angle))
	offset := 2 * radius * (1 - math.Cos(angle))
	atLastInflexion := 0.75*longer + offset/2*math.Tan(angle) // whose normal meets the straight askew
	hasFigures(t, d, transforms.Figures{Plan: offset, Station: atLastInflexion})
	near(t, "length", d.Length, longer, 1e-5)
	says(t, d, "moved up to 0.80 m between 12+304 and 12+456")

	new.Alignments[0].StartStation = 12100
	d = difference(t, old, new)
	hasStretches(t, d, span{"restationed", 0, 300 + noticed}, span{"moved", 300 + noticed, 460 - noticed})
}

func TestDiffRadius(t *testing.T) {
	const angle = 0.5
	bend := func(radius float64) *alignment.File {
		tangent := straightPlan(500 - radius*math.Tan(angle/2))
		return modelOf(t, design.Line{Plan: []design.Plan{tangent, arcPlan(radius, angle), tangent}})
	}
	d := difference(t, bend(600), bend(650))
	shorter := 50 * (2*math.Tan(angle/2) - angle)
	near(t, "plan", d.Plan, 50*(1/math.Cos(angle/2)-1), 0.0002)
	near(t, "length", d.Length, shorter, 1e-5)
	near(t, "station", d.Station, shorter, 0.002)
	start := 500 - 650*math.Tan(angle/2)
	noticed := 650 * math.Acos(1-0.005/650)
	hasStretches(t, d, span{"moved", start + noticed, start + 650*angle - noticed})
}

func TestDiffVerticalCurve(t *testing.T) {
	crest := func(length float64) *alignment.File {
		line := straight(1000)
		line.Profile = []design.Grade{
			{Type: "CONSTANTGRADIENT", Length: 500 - length/2, G0: 0.01, G1: 0.01},
			{Type: "PARABOLICARC", Length: length, G0: 0.01, G1: -0.01},
			{Type: "CONSTANTGRADIENT", Length: 500 - length/2, G0: -0.01, G1: -0.01},
		}
		return modelOf(t, line)
	}
	d := difference(t, crest(100), crest(200))
	hasFigures(t, d, transforms.Figures{Height: 0.02 * 100 / 8})
	hasStretches(t, d, span{"moved", 410, 590}) // 0.02·10²/(2·200) is the threshold
}

func TestDiffHeights(t *testing.T) {
	steep := straight(2100)
	steep.Profile = []design.Grade{{Type: "CONSTANTGRADIENT", Length: 2100, G0: 0.48, G1: 0.48}}
	for _, line := range []design.Line{design.Railway(), steep} {
		old := mapped(t, line, "EPSG:25832", inGermany)
		raised := line
		raised.Height += 0.03
		for _, new := range []*alignment.File{
			mapped(t, raised, "EPSG:25832", inGermany),
			mapped(t, line, "EPSG:25832", "500000.,5700000.,-0.03,$,$,$"),
		} {
			d := difference(t, old, new)
			hasFigures(t, d, transforms.Figures{Height: 0.03})
			hasStretches(t, d, span{"moved", 0, 2100})
		}
	}
}

func TestDiffLostProfile(t *testing.T) {
	line := design.Road()
	line.Profile = line.Profile[:2]
	d := difference(t, modelOf(t, design.Road()), modelOf(t, line))
	hasFigures(t, d, transforms.Figures{})
	says(t, d, "only one of the two has a profile between 0+270 and 0+800")
	line.Profile = nil
	hasStretches(t, difference(t, modelOf(t, line), modelOf(t, design.Road())), span{"moved", 0, 800})
}

func TestDiffCant(t *testing.T) {
	line := design.Railway()
	line.Cant[1].Right1 = 0.13
	line.Cant[2].Right0, line.Cant[2].Right1 = 0.13, 0.13
	line.Cant[3].Right0 = 0.13
	d := difference(t, modelOf(t, design.Railway()), modelOf(t, line))
	hasFigures(t, d, transforms.Figures{Cant: 0.02})
	hasStretches(t, d, span{"moved", 260 + 110.0/4, 860 - 110.0/4})
}

func TestDiffStations(t *testing.T) {
	stationed := func(start, jump float64) *alignment.File {
		f := design.New("IFC4X3_ADD2")
		added := f.Both(design.Road())
		f.Referent(added, "STATION", 0, "Station", f.Measure(start))
		f.Referent(added, "STATION", 333, "Station", f.Measure(start+333+jump), "IncomingStation", f.Measure(start+333))
		return read(t, f.String())
	}
	isUnchanged(t, difference(t, stationed(1000, 50), stationed(1000, 50)))
	d := difference(t, stationed(1000, 50), stationed(900, 50))
	hasFigures(t, d, transforms.Figures{Station: 100})
	hasStretches(t, d, span{"restationed", 0, 800})
	d = difference(t, stationed(1000, 0), stationed(1000, 50))
	hasFigures(t, d, transforms.Figures{Station: 50})
	hasStretches(t, d, span{"restationed", 333, 800})

	moved := stationed(1000, 50)
	for i := range moved.Alignments[0].Plan {
		moved.Alignments[0].Plan[i].X += 0.4
	}
	d = difference(t, stationed(1000, 50), moved)
	near(t, "the station where an equation moves with the line", d.Station, 0.4, 0.01)
}

func TestDiffEnds(t *testing.T) {
	piece := func(from, to float64) *alignment.File {
		file := polyline(from, 0, to, 0)
		file.Alignments[0].StartStation = from
		return file
	}
	for _, c := range []struct {
		from, to float64
		want     []span
	}{
		{100, 650, []span{{"extended", 500, 550}}},
		{100, 550, []span{{"shortened", 450, 500}}},
		{30, 600, []span{{"extended", 0, 70}}},
		{130, 600, []span{{"shortened", 0, 30}}},
		{150, 650, []span{{"shortened", 0, 50}, {"extended", 450, 500}}},
	} {
		for _, threshold := range []float64{0.005, 1} {
			d := differenceWith(t, transforms.Options{Threshold: threshold}, piece(100, 600), piece(c.from, c.to))
			hasStretches(t, d, c.want...)
			hasFigures(t, d, transforms.Figures{})
			near(t, "length", d.Length, math.Abs(c.to-c.from-500), 1e-6)
		}
	}
	says(t, difference(t, piece(100, 600), piece(100, 650)), "extended by 50.00 m between 0+600 and 0+650")
	says(t, difference(t, piece(100, 600), piece(99.996, 600.004)), "length changed by 8 mm")
}

func TestDiffReversal(t *testing.T) {
	for _, angle := range []float64{1, 2 * math.Pi} {
		length := 200 * angle
		line := design.Line{Name: "Arc", Plan: []design.Plan{arcPlan(200, angle)}}
		line.Cant = []design.Cant{{Type: "CONSTANTCANT", Length: length, Right0: 0.1, Right1: 0.1}}
		back := design.Line{Name: "Arc", Plan: []design.Plan{arcPlan(-200, angle)}}
		back.Cant = []design.Cant{{Type: "CONSTANTCANT", Length: length, Left0: 0.1, Left1: 0.1}}
		back.X, back.Y, back.Heading = line.At(length)
		back.Heading = math.Mod(back.Heading+math.Pi, 2*math.Pi)
		d := difference(t, modelOf(t, line), modelOf(t, back))
		near(t, "plan", d.Plan, 0, 0.005)
		near(t, "cant", d.Cant, 0, 1e-6)
		near(t, "station", d.Station, length, 0.03)
		hasStretches(t, d, span{"restationed", 0, length})
		if d.Note != "runs in the opposite direction" {
			t.Errorf("the note is %q", d.Note)
		}
	}
}

func TestDiffLoopKeepsToItsBranch(t *testing.T) {
	// The last straight crosses the first, at a place that comes to lie on each sample in turn.
	for lead := 100.0; lead < 300; lead += 5 {
		loop := design.Line{Plan: []design.Plan{straightPlan(lead), arcPlan(50, 1.5*math.Pi), straightPlan(200)}}
		moved := loop
		moved.Y += 3
		isUnchanged(t, difference(t, modelOf(t, loop), modelOf(t, loop)))
		d := difference(t, modelOf(t, loop), modelOf(t, moved))
		near(t, "plan", d.Plan, 3, 0.0002)
		near(t, "station", d.Station, 3, 0.01)
	}
}

func TestDiffCorners(t *testing.T) {
	old := polyline(0, 0, 100, 0, 100, 100, 20, 30)
	isUnchanged(t, difference(t, old, polyline(0, 0, 33, 0, 100, 0, 100, 71, 100, 100, 20, 30)))
	d := difference(t, old, polyline(0, 0, 100.3, -0.4, 100, 100, 20, 30))
	near(t, "plan at a corner", d.Plan, 0.5, 0.0002)
	d = difference(t, polyline(0, 0, 100, 0), polyline(0, 0, 51, 0, 52, 0.2, 53, 0, 100, 0))
	near(t, "plan at a spike", d.Plan, 0.2, 0.0002)
}

func TestDiffPlanGaps(t *testing.T) {
	broken := func(rounding, dx, dy float64) *alignment.File {
		file := polyline(0, 0, 100, 0, 200, 0)
		plan := file.Alignments[0].Plan
		plan[0].Length += rounding
		plan[1].X += dx
		plan[1].Y += dy
		return file
	}
	for _, gap := range [][2]float64{{0, 0.5}, {0, 0.003}, {2, 0}, {-2, 0}, {-2, 0.5}} {
		isUnchanged(t, difference(t, broken(0, gap[0], gap[1]), broken(1e-6, gap[0], gap[1])))
	}
	d := difference(t, broken(0, 0, 0), broken(0, 0, 0.5))
	hasFigures(t, d, transforms.Figures{Plan: 0.5})
	hasStretches(t, d, span{"moved", 100, 200})
}

func TestDiffThreshold(t *testing.T) {
	for _, c := range []struct {
		threshold, shift float64
		state            string
	}{{0, 0.0049, "unchanged"}, {0, 0.0051, "changed"}, {0.1, 0.099, "unchanged"}, {0.0001, 0.0002, "changed"}} {
		sideways, raised := straight(300), straight(300)
		sideways.Y = c.shift
		raised.Height = c.shift
		for _, line := range []design.Line{sideways, raised} {
			options := transforms.Options{Threshold: c.threshold}
			d := differenceWith(t, options, modelOf(t, straight(300)), modelOf(t, line))
			near(t, "the figure", d.Plan+d.Height, c.shift, 1e-6)
			if d.State != c.state {
				t.Errorf("%+v is %s", c, d.State)
			}
		}
	}
}
