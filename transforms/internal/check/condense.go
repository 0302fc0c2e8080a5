package check

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

const (
	// fewAlike is how many findings of one cause are listed each on its own. More become one, with a count.
	fewAlike = 3
	// mostJoints is that number for faults at joints, which are worth a point each on the map. The largest stay.
	mostJoints = maxKinks
)

var atJoints = []*finding.Kind{
	finding.HorizontalGap, finding.HorizontalKink, finding.VerticalGap, finding.VerticalKink, finding.CantJump,
}

// A cause is what findings share that differ only in their numbers.
type cause struct {
	alignment int64
	severity  alignment.Severity
	code      string
	wording   string
}

func causeOf(f alignment.Finding) cause {
	withoutNumbers := func(r rune) rune {
		if r >= '0' && r <= '9' || r == '.' || r == '-' {
			return -1
		}
		return r
	}
	return cause{*cmp.Or(f.Alignment, new(int64)), f.Severity, f.Code, strings.Map(withoutNumbers, f.Message)}
}

// Condense makes one finding of those that have the same cause on one alignment, or on the file: the largest, with a
// count of the others. It keeps the order, and may overwrite its argument.
func Condense(findings []alignment.Finding) []alignment.Finding {
	if len(findings) <= fewAlike {
		return findings
	}
	alike := map[cause][]int{}
	for i, f := range findings {
		key := causeOf(f)
		alike[key] = append(alike[key], i)
	}
	dropped := make([]bool, len(findings))
	for _, group := range alike {
		limit, listed := fewAlike, 1
		if slices.ContainsFunc(atJoints, func(kind *finding.Kind) bool { return kind.Is(findings[group[0]]) }) {
			limit, listed = mostJoints, mostJoints
		}
		if len(group) <= limit {
			continue
		}
		slices.SortStableFunc(group, func(a, b int) int { return cmp.Compare(size(findings[b]), size(findings[a])) })
		findings[group[0]].Message += others(findings, group[listed:])
		for _, i := range group[listed:] {
			dropped[i] = true
		}
	}
	kept := findings[:0]
	for i, f := range findings {
		if !dropped[i] {
			kept = append(kept, f)
		}
	}
	return kept
}

func size(f alignment.Finding) float64 { return math.Abs(*cmp.Or(f.Value, new(float64))) }

// others counts some findings that are not listed, and names the entities of the first.
func others(findings []alignment.Finding, unlisted []int) string {
	const named = 5
	var entities []string
	for _, i := range unlisted[:min(len(unlisted), named)] {
		if entity := findings[i].Entity; entity != nil {
			entities = append(entities, fmt.Sprint("#", *entity))
		}
	}
	if len(entities) == 0 {
		return fmt.Sprintf(" (and %d more like it)", len(unlisted))
	}
	return fmt.Sprintf(" (and %d more like it, such as %s)", len(unlisted), strings.Join(entities, ", "))
}
