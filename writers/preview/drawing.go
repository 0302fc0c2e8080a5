package preview

import (
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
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

// The tolerances of the other diagrams, in their own units, and the parts of a unit to which values are rounded.
const (
	bendTolerance = 1e-8
	cantTolerance = 1e-5
	lengthParts   = 1e3
	bendParts     = 1e9
	cantParts     = 1e5
)

// A drawing is an alignment's lines. Each series is pairs of a distance and a value.
type drawing struct {
	// Mercator says that the plan is in web Mercator, and not in metres. Placed says that it is that of WGS 84.
	Mercator  bool      `json:"mercator"`
	Placed    bool      `json:"placed"`
	Origin    orb.Point `json:"origin"`
	Segments  []segment `json:"segments"`
	Zones     []zone    `json:"zones"`
	Foot      float64   `json:"foot"` // the unit of stations in metres; 0 for metres themselves
	Height    series    `json:"height"`
	Bend      series    `json:"curvature"`
	Cant      [2]series `json:"cant"`
	Products  marks     `json:"products"`
	Referents marks     `json:"referents"`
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

func simplified(line series, tolerance float64) series {
	simplifier := simplify.DouglasPeucker(tolerance)
	return series(simplifier.LineString(orb.LineString(line)))
}

// thin simplifies a line, and rounds it to so many parts of a unit in y and to millimetres in x.
func thin(line series, tolerance, perUnit float64) series {
	line = simplified(line, tolerance)
	for len(line) > maxPoints {
		tolerance *= 2
		line = simplified(line, tolerance)
	}
	for i, p := range line {
		line[i] = orb.Point{round(p[0], lengthParts), round(p[1], perUnit)}
	}
	return line
}

func draw(own rows, crs *feature.CRS, atlas Atlas) *drawing {
	row := own[feature.Alignments][0]
	plan := own[feature.HorizontalSegments]
	on := sheetFor(row, crs, atlas)
	d := &drawing{Mercator: on.degrees != nil, Placed: on.isPlaced, Foot: footOf(own[feature.Stations])}
	d.readPlan(row, plan, on)
	d.Products = d.marksOf(own[feature.Products], "ifc_class", on)
	d.Referents = d.marksOf(own[feature.Referents], "type", on)
	d.readLine(row, crs)
	bend := ramps(plan, curvatureIn, "radius_start_m", "radius_end_m")
	d.Bend = thin(bend, bendTolerance, bendParts)
	for i, side := range []string{"left", "right"} {
		cant := ramps(own[feature.CantSegments], realIn, "cant_"+side+"_start_m", "cant_"+side+"_end_m")
		d.Cant[i] = thin(cant, cantTolerance, cantParts)
	}
	return d
}

// readPlan sets the origin, and draws the segments of the plan or else the whole centre line.
func (d *drawing) readPlan(row feature.Feature, plan []feature.Feature, on sheet) {
	start := on.at(startOf(row))
	d.Origin = orb.Point{round(start[0], 1), round(start[1], 1)}
	if len(plan) > maxSegments {
		d.addSegment(row, string(alignment.Freeform), 0, on)
		return
	}
	for _, s := range plan {
		if s.Geometry != nil {
			d.addSegment(s, s.Get("kind").Text(), s.Get("distance_m").Real(), on)
		}
	}
}

func (d *drawing) addSegment(f feature.Feature, kind string, distance float64, on sheet) {
	var line series
	stride := f.Geometry.Stride()
	for flat := f.Geometry.FlatCoords(); len(flat) > 0; flat = flat[stride:] {
		p := on.at(orb.Point{flat[0], flat[1]})
		line = append(line, orb.Point{p[0] - d.Origin[0], p[1] - d.Origin[1]})
	}
	d.Segments = append(d.Segments, segment{
		Kind:     kind,
		Distance: round(distance, lengthParts),
		Length:   round(f.Get("length_m").Real(), lengthParts),
		Points:   thin(line, planTolerance, lengthParts),
	})
}

// readLine takes the stationing and the heights from the centre line. Its M changes just as distance does, except at an
// equation, where two vertices stand at one place.
func (d *drawing) readLine(row feature.Feature, crs *feature.CRS) {
	const slack = 0.001 // metres, at each end of the stretch that has heights
	flat := row.Geometry.FlatCoords()
	stride := row.Geometry.Stride()
	unit := crs.Unit
	if crs.Geographic {
		unit = 1
	}
	from := row.Get("z_from_m")
	to := row.Get("z_to_m")
	distance := 0.0
	d.Zones = []zone{{Station: flat[stride-1], Sense: 1}}
	for i := 0; i < len(flat); i += stride {
		if i > 0 {
			last := &d.Zones[len(d.Zones)-1]
			station := flat[i+stride-1]
			change := station - flat[i-1]
			atEquation := flat[i] == flat[i-stride] && flat[i+1] == flat[i+1-stride]
			if atEquation {
				d.Zones = append(d.Zones, zone{Distance: distance, Station: station, Sense: last.Sense})
			} else if change != 0 {
				distance += math.Abs(change)
				last.Sense = math.Copysign(1, change)
			}
		}
		hasHeight := from.Valid() && distance > from.Real()-slack && distance < to.Real()+slack
		if hasHeight {
			d.Height = append(d.Height, orb.Point{distance, flat[i+2] * unit})
		}
	}
	d.Height = thin(d.Height, heightTolerance, lengthParts)
}

// A reading takes a number from a column of a row.
type reading func(f feature.Feature, column string) float64

func realIn(f feature.Feature, column string) float64 { return f.Get(column).Real() }

func curvatureIn(f feature.Feature, column string) float64 {
	if radius := f.Get(column); radius.Valid() {
		return 1 / radius.Real()
	}
	return 0
}

// ramps follows a value through segments that each take it from a start to an end in their own shape.
func ramps(segments []feature.Feature, value reading, startColumn, endColumn string) (line series) {
	for _, s := range segments {
		kind := alignment.Kind(s.Get("kind").Text())
		distance := s.Get("distance_m").Real()
		length := s.Get("length_m").Real()
		start := value(s, startColumn)
		end := value(s, endColumn)
		steps := 16.0
		isStraight := start == end || kind.Share(0.25) == 0.25
		if isStraight {
			steps = 1
		}
		for i := 0.0; i <= steps; i++ {
			along := i / steps
			line = append(line, orb.Point{distance + along*length, start + (end-start)*kind.Share(along)})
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
	metres := last.Get("station_m").Real()
	if math.Abs(feet*survey-metres) < math.Abs(feet*international-metres) {
		return survey
	}
	return international
}
