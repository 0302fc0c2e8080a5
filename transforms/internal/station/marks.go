package station

import (
	"fmt"
	"math"
)

// Mark is a station and the distance at which it lies.
type Mark struct{ Distance, Station float64 }

// resolution is the distance within which two marks would get the same label.
const resolution = 0.0005

func (m Mark) coincides(other Mark) bool {
	return math.Abs(m.Distance-other.Distance) < resolution && math.Abs(m.Station-other.Station) < resolution
}

// end returns the distance at which the ith zone ends.
func (s *Scale) end(i int) float64 {
	if i+1 < len(s.zones) {
		return s.zones[i+1].from
	}
	return s.length
}

// Count returns at least as many as Rounds would, without making them.
func (s *Scale) Count(interval float64) float64 { return s.length/interval + 2*float64(len(s.zones)+1) }

// Rounds returns both ends, and every multiple of the interval between them, by distance.
func (s *Scale) Rounds(interval float64) []Mark {
	marks := []Mark{{Distance: 0, Station: s.At(0)}}
	end := Mark{Distance: s.length, Station: s.Before(s.length)}
	for i, z := range s.zones {
		to := s.end(i)
		first := math.Ceil((z.sense*z.station - resolution) / interval)
		most := (to-z.from)/interval + 1
		for n := 0.0; n <= most; n++ {
			station := z.sense * (first + n) * interval
			d := z.distanceOf(station)
			mark := Mark{Distance: min(max(d, z.from), to), Station: station}
			isInZone := d < to+resolution
			isRepeat := mark.coincides(marks[len(marks)-1]) || mark.coincides(end)
			if isInZone && !isRepeat {
				marks = append(marks, mark)
			}
		}
	}
	return append(marks, end)
}

// Find returns every distance at which a station lies: more than one where an equation makes an overlap. If there is
// none, the error says why, with stations as label writes them.
func (s *Scale) Find(station float64, label func(float64) string) (distances []float64, err error) {
	for i, z := range s.zones {
		to := s.end(i)
		d := z.distanceOf(station)
		if d < z.from-resolution || d > to+resolution {
			continue
		}
		d = min(max(d, z.from), to)
		isNew := len(distances) == 0 || d-distances[len(distances)-1] > resolution
		if isNew {
			distances = append(distances, d)
		}
	}
	if len(distances) == 0 {
		return nil, s.whyMissing(station, label)
	}
	return distances, nil
}

func (s *Scale) whyMissing(station float64, label func(float64) string) error {
	for _, z := range s.zones[1:] {
		incoming := s.Before(z.from)
		isSkipped := (station-incoming)*(station-z.station) < 0
		if isSkipped {
			return fmt.Errorf("station %s lies in a gap: an equation jumps from %s to %s",
				label(station), label(incoming), label(z.station))
		}
	}
	first := s.At(0)
	last := s.Before(s.length)
	return fmt.Errorf("station %s is not on the alignment, which runs from %s to %s",
		label(station), label(first), label(last))
}
