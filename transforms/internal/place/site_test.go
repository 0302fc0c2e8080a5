package place

import (
	"math"
	"testing"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

func fileIn(crsName string) *alignment.File {
	file := &alignment.File{}
	if crsName != "" {
		file.Georeference.CRS = &alignment.CRSName{Name: crsName}
	}
	return file
}

func siteOf(t *testing.T, file *alignment.File, source pipeline.Source, input string, force bool) *Site {
	t.Helper()
	policy, err := NewPolicy(Choices{OutputCRS: "source", InputCRS: input, Force: force})
	if err != nil {
		t.Fatal(err)
	}
	return policy.Site(source, file)
}

// placeLine places 100 m along the local x axis.
func placeLine(t *testing.T, s *Site) (*Mapping, *alignment.Finding) {
	t.Helper()
	line := alignment.PlanSegment{Segment: alignment.Segment{Kind: alignment.Line, Length: 100}}
	a := &alignment.Alignment{Plan: []alignment.PlanSegment{line}}
	track, err := alignment.NewTrack(a)
	if err != nil {
		t.Fatal(err)
	}
	return s.Place(a, track)
}

func TestTheChoiceOfCRS(t *testing.T) {
	const own, sidecar, assigned, input = "EPSG:25831", "EPSG:25832", "EPSG:25833", "EPSG:25834"
	both := pipeline.Source{SidecarCRS: sidecar, AssignedCRS: assigned}
	for name, c := range map[string]struct {
		named  string
		source pipeline.Source
		force  bool
		want   string
	}{
		"the file's own comes first":  {named: own, source: both, want: own},
		"then the .prj file":          {source: both, want: sidecar},
		"then the CRS map":            {source: pipeline.Source{AssignedCRS: assigned}, want: assigned},
		"then the input CRS":          {want: input},
		"a geographic one gives way":  {named: "EPSG:4326", want: input},
		"an unknown one gives way":    {named: "site grid", want: input},
		"forcing prefers the CRS map": {named: own, source: both, force: true, want: assigned},
		"forcing puts .prj last":      {source: pipeline.Source{SidecarCRS: sidecar}, force: true, want: input},
	} {
		s := siteOf(t, fileIn(c.named), c.source, input, c.force)
		if s.SourceCRS != c.want {
			t.Errorf("%s: the CRS is %q, want %s", name, s.SourceCRS, c.want)
		}
	}
}

func TestFilesThatStayOffTheMap(t *testing.T) {
	for named, want := range map[string]struct {
		kind     *finding.Kind
		severity alignment.Severity
	}{
		"":           {finding.NoCRS, alignment.Info},
		"site grid":  {finding.NoCRS, alignment.Warning},
		"EPSG:4326":  {finding.NoCRS, alignment.Warning},
		"EPSG:25832": {finding.OutsideCRSArea, alignment.Warning}, // its origin is on the equator
	} {
		m, refusal := placeLine(t, siteOf(t, fileIn(named), pipeline.Source{}, "", false))
		if m.CRS != Unplaced || refusal == nil || !want.kind.Is(*refusal) || refusal.Severity != want.severity {
			t.Errorf("%q: the refusal is %+v, want %s of severity %s", named, refusal, want.kind.Code, want.severity)
		}
	}
}

func TestMapConversions(t *testing.T) {
	type conversion = alignment.MapConversion
	origin := alignment.Vector{X: 500_000, Y: 5_500_000, Z: 200}
	east := alignment.Vector{X: 100}
	for name, c := range map[string]struct {
		projectUnit, mapUnit float64
		stated               conversion
		want                 alignment.Vector // where 100 m along x lead, from the origin
		isRemarked           bool
	}{
		"offset":       {1, 1, conversion{Offset: origin}, east, false},
		"rotation":     {1, 1, conversion{Offset: origin, Rotation: math.Pi / 2}, alignment.Vector{Y: 100}, false},
		"scale factor": {1, 1, conversion{Offset: origin, Scale: 0.9996}, alignment.Vector{X: 99.96}, false},
		"millimetres":  {0.001, 1, conversion{Offset: origin, Scale: 0.001}, east, false},
		"no scale":     {0.001, 1, conversion{Offset: origin}, east, true},
		"offset in m":  {0.001, 0, conversion{Offset: origin, Scale: 0.001}, east, true},
		"offset in mm": {0.001, 0, conversion{Offset: origin.Scale(1000), Scale: 0.001}, east, false},
		"odd scale":    {1, 1, conversion{Offset: origin, Scale: 2}, alignment.Vector{X: 200}, true},
		"scaled twice": {0.001, 1, conversion{Offset: origin, Scale: 0.001, Factor: alignment.Vector{X: 0.001}},
			east, true},
	} {
		t.Run(name, func(t *testing.T) {
			file := fileIn("EPSG:25832")
			file.LengthUnit.Size = c.projectUnit
			file.Georeference.CRS.MapUnit = c.mapUnit
			file.Georeference.Conversion = &c.stated
			s := siteOf(t, file, pipeline.Source{}, "", false)
			m, refusal := placeLine(t, s)
			if refusal != nil {
				t.Fatal(refusal.Message)
			}
			got := m.Apply(east).Sub(origin)
			if !(got.Sub(c.want).Norm() < 1e-6) {
				t.Errorf("the line leads to %v, want %v", got, c.want)
			}
			isRemarked := len(s.Findings) == 1 && finding.MapScale.Is(s.Findings[0])
			if isRemarked != c.isRemarked {
				t.Errorf("the findings are %+v", s.Findings)
			}
		})
	}
}
