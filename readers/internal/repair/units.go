package repair

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/finding"
)

// A layout closes in a wrong unit of length too, so each fault in this file has evidence of its own.

const (
	internationalFoot   = 0.3048
	surveyFoot          = 1200.0 / 3937
	inchesPerFoot       = 12
	millimetresPerMetre = 1000
)

// LengthUnit undoes a foot or an inch that is defined upside down, as so many to the metre. The evidence is the
// unit's name. It returns nil for a unit that needs no repair.
func LengthUnit(unit *alignment.Unit) *alignment.Finding {
	const (
		roughly = 1e-3 // takes in a rounded count of either foot
		exactly = 1e-7 // tells the two feet apart
	)
	name := strings.ToLower(unit.Name)
	named := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
	}
	international, survey := internationalFoot, surveyFoot
	switch {
	case named("inch"):
		international /= inchesPerFoot
		survey /= inchesPerFoot
	case !named("foot", "feet", "ft"):
		return nil
	}
	stated := unit.Size
	if math.Abs(stated*international-1) > roughly {
		return nil
	}
	unit.Size = international
	isSurvey := named("survey") || strings.HasPrefix(name, "us") || math.Abs(stated*survey-1) < exactly
	if isSurvey {
		unit.Size = survey
	}
	message := fmt.Sprintf("the unit %q is defined as %.6g m, which is its count per metre; it is read as %.9g m",
		unit.Name, stated, unit.Size)
	f := finding.LengthUnit.New(message + remedy)
	f.Value = new(unit.Size)
	return &f
}

// namedSizes are the metres or radians that the names of units mean, each before any that its name contains.
var namedSizes = []alignment.Unit{
	{Name: "millimet", Size: 0.001}, {Name: "centimet", Size: 0.01}, {Name: "decimet", Size: 0.1},
	{Name: "kilomet", Size: 1000}, {Name: "metre", Size: 1}, {Name: "meter", Size: 1},
	{Name: "inch", Size: internationalFoot / inchesPerFoot}, {Name: "yard", Size: 3 * internationalFoot},
	{Name: "foot", Size: internationalFoot}, {Name: "feet", Size: internationalFoot},
	{Name: "degree", Size: math.Pi / 180}, {Name: "gradian", Size: math.Pi / 200}, {Name: "gon", Size: math.Pi / 200},
	{Name: "radian", Size: 1},
}

// SizeByName returns the size that a unit's name means if it is defined as another, or else 0.
func SizeByName(unit alignment.Unit) float64 {
	const rounding = 1e-3 // takes in the feet of every country
	name := strings.ToLower(strings.Trim(unit.Name, ". "))
	for _, known := range namedSizes {
		isMetric := strings.HasPrefix(known.Name, "met")
		if !strings.Contains(name, known.Name) || isMetric && !strings.HasPrefix(name, known.Name) {
			continue
		}
		if math.Abs(unit.Size/known.Size-1) > rounding {
			return known.Size
		}
		break
	}
	return 0
}

// Misnamed reports a unit of the project that is not what it is called, or returns nil. Nothing shows which of the two
// is meant, so the definition stands.
func Misnamed(unit alignment.Unit) *alignment.Finding {
	byName := SizeByName(unit)
	if byName == 0 {
		return nil
	}
	f := finding.UnitName.New(fmt.Sprintf("the unit %q is defined as %.6g times what its name means, and is used as "+
		"defined; check the result, and have the export corrected", unit.Name, unit.Size/byName))
	f.Value = new(unit.Size)
	return &f
}

// cantUnit reads as millimetres the cant values that no track can have. The evidence is one above the rail head
// distance.
func cantUnit(drafts []Draft, length alignment.Unit) (findings []alignment.Finding) {
	const message = "some cant values exceed the rail head distance and are read as millimetres"
	if !provesMillimetres(drafts, length) {
		return nil
	}
	for _, d := range drafts {
		changed := false
		eachCantValue(d, func(value *float64) {
			if isMillimetres(d, *value, length) {
				*value = fromMillimetres(*value, length)
				changed = true
			}
		})
		if changed {
			findings = append(findings, repairOf(d, finding.CantUnit, message))
		}
	}
	return findings
}

func provesMillimetres(drafts []Draft, length alignment.Unit) (proven bool) {
	for _, d := range drafts {
		eachCantValue(d, func(value *float64) {
			if math.Abs(*value) > d.RailHeadDistance && isMillimetres(d, *value, length) {
				proven = true
			}
		})
	}
	return proven
}

func eachCantValue(d Draft, visit func(*float64)) {
	for i := range d.Cant {
		s := &d.Cant[i]
		visit(&s.StartLeft)
		visit(&s.EndLeft)
		visit(&s.StartRight)
		visit(&s.EndRight)
	}
}

// isMillimetres reports whether a cant value is possible only as millimetres.
func isMillimetres(d Draft, value float64, length alignment.Unit) bool {
	most := d.RailHeadDistance / 3 // no track is banked by more than a third of its width
	size := math.Abs(value)
	return size > most && fromMillimetres(size, length) <= most
}

// fromMillimetres returns the metres of a value that was read in the given unit, but meant as millimetres.
func fromMillimetres(value float64, length alignment.Unit) float64 {
	return value / length.Size / millimetresPerMetre
}
