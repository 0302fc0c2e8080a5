package repair

import (
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// A reading is one way in which an exporter may have meant a layout.
type reading struct {
	kind    *finding.Kind
	message string
	value   *float64 // of its finding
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

// closes reports whether a joint with this miss closes. It is false for NaN.
func closes(miss float64) bool { return miss <= 1 }

// An outcome is what a set of readings makes of an alignment.
type outcome struct {
	readings []*reading // those that changed something
	result   alignment.Alignment
	misses   []float64
}

func (o outcome) isClosed() bool {
	return !slices.ContainsFunc(o.misses, func(miss float64) bool { return !closes(miss) })
}

func (o outcome) usesAnyOf(group []*reading) bool {
	return slices.ContainsFunc(o.readings, func(used *reading) bool { return slices.Contains(group, used) })
}

// rivals reports whether two outcomes need equally many readings, but of different kinds.
func (o outcome) rivals(other outcome) bool {
	sameKind := func(a, b *reading) bool { return a.kind == b.kind }
	return len(o.readings) == len(other.readings) && !slices.EqualFunc(o.readings, other.readings, sameKind)
}

func sameLayouts(a, b *alignment.Alignment) bool {
	return slices.Equal(a.Plan, b.Plan) && slices.Equal(a.Profile, b.Profile) && slices.Equal(a.Cant, b.Cant)
}

func (t trial) try(d Draft, readings []*reading) outcome {
	o := outcome{result: *d.Alignment}
	for _, r := range readings {
		next := r.apply(Draft{Alignment: &o.result, ByRadius: d.ByRadius})
		if !sameLayouts(&next, &o.result) {
			o.result = next
			o.readings = append(o.readings, r)
		}
	}
	o.misses = t.misses(&o.result)
	return o
}

// compare counts the joints that close only after, those that closed only before, and those that moved and still miss.
func compare(before, after []float64) (closed, opened, missed int) {
	for i := range before {
		wasClosed := closes(before[i])
		isClosed := closes(after[i])
		switch {
		case isClosed && !wasClosed:
			closed++
		case wasClosed && !isClosed:
			opened++
		case !isClosed && before[i] != after[i]:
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
	if literal.isClosed() {
		return literal
	}
	best := literal
	mostClosed := 0
	ambiguous := false
	for _, set := range t.combinations() {
		if len(set) > len(best.readings) && best.isClosed() {
			break
		}
		o := t.try(d, set)
		closed, opened, missed := compare(literal.misses, o.misses)
		if opened > 0 || closed <= missed {
			continue
		}
		switch {
		case closed > mostClosed:
			best = o
			mostClosed = closed
			ambiguous = false
		case closed == mostClosed && o.rivals(best):
			ambiguous = true
		}
	}
	if ambiguous {
		return literal
	}
	return best
}

// weigh returns the outcome for each alignment of one file. A fault that one alignment proves is the exporter's, and
// so holds for those that can prove nothing, unless some alignment disproves it.
func (t trial) weigh(drafts []Draft) []outcome {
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
	return outcomes
}

// run repairs the alignments of one file.
func (t trial) run(drafts []Draft) []alignment.Finding {
	outcomes := t.weigh(drafts)
	var findings []alignment.Finding
	for i, d := range drafts {
		if len(outcomes[i].readings) > 0 {
			*d.Alignment = outcomes[i].result
		}
		for _, r := range outcomes[i].readings {
			f := repairOf(d, r.kind, r.message)
			f.Value = r.value
			findings = append(findings, f)
		}
	}
	return findings
}

// extend adds a reading to the outcomes that use none of its group. If that opens a joint anywhere, it changes none.
func (t trial) extend(drafts []Draft, outcomes []outcome, r *reading, group []*reading) []outcome {
	extended := slices.Clone(outcomes)
	for i, o := range outcomes {
		if o.usesAnyOf(group) {
			continue
		}
		readings := append(slices.Clone(o.readings), r)
		extended[i] = t.try(drafts[i], readings)
		_, opened, _ := compare(o.misses, extended[i].misses)
		if opened > 0 {
			return outcomes
		}
	}
	return extended
}
