// Package station relates distance along an alignment to the designer's station, which starts anywhere and may jump
// or count down.
package station

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// agreement is how closely two stations or distances must agree to be the same.
const agreement = 0.01

// Scale is the stationing of one alignment.
type Scale struct {
	zones      []zone
	length     float64
	byReferent map[int64]Equation
}

// Equation is the station at which one count ends, and that at which the next begins.
type Equation struct{ Back, Ahead float64 }

// A zone is a stretch with an unbroken count. It ends where the next begins.
type zone struct {
	from, station float64
	sense         float64 // 1, or -1 where stations count down
}

func (z zone) at(d float64) float64 { return z.station + z.sense*(d-z.from) }

// New derives the stationing from an alignment's referents.
func New(a *alignment.Alignment, length float64) (*Scale, []alignment.Finding) {
	s := &Scale{zones: []zone{{0, a.StartStation, 1}}, length: length, byReferent: map[int64]Equation{}}
	marks := marksOf(a.Referents, length)
	var findings []alignment.Finding
	mismatch := func(r alignment.Referent, what string, stated, running float64) {
		findings = append(findings, alignment.Finding{
			Code: "station-mismatch", Severity: alignment.Warning,
			Alignment: new(a.Entity), Entity: new(r.Entity), Distance: new(r.Distance), Value: new(stated - running),
			Message: fmt.Sprintf("referent #%d has %s %.3f m, where the count has reached %.3f m; check the stationing in the design", r.Entity, what, stated, running),
		})
	}
	first := s.start(marks)
	for i, r := range marks {
		current := s.zones[len(s.zones)-1]
		running, next := current.at(r.Distance), zone{r.Distance, current.at(r.Distance), senseOf(r, current.sense)}
		if r.Distance <= agreement {
			if i != first && r.Station != nil && math.Abs(*r.Station-running) > agreement {
				mismatch(r, "the Station", *r.Station, running)
			}
			continue
		}
		counted := running // the part of it that IncomingStation should equal
		if kilometre, ok := kilometreRestart(r, running); ok {
			if counted, next.station = running-kilometre, kilometre+1000; current.sense < 0 {
				counted, next.station = *r.IncomingStation, 1000*math.Round(running/1000)
			}
		} else if r.Station != nil && (r.Restart || math.Abs(*r.Station-running) > agreement) {
			next.station = *r.Station
		}
		if r.IncomingStation != nil && math.Abs(*r.IncomingStation-counted) > agreement {
			mismatch(r, "the IncomingStation", *r.IncomingStation, counted)
		}
		if next.station != running || next.sense != current.sense {
			s.byReferent[r.Entity] = Equation{running, next.station}
			s.begin(next)
		}
	}
	return s, findings
}

func (s *Scale) begin(next zone) {
	switch last := &s.zones[len(s.zones)-1]; {
	case next.from > s.length-1e-6: // nothing follows it
	case next.from-last.from < 1e-6:
		last.station, last.sense = next.station, next.sense
	default:
		s.zones = append(s.zones, next)
	}
}

// marksOf returns the referents that speak of stations, in order, with their longitudinal offset added. One before the
// start counts only if none is at the start, and one after the end only if there is no other.
func marksOf(referents []alignment.Referent, length float64) (marks []alignment.Referent) {
	for _, r := range referents {
		if r.Distance += r.Longitudinal; !r.Passive && (r.Station != nil || r.IncomingStation != nil || r.Increasing != nil) {
			marks = append(marks, r)
		}
	}
	slices.SortStableFunc(marks, func(a, b alignment.Referent) int { return cmp.Compare(a.Distance, b.Distance) })
	from, to := math.Inf(-1), math.Inf(1)
	for _, r := range marks {
		if r.Station != nil && r.Distance <= agreement {
			from = min(r.Distance, -agreement)
		}
		if r.Station != nil && r.Distance <= length+agreement {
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

// start sets the first zone, and returns the index of the mark that decided it, or -1. Of several at the start, one of
// the type STATION wins. A later restart says nothing of the stations before it, unless it has an incoming one.
func (s *Scale) start(marks []alignment.Referent) int {
	first := slices.IndexFunc(marks, func(r alignment.Referent) bool {
		return r.Station != nil && r.Type == "STATION" && math.Abs(r.Distance) <= agreement
	})
	if first < 0 {
		first = slices.IndexFunc(marks, func(r alignment.Referent) bool { return r.Station != nil })
	}
	z := &s.zones[0]
	for _, r := range marks {
		if r.Distance <= agreement {
			z.sense = senseOf(r, z.sense)
		}
	}
	if first < 0 {
		return first
	}
	r := marks[first]
	station := *r.Station
	if r.Distance > agreement && r.IncomingStation != nil {
		station = *r.IncomingStation
	} else if r.Distance > agreement && r.Restart {
		return -1
	}
	z.sense = senseOf(r, z.sense)
	z.station = station - z.sense*r.Distance
	return first
}

// kilometreRestart recognises a marker at which the count of metres begins again: its Station is 0 and its
// IncomingStation counts within the current kilometre. It returns the station at which that kilometre began.
func kilometreRestart(r alignment.Referent, running float64) (kilometre float64, ok bool) {
	if r.Station == nil || *r.Station != 0 || r.IncomingStation == nil || *r.IncomingStation < 0 || *r.IncomingStation >= 2000 {
		return 0, false
	}
	kilometre = 1000 * math.Round((running-*r.IncomingStation)/1000)
	// Within the first kilometre the same values may be an equation back to 0. There it takes a marker's type, or a
	// count of about a kilometre.
	isMarker := r.Type == "REFERENCEMARKER" || r.Type == "KILOPOINT"
	return kilometre, isMarker || math.Abs(running-kilometre-*r.IncomingStation) < 10 && (kilometre != 0 || math.Abs(*r.IncomingStation-1000) < 100)
}

func (s *Scale) zone(d float64, before bool) zone {
	i, found := slices.BinarySearchFunc(s.zones, d, func(z zone, d float64) int { return cmp.Compare(z.from, d) })
	if !found || before {
		i--
	}
	return s.zones[max(i, 0)]
}

// At returns the station at a distance; at an equation, the one that begins there.
func (s *Scale) At(d float64) float64 { return s.zone(d, false).at(d) }

// Before returns the station at a distance; at an equation, the one that ends there.
func (s *Scale) Before(d float64) float64 { return s.zone(d, true).at(d) }

// Equations returns the distances at which the count jumps or turns.
func (s *Scale) Equations() (distances []float64) {
	for _, z := range s.zones[1:] {
		distances = append(distances, z.from)
	}
	return distances
}

// EquationAt returns the equation that a referent makes, if it makes one.
func (s *Scale) EquationAt(referent int64) (Equation, bool) {
	equation, ok := s.byReferent[referent]
	return equation, ok
}

// Snap moves the equations onto any of some distances that they all but meet, so that an equation at the end of a
// segment makes no sliver. The stations on either side stay as they are.
func (s *Scale) Snap(distances []float64) {
	for i := 1; i < len(s.zones); i++ {
		z := &s.zones[i]
		j, _ := slices.BinarySearch(distances, z.from-1e-7)
		if j < len(distances) && distances[j] < z.from+1e-7 {
			z.from, z.station = distances[j], z.at(distances[j])
		}
	}
}
