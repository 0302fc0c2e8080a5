package landxml_test

import (
	"fmt"
	"math"
	"testing"
)

// crest rises by 4 % to the station 600 and the height 30, and then falls by 2 %.
func crest(middle string) string {
	return document(metric, straight+"<Profile><ProfSurf><PntList2D>0 0 9 9</PntList2D></ProfSurf>"+
		"<ProfAlign><PVI>100 10</PVI>"+middle+"<PVI>1100 20</PVI></ProfAlign></Profile>")
}

func TestVerticalCurves(t *testing.T) {
	const radius = 2000
	in, out := math.Atan(0.04), math.Atan(-0.02)
	reach := radius / math.Cos((in-out)/2) // from the corner to the centre
	centreX := 500 + reach*math.Sin((in+out)/2)
	centreZ := 30 - reach*math.Cos((in+out)/2)
	onCircle := func(x float64) float64 { return centreZ + math.Sqrt(radius*radius-(x-centreX)*(x-centreX)) }
	circle := map[float64]float64{400: 26, 460: onCircle(460), 550: onCircle(550), 600: 28}
	corner := map[float64]float64{250: 20, 500: 30, 750: 25}
	const drop = 0.06 * 40 * 160 / (2 * 200) // of the unsymmetric curve, below the corner
	for middle, heights := range map[string]map[float64]float64{
		`<PVI>600 30</PVI>`:                                           corner,
		`<PVI>600 30</PVI><PVI>600 30</PVI>`:                          corner,
		`<PVI>600 30</PVI><ParaCurve length="200">600 30</ParaCurve>`: {400: 26, 450: 28 - 0.375, 500: 28.5, 600: 28},
		`<CircCurve radius="2000" length="119.96">600 30</CircCurve>`: circle,
		`<CircCurve radius="-2000">600 30</CircCurve>`:                circle,
		`<UnsymParaCurve lengthIn="40" lengthOut="160">600 30</UnsymParaCurve>`: {
			460: 28.4, 480: 29.2 - drop/4, 500: 30 - drop, 580: 28.4 - drop/4, 660: 26.8,
		},
	} {
		track := trackOf(t, crest(middle))
		for distance, want := range heights {
			near(t, fmt.Sprint(middle, " at ", distance), track.At(distance).Z, want)
		}
	}
	track := trackOf(t, crest(`<CircCurve radius="2000" length="80">600 30</CircCurve>`), "segment-mismatch")
	near(t, "the height where the radius wins", track.At(460).Z, onCircle(460))
}

func TestHeightsOutsideAnOverrunStand(t *testing.T) {
	track := trackOf(t, crest(`<ParaCurve length="300">600 30</ParaCurve><ParaCurve length="120">800 30</ParaCurve>`))
	near(t, "the height before", track.At(300).Z, 22)
	near(t, "the height after", track.At(850).Z, 25)
	trackOf(t, crest(`<ParaCurve length="300">200 30</ParaCurve>`), "segment-mismatch")
}

func TestTheProfileThatIsDrawn(t *testing.T) {
	const other = `<ProfAlign name="B"><PVI>100 1</PVI><PVI>1100 1</PVI></ProfAlign>`
	const own = `<ProfAlign name="A"><PVI>100 2</PVI><PVI>1100 2</PVI></ProfAlign>`
	track := trackOf(t, document(metric, straight+"<Profile>"+other+own+"</Profile>"), "extra-layout")
	near(t, "the height", track.At(5).Z, 2)
	trackOf(t, document(metric, straight+"<Profile><ProfAlign><PVI>100 1</PVI></ProfAlign></Profile>"), "not-applied")
}
