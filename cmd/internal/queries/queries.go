// Package queries reads the questions of chainage locate, from flags or from CSV as people save it, and writes the answers.
package queries

import (
	"errors"
	"fmt"
	"strings"

	"github.com/chainage/chainage/transforms"
)

// Sheet is a list of queries, with the cells that they came in.
type Sheet struct {
	// Caution, if not empty, tells of a way in which the sheet may have been misread.
	Caution string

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
	var err error
	if q.station != "" {
		if q.station, err = (notation{}).plain("station", q.station); err == nil {
			q.offset, err = notation{commaIsDecimal: true}.number("offset", offset, true)
		}
		return &Sheet{queries: []query{q}}, err
	}
	parts := strings.Fields(strings.NewReplacer(";", " ", ", ", " ").Replace(point))
	if len(parts) == 1 {
		parts = strings.Split(point, ",")
	}
	if len(parts) != 2 {
		return nil, fmt.Errorf("%q is no coordinate; write it as X,Y, with longitude or easting first", point)
	}
	var errY error
	q.x, err = notation{commaIsDecimal: true}.number("x", parts[0], false)
	q.y, errY = notation{commaIsDecimal: true}.number("y", parts[1], false)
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
		a := &answers[i]
		if q.alignment == "" {
			q.alignment = alignment
		}
		switch a.Line, a.Err = q.line, q.err; {
		case q.err != nil:
		case q.station != "":
			a.Places, a.Err = locator.At(q.alignment, q.station, q.offset)
		default:
			var place transforms.Location
			if place, a.Err = locator.Nearest(q.alignment, q.x, q.y); a.Err == nil {
				a.Places = append(a.Places, place)
			}
		}
	}
	return answers
}
