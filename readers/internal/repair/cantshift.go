package repair

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/chainage/chainage/pipeline/alignment"
)

// fewestJoints is how many joints must meet for a shift to be more than chance: one ramp may fit any transition.
const fewestJoints = 3

// cantOrigins shifts the cant layouts whose joints all meet those of the plan after one shift, and literally do not.
func cantOrigins(drafts []Draft) (findings []alignment.Finding) {
	const format = "the joints of the cant all meet those of the plan only with its distances counted from %.3f m"
	for _, d := range drafts {
		shift, found := cantShift(d)
		if !found {
			continue
		}
		for i := range d.Cant {
			d.Cant[i].Distance += shift
		}
		findings = append(findings, shifted(d, -shift, fmt.Sprintf(format, -shift)))
	}
	return findings
}

// joints are distances in ascending order.
type joints []float64

func planJoints(d Draft) joints {
	plan := joints{0}
	for _, s := range d.Plan {
		if s.Length > 0 {
			plan = append(plan, plan[len(plan)-1]+s.Length)
		}
	}
	return plan
}

func (j joints) has(distance float64) bool {
	i := sort.SearchFloat64s(j, distance-closure)
	return i < len(j) && j[i] <= distance+closure
}

// met counts the other joints that meet one of these after a shift, up to the first that does not.
func (j joints) met(others joints, shift float64) (count int) {
	for count < len(others) && j.has(others[count]+shift) {
		count++
	}
	return count
}

// cantJoints returns the joints that must meet the plan's, and the outer ends of constant segments, which are often
// wherever the export was cut off.
func cantJoints(cant []alignment.CantSegment) (required, loose joints) {
	cant = slices.DeleteFunc(slices.Clone(cant), func(s alignment.CantSegment) bool { return s.Length <= 0 })
	for i, s := range cant {
		isRamp := s.StartLeft != s.EndLeft || s.StartRight != s.EndRight
		add := func(distance float64, isOuter bool) {
			switch {
			case isOuter && !isRamp:
				loose = append(loose, distance)
			case len(required) == 0 || math.Abs(distance-required[len(required)-1]) > closure:
				required = append(required, distance)
			}
		}
		add(s.Distance, i == 0)
		add(s.Distance+s.Length, i == len(cant)-1)
	}
	return required, loose
}

// cantShift returns the one shift at which all joints of the cant meet the plan's, if they do not as they stand.
func cantShift(d Draft) (shift float64, found bool) {
	required, loose := cantJoints(d.Cant)
	plan := planJoints(d)
	if plan.met(required, 0) == len(required) {
		return 0, false
	}
	var fitting []float64
	for _, joint := range plan {
		candidate := joint - required[0]
		evidence := plan.met(required, candidate)
		if evidence < len(required) {
			continue
		}
		for _, end := range loose {
			evidence += plan.met(joints{end}, candidate)
		}
		isNew := len(fitting) == 0 || candidate-fitting[len(fitting)-1] > 2*closure
		if evidence >= fewestJoints && isNew {
			fitting = append(fitting, candidate)
		}
	}
	if len(fitting) > 1 { // curves of the same lengths may still differ in their side
		fitting = slices.DeleteFunc(fitting, func(shift float64) bool { return !sitsOnCurves(d, plan, shift) })
	}
	if len(fitting) != 1 {
		return 0, false
	}
	return fitting[0], true
}

// sitsOnCurves reports whether, after a shift, the middle of every canted segment raises the outer rail of a curve.
func sitsOnCurves(d Draft, plan joints, shift float64) bool {
	drawn := slices.DeleteFunc(slices.Clone(d.Plan), func(s alignment.PlanSegment) bool { return s.Length <= 0 })
	for _, s := range d.Cant {
		cant := s.StartRight - s.StartLeft + s.EndRight - s.EndLeft
		i := sort.SearchFloat64s(plan, s.Distance+s.Length/2+shift) - 1
		isOnPlan := i >= 0 && i < len(drawn)
		if cant != 0 && isOnPlan && cant*(drawn[i].StartCurvature+drawn[i].EndCurvature) <= 0 {
			return false
		}
	}
	return true
}
