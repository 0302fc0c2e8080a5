package landxml

import (
	"cmp"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// A cantStation is the height of both rails at a distance.
type cantStation struct {
	*element
	distance, left, right float64
}

// rampKinds has the shape of cant for each transitionType, in lower case.
var rampKinds = map[string]alignment.Kind{
	"": alignment.Linear, "clothoid": alignment.Linear,
	"cubic": alignment.Linear, "cubicparabola": alignment.Linear, "japanesecubic": alignment.Linear,
	"bloss": alignment.Bloss, "revbloss": alignment.Bloss,
	"cosine": alignment.Cosine, "revcosine": alignment.Cosine, "sinehalfwave": alignment.Cosine,
	"sinusoid": alignment.Sine, "revsinusoid": alignment.Sine,
	"biquadratic": alignment.Helmert, "revbiquadratic": alignment.Helmert, "biquadraticparabola": alignment.Helmert,
	"weinerbogen": alignment.Viennese, "wienerbogen": alignment.Viennese,
}

func (d *draft) readCant(e *element) error {
	cant := d.choose(e.all("Cant"))
	stations, err := d.cantStationsOf(cant)
	if len(stations) == 1 && stations[0].left != stations[0].right {
		d.report(finding.NotApplied, stations[0].element, "is the only station of its layout, so no cant is drawn; "+
			"export the whole layout")
	}
	if err != nil || len(stations) < 2 {
		return err
	}
	for i, to := range stations[1:] {
		d.addRamp(stations[i], to)
	}
	d.CantAbovePlan = true
	d.Alignment.RailHeadDistance, err = d.railHeadDistanceOf(cant)
	return err
}

func (d *draft) cantStationsOf(cant *element) (stations []cantStation, err error) {
	elements := cant.all("CantStation")
	applied := make([]float64, len(elements))
	for i, e := range elements {
		applied[i], err = e.numberOr("appliedCant", math.NaN())
		if err != nil || math.IsNaN(applied[i]) {
			return nil, cmp.Or(err, e.fault("has no appliedCant"))
		}
		applied[i] = math.Abs(applied[i])
	}
	unit := d.cantUnit(applied)
	for i, e := range elements {
		station, err := d.length(e, "station")
		if err != nil {
			return nil, err
		}
		s := cantStation{element: e, distance: station - d.StartStation}
		s.left, s.right, err = railsAt(cant, e, applied[i]*unit)
		if err != nil {
			return nil, err
		}
		stations = append(stations, s)
	}
	slices.SortStableFunc(stations, func(a, b cantStation) int { return cmp.Compare(a.distance, b.distance) })
	return stations, nil
}

// cantUnit returns the metres in one unit of a layout's values. The schema has millimetres or inches, and InfraModel
// metres.
func (d *draft) cantUnit(values []float64) float64 {
	switch {
	case d.isImperial:
		return inch
	case slices.ContainsFunc(values, func(value float64) bool { return value >= 1 }):
		return 0.001
	}
	return 1
}

// railsAt returns the heights of the rails. It believes the station's own curvature and not the plan, since a turnout
// may lean against its curve.
func railsAt(cant, station *element, applied float64) (left, right float64, err error) {
	turnsLeft := station.word("curvature") == "ccw"
	if !turnsLeft && station.word("curvature") != "cw" && applied != 0 {
		return 0, 0, station.fault("has no curvature of cw or ccw")
	}
	isAdverse := station.word("adverse") == "true" || station.word("adverse") == "1"
	if turnsLeft == isAdverse {
		applied = -applied // it is right minus left
	}
	var holdsLeft bool
	switch cant.word("rotationPoint") {
	case "center", "centre":
		return -applied / 2, applied / 2, nil
	case "insiderail", "":
		holdsLeft = turnsLeft
	case "outsiderail":
		holdsLeft = !turnsLeft
	case "leftrail":
		holdsLeft = true
	case "rightrail":
	default:
		return 0, 0, cant.fault("has the unknown rotationPoint " + brief(cant.text("rotationPoint")))
	}
	if holdsLeft {
		return 0, applied, nil
	}
	return -applied, 0, nil
}

func (d *draft) addRamp(from, to cantStation) {
	if to.distance-from.distance <= negligible {
		return
	}
	kind, isKnown := rampKinds[from.word("transitionType")]
	switch {
	case from.left == to.left && from.right == to.right:
		kind = alignment.Constant
	case !isKnown:
		kind = alignment.Linear
		d.report(finding.NotApplied, from.element, "has the unknown transitionType "+
			brief(from.text("transitionType"))+", so its cant changes evenly; check it")
	}
	// Where an even ramp passes through no cant, the rail that is held changes.
	first, last := from.right-from.left, to.right-to.left
	changesRail := first*last < 0 && (from.left == 0) != (to.left == 0)
	if changesRail && kind == alignment.Linear {
		level := cantStation{element: from.element, distance: from.distance + (to.distance-from.distance)*first/(first-last)}
		d.addRamp(from, level)
		d.addRamp(level, to)
		return
	}
	d.Cant = append(d.Cant, alignment.CantSegment{
		Segment:   d.segmentOf(from.element, kind, to.distance-from.distance),
		Distance:  from.distance,
		StartLeft: from.left, EndLeft: to.left, StartRight: from.right, EndRight: to.right,
	})
}

// railHeadDistanceOf adds a rail's head to the gauge, which is between the inner faces.
func (d *draft) railHeadDistanceOf(cant *element) (float64, error) {
	const (
		headWidth = 0.065
		widest    = 3   // metres; a larger gauge is in the unit of cant
		headsOf   = 1.5 // no gauge, but the standard one's distance between the heads
	)
	written, err := cant.numberOr("gauge", 0)
	gauge := written * d.metre
	if gauge > widest {
		gauge = written * d.cantUnit([]float64{written})
	}
	switch {
	case gauge <= 0:
		return d.Options.RailHeadDistance, err
	case gauge == headsOf:
		return gauge, nil
	}
	return gauge + headWidth, nil
}
