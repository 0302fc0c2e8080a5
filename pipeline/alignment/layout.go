package alignment

import (
	"cmp"
	"slices"
	"sort"
	"sync/atomic"
)

// A span is a pair of values over a range of distance: height and gradient, or left and right cant.
type span struct {
	from, to float64
	course

	// A steady cant has one bank, which saves a third of the time in arc sines on an archive.
	isSteady bool
	bank     float64
}

func (s *span) atDistance(d float64) (float64, float64) { return s.at(min(d, s.to+endSlack) - s.from) }

// A course gives a span's values. The usual one, a parabola and its slope, needs no closure.
type course struct {
	value, slope, rate float64
	other              func(x float64) (float64, float64)
}

// at returns the values x metres after the start.
func (c *course) at(x float64) (float64, float64) {
	if c.other != nil {
		return c.other(x)
	}
	return c.value + x*(c.slope+c.rate*x/2), c.slope + c.rate*x
}

// A layout is a profile or a cant layout as an unbroken run of spans.
type layout struct {
	spans    []span
	starts   *starts
	from, to float64
}

// endSlack is how far short of an end of the plan a layout may stop and still count as reaching it. Design tools
// round the lengths of the three layouts separately.
const endSlack = 0.01

// newLayout joins spans. Where two overlap, the later one starts where it says; where they part, bridge fills the gap.
func newLayout(spans []span, length float64, bridge func(before, after span) span) layout {
	slices.SortStableFunc(spans, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	l := layout{spans: bridged(spans, bridge), starts: &starts{}}
	if len(spans) == 0 {
		return l
	}
	l.starts.at = make([]float64, len(l.spans))
	for i := range l.spans {
		l.starts.at[i] = l.spans[i].from
	}
	l.from, l.to = spans[0].from, spans[len(spans)-1].to
	if l.from >= length || l.to <= 0 { // it misses the plan altogether
		return layout{}
	}
	if l.from <= endSlack {
		l.from = 0
	}
	if l.to >= length-endSlack {
		l.to = length
	}
	return l
}

// bridged returns spans with their gaps filled. It copies them only if there are any.
func bridged(spans []span, bridge func(before, after span) span) []span {
	var joined []span
	copied := 0
	for i := 1; i < len(spans); i++ {
		if spans[i].from-spans[i-1].to > endSlack {
			joined = append(joined, spans[copied:i]...)
			joined = append(joined, bridge(spans[i-1], spans[i]))
			copied = i
		}
	}
	if copied == 0 {
		return spans
	}
	return append(joined, spans[copied:]...)
}

func (l *layout) at(d float64, before bool) (float64, float64) {
	return l.spanAt(d, before).atDistance(d)
}

func (l *layout) spanAt(d float64, before bool) *span { return &l.spans[l.starts.search(d, before)] }

// covers reports whether the layout holds just before d, or from d on.
func (l *layout) covers(d float64, before bool) bool {
	if before {
		return d > l.from && d <= l.to
	}
	return d >= l.from && d < l.to
}

// breaks returns the distances at which the layout begins, changes span and ends.
func (l *layout) breaks() []float64 {
	if len(l.spans) == 0 {
		return nil
	}
	return append([]float64{l.from, l.to}, l.starts.at[1:]...)
}

// starts holds the distances at which the pieces of something start, in order.
type starts struct {
	at   []float64
	last atomic.Int32 // the latest answer, which is usually the next one too
}

// search returns the index of the last start that is at or before d (strictly before, if before is set), or 0.
func (s *starts) search(d float64, before bool) int {
	i := int(s.last.Load())
	if s.at[i] < d && (i+1 == len(s.at) || d < s.at[i+1]) {
		return i
	}
	return s.move(i, d, before)
}

func (s *starts) move(i int, d float64, before bool) int {
	reached := func(i int) bool { return i < len(s.at) && (s.at[i] < d || s.at[i] == d && !before) }
	here := reached(i)
	next := reached(i + 1)
	switch {
	case here && !next:
		return i
	case next && !reached(i+2):
		i++
	case !here && i > 0 && reached(i-1):
		i--
	default:
		firstAhead := sort.Search(len(s.at), func(i int) bool { return !reached(i) })
		i = max(firstAhead-1, 0)
	}
	s.last.Store(int32(i))
	return i
}

func bridgeHeights(before, after span) span {
	z0, _ := before.at(before.to - before.from)
	z1, _ := after.at(0)
	slope := (z1 - z0) / (after.from - before.to)
	return span{from: before.to, to: after.from, course: course{value: z0, slope: slope}}
}

func bridgeCant(before, after span) span {
	left0, right0 := before.at(before.to - before.from)
	left1, right1 := after.at(0)
	ramp := func(x float64) (float64, float64) {
		t := x / (after.from - before.to)
		return left0 + t*(left1-left0), right0 + t*(right1-right0)
	}
	return span{from: before.to, to: after.from, course: course{other: ramp}}
}
