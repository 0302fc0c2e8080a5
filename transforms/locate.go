package transforms

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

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

// Location is a place beside an alignment. A value that is not known is nil.
type Location struct {
	Source          string `json:"source"`
	AlignmentEntity int64  `json:"alignment_entity"`
	AlignmentName   string `json:"alignment_name"`

	Station  float64 `json:"station_m"`
	Label    string  `json:"label"`
	Distance float64 `json:"distance_m"`
	Offset   float64 `json:"offset_m"`
	// Beyond is how far a coordinate lies before the start (negative) or after the end; otherwise 0.
	Beyond float64 `json:"beyond_m"`

	// X and Y are the place, offset included, in the CRS that CRS names: "EPSG:n", a name, or "local".
	X   float64 `json:"x"`
	Y   float64 `json:"y"`
	CRS string  `json:"crs"`

	// The rest describes the alignment at the station, as the layer stations does.
	Height    *float64 `json:"height_m"`
	Azimuth   float64  `json:"azimuth_deg"`
	Curvature float64  `json:"curvature"`
	Gradient  *float64 `json:"gradient"`
	CantLeft  *float64 `json:"cant_left_m"`
	CantRight *float64 `json:"cant_right_m"`
	Cant      *float64 `json:"cant_m"`
}

// Locator returns a locator with no alignments.
func (t *Transform) Locator() *Locator { return &Locator{transform: t} }

// Add makes the alignments of a file known. The error names those that cannot be drawn; the others are added.
func (l *Locator) Add(source pipeline.Source, file *alignment.File) (err error) {
	site := l.transform.policy.Site(source, file)
	for _, a := range file.Alignments {
		r, failure := newRoute(a, file, site)
		if failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: alignment #%d cannot be drawn: %w", source.Name, a.Entity, failure))
			continue
		}
		entry := located{route: r, source: source.Name, middle: r.mapping.Apply(centreOf(r.track.At(r.track.Length() / 2)))}
		breaks, _ := r.track.Breaks()
		for i, from := range append([]float64{0}, breaks...) { // by segments, since gaps may part them
			length := r.track.Length() - from
			if i < len(breaks) {
				length = breaks[i] - from
			}
			entry.reach = max(entry.reach, r.mapping.Metres(entry.middle, r.mapping.Apply(centreOf(r.track.At(from))))+length*r.mapping.Stretch)
		}
		l.tracks = append(l.tracks, entry)
	}
	return err
}

// choose returns the alignments that a selector names, or all for an empty one.
func (l *Locator) choose(selector string) ([]located, error) {
	if len(l.tracks) == 0 {
		return nil, errors.New("the input has no alignment")
	} else if selector == "" {
		return l.tracks, nil
	}
	var chosen []located
	for _, t := range l.tracks {
		entity := strconv.FormatInt(t.Entity, 10)
		own := strings.TrimPrefix(selector, t.source)
		if own == "#"+entity || selector == t.Name || selector == t.GlobalID || own != selector && own == "#"+t.Name {
			chosen = append(chosen, t)
		}
	}
	if len(chosen) == 0 {
		for _, t := range l.tracks {
			if selector == strconv.FormatInt(t.Entity, 10) || strings.EqualFold(selector, t.Name) {
				chosen = append(chosen, t)
			}
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no alignment is called %q; there are %s", selector, list(l.tracks))
	}
	return chosen, nil
}

func list(tracks []located) string {
	const most = 8
	var names []string
	for _, t := range tracks[:min(len(tracks), most)] {
		names = append(names, fmt.Sprintf("%s#%d (%q)", t.source, t.Entity, t.Name))
	}
	if len(tracks) > most {
		names = append(names, fmt.Sprintf("and %d more", len(tracks)-most))
	}
	return strings.Join(names, ", ")
}

func (t located) unplaced() error {
	return fmt.Errorf("%s: alignment #%d cannot be placed: %s (or pass --output-crs local)", t.source, t.Entity, t.refusal.Message)
}

// At returns the place at a station and an offset. There are two or more if an equation makes the station ambiguous.
//
// The selector is the alignment's name, its GlobalId, or "#12" for its entity; "file.ifc#12" and "file.ifc#name" also
// name the source. It may be empty if there is only one alignment. The station is written as 12+340.5 (kilometres and
// metres), 123+40.00 or 12340.5 (both in feet if the file is, else in metres), or with the suffix m or ft.
func (l *Locator) At(selector, station string, offset float64) ([]Location, error) {
	chosen, err := l.choose(selector)
	switch {
	case err != nil:
		return nil, err
	case len(chosen) > 1:
		return nil, fmt.Errorf("%d alignments could be meant; name one of %s", len(chosen), list(chosen))
	case chosen[0].refusal != nil:
		return nil, chosen[0].unplaced()
	}
	t := chosen[0]
	metres, err := t.notation.Parse(station)
	if err != nil {
		return nil, err
	}
	distances, err := t.stationing.Find(metres, t.notation.Label)
	locations := make([]Location, len(distances))
	for i, d := range distances {
		pose := t.section(d)
		sin, cos := math.Sincos(pose.Heading)
		point := t.mapping.Point(centreOf(pose).Add(alignment.Vector{X: -sin * offset, Y: cos * offset}))
		if !(point.Norm() < math.MaxFloat64) {
			return nil, fmt.Errorf("an offset of %g m has no coordinates; check it", offset)
		}
		locations[i] = t.describe(d, metres, offset, point)
	}
	return locations, err
}

// Nearest returns the station and offset of a coordinate on the nearest of the alignments that the selector names (see
// [Locator.At]), or of all if it is empty. Unplaced alignments are passed over.
func (l *Locator) Nearest(selector string, x, y float64) (Location, error) {
	chosen, err := l.choose(selector)
	if err != nil {
		return Location{}, err
	}
	type candidate struct {
		*located
		atLeast float64
	}
	target := alignment.Vector{X: x, Y: y}
	var candidates []candidate
	for i := range chosen {
		if t := &chosen[i]; t.refusal == nil {
			// Halved, because the measure is rough over long distances.
			candidates = append(candidates, candidate{t, (t.mapping.Metres(t.middle, target)/2 - t.reach) / t.mapping.Stretch})
			if t.mapping.CRS != candidates[0].mapping.CRS {
				return Location{}, errors.New("the alignments are in different coordinate systems; name one, or pass --output-crs EPSG:n")
			}
		}
	}
	if len(candidates) == 0 {
		return Location{}, chosen[0].unplaced()
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.atLeast, b.atLeast) })
	var best Location
	least := math.Inf(1)
	for _, c := range candidates {
		if c.atLeast > least {
			break
		}
		// An alignment that shares its parent's plan is as near; the one with more to say wins.
		found, away := c.nearest(target)
		if away < least-1e-6 || away < least+1e-6 && found.detail() > best.detail() {
			best, least = found, away
		}
	}
	if math.IsInf(least, 0) {
		return Location{}, fmt.Errorf("(%g, %g) is nowhere near an alignment; check that it is x, y in %s", x, y, candidates[0].crsLabel())
	}
	return best, nil
}

func (l Location) detail() (known int) {
	for _, value := range []*float64{l.Height, l.Cant} {
		if value != nil {
			known++
		}
	}
	return known
}

func (t located) nearest(target alignment.Vector) (Location, float64) {
	p, d, away := centreOf(t.track.At(t.track.Length()/2)), 0.0, 0.0
	for pass := 0; pass < 1 || pass < 6 && t.mapping.Tilted(); pass++ { // a tilt makes the plan depend on the height
		var ok bool
		if p, ok = t.mapping.Invert(target, p); !ok {
			return Location{}, math.Inf(1)
		}
		d, away = t.track.Nearest(p.X, p.Y)
		p.Z = t.track.At(d).Z
	}
	location := t.describe(d, t.stationing.At(d), away, target)
	if d == 0 || d == t.track.Length() {
		pose := t.track.At(d)
		sin, cos := math.Sincos(pose.Heading)
		location.Offset, location.Beyond = (p.Y-pose.Y)*cos-(p.X-pose.X)*sin, (p.X-pose.X)*cos+(p.Y-pose.Y)*sin
	}
	return location, math.Abs(away)
}

func (t located) crsLabel() string {
	if code := t.mapping.CRS.EPSG; code != 0 {
		return fmt.Sprint("EPSG:", code)
	}
	return t.mapping.CRS.Name
}

func (t located) describe(d, station, offset float64, point alignment.Vector) Location {
	pose := t.section(d)
	l := Location{
		Source: t.source, AlignmentEntity: t.Entity, AlignmentName: t.Name,
		Station: station, Label: t.notation.Label(station), Distance: d, Offset: offset,
		X: point.X, Y: point.Y, CRS: t.crsLabel(), Azimuth: t.mapping.Azimuth(pose.Heading), Curvature: pose.Curvature,
	}
	if t.covers(d) {
		l.Height, l.Gradient = new(t.mapping.Height(centreOf(pose))), &pose.Gradient
	}
	if len(t.Cant) > 0 {
		l.CantLeft, l.CantRight, l.Cant = &pose.CantLeft, &pose.CantRight, new(pose.CantRight-pose.CantLeft)
	}
	return l
}
