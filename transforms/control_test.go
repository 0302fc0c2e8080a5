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

const zone32, zone33 = "EPSG:25832", "EPSG:25833"

var onSource = transforms.Options{OutputCRS: "source"}

// finding returns the first with a code, or the zero value.
func (r result) finding(code string) alignment.Finding {
	i := slices.IndexFunc(r.Report.Findings, func(f alignment.Finding) bool { return f.Code == code })
	if i < 0 {
		return alignment.Finding{}
	}
	return r.Report.Findings[i]
}

func TestControlPoints(t *testing.T) {
	const shift = "0,0,0 500000,5700000,100\n"
	for name, c := range map[string]struct {
		unit           float64
		crs, links     string
		swap           bool
		end            [3]float64
		severity, says string
	}{
		"one link": {
			unit: 1, crs: zone32, links: "10,20,5 500000,5700000,100",
			end: [3]float64{500050, 5700060, 105}, severity: "info", says: "is not turned",
		},
		"a link in plan": {
			unit: 1, crs: zone32, links: "10,20 500000,5700000",
			end: [3]float64{500050, 5700060, 10}, severity: "info",
		},
		"a quarter turn and a grid's scale": {
			unit: 1, crs: zone32, links: shift + "1000,0,0 500000,5700999.6,100",
			end:      [3]float64{500000 - 80*0.9996, 5700000 + 60*0.9996, 110},
			severity: "info", says: "scale of 0.9996000 and a rotation of 90.00000°",
		},
		"a file in millimetres": {
			unit: 0.001, crs: zone32, links: "10000,0,5000 500000,5700000,100\n20000,0,5000 499990,5700000,100",
			end: [3]float64{499950, 5699920, 105}, severity: "info", says: "scale of 1.0000000",
		},
		"a CRS in feet": {
			unit: 1, crs: "EPSG:2232", links: "0,0,0 3177000,1613000,5000",
			end:      [3]float64{3177000 + 60/surveyFoot, 1613000 + 80/surveyFoot, 5000 + 10/surveyFoot},
			severity: "info",
		},
		"a scale of two": {
			unit: 1, crs: zone32, links: shift + "100,0,0 500200,5700000,100",
			end: [3]float64{500120, 5700160, 110}, severity: "warning", says: "not near 1",
		},
		"heights that disagree": {
			unit: 1, crs: zone32, links: shift + "100,0,0 500100,5700000,101",
			end: [3]float64{500060, 5700080, 110}, severity: "warning", says: "disagree by 1.000 m",
		},
		"x to the north": {
			unit: 1, crs: zone32, links: "10,0,0 500000,5700010,100\n100,0,0 500000,5700100,100", swap: true,
			end: [3]float64{500080, 5700060, 110}, severity: "info", says: "rotation of 0.00000°",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := design.NewIn("IFC4X3", "unit", c.unit)
			f.Layouts(probe())
			source := pipeline.Source{SidecarCRS: c.crs, ControlPoints: c.links, SwapAxes: c.swap}
			r := apply(t, onSource, source, read(t, f.String()))
			end := r.line(feature.Alignments, 0)[1]
			for i, axis := range []string{"x", "y", "z"} {
				near(t, axis, end[i], c.end[i], 1e-6)
			}
			message := r.finding("control-points").Message
			if r.codes() != "control-points:"+c.severity || !strings.Contains(message, c.says) {
				t.Errorf("the findings are %+v", r.Report.Findings)
			}
		})
	}
}

func TestWhichControlPointsServe(t *testing.T) {
	const own, folder = "0,0 510000,5700000", "0,0 520000,5700000"
	const rightly, atZero = "500000.,5700000.,0.,$,$,$", "0.,0.,0.,$,$,$"
	both := pipeline.Source{ControlPoints: own, FolderControlPoints: folder, FolderCRS: zone32}
	folderWide := pipeline.Source{FolderControlPoints: folder, FolderCRS: zone32}
	for name, c := range map[string]struct {
		named, conversion string // the file's own georeference
		source            pipeline.Source
		options           transforms.Options
		crs               string
		x                 float64
	}{
		"the folder's":              {"", atZero, folderWide, transforms.Options{}, zone32, 520000},
		"its own before those":      {"", atZero, both, transforms.Options{}, zone32, 510000},
		"none for a placed file":    {zone33, rightly, both, transforms.Options{}, zone33, 500000},
		"its own by force":          {zone33, rightly, both, transforms.Options{ForceCRS: true}, zone32, 510000},
		"the folder's by force":     {zone33, rightly, folderWide, transforms.Options{ForceCRS: true}, zone32, 520000},
		"in the folder's CRS":       {zone33, atZero, both, transforms.Options{}, zone32, 510000},
		"not in the run's CRS":      {"", atZero, both, transforms.Options{InputCRS: zone33}, zone32, 510000},
		"for a broken georeference": {zone33, "1.#IND,0.,0.,$,$,$", both, transforms.Options{}, zone32, 510000},
		"in the file's CRS": {
			zone33, atZero, pipeline.Source{ControlPoints: own}, transforms.Options{}, zone33, 510000,
		},
		"in the run's CRS for want of another": {
			"", atZero, pipeline.Source{ControlPoints: own}, transforms.Options{InputCRS: zone33}, zone33, 510000,
		},
		"the folder's CRS alone": {
			"", rightly, pipeline.Source{FolderCRS: zone32}, transforms.Options{}, zone32, 500000,
		},
	} {
		f := fileOf(probe())
		f.Map(c.named, c.conversion)
		c.options.OutputCRS = "source"
		r := apply(t, c.options, c.source, read(t, f.String()))
		crs := r.rows(feature.Alignments)[0].Get("source_crs").Text()
		x := r.line(feature.Alignments, 0)[0][0]
		if crs != c.crs || math.Abs(x-c.x) > 1e-6 {
			t.Errorf("%s: it starts at %.3f in %q; %s", name, x, crs, r.Report.Reason)
		}
	}
}

func TestControlPointsThatCannotServe(t *testing.T) {
	for want, source := range map[string]pipeline.Source{
		`its world file cannot be used: line 1 has "x"`: {SidecarCRS: zone32, ControlPoints: "x,0 1,1"},
		"the folder's world file cannot be used":        {FolderCRS: zone32, FolderControlPoints: "\n"},
		"has no CRS to go with it":                      {ControlPoints: "0,0 500000,5700000"},
		"needs a grid":                                  {SidecarCRS: "EPSG:4326", ControlPoints: "0,0 9,51"},
		"eastings first":                                {SidecarCRS: zone32, ControlPoints: "0,0 5700000,500000"},
	} {
		r := apply(t, onSource, source, read(t, fileOf(probe()).String()))
		if r.Report.Unplaced != 1 || !strings.Contains(r.Report.Reason, want) {
			t.Errorf("%+v gives %q", source, r.Report.Reason)
		}
	}
}
