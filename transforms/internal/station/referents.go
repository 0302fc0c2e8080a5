package station

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

const (
	// agreement is how closely two stations or distances must agree to be the same.
	agreement = 0.01
	// shortestZone is the least distance between two equations, or between one and the end.
	shortestZone = 1e-6
)

// disagrees reports whether a station is stated, and is not the one counted.
func disagrees(stated *float64, counted float64) bool {
	return stated != nil && math.Abs(*stated-counted) > agreement
}

// New derives the stationing from an alignment's referents.
func New(a *alignment.Alignment, length float64) (*Scale, []alignment.Finding) {
	s := &Scale{
		zones:      []zone{{from: 0, station: a.StartStation, sense: 1}},
		length:     length,
		byReferent: map[int64]Equation{},
	}
	marks := marksOf(a.Referents, length)
	findings := inferSense(a, marks)
	first := s.start(marks)
	for i, r := range marks {
		current := s.zones[len(s.zones)-1]
		running := current.at(r.Distance)
		if r.Distance <= agreement {
			if i != first && disagrees(r.Station, running) {
				findings = append(findings, mismatch(a, r, "the Station", *r.Station, running))
			}
			continue
		}
		if isStray(marks[i:], current) {
			findings = append(findings, stray(a, r, running))
			continue
		}
		if isUndone(marks[i:], current) {
			findings = append(findings, undone(a, r, running))
		}
		incoming, ahead := stationsAt(r, running, current.sense)
		if disagrees(r.IncomingStation, incoming) {
			findings = append(findings, mismatch(a, r, "the IncomingStation", *r.IncomingStation, incoming))
		}
		next := zone{from: r.Distance, station: ahead, sense: senseOf(r, current.sense)}
		if next.station != running || next.sense != current.sense {
			s.byReferent[r.Entity] = Equation{Back: running, Ahead: ahead}
			s.begin(next)
		}
	}
	return s, append(findings, unappliedEquations(a)...)
}

// stationsAt returns what a referent's IncomingStation should be, and the station from which the count goes on.
func stationsAt(r alignment.Referent, running, sense float64) (incoming, ahead float64) {
	began, isRestart := kilometreRestart(r, running)
	switch {
	case isRestart && sense < 0:
		return *r.IncomingStation, nearestKilometre(running)
	case isRestart:
		return running - began, began + kilometre
	case r.Station != nil && r.Restart, disagrees(r.Station, running):
		return running, *r.Station
	}
	return running, running
}

func mismatch(a *alignment.Alignment, r alignment.Referent, what string, stated, running float64) alignment.Finding {
	message := fmt.Sprintf("referent #%d has %s %.3f m, where the count has reached %.3f m; "+
		"check the stationing in the design", r.Entity, what, stated, running)
	return remark(a, r, stated-running, message)
}

// remark returns a finding on a referent.
func remark(a *alignment.Alignment, r alignment.Referent, value float64, message string) alignment.Finding {
	f := finding.StationMismatch.On(a.Entity, r.Entity, message)
	f.Distance = new(r.Distance)
	f.Value = &value
	return f
}

func (s *Scale) begin(next zone) {
	last := &s.zones[len(s.zones)-1]
	switch {
	case next.from > s.length-shortestZone: // nothing follows it
	case next.from-last.from < shortestZone:
		last.station, last.sense = next.station, next.sense
	default:
		s.zones = append(s.zones, next)
	}
}

// marksOf returns the referents that speak of stations, in order, with their longitudinal offset added. One before the
// start counts only if none is at the start, and one after the end only if there is no other.
func marksOf(referents []alignment.Referent, length float64) (marks []alignment.Referent) {
	for _, r := range referents {
		speaksOfStations := r.Station != nil || r.IncomingStation != nil || r.Increasing != nil
		if speaksOfStations && !r.Passive {
			r.Distance += r.Longitudinal + r.Inner.X
			marks = append(marks, r)
		}
	}
	slices.SortStableFunc(marks, func(a, b alignment.Referent) int { return cmp.Compare(a.Distance, b.Distance) })
	from := math.Inf(-1)
	to := math.Inf(1)
	for _, r := range marks {
		if r.Station == nil {
			continue
		}
		if r.Distance <= agreement {
			from = min(r.Distance, -agreement)
		}
		if r.Distance <= length+agreement {
			to = length + agreement
		}
	}
	return slices.DeleteFunc(marks, func(r alignment.Referent) bool { return r.Distance < from || r.Distance > to })
}

func senseOf(r alignment.Referent, otherwise float64) float64 {
	switch {
	case r.Increasing == nil:
		return otherwise
	case *r.Increasing:
		return 1
	}
	return -1
}

// firstStation returns the index of the first mark with a station, or -1. Of several at the start, one of the type
// STATION wins.
func firstStation(marks []alignment.Referent) int {
	atStart := slices.IndexFunc(marks, func(r alignment.Referent) bool {
		return r.Station != nil && r.Type == "STATION" && math.Abs(r.Distance) <= agreement
	})
	if atStart >= 0 {
		return atStart
	}
	return slices.IndexFunc(marks, func(r alignment.Referent) bool { return r.Station != nil })
}

// start sets the first zone, and returns the index of the mark that decided it, or -1. A later restart says nothing
// of the stations before it, unless it has an incoming one.
func (s *Scale) start(marks []alignment.Referent) int {
	z := &s.zones[0]
	for _, r := range marks {
		if r.Distance <= agreement {
			z.sense = senseOf(r, z.sense)
		}
	}
	first := firstStation(marks)
	if first < 0 {
		return -1
	}
	r := marks[first]
	station := *r.Station
	isLater := r.Distance > agreement
	switch {
	case isLater && r.IncomingStation != nil:
		station = *r.IncomingStation
	case isLater && r.Restart:
		return -1
	}
	z.sense = senseOf(r, z.sense)
	z.station = station - z.sense*r.Distance
	return first
}

func nearestKilometre(station float64) float64 { return kilometre * math.Round(station/kilometre) }

// kilometreRestart recognises a marker at which the count of metres begins again: its Station is 0 and its
// IncomingStation counts within the current kilometre. It returns the station at which that kilometre began.
func kilometreRestart(r alignment.Referent, running float64) (began float64, ok bool) {
	const (
		longestKilometre = 2000
		countSlack       = 10  // between the running count and the marker's
		lengthSlack      = 100 // between a count and a true kilometre
	)
	if r.Station == nil || *r.Station != 0 || r.IncomingStation == nil || r.IsEquation {
		return 0, false
	}
	incoming := *r.IncomingStation
	if incoming < 0 || incoming >= longestKilometre {
		return 0, false
	}
	began = nearestKilometre(running - incoming)
	if r.Type == "REFERENCEMARKER" || r.Type == "KILOPOINT" {
		return began, true
	}
	agrees := math.Abs(running-began-incoming) < countSlack
	// Within the first kilometre the same values may be an equation back to 0. There it takes a marker's type, or a
	// count of about a kilometre.
	isUnambiguous := began != 0 || math.Abs(incoming-kilometre) < lengthSlack
	return began, agrees && isUnambiguous
}
