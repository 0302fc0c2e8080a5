package place

import (
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Swapping the axes mirrors a line, so that what turns left in the file turns right on the ground. The line is
// therefore mirrored too, and given a placement that undoes it. Radii, offsets and rails then have their true sides.

// Mirrored returns a copy of an alignment in which left and right are exchanged, though its points are the same.
func Mirrored(a *alignment.Alignment, track *alignment.Track) *alignment.Alignment {
	m := mirrored(a, map[*alignment.Alignment]*alignment.Alignment{})
	undo := &alignment.Frame{X: alignment.Vector{X: 1}, Y: alignment.Vector{Y: -1}, Z: alignment.Vector{Z: 1}}
	m.Placement = undo.Within(a.Placement)
	if leansOutwards(track) { // then the file names the rails as they are on the ground
		m.Cant = a.Cant
		if m.Restated != nil {
			m.Restated.Cant = a.Restated.Cant
		}
	}
	return m
}

// leansOutwards reports whether the cant mostly raises the inner rail.
func leansOutwards(track *alignment.Track) bool {
	const steps = 500
	sum := 0.0
	for i := range steps {
		pose := track.At(track.Length() * (float64(i) + 0.5) / steps)
		sum += pose.Curvature * (pose.CantRight - pose.CantLeft)
	}
	return sum < 0
}

// mirrored reflects an alignment in its x axis. Curves that are shared stay so, through done.
func mirrored(a *alignment.Alignment, done map[*alignment.Alignment]*alignment.Alignment) *alignment.Alignment {
	if a == nil || done[a] != nil {
		return done[a]
	}
	m := new(*a)
	done[a] = m
	m.Restated = mirrored(a.Restated, done)
	m.Plan = slices.Clone(a.Plan)
	for i := range m.Plan {
		mirrorSegment(&m.Plan[i])
	}
	m.Cant = slices.Clone(a.Cant)
	for i := range m.Cant {
		s := &m.Cant[i]
		s.StartLeft, s.StartRight = s.StartRight, s.StartLeft
		s.EndLeft, s.EndRight = s.EndRight, s.EndLeft
	}
	m.Referents = slices.Clone(a.Referents)
	for i := range m.Referents {
		mirrorPosition(&m.Referents[i].Position, done)
	}
	m.Products = slices.Clone(a.Products)
	for i := range m.Products {
		mirrorPosition(&m.Products[i].Position, done)
	}
	return m
}

// opposite returns −x, but never −0, which would be written as such.
func opposite(x float64) float64 { return 0 - x }

func opposites(values []float64) []float64 {
	values = slices.Clone(values)
	for i, x := range values {
		values[i] = opposite(x)
	}
	return values
}

func mirrorSegment(s *alignment.PlanSegment) {
	for _, value := range []*float64{&s.Y, &s.Heading, &s.StartCurvature, &s.EndCurvature, &s.BankChange} {
		*value = opposite(*value)
	}
	if s.Spiral != nil {
		s.Spiral = new(*s.Spiral)
		s.Spiral.Terms = opposites(s.Spiral.Terms)
		s.Spiral.Cosine = opposite(s.Spiral.Cosine)
		s.Spiral.Sine = opposite(s.Spiral.Sine)
	}
	if s.Polynomial != nil {
		s.Polynomial = new(*s.Polynomial)
		s.Polynomial.Y = opposites(s.Polynomial.Y)
	}
}

func mirrorPosition(p *alignment.Position, done map[*alignment.Alignment]*alignment.Alignment) {
	p.Lateral = opposite(p.Lateral)
	p.Inner.Y = opposite(p.Inner.Y)
	p.Curve = mirrored(p.Curve, done)
	p.Cached = slices.Clone(p.Cached)
	for i := range p.Cached {
		p.Cached[i].Y = opposite(p.Cached[i].Y)
	}
}

// swap exchanges x and y.
var swap = &alignment.Frame{X: alignment.Vector{Y: 1}, Y: alignment.Vector{X: 1}, Z: alignment.Vector{Z: 1}}

// swapped returns the reading that gives northings for eastings, and eastings for northings.
func (c conversion) swapped() conversion {
	c.frame = c.frame.Within(swap)
	c.offset = swap.Apply(c.offset)
	c.doubled = swap.Apply(c.doubled)
	return c
}
