package transforms

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/compare"
	"github.com/chainage/chainage/transforms/internal/densify"
)

// Difference is what has become of one alignment. It has the names of the new one, unless it was removed.
type Difference struct {
	Source     string `json:"source"`
	Name       string `json:"name"`
	Entity     int64  `json:"entity"`
	GlobalID   string `json:"global_id"`
	IsUnplaced bool   `json:"unplaced"`
	// OldSource and OldName are those of the alignment that it was paired with.
	OldSource string `json:"old_source,omitempty"`
	OldName   string `json:"old_name,omitempty"`
	// State is "added", "removed", "changed" or "unchanged".
	State string `json:"state"`
	Figures
	// Length is by how many metres its length in plan has changed, either way.
	Length    float64   `json:"length_m"`
	Stretches []Stretch `json:"stretches"`
	Note      string    `json:"note,omitempty"`

	options Options
}

// Figures are the largest differences between the places of one line and the nearest places of another, in metres.
type Figures struct {
	Plan    float64 `json:"plan_m"`
	Height  float64 `json:"height_m"`
	Cant    float64 `json:"cant_m"`
	Station float64 `json:"station_m"`
}

// Stretch is a piece of an alignment that differs. Its fields are the columns of [feature.Changes].
type Stretch struct {
	From        float64 `json:"from_m"`
	To          float64 `json:"to_m"`
	Kind        string  `json:"kind"`
	StationFrom float64 `json:"station_from_m"`
	StationTo   float64 `json:"station_to_m"`
	Figures
	Message string `json:"message"`

	on *route
}

const figureDecimals = 6

func figuresOf(f compare.Figures) Figures {
	return Figures{
		Plan:    rounded(f.Plan, figureDecimals),
		Height:  rounded(f.Height, figureDecimals),
		Cant:    rounded(f.Cant, figureDecimals),
		Station: rounded(f.Station, figureDecimals),
	}
}

func stretchOf(s compare.Stretch, on *design, threshold float64) Stretch {
	stretch := Stretch{
		From:        rounded(s.From, 3),
		To:          rounded(s.To, 3),
		Kind:        string(s.Kind),
		StationFrom: rounded(on.stationing.At(s.From), 3),
		StationTo:   rounded(on.stationing.Before(s.To), 3),
		Figures:     figuresOf(s.Figures),
		on:          on.route,
	}
	from := on.roundLabel(stretch.StationFrom)
	to := on.roundLabel(stretch.StationTo)
	stretch.Message = fmt.Sprintf("%s between %s and %s", wordsFor(s, threshold), from, to)
	if from == to {
		stretch.Message = fmt.Sprintf("%s at %s", wordsFor(s, threshold), from)
	}
	return stretch
}

// roundLabel writes a station to the metre or the foot.
func (r *route) roundLabel(station float64) string {
	unit := 1.0
	if r.notation != 0 {
		unit = r.notation.Foot()
	}
	whole, _, _ := strings.Cut(r.notation.Label(math.Round(station/unit)*unit), ".")
	return whole
}

func wordsFor(s compare.Stretch, threshold float64) string {
	switch s.Kind {
	case compare.Moved:
	case compare.Restationed:
		return "stations changed by up to " + lengthInWords(s.Station)
	case compare.Extended, compare.Shortened:
		return fmt.Sprintf("%s by %s", s.Kind, lengthInWords(s.To-s.From))
	default:
		return fmt.Sprintf("%s, %s", s.Kind, lengthInWords(s.To-s.From))
	}
	var words []string
	if s.Plan > threshold {
		words = append(words, "moved up to "+lengthInWords(s.Plan))
	}
	if s.Height > threshold {
		words = append(words, "height changed by up to "+lengthInWords(s.Height))
	}
	if s.Cant > threshold {
		words = append(words, "cant changed by up to "+millimetresInWords(s.Cant))
	}
	if s.Profile {
		words = append(words, "only one of the two has a profile")
	}
	return strings.Join(words, ", ")
}

func lengthInWords(metres float64) string {
	if metres < 0.1 {
		return millimetresInWords(metres)
	}
	return fmt.Sprintf("%.2f m", metres)
}

func millimetresInWords(metres float64) string {
	return strconv.FormatFloat(rounded(1000*metres, 1), 'f', -1, 64) + " mm"
}

// ChangeTables returns the stretches of some differences as rows of [feature.Changes], in the output's CRS.
func ChangeTables(differences []Difference) (tables []*feature.Table) {
	for _, d := range differences {
		plans := map[*route]*densify.Line{}
		for _, s := range d.Stretches {
			crs := s.on.mapping.CRS
			i := slices.IndexFunc(tables, func(t *feature.Table) bool { return t.CRS.Folder == crs.Folder })
			if i < 0 {
				i = len(tables)
				tables = append(tables, &feature.Table{Layer: feature.Changes, CRS: crs})
			}
			if plans[s.on] == nil {
				plans[s.on], _ = densify.Plan(s.on.track, d.options.densifyOptions(s.on)) // nil beyond the limit
			}
			d.fill(tables[i].Add(s.on.piece(plans[s.on], s.From, s.To)), s)
		}
	}
	return tables
}

func (d Difference) fill(row feature.Feature, s Stretch) {
	row.SetText("source", d.Source)
	row.SetInteger("entity", d.Entity)
	row.SetText("global_id", d.GlobalID)
	row.SetText("name", d.Name)
	row.SetText("state", d.State)
	row.SetText("kind", s.Kind)
	row.SetReal("from_m", s.From)
	row.SetReal("to_m", s.To)
	row.SetReal("station_from_m", s.StationFrom)
	row.SetReal("station_to_m", s.StationTo)
	row.SetText("message", s.Message)
	if s.Kind == string(compare.Moved) || s.Kind == string(compare.Restationed) {
		row.SetReal("plan_m", s.Plan)
		row.SetReal("height_m", s.Height)
		row.SetReal("cant_m", s.Cant)
		row.SetReal("station_m", s.Station)
	}
}

// piece returns the placed centre line from exactly one distance to another, or nil if it cannot be drawn.
func (r *route) piece(plan *densify.Line, from, to float64) geom.T {
	const shortest = 0.01 // metres, so that it is a line
	if plan == nil {
		return nil
	}
	from = max(min(from, r.track.Length()-shortest), 0)
	to = min(max(to, from+shortest), r.track.Length())
	l := &lines{}
	add := func(pose alignment.Pose, station float64) { l.centre = appendVertex(l.centre, centreOf(pose), station) }
	add(r.track.At(from), r.stationing.At(from))
	for v := range plan.All() {
		if v.Distance >= to {
			break
		}
		switch {
		case v.Distance <= from || v.RailsOnly:
		case v.Arriving:
			add(v.Pose, r.stationing.Before(v.Distance))
		default:
			add(v.Pose, r.stationing.At(v.Distance))
		}
	}
	add(r.track.Before(to), r.stationing.Before(to))
	if l.place(r) != nil {
		return nil
	}
	return geom.NewLineStringFlat(l.layout, l.centre)
}
