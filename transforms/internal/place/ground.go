package place

import (
	"fmt"
	"math"
	"slices"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/crs"
)

// A landing is where one reading of the map conversion puts the samples of an alignment.
type landing struct {
	reading conversion
	points  []crs.Point   // on the map
	places  []atlas.Place // on the earth; none if the projection is not built in
	// outside is by how many degrees the farthest is outside the CRS's area. It is infinite if one is nowhere.
	outside float64
}

func (s *Site) land(reading conversion, points []crs.Point) landing {
	l := landing{reading: reading, points: points, places: make([]atlas.Place, 0, len(points))}
	for _, p := range points {
		lon, lat, err := s.crs.Degrees(p.X, p.Y)
		if err != nil {
			return landing{reading: reading, points: points}
		}
		l.places = append(l.places, atlas.Place{Lon: lon, Lat: lat})
		l.outside = max(l.outside, s.area.Outside(lon, lat))
	}
	return l
}

func (l landing) isNowhere() bool { return math.IsInf(l.outside, 1) }

func (l landing) isChecked() bool { return len(l.places) > 0 }

// fits reports whether a landing is in the user's region or, with none, where its CRS is used.
func (s *Site) fits(l landing) bool {
	switch {
	case !l.isChecked():
		return true
	case l.isNowhere():
		return false
	case s.policy.Region != nil:
		return slices.ContainsFunc(l.places, s.policy.Region.Has)
	}
	return l.outside <= AreaMargin || Reaches(s.crs, s.area, l.places[0], l.outside)
}

// FarthestReach is the most degrees by which a grid is used outside its area.
const FarthestReach = 7

// Reaches reports whether a grid may be in use at a place that is so many degrees outside its area: many countries
// carry one zone over all their land, and EPSG gives some zones only the part of a country that first had them.
func Reaches(c *crs.CRS, area crs.Area, p atlas.Place, outside float64) bool {
	const (
		farthestIfBig = 2  // degrees, in a country that is too wide for one zone
		widest        = 25 // degrees of longitude
	)
	if outside > FarthestReach {
		return false
	}
	country, _ := atlas.At(p)
	if country == nil {
		return false
	}
	mainland := country.Mainland()
	if mainland.East-mainland.West > widest && outside > farthestIfBig {
		return false
	}
	homes := Homes(c)
	if len(homes) > 0 {
		return slices.Contains(homes, country)
	}
	isInCountry := func(sample crs.Point) bool { return country.Has(atlas.Place{Lon: sample.X, Lat: sample.Y}) }
	return slices.ContainsFunc(area.Samples(), isInCountry)
}

// Homes returns the countries for which EPSG names a CRS. One for a continent or the world has none.
func Homes(c *crs.CRS) (homes []*atlas.Country) {
	for _, name := range c.Lands() {
		country := atlas.Named(name)
		if country != nil {
			homes = append(homes, country)
		}
	}
	return homes
}

// countries returns the names of those in which the ends and the middle of a line lie, or else any other part.
func (l landing) countries() (names []string) {
	last := len(l.places) - 1
	for i, p := range l.places {
		if len(names) > 0 && i != last && i != last/2 {
			continue
		}
		country, _ := atlas.At(p)
		if country != nil && !slices.Contains(names, country.Name) {
			names = append(names, country.Name)
		}
	}
	return names
}

// noteGround reports a line that was placed where one is unlikely. A region speaks for all places within it.
func (s *Site) noteGround(l landing, countries []string) {
	if s.policy.Region != nil || !l.isChecked() || l.isNowhere() {
		return
	}
	switch {
	case len(countries) == 0:
		const format = "in %s the file lies more than %d km out at sea, at about %.0f°, %.0f°; " +
			"unless it is meant to, the CRS is wrong, and %s"
		start := l.places[0]
		s.noteOnce(finding.OutAtSea.New(fmt.Sprintf(format, s.crs, atlas.Coastal/1000, start.Lon, start.Lat, askCRS)))
	case l.outside > AreaMargin && s.fits(l):
		const format = "the file lies %.1f° outside the area of %s, but in the same country, %s, and is placed; " +
			"check the position"
		f := finding.BeyondCRSArea.New(fmt.Sprintf(format, l.outside, s.crs, countries[0]))
		f.Value = &l.outside
		s.noteOnce(f)
	}
}

// noteOnce adds a finding about the file, unless it has one with that code.
func (s *Site) noteOnce(f alignment.Finding) {
	hasCode := func(noted alignment.Finding) bool { return noted.Code == f.Code }
	if !slices.ContainsFunc(s.Findings, hasCode) {
		s.Findings = append(s.Findings, f)
	}
}
