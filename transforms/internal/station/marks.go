package station

import (
	"fmt"
	"math"
)

// Mark is a station and the distance at which it lies.
type Mark struct{ Distance, Station float64 }

// resolution is the distance within which two marks would get the same label.
const resolution = 0.0005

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
	marks := []Mark{{0, s.At(0)}}
	end := Mark{s.length, s.Before(s.length)}
	same := func(a, b Mark) bool {
		return math.Abs(a.Distance-b.Distance) < resolution && math.Abs(a.Station-b.Station) < resolution
	}
	for i, z := range s.zones {
		first := math.Ceil((z.sense*z.station - resolution) / interval)
		for n := 0.0; n <= (s.end(i)-z.from)/interval+1; n++ {
			station := z.sense * (first + n) * interval
			d := z.from + z.sense*(station-z.station)
			mark := Mark{min(max(d, z.from), s.end(i)), station}
			if d < s.end(i)+resolution && !same(mark, marks[len(marks)-1]) && !same(mark, end) {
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
		d := z.from + z.sense*(station-z.station)
		if d < z.from-resolution || d > s.end(i)+resolution {
			continue
		}
		if d = min(max(d, z.from), s.end(i)); len(distances) == 0 || d-distances[len(distances)-1] > resolution {
			distances = append(distances, d)
		}
	}
	if len(distances) > 0 {
		return distances, nil
	}
	for _, z := range s.zones[1:] {
		if incoming := s.Before(z.from); (station-incoming)*(station-z.station) < 0 {
			return nil, fmt.Errorf("station %s lies in a gap: an equation jumps from %s to %s", label(station), label(incoming), label(z.station))
		}
	}
	return nil, fmt.Errorf("station %s is not on the alignment, which runs from %s to %s", label(station), label(s.At(0)), label(s.Before(s.length)))
}
