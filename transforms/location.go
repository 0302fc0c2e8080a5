package transforms

import (
	"errors"
	"fmt"

	"github.com/chainage/chainage/pipeline/alignment"
)

// Location is a place beside an alignment. A value that is not known is nil.
type Location struct {
	Source          string `json:"source"`
	AlignmentEntity int64  `json:"alignment_entity"`
	AlignmentName   string `json:"alignment_name"`

	Station  float64 `json:"station_m"`
	Label    string  `json:"label"`
	Distance float64 `json:"distance_m"`
	Offset   float64 `json:"offset_m"`
	// Beyond is how far a coordinate lies before the start (negative) or after the end; otherwise 0.
	Beyond float64 `json:"beyond_m"`

	// X and Y are the place, offset included, in the CRS that CRS names: "EPSG:n", a name, or "local".
	X   float64 `json:"x"`
	Y   float64 `json:"y"`
	CRS string  `json:"crs"`

	// The rest describes the alignment at the station, as the layer stations does.
	Height    *float64 `json:"height_m"`
	Azimuth   float64  `json:"azimuth_deg"`
	Curvature float64  `json:"curvature"`
	Gradient  *float64 `json:"gradient"`
	CantLeft  *float64 `json:"cant_left_m"`
	CantRight *float64 `json:"cant_right_m"`
	Cant      *float64 `json:"cant_m"`
}

// Every error from a query of a [Locator] is one of these for [errors.Is], and has a message of its own.
var (
	ErrNoAlignment = errors.New("the selector names no alignment")
	ErrAmbiguous   = errors.New("the selector names alignments that cannot be searched together")
	ErrUnplaced    = errors.New("the alignment is not on the map")
	ErrNoStation   = errors.New("the text is no station")
	ErrOutOfRange  = errors.New("the station, offset or coordinate is not on or near the alignment")
)

// A queryError is an error of one of those kinds.
type queryError struct {
	kind    error
	message string
}

func (e queryError) Error() string { return e.message }
func (e queryError) Unwrap() error { return e.kind }

// detail counts what a location knows beyond the plan.
func (l Location) detail() (known int) {
	for _, value := range []*float64{l.Height, l.Cant} {
		if value != nil {
			known++
		}
	}
	return known
}

func (t located) crsLabel() string {
	if code := t.mapping.CRS.EPSG; code != 0 {
		return fmt.Sprint("EPSG:", code)
	}
	return t.mapping.CRS.Name
}

// describe returns the location at a distance. The point is in output coordinates.
func (t located) describe(d, station, offset float64, point alignment.Vector) Location {
	pose := t.section(d)
	l := Location{
		Source: t.source, AlignmentEntity: t.Entity, AlignmentName: t.Name,
		Station: station, Label: t.notation.Label(station), Distance: d, Offset: offset,
		X: point.X, Y: point.Y, CRS: t.crsLabel(),
		Azimuth: t.mapping.Azimuth(pose.Heading), Curvature: pose.Curvature,
	}
	if t.covers(d) {
		l.Height = new(t.mapping.Height(centreOf(pose)))
		l.Gradient = &pose.Gradient
	}
	if len(t.Cant) > 0 {
		l.CantLeft, l.CantRight = &pose.CantLeft, &pose.CantRight
		l.Cant = new(pose.CantRight - pose.CantLeft)
	}
	return l
}
