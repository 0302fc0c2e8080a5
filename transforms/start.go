package transforms

import (
	"cmp"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/place"
	"github.com/chainage/chainage/transforms/internal/suggest"
)

// Start is where the first alignment of a file starts. What is not known is nil or empty.
type Start struct {
	// X and Y are in the file's own coordinates and unit, before any map conversion.
	X float64 `json:"x"`
	Y float64 `json:"y"`
	// Easting and Northing are in the CRS that the file is placed by, and Lon and Lat in WGS 84.
	Easting  *float64 `json:"easting"`
	Northing *float64 `json:"northing"`
	Lon      *float64 `json:"lon"`
	Lat      *float64 `json:"lat"`
	Country  string   `json:"country,omitempty"`
	// Reason says why the file is not on the map.
	Reason string `json:"unplaced_reason,omitempty"`
}

// Start returns nil for a file with no alignment that can be drawn.
func (t *Transform) Start(source pipeline.Source, file *alignment.File) *Start {
	local, found := place.StartOf(file)
	if !found {
		return nil
	}
	unit := cmp.Or(file.LengthUnit.Size, 1)
	start := &Start{X: rounded(local.X/unit, 4), Y: rounded(local.Y/unit, 4)}
	spot, refusal := t.policy.Site(source, file).Spot()
	if refusal != nil {
		start.Reason = refusal.Message
		return start
	}
	start.Easting = finite(new(rounded(spot.Point.X, 4)))
	start.Northing = finite(new(rounded(spot.Point.Y, 4)))
	at, isKnown := suggest.OnWGS84(spot.CRS, spot.Point)
	if !isKnown {
		return start
	}
	start.Lon = new(rounded(at.Lon, 7))
	start.Lat = new(rounded(at.Lat, 7))
	if country, _ := atlas.At(at); country != nil {
		start.Country = country.Name
	}
	return start
}
