package repair

import (
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// A layout closes whatever its distances and heights count from, so each fault in this file has evidence of its own.

// A stretch is the distances that a profile or a cant layout covers.
type stretch struct {
	name     string
	from, to float64
	shift    func(by float64)
}

func emptyStretch(name string) stretch {
	return stretch{name: name, from: math.Inf(1), to: math.Inf(-1)}
}

func (s *stretch) include(distance, length float64) {
	if length <= 0 { // a closing segment may stand anywhere
		return
	}
	s.from = min(s.from, distance)
	s.to = max(s.to, distance+length)
}

func (s stretch) isEmpty() bool { return s.from >= s.to }

func stretchesOf(d Draft) []stretch {
	profile := emptyStretch("profile")
	for _, s := range d.Profile {
		profile.include(s.Distance, s.Length)
	}
	profile.shift = func(by float64) {
		for i := range d.Profile {
			d.Profile[i].Distance += by
		}
	}

	cant := emptyStretch("cant")
	for _, s := range d.Cant {
		cant.include(s.Distance, s.Length)
	}
	cant.shift = func(by float64) {
		for i := range d.Cant {
			d.Cant[i].Distance += by
		}
	}
	return slices.DeleteFunc([]stretch{profile, cant}, stretch.isEmpty)
}

// overlap returns how much of the plan the stretch covers if its distances count from origin.
func (s stretch) overlap(d Draft, origin float64) float64 {
	from := max(s.from-origin, 0)
	to := min(s.to-origin, d.length())
	return max(0, to-from)
}

// length returns that of the plan.
func (d Draft) length() (length float64) {
	for _, segment := range d.Plan {
		length += max(segment.Length, 0)
	}
	return length
}

// spansThePlan reports whether the stretch is exactly as long as the plan.
func (s stretch) spansThePlan(d Draft) bool { return math.Abs(s.to-s.from-d.length()) <= closure }

// gain returns how much more of the plan the stretch covers if its distances count from the start station.
func (s stretch) gain(d Draft) float64 { return s.overlap(d, d.StartStation) - s.overlap(d, 0) }

// origin returns the station from which the stretch's distances count. isHabit says that the file's other layouts
// count from the start station.
func (s stretch) origin(d Draft, isHabit bool) float64 {
	followsHabit := isHabit && s.overlap(d, d.StartStation) > 0
	if s.gain(d) > closure || followsHabit {
		return d.StartStation
	}
	station := referentStart(d)
	missesPlan := s.overlap(d, 0) == 0
	if missesPlan && s.overlap(d, station) > 0 {
		return station
	}
	return 0
}

// countsFromStartStation reports whether some layout of a file fits better counted so, and none worse.
func countsFromStartStation(drafts []Draft) (proven bool) {
	for _, d := range drafts {
		for _, s := range stretchesOf(d) {
			gain := s.gain(d)
			if gain < -closure {
				return false
			}
			if gain > closure {
				proven = true
			}
		}
	}
	return proven
}

// origins shifts the layouts whose distances count from a station. For the start station, the evidence is that they
// then overlap the plan better; a layout that overlaps it equally either way follows the others of its file. For a
// station that is stated nowhere, it is that the profile is exactly as long as the plan.
func origins(drafts []Draft) (findings []alignment.Finding) {
	const (
		stated   = "the %s fits the plan only with its distances counted from the start station, %.3f m"
		unstated = "the %s is exactly as long as the plan, so its distances are counted from its own start, %.3f m"
	)
	isHabit := countsFromStartStation(drafts)
	for _, d := range drafts {
		stretches := stretchesOf(d)
		for _, s := range stretches {
			origin, format := s.origin(d, isHabit), stated
			profile := stretches[0]
			followsProfile := profile.name == "profile" && profile.spansThePlan(d) &&
				s.spansThePlan(d) && math.Abs(s.from-profile.from) <= closure
			if followsProfile && math.Abs(s.from-origin) > closure {
				origin, format = s.from, unstated
			}
			if math.Abs(origin) > 0 && (format == stated || math.Abs(origin) > closure) {
				s.shift(-origin)
				findings = append(findings, shifted(d, origin, fmt.Sprintf(format, s.name, origin)))
			}
		}
	}
	return findings
}

func shifted(d Draft, origin float64, message string) alignment.Finding {
	f := repairOf(d, finding.ProfileOrigin, message)
	f.Value = &origin
	return f
}

// referentStart returns the station at distance 0 by the referent nearest to it, or 0.
func referentStart(d Draft) (station float64) {
	nearest := math.Inf(1)
	for _, r := range d.Referents {
		if r.Station == nil || r.Passive {
			continue
		}
		distance := r.Distance + r.Longitudinal
		if math.Abs(distance) < nearest {
			station = *r.Station - distance
			nearest = math.Abs(distance)
		}
	}
	return station
}

// HeightOffset drops the map conversion's OrthogonalHeight from a file whose profiles hold it already. The evidence is
// that every profile that is also given as a curve lies just that much above the curve.
func HeightOffset(drafts []Draft, file *alignment.File) []alignment.Finding {
	const leastOffset = 1 // metres
	conversion := file.Georeference.Conversion
	if conversion == nil {
		return nil
	}
	offset := conversion.Offset.Z * file.LengthUnit.Size
	if math.Abs(offset) < leastOffset {
		return nil
	}
	twice := withRestatedProfile(drafts)
	disagrees := func(d Draft) bool {
		aboveCurve := d.Profile[0].Height - d.Restated.Profile[0].Height
		return math.Abs(aboveCurve-offset) > closure
	}
	if len(twice) == 0 || slices.ContainsFunc(twice, disagrees) {
		return nil
	}
	for _, d := range twice {
		d.Restated = raised(*d.Restated, offset)
	}
	conversion.Offset.Z = 0

	message := fmt.Sprintf("the profiles hold the map conversion's OrthogonalHeight of %.3f m already, "+
		"as the file's curves show, so it is not added again", offset)
	f := finding.HeightOffset.New(message + remedy)
	f.Value = &offset
	return []alignment.Finding{f}
}

// withRestatedProfile returns the drafts whose profile is also given as a curve.
func withRestatedProfile(drafts []Draft) (twice []Draft) {
	for _, d := range drafts {
		if len(d.Profile) > 0 && d.Restated != nil && len(d.Restated.Profile) > 0 {
			twice = append(twice, d)
		}
	}
	return twice
}

// raised returns a copy of an alignment with its profile that much higher.
func raised(a alignment.Alignment, by float64) *alignment.Alignment {
	a.Profile = slices.Clone(a.Profile)
	for i := range a.Profile {
		a.Profile[i].Height += by
	}
	return &a
}
