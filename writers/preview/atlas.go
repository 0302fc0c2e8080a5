package preview

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/chainage/chainage/pipeline/feature"
)

// Atlas knows what rows do not tell: where on the earth they are, or could be. It must be safe for concurrent use.
type Atlas interface {
	// Outlines returns the rings of each country in degrees, by its name.
	Outlines() map[string][]orb.Ring
	// ToWGS84 converts a table's coordinates around a point to longitude and latitude. It returns nil if it cannot.
	ToWGS84(from *feature.CRS, near orb.Point) orb.Projection
	// Advise says how to put unplaced sources on the map, by their names. The placed ones are evidence for that.
	// It is called once, and only if a source is unplaced.
	Advise(unplaced, placed []string) (map[string]Advice, error)
}

// Advice says what to do about an unplaced source.
type Advice struct {
	Text       string      `json:"text"`
	Command    string      `json:"command"`    // for a shell; may be empty
	Candidates []Candidate `json:"candidates"` // the likeliest first
}

// Candidate is a place at which an unplaced source could start.
type Candidate struct {
	Title    string    `json:"title"`
	Place    orb.Point `json:"place"` // longitude and latitude
	Evidence string    `json:"evidence"`
	Command  string    `json:"command"` // for a shell; it puts the source there
}

// world is the part of the page's data that belongs to no single file.
type world struct {
	Tiles     tiles              `json:"tiles"`
	Countries map[string][][]int `json:"countries"`
	Advice    map[string]Advice  `json:"advice"`
}

// packOutlines simplifies the rings, and gives each as its steps east and north in hundredths of a degree.
func packOutlines(outlines map[string][]orb.Ring) map[string][][]int {
	const (
		tolerance = 0.015 // degrees, which is below the error of the outlines
		perDegree = 100
		triangle  = 4 // points
	)
	packed := map[string][][]int{}
	for name, rings := range outlines {
		for _, ring := range rings {
			if simple := simplify.DouglasPeucker(tolerance).Ring(ring.Clone()); len(simple) >= triangle {
				ring = simple
			}
			var steps []int
			var lastX, lastY int
			for _, p := range ring {
				x := int(math.Round(p[0] * perDegree))
				y := int(math.Round(p[1] * perDegree))
				steps = append(steps, x-lastX, y-lastY)
				lastX, lastY = x, y
			}
			packed[name] = append(packed[name], steps)
		}
	}
	return packed
}
