package crs

import (
	"math"
	"strings"

	"github.com/chainage/chainage/transforms/internal/epsg"
)

// Area is where something may be used: any of some boxes.
type Area []box

// A box is in degrees from Greenwich. If west is greater than east, it spans the antimeridian.
type box struct{ west, south, east, north float64 }

func areaOf(extents string) (area Area) {
	for code := range strings.SplitSeq(extents, ",") {
		if row := epsg.Extents.Row(code); row != nil {
			area = append(area, box{
				west:  row.Float(epsg.ExtentWest),
				south: row.Float(epsg.ExtentSouth),
				east:  row.Float(epsg.ExtentEast),
				north: row.Float(epsg.ExtentNorth),
			})
		}
	}
	return area
}

func (b box) width() float64 {
	if b.east < b.west {
		return b.east - b.west + 360
	}
	return b.east - b.west
}

// at returns the place, in radians, at some shares of the box's width and height.
func (b box) at(share [2]float64) (lon, lat float64) {
	lon = b.west + share[0]*b.width()
	lat = b.south + share[1]*(b.north-b.south)
	return lon * degree, lat * degree
}

// Outside returns by how many degrees a place is outside the area. It is 0 for an unknown area, and infinite for NaN.
func (a Area) Outside(lon, lat float64) float64 {
	if math.IsNaN(lon + lat) {
		return math.Inf(1)
	}
	least := 0.0
	for i, b := range a {
		halfWidth := b.width() / 2
		fromMiddle := math.Remainder(lon-b.west-halfWidth, 360)
		sideways := math.Abs(fromMiddle) - halfWidth
		by := max(sideways, b.south-lat, lat-b.north, 0)
		if i == 0 || by < least {
			least = by
		}
	}
	return least
}

func (a Area) size() (size float64) {
	for _, b := range a {
		size += b.width() * (math.Sin(b.north*degree) - math.Sin(b.south*degree))
	}
	return size
}
