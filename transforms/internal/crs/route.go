package crs

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/transforms/internal/epsg"
)

// The datums that shifts are chained through.
const (
	etrs89 = 6258
	wgs84  = 6326
)

// A leg is one shift, forwards or backwards.
type leg struct {
	name     string
	helmert  *helmert
	reverse  bool
	accuracy float64 // NaN if none is stated
	area     Area
}

// A route leads from one datum to another.
type route []leg

func (r route) name() string {
	var names []string
	for _, l := range r {
		names = append(names, l.name)
	}
	return strings.Join(names, " + ")
}

func (r route) accuracy() (sum float64) {
	const micrometres = 1e6 // in a metre
	for _, l := range r {
		sum += l.accuracy
	}
	return math.Round(sum*micrometres) / micrometres
}

// outside returns how many degrees the farthest of some places is outside the area of any leg.
func (r route) outside(places []Point) (most float64) {
	for _, l := range r {
		for _, p := range places {
			most = max(most, l.area.Outside(p.X, p.Y))
		}
	}
	return most
}

func (r route) smallestArea() float64 {
	least := math.Inf(1)
	for _, l := range r {
		least = min(least, l.area.size())
	}
	return least
}

func (r route) reversed() route {
	back := slices.Clone(r)
	slices.Reverse(back)
	for i := range back {
		back[i].reverse = !back[i].reverse
	}
	return back
}

var directRoutes memo[[2]int, []route]

// direct returns the published shifts between two datums.
func direct(from, to int) []route {
	if from == to {
		return []route{{}}
	}
	return directRoutes.get([2]int{from, to}, func() (routes []route) {
		for row := range epsg.Shifts.Rows(cell(min(from, to))) {
			source := row.Int(epsg.ShiftSource)
			target := row.Int(epsg.ShiftTarget)
			forwards := source == from && target == to
			backwards := source == to && target == from
			if !forwards && !backwards {
				continue
			}
			routes = append(routes, route{{
				name:     row[epsg.Name],
				helmert:  helmertOf(row),
				reverse:  backwards,
				accuracy: row.Float(epsg.ShiftAccuracy),
				area:     areaOf(row[epsg.ShiftExtents]),
			}})
		}
		slices.SortFunc(routes, newerFirst)
		return routes
	})
}

// newerFirst orders direct routes by the serial number in which their names end, so that the newer wins of two that
// are equally good.
func newerFirst(a, b route) int {
	nameA, nameB := a[0].name, b[0].name
	return cmp.Or(len(nameB)-len(nameA), cmp.Compare(nameB, nameA))
}

func helmertOf(row epsg.Row) *helmert {
	h := &helmert{scale: measure(row, epsg.ShiftScale, epsg.ShiftScaleUnit)}
	for i := range h.translation {
		h.translation[i] = measure(row, epsg.ShiftTranslation+i, epsg.ShiftTranslationUnit)
		h.rotation[i] = measure(row, epsg.ShiftRotation+i, epsg.ShiftRotationUnit)
		h.pivot[i] = row.Float(epsg.ShiftPivot + i)
		if row.Int(epsg.ShiftCoordinateFrame) == 1 {
			h.rotation[i] = -h.rotation[i]
		}
	}
	return h
}

func join(firsts, seconds []route) (routes []route) {
	for _, first := range firsts {
		for _, second := range seconds {
			routes = append(routes, slices.Concat(first, second))
		}
	}
	return routes
}

// published returns the routes between two datums that go directly or through ETRS89.
func published(from, to datum) (routes []route) {
	for _, a := range slices.Compact([]int{from.frame, from.code}) {
		for _, b := range slices.Compact([]int{to.frame, to.code}) {
			if a != 0 && b != 0 {
				viaETRS89 := join(direct(a, etrs89), direct(etrs89, b))
				routes = slices.Concat(routes, direct(a, b), viaETRS89)
			}
		}
	}
	return routes
}

// toWGS84 returns the routes from a datum to WGS 84. A shift that its definition states is the only one; it has an
// accuracy if EPSG lists the same.
func toWGS84(d datum) []route {
	routes := published(d, datumOf(wgs84))
	if d.toWGS84 == nil {
		return routes
	}
	stated := leg{name: "the shift in the WKT", helmert: d.toWGS84, accuracy: math.NaN()}
	for _, r := range routes {
		isBetter := math.IsNaN(stated.accuracy) || r.accuracy() < stated.accuracy
		if isBetter && r.amountsTo(d.toWGS84) {
			stated.accuracy = r.accuracy()
		}
	}
	return []route{{stated}}
}

// amountsTo reports whether a route moves a place on the earth as a single shift does.
func (r route) amountsTo(h *helmert) bool {
	const tolerance = 0.05 // metres
	probe := vector{4e6, 3e6, 4e6}
	want := r.shift(probe)
	got := h.apply(probe)
	miss := math.Abs(want[0]-got[0]) + math.Abs(want[1]-got[1]) + math.Abs(want[2]-got[2])
	return miss < tolerance
}

func (r route) shift(v vector) vector {
	for i := range r {
		if r[i].reverse {
			v = r[i].helmert.undo(v)
		} else {
			v = r[i].helmert.apply(v)
		}
	}
	return v
}

// areaMargin is how many degrees outside its area a shift is still used, with a warning, for want of a better one.
const areaMargin = 1

// best returns the most accurate route that holds at all the places, and of equals the first by betterFirst. With
// anywhere set, one that holds elsewhere will do.
func best(routes []route, places []Point, anywhere bool) (chosen route, found bool) {
	margins := []float64{0, areaMargin}
	if anywhere {
		margins = append(margins, math.Inf(1))
	}
	for _, margin := range margins {
		isTooFar := func(r route) bool { return r.outside(places) > margin }
		valid := slices.DeleteFunc(slices.Clone(routes), isTooFar)
		if len(valid) > 0 {
			return slices.MinFunc(valid, betterFirst), true
		}
	}
	return nil, false
}

// betterFirst orders routes by accuracy, then the more direct and the more local first. Of routes that still tie, PROJ
// takes the one with the fewest steps to compute, so that GDA94 and GDA2020 are both left where they are in WGS 84.
func betterFirst(a, b route) int {
	byAccuracy := cmp.Compare(a.accuracy(), b.accuracy())
	byLegs := len(a) - len(b)
	byArea := cmp.Compare(a.smallestArea(), b.smallestArea())
	return cmp.Or(byAccuracy, byLegs, byArea, a.steps()-b.steps())
}

// steps counts the legs that move anything.
func (r route) steps() (count int) {
	for _, l := range r {
		if !l.helmert.isNull() {
			count++
		}
	}
	return count
}

// findRoute chooses the way between two datums for some places. A modern geocentric datum with no published shift is
// taken for WGS 84, in a leg with no accuracy. The datum returned is the one that has no way, if there is none.
func findRoute(from, to datum, places []Point, anywhere bool) (route, *datum) {
	var routes []route
	if from.toWGS84 == nil && to.toWGS84 == nil {
		routes = published(from, to)
	}
	var halves [2]route
	var stranded *datum
	for i, d := range []datum{from, to} {
		half, found := best(toWGS84(d), places, anywhere && !d.geocentric)
		switch {
		case found:
			halves[i] = half
		case d.geocentric:
			halves[i] = route{{name: d.name + " taken for WGS 84", helmert: &helmert{}, accuracy: math.NaN()}}
		case stranded == nil:
			stranded = &d
		}
	}
	viaWGS84 := slices.Concat(halves[0], halves[1].reversed())
	if stranded == nil && !math.IsNaN(viaWGS84.accuracy()) {
		routes = append(routes, viaWGS84)
	}
	if chosen, found := best(routes, places, anywhere); found {
		return chosen, nil
	}
	return viaWGS84, stranded
}
