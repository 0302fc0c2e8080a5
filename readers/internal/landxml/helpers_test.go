package landxml_test

import (
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/landxml"
)

const (
	metric   = `<Units><Metric linearUnit="meter"/></Units>`
	imperial = `<Units><Imperial linearUnit="foot"/></Units>`
	// straight runs 1,000 units to the east.
	straight = `<CoordGeom><Line><Start>0 0</Start><End>0 1000</End></Line></CoordGeom>`
)

// document has one alignment, which starts at the station 100. Its content begins on line 3.
func document(header, content string) string {
	return `<LandXML version="1.2">` + header + "\n" + `<Alignments><Alignment name="A" staStart="100">` + "\n" +
		content + "</Alignment></Alignments></LandXML>"
}

func plan(elements string) string { return document(metric, "<CoordGeom>"+elements+"</CoordGeom>") }

func point(name string, x, y float64) string {
	return fmt.Sprintf("<%s>%.9f %.9f</%[1]s>", name, y, x)
}

func readWith(t *testing.T, text string, options landxml.Options) (*alignment.File, error) {
	return landxml.Read(t.Context(), io.NewSectionReader(strings.NewReader(text), 0, int64(len(text))), options)
}

func read(t *testing.T, text string) *alignment.File {
	t.Helper()
	file, err := readWith(t, text, landxml.Options{RailHeadDistance: 1.6})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// trackOf reads the one alignment of a document, which must have just the findings with these codes.
func trackOf(t *testing.T, text string, codes ...string) *alignment.Track {
	t.Helper()
	file := read(t, text)
	var found []string
	for _, f := range file.Findings {
		found = append(found, f.Code)
	}
	if len(file.Alignments) != 1 || fmt.Sprint(found) != fmt.Sprint(codes) {
		t.Fatalf("there are %d alignments and the findings %+v; want %v", len(file.Alignments), file.Findings, codes)
	}
	track, err := alignment.NewTrack(file.Alignments[0])
	if err != nil {
		t.Fatal(err)
	}
	return track
}

func near(t *testing.T, name string, got, want float64) {
	t.Helper()
	const slack = 1e-5
	if !(math.Abs(got-want) <= slack) {
		t.Errorf("%s is %.7f, want %.7f", name, got, want)
	}
}

func passes(t *testing.T, track *alignment.Track, distance, x, y float64) {
	t.Helper()
	pose := track.At(distance)
	near(t, fmt.Sprint("x at ", distance), pose.X, x)
	near(t, fmt.Sprint("y at ", distance), pose.Y, y)
}
