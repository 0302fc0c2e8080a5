package preview

import (
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/paulmach/orb/simplify"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
)

// Lines are simplified to these tolerances, in metres, and further until they have at most maxPoints.
const (
	planTolerance   = 0.02
	heightTolerance = 0.005
	maxPoints       = 2000
	// maxSegments is the most plan segments that are told apart. More are drawn as one line.
	maxSegments = 1000
)

// A drawing is an alignment's lines. Each series is pairs of a distance and a value.
type drawing struct {
	// Mercator says that the plan is in web Mercator, which stands in for longitude and latitude. Otherwise it is metres.
	Mercator bool      `json:"mercator"`
	Origin   orb.Point `json:"origin"`
	Segments []segment `json:"segments"`
	Zones    []zone    `json:"zones"`
	Foot     float64   `json:"foot"` // the unit of stations in metres; 0 for metres themselves
	Height   series    `json:"height"`
	Bend     series    `json:"curvature"`
	Cant     [2]series `json:"cant"`
}

type series []orb.Point

type segment struct {
	Kind     string  `json:"kind"`
	Distance float64 `json:"distance"`
	Length   float64 `json:"length"`
	Points   series  `json:"points"` // from the origin
}

// A zone is a stretch of unbroken stationing.
type zone struct {
	Distance float64 `json:"distance"`
	Station  float64 `json:"station"`
	Sense    float64 `json:"sense"`
}

func round(value, perUnit float64) float64 { return math.Round(value*perUnit) / perUnit }

// thin simplifies a line, and rounds it to so many parts of a unit in y and to millimetres in x.
func thin(line series, tolerance, perUnit float64) series {
	for line = series(simplify.DouglasPeucker(tolerance).LineString(orb.LineString(line))); len(line) > maxPoints; {
		tolerance *= 2
		line = series(simplify.DouglasPeucker(tolerance).LineString(orb.LineString(line)))
	}
	for i, p := range line {
		line[i] = orb.Point{round(p[0], 1e3), round(p[1], perUnit)}
	}
	return line
}

func draw(own rows, crs *feature.CRS) *drawing {
	row, plan := own[feature.Alignments][0], own[feature.HorizontalSegments]
	d := &drawing{Mercator: crs.Geographic, Foot: footOf(own[feature.Stations])}
	onMap := func(x, y float64) orb.Point {
		if crs.Geographic {
			return project.WGS84.ToMercator(orb.Point{x, y})
		}
		return orb.Point{x * crs.Unit, y * crs.Unit}
	}
	start := onMap(row.Geometry.FlatCoords()[0], row.Geometry.FlatCoords()[1])
	d.Origin = orb.Point{round(start[0], 1), round(start[1], 1)}
	add := func(f feature.Feature, kind string, distance float64) {
		var line series
		for flat, stride := f.Geometry.FlatCoords(), f.Geometry.Stride(); len(flat) > 0; flat = flat[stride:] {
			p := onMap(flat[0], flat[1])
			line = append(line, orb.Point{p[0] - d.Origin[0], p[1] - d.Origin[1]})
		}
		d.Segments = append(d.Segments, segment{kind, round(distance, 1e3), round(f.Get("length_m").Real(), 1e3), thin(line, planTolerance, 1e3)})
	}
	if len(plan) > maxSegments {
		add(row, string(alignment.Freeform), 0)
	}
	for _, s := range plan {
		if len(plan) <= maxSegments && s.Geometry != nil {
			add(s, s.Get("kind").Text(), s.Get("distance_m").Real())
		}
	}

	d.readLine(row, crs)
	curvature := func(f feature.Feature, column string) float64 {
		if radius := f.Get(column); radius.Valid() {
			return 1 / radius.Real()
		}
		return 0
	}
	plain := func(f feature.Feature, column string) float64 { return f.Get(column).Real() }
	d.Bend = thin(ramps(plan, curvature, "radius_start_m", "radius_end_m"), 1e-8, 1e9)
	for i, side := range []string{"left", "right"} {
		d.Cant[i] = thin(ramps(own[feature.CantSegments], plain, "cant_"+side+"_start_m", "cant_"+side+"_end_m"), 1e-5, 1e5)
	}
	return d
}

// readLine takes the stationing and the heights from the centre line. Its M changes just as distance does, except at an
// equation, where two vertices stand at one place.
func (d *drawing) readLine(row feature.Feature, crs *feature.CRS) {
	flat, stride, unit := row.Geometry.FlatCoords(), row.Geometry.Stride(), crs.Unit
	if crs.Geographic {
		unit = 1
	}
	from, to := row.Get("z_from_m"), row.Get("z_to_m")
	distance := 0.0
	d.Zones = []zone{{0, flat[stride-1], 1}}
	for i := 0; i < len(flat); i += stride {
		if i > 0 {
			last, change := &d.Zones[len(d.Zones)-1], flat[i+stride-1]-flat[i-1]
			if flat[i] == flat[i-stride] && flat[i+1] == flat[i+1-stride] {
				d.Zones = append(d.Zones, zone{distance, flat[i+stride-1], last.Sense})
			} else if change != 0 {
				distance, last.Sense = distance+math.Abs(change), math.Copysign(1, change)
			}
		}
		if from.Valid() && distance > from.Real()-0.001 && distance < to.Real()+0.001 {
			d.Height = append(d.Height, orb.Point{distance, flat[i+2] * unit})
		}
	}
	d.Height = thin(d.Height, heightTolerance, 1e3)
}

// ramps follows a value through segments that each take it from a start to an end in their own shape.
func ramps(segments []feature.Feature, value func(feature.Feature, string) float64, startColumn, endColumn string) (line series) {
	for _, s := range segments {
		kind, start, end := alignment.Kind(s.Get("kind").Text()), value(s, startColumn), value(s, endColumn)
		steps := 16.0
		if start == end || kind.Share(0.25) == 0.25 {
			steps = 1
		}
		for i := 0.0; i <= steps; i++ {
			line = append(line, orb.Point{s.Get("distance_m").Real() + i/steps*s.Get("length_m").Real(), start + (end-start)*kind.Share(i/steps)})
		}
	}
	return line
}

// footOf tells from the labels whether stations are in feet, and in which.
func footOf(stations []feature.Feature) float64 {
	if len(stations) == 0 {
		return 0
	}
	last := stations[len(stations)-1]
	label := last.Get("label").Text()
	if _, decimals, _ := strings.Cut(label, "."); len(decimals) != 2 {
		return 0
	}
	feet, _ := strconv.ParseFloat(strings.Replace(label, "+", "", 1), 64)
	const international, survey = 0.3048, 1200.0 / 3937
	if metres := last.Get("station_m").Real(); math.Abs(feet*survey-metres) < math.Abs(feet*international-metres) {
		return survey
	}
	return international
}
