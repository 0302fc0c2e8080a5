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
}

// Lines compares an old design with a new one. A stretch is where a difference exceeds the threshold.
//
// Each line is walked and measured against the other, since a detour is further from a straight than that is from it.
func Lines(old, new Line, threshold float64) Result {
	lengthened := math.Abs(new.Track.Length()-old.Track.Length()) > threshold
	forth := walk(new, old, threshold)
	back := walk(old, new, threshold)
	// What lies beyond the other's end is new or gone if the length has changed. Otherwise the whole line has slid.
	isBeside := func(s sample) bool { return !s.isBeyond }
	endsMayDiffer := lengthened && slices.ContainsFunc(forth, isBeside)

	var result Result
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
	if result.Plan > threshold { // a move in plan shifts the stations of all that follows
		stretches = slices.DeleteFunc(stretches, func(s Stretch) bool { return s.Kind == Restationed })
	}
	stretches = joined(stretches)
	isWithinAMove := func(s Stretch) bool {
		holds := func(move Stretch) bool { return move.Kind == Moved && move.From <= s.From && s.To <= move.To }
		return s.Kind == Restationed && slices.ContainsFunc(stretches, holds)
	}
	result.Stretches = slices.DeleteFunc(slices.Clone(stretches), isWithinAMove)
	return result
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
	for _, s := range samples {
		kind := s.kind(threshold, endsMayDiffer)
		if kind != previous && kind != same {
			stretches = append(stretches, Stretch{Kind: kind, From: s.distance, footFrom: s.foot, footTo: s.foot})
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
		}
	}
	return stretches
}

// joined makes one of the stretches of a kind that overlap or nearly meet, as where a moved line crosses the old.
func joined(stretches []Stretch) (all []Stretch) {
	const nearly = 20 // metres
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
		points = 5
		weight = 0.001 // of what only tells alignments with one plan apart
	)
	start := a.ToOther(centreOf(a.Track.At(0)))
	lengths := a.Track.Length() + b.Track.Length()
	if !(gapTo(b.Track.At(0), start) <= lengths+reach) { // also for NaN
		return math.Inf(1)
	}
	// The shorter is measured against the longer, which may be the same line extended.
	if b.Track.Length() < a.Track.Length() {
		a, b = b, a
	}
	w := &walker{own: a, other: b, threshold: weight, sense: 1}
	sum := 0.0
	for i := range points {
		distance := a.Track.Length() * (float64(i) + 0.5) / points
		s := w.measure(distance, distance, true)
		sum += s.Plan + weight*(s.Height+s.Cant+min(s.Station, 1))
	}
	return sum/points + weight*math.Log1p(b.Track.Length()-a.Track.Length())
}
