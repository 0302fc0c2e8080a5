package queries

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"sync"
)

// stationUnits gives, for each name of a unit, the suffix by which the locator knows it.
var stationUnits = map[string]string{
	"m": "m", "metre": "m", "metres": "m", "meter": "m", "meters": "m",
	"km": "km", "kilometre": "km", "kilometres": "km", "kilometer": "km", "kilometers": "km",
	"ft": "ft", "feet": "ft",
}

// cutStationUnit removes the unit that a cell names, after its number or as in "km 12.3".
func cutStationUnit(cell string) (number, unit string) {
	if strings.HasPrefix(strings.ToLower(cell), "km") {
		number = strings.TrimSuffix(cell[len("km"):], "m") // as in km 12+340 m
		return strings.TrimSpace(number), "km"
	}
	end := strings.LastIndexAny(cell, digits+".") + 1
	unit = stationUnits[strings.ToLower(strings.TrimSpace(cell[end:]))]
	if unit == "" {
		return cell, ""
	}
	return cell[:end], unit
}

// hundreds matches a station such as 12+34.5, whose plus stands for 100.
var hundreds = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`[0-9]\+[0-9]{2}([.,]|$)`)
})

// station rewrites a cell as the locator reads it. The cell's own unit overrides that of its heading.
func (n notation) station(cell, headingUnit string) (string, error) {
	number, ownUnit := cutStationUnit(cell)
	unit := cmp.Or(ownUnit, headingUnit)
	if ownUnit == "" && unit == "km" && hundreds().MatchString(number) {
		const remedy = "write three digits after the plus, as in 12+034"
		return "", fmt.Errorf("the plus in the station %q could count kilometres or hundreds; %s", cell, remedy)
	}
	if unit == "km" && isDoubtful(number) { // 12,340 km is never twelve thousand
		return strings.Replace(number, ",", ".", 1) + unit, nil
	}
	plain, err := n.plain("station", number)
	hasOtherText := strings.Trim(plain, digits+"+-.") != "" && !scientific().MatchString(plain)
	if hasOtherText && headingUnit != "" { // the locator would quote it with that unit attached
		return "", fmt.Errorf("%q is no station; write it as 12+340.5, 123+40.00 or 12340.5", cell)
	}
	return plain + unit, err
}
