// Package repair recognises the known ways in which exporters misstate an alignment, and undoes them.
//
// A layout states more than it needs: each segment's end is also the next one's start. So a file is read literally
// first, and another reading is accepted only on evidence in the file itself, which for most is that the layout then
// closes. Every repair is reported as a finding.
package repair

import (
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Draft is an alignment that was read literally from layouts, with what the repairs need to know of its source.
type Draft struct {
	*alignment.Alignment
	// ByRadius says that the end gradients of the profile were derived from a radius and a convexity flag.
	ByRadius bool
}

// A reading is one way in which an exporter may have meant a layout.
type reading struct {
	code, message string
	value         *float64 // of its finding
	// apply returns the alignment as this reading has it. It must not write to the slices that it was given.
	apply func(Draft) alignment.Alignment
}

// A trial weighs readings of one layout against its joints.
type trial struct {
	// choices holds groups of readings. Any groups may apply together, but only one reading of each.
	choices [][]*reading
	// misses returns, for each joint, by how much it misses: 1 or less means that it closes.
	misses func(*alignment.Alignment) []float64
}

// closure is the distance within which a joint closes.
const closure = 0.01

// An outcome is what a set of readings makes of an alignment.
type outcome struct {
	readings []*reading // those that changed something
	result   alignment.Alignment
	misses   []float64
}

func (t trial) try(d Draft, readings []*reading) outcome {
	o := outcome{result: *d.Alignment}
	for _, r := range readings {
		next := r.apply(Draft{&o.result, d.ByRadius})
		if !slices.Equal(next.Plan, o.result.Plan) || !slices.Equal(next.Profile, o.result.Profile) || !slices.Equal(next.Cant, o.result.Cant) {
			o.result, o.readings = next, append(o.readings, r)
		}
	}
	o.misses = t.misses(&o.result)
	return o
}

// compare counts the joints that close only after, those that closed only before, and those that moved and still miss.
func compare(before, after []float64) (closed, opened, missed int) {
	for i := range before {
		switch was, is := before[i] <= 1, after[i] <= 1; {
		case is && !was:
			closed++
		case was && !is:
			opened++
		case !is && before[i] != after[i]:
			missed++
		}
	}
	return closed, opened, missed
}

// combinations returns every set of at most one reading from each group, the smaller sets first.
func (t trial) combinations() [][]*reading {
	sets := [][]*reading{nil}
	for _, group := range t.choices {
		for _, set := range sets {
			for _, r := range group {
				sets = append(sets, append(slices.Clone(set), r))
			}
		}
	}
	slices.SortStableFunc(sets, func(a, b []*reading) int { return len(a) - len(b) })
	return sets[1:]
}

// best returns the reading that an alignment's own joints speak for, which is the literal one unless exactly one
// other opens none and closes most of those that it moves. A true gap thus hides no fault, and is left to be reported.
func (t trial) best(d Draft) outcome {
	literal := t.try(d, nil)
	isOpen := func(miss float64) bool { return !(miss <= 1) }
	if !slices.ContainsFunc(literal.misses, isOpen) {
		return literal
	}
	best, most, ambiguous := literal, 0, false
	sameCode := func(a, b *reading) bool { return a.code == b.code }
	for _, set := range t.combinations() {
		if len(set) > len(best.readings) && !slices.ContainsFunc(best.misses, isOpen) {
			break
		}
		o := t.try(d, set)
		switch closed, opened, missed := compare(literal.misses, o.misses); {
		case opened > 0 || closed <= missed:
		case closed > most:
			best, most, ambiguous = o, closed, false
		case closed == most && len(o.readings) == len(best.readings) && !slices.EqualFunc(o.readings, best.readings, sameCode):
			ambiguous = true
		}
	}
	if ambiguous {
		return literal
	}
	return best
}

// run repairs the alignments of one file. A fault that one alignment proves is the exporter's, and so holds for those
// that can prove nothing, unless some alignment disproves it.
func (t trial) run(drafts []Draft) []alignment.Finding {
	outcomes := make([]outcome, len(drafts))
	proven := map[*reading]bool{}
	for i, d := range drafts {
		outcomes[i] = t.best(d)
		for _, r := range outcomes[i].readings {
			proven[r] = true
		}
	}
	for _, group := range t.choices {
		for _, r := range group {
			if proven[r] {
				outcomes = t.extend(drafts, outcomes, r, group)
			}
		}
	}
	var findings []alignment.Finding
	for i, d := range drafts {
		if len(outcomes[i].readings) > 0 {
			*d.Alignment = outcomes[i].result
		}
		for _, r := range outcomes[i].readings {
			f := finding(d, r.code, r.message)
			f.Value = r.value
			findings = append(findings, f)
		}
	}
	return findings
}

func (t trial) extend(drafts []Draft, outcomes []outcome, r *reading, group []*reading) []outcome {
	extended := slices.Clone(outcomes)
	for i, o := range outcomes {
		if slices.ContainsFunc(o.readings, func(used *reading) bool { return slices.Contains(group, used) }) {
			continue
		}
		extended[i] = t.try(drafts[i], append(slices.Clone(o.readings), r))
		if _, opened, _ := compare(o.misses, extended[i].misses); opened > 0 {
			return outcomes
		}
	}
	return extended
}

const remedy = "; have the export corrected, or pass --no-repair to read it literally"

func finding(d Draft, code, message string) alignment.Finding {
	return alignment.Finding{Code: code, Severity: alignment.Warning, Message: message + remedy, Alignment: new(d.Entity), Entity: new(d.Entity)}
}
