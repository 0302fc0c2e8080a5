package place

import (
	"slices"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
)

func TestLinksAsPeopleWriteThem(t *testing.T) {
	inPlan := link{from: alignment.Vector{X: 1.5, Y: -2}, to: alignment.Vector{X: 500000, Y: 5700000}}
	inSpace := inPlan
	inSpace.from.Z, inSpace.to.Z = 3, 40
	for text, want := range map[string]link{
		"1.5,-2,3 500000,5700000,40":                   inSpace,
		"# pillar 7\r\n\r\n1.5,-2,3\t5e5,5.7E6,40\r\n": inSpace,
		"1.5, -2, 3   500000, 5700000, 40\r":           inSpace,
		"1.5,-2,3,500000,5700000,40,,\n,,,\n":          inSpace,
		`"1.5,-2,3";"500000,5700000,40"`:               inSpace,
		"1.5,-2 500000,5700000":                        inPlan,
		"1.5,-2\u00a0500000,5700000":                   inPlan,
		"1.5\t-2\t500000\t5700000":                     inPlan,
		"1.5;-2;500000;5700000;":                       inPlan,
	} {
		got, err := parseLinks(text)
		if err != nil || !slices.Equal(got, []link{want}) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestDamagedLinksSayWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		"\n":                            "no link",
		"0,0 1,1\n0,1 1,2\n1,1 2,2":     "3 links",
		"0,0 1,1\n0,0 2,2":              "share a point",
		"0,0,0 1,1,0\n1e-300,0,5 2,2,0": "share a point",
		"0,0 1,1\n\n0,1 east,2":         `line 3 has "east"`,
		"0,0 NaN,1":                     `"NaN"`,
		"0,,0 1,,1":                     `has ""`,
		"0,0,0 500000,57":               "different counts",
		"0\t0\t500000,5\t5700000,5":     "commas inside its numbers",
		"0,5;0,5;500000;5700000":        "commas inside its numbers",
		"0.5\n0\n0\n-0.5\n10\n20":       "line 1 needs the 4 or 6 numbers",
	} {
		_, err := parseLinks(text)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

// FuzzLinks requires that whatever is accepted gives a frame that meets its links.
func FuzzLinks(f *testing.F) {
	f.Add("0,0,0 500000,5700000,30\r\n100,0,0 500000,5700100,30")
	f.Add("# a shift\n1.5\t-2\t2600000\t1200000")
	f.Fuzz(func(t *testing.T, text string) {
		links, err := parseLinks(text)
		if err != nil {
			return
		}
		fitted := fitLinks(links, units{crs: 1, declared: 1, project: 1})
		magnitude := 1.0
		for _, l := range links {
			magnitude += fitted.scale*l.from.Norm() + l.to.Norm()
		}
		for _, l := range links {
			miss := fitted.frame.Apply(l.from).Sub(l.to)
			miss.Z = 0
			if !(miss.Norm() <= 1e-12*magnitude) {
				t.Errorf("%v is missed by %v", l, miss)
			}
		}
	})
}
