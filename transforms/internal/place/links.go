package place

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/chainage/chainage/pipeline/alignment"
)

// A link is a control point: a place in the file's coordinates and unit, and the same place in those of the CRS.
type link struct{ from, to alignment.Vector }

const linkForm = "fromX,fromY,fromZ toX,toY,toZ"

// parseLinks reads a world file in Esri's form: one or two lines of two points, with or without heights.
func parseLinks(text string) (links []link, err error) {
	lineEnds := strings.NewReplacer("\r\n", "\n", "\r", "\n")
	for i, line := range strings.Split(lineEnds.Replace(text), "\n") {
		line = strings.TrimSpace(strings.TrimRight(line, ",; \t")) // a spreadsheet pads its rows
		if line == "" || line[0] == '#' {
			continue
		}
		l, err := parseLink(line)
		if err != nil {
			return nil, fmt.Errorf("line %d %w", i+1, err)
		}
		links = append(links, l)
	}
	switch {
	case len(links) == 0:
		return nil, errors.New("it has no link")
	case len(links) > 2:
		return nil, fmt.Errorf("it has %d links, of which only two could be met", len(links))
	case len(links) == 2 && (coincide(links[0].from, links[1].from) || coincide(links[0].to, links[1].to)):
		return nil, errors.New("its two links share a point, and so give no direction")
	}
	return links, nil
}

// fieldsOf parts a line into its numbers. Commas must part all of them or those of each point, since otherwise some
// are decimal commas, and four such numbers would pass for six.
func fieldsOf(line string) ([]string, error) {
	isGap := func(r rune) bool { return unicode.IsSpace(r) || r == ';' || r == '"' }
	spaced := strings.Join(strings.FieldsFunc(line, isGap), " ")
	tight := strings.NewReplacer(" , ", ",", ", ", ",", " ,", ",").Replace(spaced)
	groups := strings.Fields(strings.TrimRight(tight, ","))
	joined := strings.Join(groups, ",")
	fields := strings.Split(joined, ",")
	switch {
	case len(groups) == 2 && strings.Count(groups[0], ",") != strings.Count(groups[1], ","):
		return nil, errors.New("has two points with different counts of numbers")
	case len(groups) > 2 && len(fields) > len(groups):
		return nil, errors.New("has commas inside its numbers")
	}
	return fields, nil
}

func parseLink(line string) (link, error) {
	const largest = 1e12
	fields, err := fieldsOf(line)
	if err != nil {
		return link{}, err
	}
	var n []float64
	for _, field := range fields {
		number, err := strconv.ParseFloat(field, 64)
		if err != nil || !(math.Abs(number) < largest) {
			return link{}, fmt.Errorf("has %s where a coordinate should be", brief(field))
		}
		n = append(n, number)
	}
	switch {
	case len(n) == 4:
		return link{from: alignment.Vector{X: n[0], Y: n[1]}, to: alignment.Vector{X: n[2], Y: n[3]}}, nil
	case len(n) == 6:
		from := alignment.Vector{X: n[0], Y: n[1], Z: n[2]}
		return link{from: from, to: alignment.Vector{X: n[3], Y: n[4], Z: n[5]}}, nil
	}
	return link{}, fmt.Errorf("needs the 4 or 6 numbers of two points, but has %d", len(n))
}

// coincide reports whether two points are the same in plan.
func coincide(a, b alignment.Vector) bool {
	const rounding = 1e-6
	return math.Hypot(a.X-b.X, a.Y-b.Y) < rounding
}

// A fit is the shift, turn and scale that meet some links. Heights are only shifted, by the first link.
type fit struct {
	conversion
	rotation float64 // anticlockwise, in radians
	// heightMiss is by how many metres the second link's heights disagree with the first's.
	heightMiss float64
}

// fitLinks takes the metres of the file's unit and of the CRS's.
func fitLinks(links []link, u units) fit {
	first := links[0]
	f := fit{}
	f.scale = 1
	if len(links) == 2 {
		local := links[1].from.Sub(first.from).Scale(u.project)
		onMap := links[1].to.Sub(first.to).Scale(u.crs)
		f.scale = math.Hypot(onMap.X, onMap.Y) / math.Hypot(local.X, local.Y)
		f.rotation = math.Atan2(local.Cross(onMap).Z, local.X*onMap.X+local.Y*onMap.Y)
		f.heightMiss = onMap.Z - local.Z
	}
	perMetre := u.project / u.declared / u.crs
	sin, cos := math.Sincos(f.rotation)
	f.frame = &alignment.Frame{
		X: alignment.Vector{X: cos, Y: sin}.Scale(f.scale * perMetre),
		Y: alignment.Vector{X: -sin, Y: cos}.Scale(f.scale * perMetre),
		Z: alignment.Vector{Z: perMetre},
	}
	f.frame.Origin = first.to.Sub(f.frame.Turn(first.from.Scale(u.declared)))
	return f
}
