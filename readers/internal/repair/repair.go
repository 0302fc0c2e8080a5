// Package repair recognises the known ways in which exporters misstate an alignment, and undoes them.
//
// A layout states more than it needs: each segment's end is also the next one's start. So a file is read literally
// first, and another reading is accepted only on evidence in the file itself, which for most is that the layout then
// closes. Every repair is reported as a finding.
package repair

import (
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// Draft is an alignment that was read literally from layouts, with what the repairs need to know of its source.
type Draft struct {
	*alignment.Alignment
	// ByRadius says that the end gradients of the profile were derived from a radius and a convexity flag.
	ByRadius bool
}

// closure is the distance within which a joint closes.
const closure = 0.01

const remedy = "; have the export corrected, or pass --no-repair to read it literally"

// repairOf returns the finding that reports a repair of an alignment.
func repairOf(d Draft, kind *finding.Kind, message string) alignment.Finding {
	f := kind.New(message + remedy)
	f.Alignment = new(d.Entity)
	f.Entity = new(d.Entity)
	return f
}
