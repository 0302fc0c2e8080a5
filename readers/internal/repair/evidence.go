package repair

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
)

// The faults in this file close either way, so each has evidence of its own.

// LengthUnit undoes a foot or an inch that is defined upside down, as so many to the metre. The evidence is the
// unit's name. It returns nil for a unit that needs no repair.
func LengthUnit(unit *alignment.Unit) *alignment.Finding {
	name := strings.ToLower(unit.Name)
	named := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
	}
	international, survey := 0.3048, 1200.0/3937
	switch {
	case named("inch"):
		international, survey = international/12, survey/12
	case !named("foot", "feet", "ft"):
		return nil
	}
	if math.Abs(unit.Size*international-1) > 1e-3 {
		return nil
	}
	stated := unit.Size
	if unit.Size = international; named("survey", "us") || math.Abs(stated*survey-1) < 1e-7 {
		unit.Size = survey
	}
	return &alignment.Finding{
		Code: "length-unit", Severity: alignment.Warning, Value: new(unit.Size),
		Message: fmt.Sprintf("the unit %q is defined as %.6g m, which is its count per metre; it is read as %.9g m", unit.Name, stated, unit.Size) + remedy,
	}
}

// cantUnit reads as millimetres the cant values that no track can have. The evidence is one above the rail head distance.
func cantUnit(drafts []Draft, length alignment.Unit) (findings []alignment.Finding) {
	each := func(d Draft, visit func(*float64)) {
		for i := range d.Cant {
			s := &d.Cant[i]
			for _, value := range []*float64{&s.StartLeft, &s.EndLeft, &s.StartRight, &s.EndRight} {
				visit(value)
			}
		}
	}
	// No track is banked by more than a third of its width.
	isMillimetres := func(d Draft, value float64) bool {
		return math.Abs(value) > d.RailHeadDistance/3 && math.Abs(value)/length.Size/1000 <= d.RailHeadDistance/3
	}
	proven := false
	for _, d := range drafts {
		each(d, func(value *float64) {
			proven = proven || math.Abs(*value) > d.RailHeadDistance && isMillimetres(d, *value)
		})
	}
	for _, d := range drafts {
		changed := false
		each(d, func(value *float64) {
			if proven && isMillimetres(d, *value) {
				*value, changed = *value/length.Size/1000, true
			}
		})
		if changed {
			findings = append(findings, finding(d, "cant-unit", "some cant values exceed the rail head distance and are read as millimetres"))
		}
	}
	return findings
}

// A stretch is the distances that a profile or a cant layout covers.
type stretch struct {
	name     string
	from, to float64
	shift    func(by float64)
}

func stretchesOf(d Draft) []stretch {
	profile := stretch{"profile", math.Inf(1), math.Inf(-1), func(by float64) {
		for i := range d.Profile {
			d.Profile[i].Distance += by
		}
	}}
	for _, s := range d.Profile {
		profile.from, profile.to = min(profile.from, s.Distance), max(profile.to, s.Distance+s.Length)
	}
	cant := stretch{"cant", math.Inf(1), math.Inf(-1), func(by float64) {
		for i := range d.Cant {
			d.Cant[i].Distance += by
		}
	}}
	for _, s := range d.Cant {
		cant.from, cant.to = min(cant.from, s.Distance), max(cant.to, s.Distance+s.Length)
	}
	return slices.DeleteFunc([]stretch{profile, cant}, func(s stretch) bool { return s.from >= s.to })
}

// overlap returns how much of the plan the stretch covers if its distances count from origin.
func (s stretch) overlap(d Draft, origin float64) float64 {
	length := 0.0
	for _, segment := range d.Plan {
		length += max(segment.Length, 0)
	}
	return max(0, min(s.to-origin, length)-max(s.from-origin, 0))
}

// origins shifts the layouts whose distances count from the start station. The evidence is that they then overlap the
// plan better. A layout that overlaps it equally either way follows the others of its file.
func origins(drafts []Draft) (findings []alignment.Finding) {
	gain := func(d Draft, s stretch) float64 { return s.overlap(d, d.StartStation) - s.overlap(d, 0) }
	proven, disproven := false, false
	for _, d := range drafts {
		for _, s := range stretchesOf(d) {
			proven, disproven = proven || gain(d, s) > closure, disproven || gain(d, s) < -closure
		}
	}
	for _, d := range drafts {
		for _, s := range stretchesOf(d) {
			origin := 0.0
			if gain(d, s) > closure || proven && !disproven && s.overlap(d, d.StartStation) > 0 {
				origin = d.StartStation
			} else if station := referentStart(d); s.overlap(d, 0) == 0 && s.overlap(d, station) > 0 {
				origin = station
			}
			if origin != 0 {
				s.shift(-origin)
				f := finding(d, "profile-origin", fmt.Sprintf("the %s fits the plan only with its distances counted from the start station, %.3f m", s.name, origin))
				f.Value = new(origin)
				findings = append(findings, f)
			}
		}
	}
	return findings
}

// referentStart returns the station at distance 0 by the referent nearest to it, or 0.
func referentStart(d Draft) (station float64) {
	nearest := math.Inf(1)
	for _, r := range d.Referents {
		if distance := r.Distance + r.Longitudinal; r.Station != nil && !r.Passive && math.Abs(distance) < nearest {
			station, nearest = *r.Station-distance, math.Abs(distance)
		}
	}
	return station
}

// HeightOffset drops the map conversion's OrthogonalHeight from a file whose profiles hold it already. The evidence is
// that every profile that is also given as a curve lies just that much above the curve.
func HeightOffset(drafts []Draft, file *alignment.File) []alignment.Finding {
	conversion := file.Georeference.Conversion
	if conversion == nil || math.Abs(conversion.Offset.Z*file.LengthUnit.Size) < 1 {
		return nil
	}
	offset := conversion.Offset.Z * file.LengthUnit.Size
	twice := slices.DeleteFunc(slices.Clone(drafts), func(d Draft) bool {
		return len(d.Profile) == 0 || d.Restated == nil || len(d.Restated.Profile) == 0
	})
	disagrees := func(d Draft) bool { return math.Abs(d.Profile[0].Height-d.Restated.Profile[0].Height-offset) > closure }
	if len(twice) == 0 || slices.ContainsFunc(twice, disagrees) {
		return nil
	}
	for _, d := range twice {
		raised := *d.Restated
		raised.Profile = slices.Clone(raised.Profile)
		for i := range raised.Profile {
			raised.Profile[i].Height += offset
		}
		d.Restated = &raised
	}
	conversion.Offset.Z = 0
	return []alignment.Finding{{
		Code: "height-offset", Severity: alignment.Warning, Value: &offset,
		Message: fmt.Sprintf("the profiles hold the map conversion's OrthogonalHeight of %.3f m already, as the file's curves show, so it is not added again", offset) + remedy,
	}}
}
