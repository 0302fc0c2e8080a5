package atlas

import (
	"encoding/binary"
	"math"
)

// Box is a range of longitudes and latitudes in degrees. East is the greater, and may be more than 180.
type Box struct{ West, South, East, North float64 }

// facing returns a longitude as near to the middle of the box as whole turns bring it.
func (b Box) facing(lon float64) float64 {
	middle := (b.West + b.East) / 2
	return middle + math.Remainder(lon-middle, 360)
}

// Near reports whether a place is within so many degrees of the box.
func (b Box) Near(p Place, degrees float64) bool {
	if !(p.Lat >= b.South-degrees && p.Lat <= b.North+degrees) {
		return false
	}
	lon := b.facing(p.Lon)
	return lon >= b.West-degrees && lon <= b.East+degrees
}

// A ring is a closed line. Its points stay in their embedded form.
type ring struct {
	Box
	points []byte
}

const pointBytes = 4

// at returns the point that begins at a byte, in 65,535ths of the box.
func (r *ring) at(i int) (x, y float64) {
	return float64(binary.LittleEndian.Uint16(r.points[i:])), float64(binary.LittleEndian.Uint16(r.points[i+2:]))
}

// shares returns a place in 65,535ths of the box.
func (r *ring) shares(p Place) (x, y float64) {
	x = (r.facing(p.Lon) - r.West) / (r.East - r.West) * math.MaxUint16
	y = (p.Lat - r.South) / (r.North - r.South) * math.MaxUint16
	return x, y
}

// encloses counts the edges that cross the parallel to the east of a place.
func (r *ring) encloses(p Place) (inside bool) {
	if !r.Near(p, 0) {
		return false
	}
	x, y := r.shares(p)
	fromX, fromY := r.at(0)
	for i := pointBytes; i < len(r.points); i += pointBytes {
		toX, toY := r.at(i)
		if (fromY > y) != (toY > y) && x < fromX+(y-fromY)/(toY-fromY)*(toX-fromX) {
			inside = !inside
		}
		fromX, fromY = toX, toY
	}
	return inside
}

// metres returns how far a place is from the line, or infinity if it is further than reach.
func (r *ring) metres(p Place, reach float64) float64 {
	shrink := max(math.Cos(p.Lat*math.Pi/180), 0.01) // of a degree of longitude
	if !r.Near(p, reach/metresPerDegree/shrink) {
		return math.Inf(1)
	}
	x, y := r.shares(p)
	perX := (r.East - r.West) / math.MaxUint16 * metresPerDegree * shrink
	perY := (r.North - r.South) / math.MaxUint16 * metresPerDegree
	relative := func(i int) (east, north float64) {
		pointX, pointY := r.at(i)
		return (pointX - x) * perX, (pointY - y) * perY
	}
	least := math.Inf(1) // squared
	fromX, fromY := relative(0)
	for i := pointBytes; i < len(r.points); i += pointBytes {
		toX, toY := relative(i)
		runX, runY := toX-fromX, toY-fromY
		share := 0.0
		if squared := runX*runX + runY*runY; squared > 0 {
			share = min(max(-(fromX*runX+fromY*runY)/squared, 0), 1)
		}
		footX, footY := fromX+share*runX, fromY+share*runY
		least = min(least, footX*footX+footY*footY)
		fromX, fromY = toX, toY
	}
	if !(least <= reach*reach) {
		return math.Inf(1)
	}
	return math.Sqrt(least)
}
