package crs

import (
	"math"
	"slices"
)

// NewOperation is the function [NewOperation], but shifts by a grid where one covers all the points and is no less
// accurate than the shift that it would replace. A grid that turns out to be damaged is an error.
func (g *Grids) NewOperation(from, to *CRS, points []Point, anywhere bool) (*Operation, error) {
	if g == nil || !from.builtIn() || !to.builtIn() || sameDatum(from.datum, to.datum) {
		return NewOperation(from, to, points, anywhere)
	}
	places := from.places(points)
	plain, stranded := findRoute(from.datum, to.datum, places, anywhere)
	ways := g.routes(from.datum, to.datum, places, anywhere)
	for _, way := range ways {
		if stranded == nil && !way.improvesOn(plain, places) {
			continue
		}
		if err := way.load(); err != nil {
			return nil, err
		}
		if way.covers(places) {
			return way.operation(from, to, places), nil
		}
	}
	return NewOperation(from, to, points, anywhere)
}

// A gridLeg leads from a datum to the far one. With no shift, it stays there.
type gridLeg struct {
	*gridShift
	reverse bool
	far     datum
}

// A gridRoute has a grid at one end or at both, and between them Helmert shifts if any are needed.
type gridRoute struct {
	first, last gridLeg // both lead away from their ends
	middle      route
}

// legsFrom returns the ways to leave a datum for another: by no grid, and by each that lies near the places.
func (g *Grids) legsFrom(d, other datum, places []Point) []gridLeg {
	legs := []gridLeg{{far: d}}
	if d.toWGS84 != nil { // the definition's own shift holds
		return legs
	}
	for i := range g.shifts {
		shift := &g.shifts[i]
		leg := gridLeg{gridShift: shift, far: shift.target}
		if sameDatum(d, shift.target) {
			leg.reverse = true
			leg.far = shift.source
		} else if !sameDatum(d, shift.source) {
			continue
		}
		arrives := sameDatum(leg.far, other) && other.toWGS84 == nil
		// Grids lead from old datums to new ones, so the way to a third datum is not back through the old one.
		isDetour := d.geocentric || leg.reverse && !leg.far.geocentric
		if (arrives || !isDetour) && shift.file.isNear(places) {
			legs = append(legs, leg)
		}
	}
	return legs
}

func (f *gridFile) isNear(places []Point) bool {
	return !slices.ContainsFunc(places, func(p Point) bool {
		_, away := f.nearest(p)
		return away > gridReach
	})
}

// routes returns the routes that use a grid, the best first.
func (g *Grids) routes(from, to datum, places []Point, anywhere bool) (ways []gridRoute) {
	lasts := g.legsFrom(to, from, places)
	for _, first := range g.legsFrom(from, to, places) {
		for _, last := range lasts {
			way := gridRoute{first: first, last: last}
			var stranded *datum
			if !sameDatum(first.far, last.far) {
				way.middle, stranded = findRoute(first.far, last.far, places, anywhere)
			}
			if stranded == nil && len(way.grids()) > 0 {
				ways = append(ways, way)
			}
		}
	}
	slices.SortStableFunc(ways, func(a, b gridRoute) int { return slices.Compare(a.demerits(), b.demerits()) })
	return ways
}

func (r gridRoute) grids() []gridLeg {
	return slices.DeleteFunc([]gridLeg{r.first, r.last}, func(l gridLeg) bool { return l.gridShift == nil })
}

// legs describes the route's parts in their order. Those of its grids have only a name and an accuracy.
func (r gridRoute) legs() route {
	described := func(l gridLeg) route {
		if l.gridShift == nil {
			return nil
		}
		return route{{name: l.name, accuracy: l.accuracy}}
	}
	return slices.Concat(described(r.first), r.middle, described(r.last))
}

// demerits ranks a route: by accuracy, then by its legs, then a local grid before a wide one, then one that EPSG lists.
func (r gridRoute) demerits() []float64 {
	legs := r.legs()
	accuracy := legs.accuracy()
	if math.IsNaN(accuracy) {
		accuracy = math.Inf(1)
	}
	var size, unlisted float64
	for _, l := range r.grids() {
		coarsest := l.file.subgrids[len(l.file.subgrids)-1]
		size += Area{coarsest.box}.size()
		if !l.listed {
			unlisted++
		}
	}
	return []float64{accuracy, float64(len(legs)), size, unlisted}
}

// improvesOn reports whether the route is to be preferred to one with no grid. A grid of unknown accuracy is, since the
// user chose it. In a tie a grid is too, but as in PROJ not over a route that moves nothing.
func (r gridRoute) improvesOn(plain route, places []Point) bool {
	if math.IsNaN(plain.accuracy()) || plain.outside(places) > 0 {
		return true
	}
	if math.IsNaN(r.middle.accuracy()) {
		return false
	}
	accuracy := r.legs().accuracy()
	if accuracy == plain.accuracy() {
		return plain.steps() > 0
	}
	return math.IsNaN(accuracy) || accuracy < plain.accuracy()
}

func (r gridRoute) load() error {
	for _, l := range r.grids() {
		if err := l.file.load(); err != nil {
			return err
		}
	}
	return nil
}

// cross takes a place, in degrees, along the leg or back, and reports whether the grid holds it.
func (l gridLeg) cross(p Point, back bool) (shifted Point, inside bool) {
	if l.gridShift == nil {
		return p, true
	}
	inSource := p
	if l.reverse == back {
		shifted = l.file.apply(p)
	} else {
		shifted = l.file.undo(p)
		inSource = shifted
	}
	_, away := l.file.nearest(inSource)
	return shifted, away == 0
}

// follower returns a function that takes a place, in degrees, along the route, and reports whether its grids hold it.
func (r gridRoute) follower() func(Point) (Point, bool) {
	middle := r.middle.between(r.first.far, r.last.far)
	return func(p Point) (Point, bool) {
		p, insideFirst := r.first.cross(p, false)
		if middle != nil {
			lon, lat := middle(p.X*degree, p.Y*degree)
			p = Point{lon / degree, lat / degree}
		}
		p, insideLast := r.last.cross(p, true)
		return p, insideFirst && insideLast
	}
}

func (r gridRoute) covers(places []Point) bool {
	follow := r.follower()
	for _, p := range places {
		if _, inside := follow(p); !inside {
			return false
		}
	}
	return true
}

func (r gridRoute) operation(from, to *CRS, places []Point) *Operation {
	legs := r.legs()
	op := &Operation{
		Shift:    legs.name(),
		Accuracy: legs.accuracy(),
		Strained: r.middle.outside(places) > 0,
		usesGrid: true,
	}
	follow := r.follower()
	shift := func(lon, lat float64) (float64, float64) {
		p, _ := follow(Point{lon / degree, lat / degree})
		return p.X * degree, p.Y * degree
	}
	op.setFormula(from, to, shift, places[0].X*degree)
	return op
}
