// Package queries reads the questions of chainage locate, from flags or from CSV as people save it, and writes the
// answers.
package queries

import (
	"errors"
	"fmt"
	"strings"

	"github.com/chainage/chainage/transforms"
)

// Sheet is a list of queries, with the cells that they came in.
type Sheet struct {
	// Cautions tell of ways in which the sheet may have been misread.
	Cautions []string

	header  []string
	queries []query
}

type query struct {
	line      int
	cells     []string
	alignment string
	station   string // empty for a query by coordinate
	offset    float64
	x, y      float64
	err       error
}

// One returns the query for a station and an offset, or else for a point written as "x,y", "x y" or "x;y".
func One(station, offset, point string) (*Sheet, error) {
	q := query{line: 1, station: strings.TrimSpace(station)}
	lenient := notation{commaIsDecimal: true}
	var err error
	if q.station != "" {
		q.station, err = notation{}.station(q.station, "")
		if err == nil {
			q.offset, err = lenient.offset(offset, "", offsetColumn{})
		}
		return &Sheet{queries: []query{q}}, err
	}
	spaced := strings.NewReplacer(";", " ", ", ", " ").Replace(point)
	parts := strings.Fields(spaced)
	if len(parts) == 1 {
		parts = strings.Split(point, ",")
	}
	if len(parts) != 2 {
		return nil, fmt.Errorf("%q is no coordinate; write it as X,Y, with longitude or easting first", point)
	}
	var errY error
	q.x, err = lenient.number("x", parts[0])
	q.y, errY = lenient.number("y", parts[1])
	return &Sheet{queries: []query{q}}, errors.Join(err, errY)
}

// Answer is the outcome of one query.
type Answer struct {
	Line   int
	Places []transforms.Location
	Err    error
}

// Answer answers every query. alignment stands for those that name none.
func (s *Sheet) Answer(locator *transforms.Locator, alignment string) []Answer {
	answers := make([]Answer, len(s.queries))
	for i, q := range s.queries {
		if q.alignment == "" {
			q.alignment = alignment
		}
		places, err := q.locate(locator)
		answers[i] = Answer{Line: q.line, Places: places, Err: err}
	}
	return answers
}

func (q query) locate(locator *transforms.Locator) ([]transforms.Location, error) {
	if q.err != nil {
		return nil, q.err
	}
	if q.station != "" {
		return locator.At(q.alignment, q.station, q.offset)
	}
	place, err := locator.Nearest(q.alignment, q.x, q.y)
	if err != nil {
		return nil, err
	}
	return []transforms.Location{place}, nil
}
