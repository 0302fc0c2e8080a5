// Package compare measures how two designs of one alignment differ, between their true curves, and finds which
// alignments of two sets are designs of the same.
package compare

import (
	"cmp"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/station"
)

// Line is one design.
type Line struct {
	Track    *alignment.Track
	Stations *station.Scale
	// ToOther takes a point of it to the coordinates of the design that it is compared with.
	ToOther func(alignment.Vector) alignment.Vector
}

// Figures are the largest differences somewhere, in metres.
type Figures struct {
	Plan, Height, Cant, Station float64
	// Profile says that only one of the designs has heights there.
	Profile bool
}

func (f Figures) with(g Figures) Figures {
	return Figures{
		Plan:    max(f.Plan, g.Plan),
		Height:  max(f.Height, g.Height),
		Cant:    max(f.Cant, g.Cant),
		Station: max(f.Station, g.Station),
		Profile: f.Profile || g.Profile,
	}
}

// Kind is what has become of a stretch.
type Kind string

// The kinds.
const (
	same        Kind = ""
	Moved       Kind = "moved" // in plan, height or cant
	Restationed Kind = "restationed"
	Extended    Kind = "extended"
	Shortened   Kind = "shortened"
)

// Stretch is a piece of the new line that differs, or of the old if it is Shortened.
type Stretch struct {
	Kind     Kind
	From, To float64
	Figures

	footFrom, footTo float64 // on the other line
}

// Result is how two designs differ.
type Result struct {
	Figures
	Stretches []Stretch
	// IsReversed says that they run in opposite directions throughout.
	IsReversed bool
}

// nearly is the most metres between stretches that count as meeting.
const nearly = 20

// Lines compares an old design with a new one. A stretch is where a difference exceeds the threshold.
//
// Each line is walked and measured against the other, since a detour is further from a straight than that is from it.
func Lines(old, new Line, threshold float64) Result {
	lengthened := math.Abs(new.Track.Length()-old.Track.Length()) > threshold
	forth := walk(new, old, threshold)
	back := walk(old, new, threshold)
	// What lies beyond the other's end is new or gone if the length has changed, or if the rest has kept its place and
	// its stations. Otherwise the whole line has slid.
	isBeside := func(s sample) bool { return !s.isBeyond }
	hasSlid := func(s sample) bool { return isBeside(s) && max(s.Plan, s.Station) > threshold }
	overlaps := slices.ContainsFunc(forth, isBeside)
	endsMayDiffer := overlaps && (lengthened || !slices.ContainsFunc(forth, hasSlid))
	if endsMayDiffer {
		forth = withoutFringes(forth)
		back = withoutFringes(back)
	}

	runsWith := func(s sample) bool { return isBeside(s) && s.sense > 0 }
	result := Result{IsReversed: overlaps && !slices.ContainsFunc(forth, runsWith)}
	for _, s := range slices.Concat(forth, back) {
		if !s.isBeyond || !endsMayDiffer {
			result.Figures = result.with(s.Figures)
		}
	}
	stretches := stretchesOf(forth, threshold, endsMayDiffer)
	for _, s := range stretchesOf(back, threshold, endsMayDiffer) {
		if s.Kind == Extended {
			s.Kind = Shortened
		} else {
			s.From, s.To = s.footFrom, s.footTo
		}
		stretches = append(stretches, s)
	}
	// A move in plan shifts the stations of all that follows.
	firstMove := math.Inf(1)
	for _, s := range stretches {
		if s.Kind == Moved && s.Plan > threshold {
			firstMove = min(firstMove, s.From)
		}
	}
	followsAMove := func(s Stretch) bool { return s.Kind == Restationed && s.From > firstMove-nearly }
	stretches = slices.DeleteFunc(stretches, followsAMove)
	stretches = joined(stretches)
	isWithinAMove := func(s Stretch) bool {
		holds := func(move Stretch) bool { return move.Kind == Moved && move.From <= s.From && s.To <= move.To }
		return s.Kind == Restationed && slices.ContainsFunc(stretches, holds)
	}
	result.Stretches = slices.DeleteFunc(slices.Clone(stretches), isWithinAMove)
	return result
}

// withoutFringes drops the samples of an extension that are within the threshold of the other line.
func withoutFringes(samples []sample) []sample {
	if !slices.ContainsFunc(samples, func(s sample) bool { return s.isBeyond }) {
		return samples
	}
	return slices.DeleteFunc(samples, func(s sample) bool { return !s.isBeyond && s.overshoot > precision })
}

func (s sample) kind(threshold float64, endsMayDiffer bool) Kind {
	switch {
	case s.isBeyond && endsMayDiffer:
		return Extended
	case max(s.Plan, s.Height, s.Cant) > threshold || s.Profile:
		return Moved
	case s.Station > threshold:
		return Restationed
	}
	return same
}

// stretchesOf returns the runs of samples that differ in the same way.
func stretchesOf(samples []sample, threshold float64, endsMayDiffer bool) (stretches []Stretch) {
	previous := same
	for i, s := range samples {
		kind := s.kind(threshold, endsMayDiffer)
		if kind != previous && kind != same {
			stretches = append(stretches, Stretch{Kind: kind, From: s.distance, footFrom: s.foot, footTo: s.foot})
		}
		// An extension begins at the other's very end, though it is noticed only a threshold further on.
		if kind == Extended && previous != Extended && i > 0 {
			stretches[len(stretches)-1].From = max(s.distance-min(s.overshoot, threshold+2*shortestStep), 0)
		}
		previous = kind
		if kind == same {
			continue
		}
		last := &stretches[len(stretches)-1]
		last.To = s.distance
		last.footFrom = min(last.footFrom, s.foot)
		last.footTo = max(last.footTo, s.foot)
		if kind != Extended {
			last.Figures = last.with(s.Figures)
		} else if i+1 < len(samples) && !samples[i+1].isBeyond {
			last.To += min(s.overshoot, threshold+2*shortestStep)
		}
	}
	return stretches
}

// joined makes one of the stretches of a kind that overlap or nearly meet, as where a moved line crosses the old.
func joined(stretches []Stretch) (all []Stretch) {
	slices.SortStableFunc(stretches, func(a, b Stretch) int { return cmp.Compare(a.From, b.From) })
	lastOf := map[Kind]int{}
	for _, s := range stretches {
		i, hasLast := lastOf[s.Kind]
		isAnEnd := s.Kind == Extended || s.Kind == Shortened
		if hasLast && !isAnEnd && s.From <= all[i].To+nearly {
			all[i].To = max(all[i].To, s.To)
			all[i].Figures = all[i].with(s.Figures)
			continue
		}
		lastOf[s.Kind] = len(all)
		all = append(all, s)
	}
	return all
}

// Apart returns roughly how many metres two designs are apart, or infinity if that is far more than reach.
func Apart(a, b Line, reach float64) float64 {
	const (
		evenPoints = 5
		mostPoints = 100
		weight     = 0.001 // of what only tells alignments with one plan apart
	)
	// The shorter is measured against the longer, which may be the same line extended.
	if b.Track.Length() < a.Track.Length() {
		a, b = b, a
	}
	shorter := a.Track.Length()
	longer := b.Track.Length()
	w := newWalker(a, b, weight)
	gapAt := func(distance float64) float64 {
		s := w.measure(distance, lead{foot: distance})
		others := s.Height + s.Cant + min(s.Station, 1)
		if s.Profile || hasHeights(b.Track, s.foot, 0) && !hasHeights(a.Track, distance, 0) {
			others++
		}
		return s.Plan + weight*others
	}
	mean := 0.0
	for i := range evenPoints {
		mean += gapAt(shorter*(float64(i)+0.5)/evenPoints) / evenPoints
	}
	mean *= max(1, longer/shorter/2) // a stub is near to any line that it crosses
	if !(mean <= reach) {            // also for NaN
		return math.Inf(1)
	}
	// Variants of one line may differ only between those points, but then they do at some break.
	plan, others := a.Track.Breaks()
	breaks := slices.Concat(plan, others)
	widest := 0.0
	for i := 0; i < len(breaks); i += 1 + len(breaks)/mostPoints {
		widest = max(widest, gapAt(breaks[i]))
	}
	return mean + weight*(widest+math.Log1p(longer-shorter))
}
