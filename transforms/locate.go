package transforms

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
)

// Locator converts between stations and coordinates on the true curves of some alignments. Coordinates are in the
// transform's output CRS; offsets are metres in plan, positive to the left. Once all files are added, it is safe for
// concurrent use.
type Locator struct {
	transform *Transform
	tracks    []located
}

type located struct {
	*route
	source string
	// No point of the alignment is more than reach metres from middle, which is in output coordinates.
	middle alignment.Vector
	reach  float64
}

// Locator returns a locator with no alignments.
func (t *Transform) Locator() *Locator { return &Locator{transform: t} }

// Add makes the alignments of a file known. The error names those that cannot be drawn; the others are added.
func (l *Locator) Add(source pipeline.Source, file *alignment.File) error {
	var failures []error
	site := l.transform.policy.Site(source, file)
	for _, a := range file.Alignments {
		r, err := newRoute(a, file, site)
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: alignment #%d cannot be drawn: %w", source.Name, a.Entity, err))
			continue
		}
		entry := located{route: r, source: source.Name}
		entry.middle, entry.reach = r.bounds()
		l.tracks = append(l.tracks, entry)
	}
	return errors.Join(failures...)
}

// bounds returns a point in output coordinates, and the metres within which all of the route lies around it.
func (r *route) bounds() (middle alignment.Vector, reach float64) {
	placed := func(d float64) alignment.Vector { return r.mapping.Apply(centreOf(r.track.At(d))) }
	middle = placed(r.track.Length() / 2)
	breaks, _ := r.track.Breaks()
	from := 0.0
	for _, to := range append(breaks, r.track.Length()) { // by segments, since gaps may part them
		toStart := r.mapping.Metres(middle, placed(from))
		reach = max(reach, toStart+(to-from)*r.mapping.Stretch)
		from = to
	}
	return middle, reach
}

// At returns the place at a station and an offset. There are two or more if an equation makes the station ambiguous.
//
// The selector is the alignment's name, its GlobalId, or "#12" for its entity; "file.ifc#12" and "file.ifc#name" also
// name the source. It may be empty if there is only one alignment. The station is written as 12+340.5 (kilometres and
// metres), 123+40.00 or 12340.5 (both in feet if the file is, else in metres), or with the suffix m or ft.
func (l *Locator) At(selector, station string, offset float64) ([]Location, error) {
	t, err := l.chooseOne(selector)
	if err != nil {
		return nil, err
	}
	metres, err := t.notation.Parse(station)
	if err != nil {
		return nil, queryError{ErrNoStation, err.Error()}
	}
	return t.at(metres, offset)
}

// AtMetres is like [Locator.At] for a station in metres, as [Location] and the layers give it.
func (l *Locator) AtMetres(selector string, station, offset float64) ([]Location, error) {
	t, err := l.chooseOne(selector)
	if err != nil {
		return nil, err
	}
	if math.IsNaN(station) || math.IsInf(station, 0) {
		return nil, queryError{ErrOutOfRange, fmt.Sprintf("%g is no station; give a finite one", station)}
	}
	return t.at(station, offset)
}

func (t located) at(station, offset float64) ([]Location, error) {
	distances, err := t.stationing.Find(station, t.notation.Label)
	if err != nil {
		return nil, queryError{ErrOutOfRange, err.Error()}
	}
	locations := make([]Location, len(distances))
	for i, d := range distances {
		pose := t.section(d)
		sin, cos := math.Sincos(pose.Heading)
		toTheLeft := alignment.Vector{X: -sin * offset, Y: cos * offset}
		point := t.mapping.Point(centreOf(pose).Add(toTheLeft))
		if !isFinite(point) {
			return nil, queryError{ErrOutOfRange, fmt.Sprintf("an offset of %g m has no coordinates; check it", offset)}
		}
		locations[i] = t.describe(d, station, offset, point)
	}
	return locations, nil
}

// Nearest returns the station and offset of a coordinate on the nearest of the alignments that the selector names (see
// [Locator.At]), or of all if it is empty. Unplaced alignments are passed over.
func (l *Locator) Nearest(selector string, x, y float64) (Location, error) {
	target := alignment.Vector{X: x, Y: y}
	candidates, err := l.candidates(selector, target)
	if err != nil {
		return Location{}, err
	}
	const same = 1e-6
	var best Location
	least := math.Inf(1)
	for _, c := range candidates {
		if c.atLeast > least {
			break
		}
		// An alignment that shares its parent's plan is as near; the one with more to say wins.
		found, away := c.nearest(target)
		if away < least-same || away < least+same && found.detail() > best.detail() {
			best, least = found, away
		}
	}
	if math.IsInf(least, 0) {
		const format = "(%g, %g) is nowhere near an alignment; check that it is x, y in %s"
		return Location{}, queryError{ErrOutOfRange, fmt.Sprintf(format, x, y, candidates[0].crsLabel())}
	}
	return best, nil
}

// A candidate is an alignment, and how far at least a target is from it.
type candidate struct {
	*located
	atLeast float64
}

// candidates returns the placed alignments that a selector names, those that may be nearest to the target first.
func (l *Locator) candidates(selector string, target alignment.Vector) (candidates []candidate, err error) {
	chosen, err := l.choose(selector)
	if err != nil {
		return nil, err
	}
	for i := range chosen {
		t := &chosen[i]
		if t.refusal != nil {
			continue
		}
		toMiddle := t.mapping.Metres(t.middle, target) / 2 // halved, because the measure is rough over long distances
		candidates = append(candidates, candidate{t, (toMiddle - t.reach) / t.mapping.Stretch})
		if t.mapping.CRS != candidates[0].mapping.CRS {
			const message = "the alignments are in different coordinate systems; name one, or pass --output-crs EPSG:n"
			return nil, queryError{ErrAmbiguous, message}
		}
	}
	if len(candidates) == 0 {
		return nil, chosen[0].unplaced()
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.atLeast, b.atLeast) })
	return candidates, nil
}

// nearest returns the location of a target in output coordinates, and how far away it is.
func (t located) nearest(target alignment.Vector) (Location, float64) {
	passes := 1
	if t.mapping.Tilted() { // then the plan depends on the height
		passes = 6
	}
	p := centreOf(t.track.At(t.track.Length() / 2))
	var d, away float64
	for range passes {
		var ok bool
		p, ok = t.mapping.Invert(target, p)
		if !ok {
			return Location{}, math.Inf(1)
		}
		d, away = t.track.Nearest(p.X, p.Y)
		p.Z = t.track.At(d).Z
	}
	location := t.describe(d, t.stationing.At(d), away, target)
	if d == 0 || d == t.track.Length() {
		end := t.track.At(d)
		sin, cos := math.Sincos(end.Heading)
		dx, dy := p.X-end.X, p.Y-end.Y
		location.Offset = dy*cos - dx*sin
		location.Beyond = dx*cos + dy*sin
	}
	return location, math.Abs(away)
}
