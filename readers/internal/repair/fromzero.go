package repair

import (
	"fmt"

	"github.com/chainage/chainage/pipeline/alignment"
)

// FromZero is for a format whose layouts go by station. It shifts one that counts from 0 instead: cant if more of its
// joints then meet those of the plan, and a profile if it otherwise misses the plan altogether.
func FromZero(d Draft) (findings []alignment.Finding) {
	const format = "the %s fits the plan only with its stations counted from 0, and not from the start station, %.3f m"
	for _, s := range stretchesOf(d) {
		fitsBetter := s.overlap(d, 0) == 0 && s.overlap(d, -d.StartStation) > d.length()/2
		if s.name == "cant" {
			fitsBetter = jointsMet(d, d.StartStation) > max(jointsMet(d, 0), 1)
		}
		if fitsBetter {
			s.shift(d.StartStation)
			findings = append(findings, shifted(d, 0, fmt.Sprintf(format, s.name, d.StartStation)))
		}
	}
	return findings
}

// jointsMet counts the joints of the cant that meet one of the plan's after a shift.
func jointsMet(d Draft, shift float64) (count int) {
	plan := planJoints(d)
	required, loose := cantJoints(d.Cant)
	for _, joint := range append(required, loose...) {
		if plan.has(joint + shift) {
			count++
		}
	}
	return count
}
