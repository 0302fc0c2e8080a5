package transforms_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/testdata/design"
	"github.com/chainage/chainage/transforms"
)

// strays returns the most by which a line's chords leave a curve, in plan or in height. The line's M must be the distance.
func strays(line [][]float64, curve func(d float64) alignment.Vector) (most float64) {
	for i, b := range line[1:] {
		a := line[i]
		dx, dy := b[0]-a[0], b[1]-a[1]
		for share := 0.125; share < 1 && b[3] > a[3]; share += 0.125 {
			p := curve(a[3] + share*(b[3]-a[3]))
			along := ((p.X-a[0])*dx + (p.Y-a[1])*dy) / (dx*dx + dy*dy)
			most = max(most, math.Hypot(a[0]+along*dx-p.X, a[1]+along*dy-p.Y), math.Abs(a[2]+along*(b[2]-a[2])-p.Z))
		}
	}
	return most
}

func TestNoChordExceedsTheTolerance(t *testing.T) {
	for seed := range uint64(40) {
		line, tolerance := design.Random(seed), []float64{0.001, 0.00002, 0.05, 2}[seed%4]
		file := read(t, fileOf(line).String())
		track, _ := alignment.NewTrack(file.Alignments[0]) // which the readers' tests hold to the design
		r := apply(t, transforms.Options{OutputCRS: "local", Tolerance: tolerance}, pipeline.Source{}, file)
		rail := func(side float64) func(float64) alignment.Vector {
			return func(d float64) alignment.Vector {
				p := track.At(d)
				left, right := line.CantAt(d)
				half := side * math.Sqrt(design.Width*design.Width-(right-left)*(right-left)) / 2
				lift := map[float64]float64{1: left, -1: right}[side]
				return alignment.Vector{X: p.X - half*math.Sin(p.Heading), Y: p.Y + half*math.Cos(p.Heading), Z: line.HeightAt(d) + lift}
			}
		}
		centre := r.line(feature.Alignments, 0)
		most := max(strays(centre, rail(0)), strays(r.line(feature.Rails, 0), rail(1)), strays(r.line(feature.Rails, 1), rail(-1)))
		if most > tolerance {
			t.Errorf("seed %d strays by %g m, above %g m", seed, most, tolerance)
		}
		for _, layer := range []*feature.Layer{feature.HorizontalSegments, feature.VerticalSegments, feature.CantSegments} {
			for _, row := range r.rows(layer) {
				if d := row.Get("distance_m").Real(); !slices.ContainsFunc(centre, func(v []float64) bool { return math.Abs(v[3]-d) < 1e-6 }) {
					t.Errorf("seed %d has no vertex at %g m, where one of its %s starts", seed, d, layer.Name)
				}
			}
		}
	}
}

func TestCloseToTheFewestVertices(t *testing.T) {
	// An arc needs a chord for each 2·acos(1 − e/R) of turn, and a clothoid from a straight two thirds as many.
	fewest := 400 / (2 * 500 * math.Acos(1-0.001/500))
	for want, s := range map[float64]design.Plan{1: {Type: "LINE", Length: 400}, fewest: {Type: "CIRCULARARC", Length: 400, R0: 500, R1: 500}, fewest * 2 / 3: {Type: "CLOTHOID", Length: 400, R1: 500}} {
		if chords := float64(len(convert(t, local, fileOf(design.Line{Plan: []design.Plan{s}}).String()).line(feature.Alignments, 0)) - 1); chords < want-1 || chords > 1.1*want {
			t.Errorf("a %s has %g chords; the fewest are %.1f", s.Type, chords, want)
		}
	}
	if line := convert(t, transforms.Options{OutputCRS: "local", MaxSegment: 25}, fileOf(straight(100)).String()).line(feature.Alignments, 0); len(line) != 5 || line[1][0] != 25 {
		t.Errorf("with --max-segment the line is %v", line)
	}
}

func TestTheToleranceHoldsAfterReprojection(t *testing.T) {
	line := straight(30_000)
	line.Heading = 0.3
	f := fileOf(line)
	f.Map("EPSG:25833", "500000.,7600000.,0.,$,$,$")
	for output, metres := range map[string][2]float64{"EPSG:4326": {111_500 * math.Cos(68.5*math.Pi/180), 111_500}, "EPSG:3857": {1, 1}} {
		options := transforms.Options{OutputCRS: output}
		vertices, locator := convert(t, options, f.String()).line(feature.Alignments, 0), newLocator(t, options, f.String())
		for _, v := range vertices {
			v[0], v[1] = v[0]*metres[0], v[1]*metres[1]
		}
		most := strays(vertices, func(d float64) alignment.Vector {
			p := at(t, locator, design.Real(d), 0)[0]
			return alignment.Vector{X: p.X * metres[0], Y: p.Y * metres[1]}
		})
		if most > 0.001 || most < 0.0005 {
			t.Errorf("in %s, %d vertices stray by %g m", output, len(vertices), most)
		}
	}
}

func TestGapsAreBridgedAndKinksGetAVertexForEitherDirection(t *testing.T) {
	line := func(x, y, heading float64) alignment.PlanSegment {
		return alignment.PlanSegment{Segment: alignment.Segment{Kind: alignment.Line, Length: 100}, X: x, Y: y, Heading: heading}
	}
	a := &alignment.Alignment{
		Plan: []alignment.PlanSegment{line(0, 0, 0), line(100, 0.2, 0), line(200.0001, 0.2, 0), line(300.0001, 0.2, math.Pi/2)}, RailHeadDistance: 2,
		Cant: []alignment.CantSegment{{Segment: alignment.Segment{Kind: alignment.Constant, Length: 400}}},
	}
	r := apply(t, local, pipeline.Source{}, &alignment.File{Alignments: []*alignment.Alignment{a}})
	for layer, want := range map[*feature.Layer][][2]float64{
		feature.Alignments: {{0, 0}, {100, 0}, {100, 0.2}, {200.0001, 0.2}, {300.0001, 0.2}, {300.0001, 100.2}},
		feature.Rails:      {{0, 1}, {100, 1}, {100, 1.2}, {200.0001, 1.2}, {300.0001, 1.2}, {299.0001, 0.2}, {299.0001, 100.2}},
	} {
		if got := r.line(layer, 0); !slices.EqualFunc(got, want, func(v []float64, w [2]float64) bool { return len(v) == 3 && math.Hypot(v[0]-w[0], v[1]-w[1]) < 1e-9 }) {
			t.Errorf("%s is %v", layer.Name, got)
		}
	}
}

func TestLimitsCostOnlyTheirAlignment(t *testing.T) {
	for length, options := range map[string]transforms.Options{
		"1.E300": local, "1.E9": local,
		"7000.": {OutputCRS: "local", StationInterval: 0.01}, "8000.": {OutputCRS: "local", MaxSegment: 0.001},
	} {
		f := design.New("IFC4X1")
		f.Old(design.Line{Plan: []design.Plan{{Type: "LINE", Length: 777}}}, 0)
		f.Old(straight(1), 0)
		r := convert(t, options, strings.Replace(f.String(), "777.", length, 1))
		if r.Report.Alignments != 1 || r.Report.Unread != 1 || !strings.Contains(r.Report.Findings[0].Message, "limit") {
			t.Errorf("a length of %s gives %+v", length, r.Report)
		}
	}
}

func BenchmarkApply(b *testing.B) {
	f := fileOf(design.Railway())
	f.Map("EPSG:2056", "2622000.,1229000.,0.,$,$,$")
	file, transform := read(b, f.String()), newTransform(b, transforms.Options{})
	b.ReportAllocs()
	for b.Loop() {
		transform.Apply(b.Context(), pipeline.Source{}, file, feature.Layers())
	}
}
