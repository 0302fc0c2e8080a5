package station

import (
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// inferSense flags the marks from which stations fall by just the distance to the next, though nothing says that they
// count down, and those from which they then rise again.
func inferSense(a *alignment.Alignment, marks []alignment.Referent) (findings []alignment.Finding) {
	isFlagged := func(r alignment.Referent) bool { return r.Increasing != nil }
	if slices.ContainsFunc(marks, isFlagged) {
		return nil
	}
	sense := 1.0
	for i := range marks {
		r := &marks[i]
		next, found := nextStation(marks[i+1:])
		apart := next.Distance - r.Distance
		if r.Station == nil || !found || apart <= agreement {
			continue
		}
		turned := *r.Station - sense*apart
		if disagrees(arrivingAt(next), turned) {
			continue
		}
		sense = -sense
		r.Increasing = new(sense > 0)
		if sense < 0 {
			const format = "the stations fall from referent #%d on by just the distances between them, so they " +
				"count down; export them with HasIncreasingStation false"
			findings = append(findings, remark(a, *r, *r.Station, fmt.Sprintf(format, r.Entity)))
		}
	}
	return findings
}

func nextStation(marks []alignment.Referent) (next alignment.Referent, found bool) {
	for _, r := range marks {
		if r.Station != nil {
			return r, true
		}
	}
	return next, false
}

// arrivingAt returns the station that the count before a mark is said to reach there.
func arrivingAt(r alignment.Referent) *float64 {
	if r.IncomingStation != nil {
		return r.IncomingStation
	}
	return r.Station
}

// isStray reports whether the first of some marks leaves a count, without being called an equation, to which the next
// one returns.
func isStray(marks []alignment.Referent, count zone) bool {
	r := marks[0]
	next, found := nextStation(marks[1:])
	leaves := disagrees(r.Station, count.at(r.Distance)) && r.IncomingStation == nil
	keepsSense := senseOf(r, count.sense) == count.sense
	return !r.IsEquation && leaves && keepsSense && found && !disagrees(arrivingAt(next), count.at(next.Distance))
}

func stray(a *alignment.Alignment, r alignment.Referent, running float64) alignment.Finding {
	const format = "referent #%d has the Station %.3f m, where the referents on both sides agree on %.3f m; " +
		"it is passed over, so check its place and its station"
	return remark(a, r, *r.Station-running, fmt.Sprintf(format, r.Entity, *r.Station, running))
}

// isUndone reports whether the first of some marks is called an equation, and the next one returns to the count.
func isUndone(marks []alignment.Referent, count zone) bool {
	r := marks[0]
	next, found := nextStation(marks[1:])
	isEquation := r.IncomingStation != nil && disagrees(r.Station, count.at(r.Distance))
	return isEquation && !r.IsEquation && found && !disagrees(next.Station, count.at(next.Distance))
}

func undone(a *alignment.Alignment, r alignment.Referent, running float64) alignment.Finding {
	const format = "referent #%d is an equation from %.3f m to %.3f m that the next one cancels; " +
		"both are applied, so check that they are meant"
	return remark(a, r, *r.Station-running, fmt.Sprintf(format, r.Entity, running, *r.Station))
}

// unappliedEquations reports the equations that have no place on the line.
func unappliedEquations(a *alignment.Alignment) (findings []alignment.Finding) {
	for _, r := range a.Referents {
		isEquation := r.Station != nil && r.IncomingStation != nil
		if !r.Unlocated || !isEquation || math.Abs(*r.Station-*r.IncomingStation) <= agreement {
			continue
		}
		const format = "referent #%d is an equation with no placement, and is not applied; export it with one"
		f := remark(a, r, *r.Station-*r.IncomingStation, fmt.Sprintf(format, r.Entity))
		f.Distance = nil
		findings = append(findings, f)
	}
	return findings
}
