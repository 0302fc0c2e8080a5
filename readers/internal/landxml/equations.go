package landxml

import (
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
)

// readEquations makes a referent of each StaEquation. Its staInternal is the start station plus a distance.
func (d *draft) readEquations(e *element) error {
	equations := e.all("StaEquation")
	var referents []alignment.Referent
	for _, equation := range equations {
		r, err := d.referentOf(equation)
		if err != nil {
			return err
		}
		referents = append(referents, r)
	}
	length := 0.0
	for _, s := range d.Plan {
		length += s.Length
	}
	arePosts := d.areKilometrePosts(referents)
	for i := range referents {
		r := &referents[i]
		if arePosts {
			r.Type, r.Passive = "KILOPOINT", true
			r.IncomingStation, r.Increasing = nil, nil
		}
		isBeyond := r.Distance < -closure || r.Distance > length+closure
		r.Unlocated = arePosts && isBeyond
	}
	isAtStart := func(r alignment.Referent) bool { return r.Distance <= closure }
	if len(referents) > 0 && !arePosts && !slices.ContainsFunc(referents, isAtStart) {
		// The count starts here, whatever the first equation says that it has reached.
		start := alignment.Referent{Type: "STATION", Station: new(d.StartStation), Inherited: true}
		referents = append([]alignment.Referent{start}, referents...)
	}
	d.Referents = referents
	return nil
}

func (d *draft) referentOf(e *element) (r alignment.Referent, err error) {
	internal, err := d.length(e, "staInternal")
	if err != nil {
		return r, err
	}
	ahead, err := d.length(e, "staAhead")
	if err != nil {
		return r, err
	}
	r = alignment.Referent{Type: "STATION", Station: &ahead, Restart: true, IsEquation: true}
	r.Identity = alignment.Identity{Entity: d.entityOf(e), Name: e.text("desc")}
	r.Distance = internal - d.StartStation
	r.Increasing = new(e.word("staIncrement") != "decreasing")
	if back, isStated := parseNumber(e.text("staBack")); isStated {
		r.IncomingStation = new(back * d.metre)
	}
	if d.AllProperties {
		r.Properties = propertiesOf(e)
	}
	return r, nil
}

// areKilometrePosts recognises how Finnish railways list those: no equation jumps, and each is named by a number.
func (d *draft) areKilometrePosts(equations []alignment.Referent) bool {
	isOther := func(r alignment.Referent) bool {
		jumps := math.Abs(*r.Station-d.StartStation-r.Distance) > closure || !*r.Increasing
		return jumps || !strings.ContainsAny(r.Name, "0123456789")
	}
	return !slices.ContainsFunc(equations, isOther)
}
