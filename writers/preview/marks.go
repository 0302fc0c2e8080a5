package preview

import (
	"github.com/paulmach/orb"

	"github.com/chainage/chainage/pipeline/feature"
)

// maxMarks is how many products of one alignment are drawn, and how many referents.
const maxMarks = 2000

type marks struct {
	Shown []mark `json:"shown"`
	Total int    `json:"total"`
}

// A mark is a product or a referent.
type mark struct {
	Name     string    `json:"name"`
	Type     string    `json:"type"`
	Distance float64   `json:"distance"`
	Point    orb.Point `json:"point"` // from the drawing's origin
}

func (d *drawing) marksOf(features []feature.Feature, typeColumn string, on sheet) marks {
	all := marks{Shown: []mark{}, Total: len(features)}
	for _, f := range features {
		if f.Geometry == nil || len(all.Shown) == maxMarks {
			continue
		}
		p := on.at(startOf(f))
		if !isFinite(p) {
			continue
		}
		all.Shown = append(all.Shown, mark{
			Name:     f.Get("name").Text(),
			Type:     f.Get(typeColumn).Text(),
			Distance: round(f.Get("distance_m").Real(), lengthParts),
			Point:    orb.Point{round(p[0]-d.Origin[0], lengthParts), round(p[1]-d.Origin[1], lengthParts)},
		})
	}
	return all
}
