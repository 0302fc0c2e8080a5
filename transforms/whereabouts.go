package transforms

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/place"
	"github.com/chainage/chainage/transforms/internal/suggest"
)

// Whereabouts says where a file is, or where it could be.
type Whereabouts struct {
	Source string `json:"source"`
	// Kind is "placed"; "grid" for coordinates on a map whose CRS is missing or does not fit; "local"; or "empty".
	Kind string `json:"kind"`
	// X and Y are the start of the first alignment, after any map conversion, in metres.
	X float64 `json:"x"`
	Y float64 `json:"y"`
	// Reason says why a conversion would leave the file off the map, or put it out at sea.
	Reason string `json:"reason,omitempty"`
	// Candidates has the likeliest first. A placed file has its one place, and a local file none.
	Candidates []Candidate `json:"candidates"`
	// Clear says that the first candidate is far ahead of any other.
	Clear bool `json:"clear"`
	// Elsewhere is where the file lands by the CRS that it has, if only the Region keeps it off the map. No other
	// place is clear then.
	Elsewhere *Candidate `json:"elsewhere,omitempty"`
	// Hidden counts the candidates that were left out because there is no region and nothing speaks for them.
	Hidden int `json:"hidden,omitempty"`
}

// Candidate is a place at which a file could start, and the likeliest of the systems that put it there.
type Candidate struct {
	CRS      string   `json:"crs"`
	Name     string   `json:"name"`
	Lon      float64  `json:"lon"`
	Lat      float64  `json:"lat"`
	Country  string   `json:"country"` // the ISO 3166 code, or empty at sea
	SwapAxes bool     `json:"swap_axes"`
	Evidence []string `json:"evidence"`
	Alike    []Alike  `json:"alike"`
}

// Alike is another system that puts a file within a kilometre of a [Candidate].
type Alike struct {
	CRS   string  `json:"crs"`
	Name  string  `json:"name"`
	Moves float64 `json:"moves_m"`
}

// Scout looks for the places of a set of files, which are evidence for each other. It is safe for concurrent use.
type Scout struct {
	policy   *place.Policy
	anywhere *place.Policy // the same with no region, or nil if it has none

	mu         sync.Mutex
	files      map[string]scouted
	neighbours []suggest.Neighbour
}

type scouted struct {
	Whereabouts
	question suggest.Question
}

// Scout returns one that holds no file yet. The transform's Region narrows its search.
func (t *Transform) Scout() *Scout {
	s := &Scout{policy: t.policy, files: map[string]scouted{}}
	if t.policy.Region != nil {
		choices := t.policy.Choices
		choices.Region = nil
		s.anywhere, _ = place.NewPolicy(choices) // which has accepted the others before
	}
	return s
}

// Add takes note of a file. It has more to go by if the file was read with its [alignment.Clues].
func (s *Scout) Add(source pipeline.Source, file *alignment.File) {
	entry := scouted{Whereabouts: Whereabouts{Source: source.Name, Kind: "empty", Candidates: []Candidate{}}}
	var neighbour *suggest.Neighbour
	start, hasLine := place.StartOf(file)
	if hasLine {
		neighbour = entry.classify(s.policy.Site(source, file), file, start)
	}
	if entry.Kind == "grid" && s.anywhere != nil {
		var unbounded scouted
		isPlaced := unbounded.classify(s.anywhere.Site(source, file), file, start) != nil
		if isPlaced {
			entry.Elsewhere = &unbounded.Candidates[0]
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.files[source.Name] = entry
	if neighbour != nil {
		s.neighbours = append(s.neighbours, *neighbour)
	}
}

// classify settles a file's kind, and returns it as a neighbour of others if it is on the map.
func (e *scouted) classify(site *place.Site, file *alignment.File, start alignment.Vector) *suggest.Neighbour {
	point := place.InMetres(file, start)
	e.X = rounded(point.X, 3)
	e.Y = rounded(point.Y, 3)
	spot, refusal := site.Spot()
	switch {
	case refusal != nil:
		e.Reason = refusal.Message
	case spot.AtSea:
		e.Reason = "in " + spot.CRS.String() + " the file lies out at sea"
	default:
		return e.place(spot)
	}
	e.Kind = "local"
	if !place.IsLocal(point) {
		e.Kind = "grid"
		bare := &alignment.File{LengthUnit: file.LengthUnit, Georeference: file.Georeference, Clues: file.Clues}
		e.question = suggest.Question{Name: e.Source, File: bare, Start: start}
	}
	return nil
}

func (e *scouted) place(spot place.Spot) *suggest.Neighbour {
	e.Kind, e.Clear = "placed", true
	at, isKnown := suggest.OnWGS84(spot.CRS, spot.Point)
	if !isKnown {
		e.Reason = "there is no way from " + spot.CRS.String() + " to WGS 84; convert it with --output-crs source"
		return nil
	}
	guess := suggest.Guess{CRS: spot.CRS, Place: at, SwapsAxes: spot.SwapsAxes, Evidence: []string{"it is placed so"}}
	guess.Country, _ = atlas.At(at)
	e.Candidates = []Candidate{candidateOf(suggest.Candidate{Guess: guess})}
	return &suggest.Neighbour{Name: e.Source, CRS: spot.CRS, Point: spot.Point, Place: at}
}

// Whereabouts returns those of some files that were added, by their sources' names.
func (s *Scout) Whereabouts(sources ...string) []Whereabouts {
	s.mu.Lock()
	defer s.mu.Unlock()
	slices.SortFunc(s.neighbours, func(a, b suggest.Neighbour) int { return strings.Compare(a.Name, b.Name) })
	all := make([]Whereabouts, len(sources))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, name := range sources {
		entry := s.files[name]
		all[i] = entry.Whereabouts
		if entry.Kind == "grid" {
			group.Go(func() error {
				s.search(&all[i], entry.question)
				return nil
			})
		}
	}
	group.Wait()
	return all
}

func (s *Scout) search(w *Whereabouts, question suggest.Question) {
	const few = 3
	candidates := suggest.Candidates(question, s.policy.Region, s.neighbours)
	count := len(candidates)
	w.Clear = w.Elsewhere == nil && suggest.IsClear(candidates)
	if s.policy.Region == nil && count > few {
		w.Clear = w.Clear && candidates[0].IsBacked
		candidates = slices.DeleteFunc(candidates, func(c suggest.Candidate) bool { return !c.IsBacked })
	}
	w.Hidden = count - len(candidates)
	for _, c := range candidates {
		w.Candidates = append(w.Candidates, candidateOf(c))
	}
}

func candidateOf(c suggest.Candidate) Candidate {
	out := Candidate{
		CRS: c.CRS.Label(), Name: c.CRS.Name, Lon: rounded(c.Place.Lon, 7), Lat: rounded(c.Place.Lat, 7),
		SwapAxes: c.SwapsAxes, Evidence: c.Evidence, Alike: []Alike{},
	}
	if c.Country != nil {
		out.Country = c.Country.Code
	}
	for _, other := range c.Alike {
		moves := rounded(atlas.Metres(c.Place, other.Place), 1)
		out.Alike = append(out.Alike, Alike{CRS: other.CRS.Label(), Name: other.CRS.Name, Moves: moves})
	}
	return out
}

func rounded(x float64, decimals int) float64 {
	return math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals)
}

// System is a projected CRS of EPSG.
type System struct {
	CRS  string `json:"crs"`
	Name string `json:"name"`
	Unit string `json:"unit"`
	Area string `json:"area"`
}

// Search returns the systems with every word of a text in their title, code or area, within the Region if there is one.
func (s *Scout) Search(text string) []System {
	systems := []System{}
	for _, c := range suggest.Search(text, s.policy.Region) {
		area := strings.Join(c.AreaNames(), "; ")
		systems = append(systems, System{CRS: c.Label(), Name: c.Name, Unit: c.Unit.Name, Area: area})
	}
	return systems
}
