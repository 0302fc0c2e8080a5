package crs

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/transforms/internal/epsg"
)

// Named is what a name or a definition stands for.
type Named struct {
	CRS      *CRS
	Vertical string // "EPSG:n", a free text, or empty
}

// ErrUnnamed says that a text is no code, title or WKT.
var ErrUnnamed = errors.New("it is no EPSG code, exact EPSG title or WKT")

type parsed struct {
	named Named
	err   error
}

var texts memo[string, parsed]

// Parse reads a code in any of its spellings, an EPSG title, or WKT.
func Parse(text string) (Named, error) {
	result := texts.get(text, func() (p parsed) {
		p.named, p.err = parse(strings.TrimSpace(text))
		return p
	})
	return result.named, result.err
}

func parse(text string) (Named, error) {
	if isWKT(text) {
		return parseWKT(text)
	}
	codes := codesIn(text)
	if len(codes) == 0 {
		codes = codesOfTitle(strings.Join(strings.Fields(text), " "))
	}
	var named Named
	for _, code := range codes {
		if compound := epsg.Compound.Find(code); compound != nil {
			named.Vertical = cmp.Or(named.Vertical, "EPSG:"+compound[4])
		} else if epsg.Vertical.Find(code) != nil {
			named.Vertical = cmp.Or(named.Vertical, fmt.Sprint("EPSG:", code))
		}
		if c := Lookup(code); c != nil && (named.CRS == nil || named.CRS.Geographic() && !c.Geographic()) {
			named.CRS = c
		}
	}
	switch {
	case len(codes) == 0:
		return named, ErrUnnamed
	case named.CRS == nil:
		return named, unknownCode(codes[0])
	}
	return named, nil
}

// codePattern matches EPSG:3065, EPSG:3010;5613, urn:ogc:def:crs:EPSG::2056, …/def/crs/EPSG/0/2056 and a bare 2056.
var codePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:EPSG(?:[ _-]?code)?(?::[\d.]*:|/0/|[\s:_="'-]*)(\d{4,6}(?:\s*[;,+_]\s*\d{4,5}\b)?)(?:\b|_)|^(\d{4,6}(?:\s*[;,+]\s*\d{4,5})?)$)`)
})

func codesIn(text string) (codes []int) {
	for _, match := range codePattern().FindAllStringSubmatch(text, 4) {
		for digits := range strings.FieldsFuncSeq(match[1]+match[2], func(r rune) bool { return r < '0' || r > '9' }) {
			code, _ := strconv.Atoi(digits)
			codes = append(codes, code)
		}
	}
	return codes
}

func codesOfTitle(title string) []int {
	if title == "" {
		return nil
	}
	if code := cmp.Or(epsg.Projected.Titled(title), epsg.Compound.Titled(title), geographicTitled(title)); code != 0 {
		return []int{code}
	}
	horizontal, vertical, _ := strings.Cut(title, " + ")
	if code := epsg.Projected.Titled(horizontal); code != 0 {
		return []int{code, epsg.Vertical.Titled(vertical)}
	}
	return nil
}

// geographicTitled prefers the 2D system of a name to the 3D one.
func geographicTitled(title string) int {
	for row := range epsg.Geographic.Rows("") {
		if strings.EqualFold(row[1], title) && row.Int(2) == 0 && row.Int(6) == 1 {
			return row.Int(0)
		}
	}
	return 0
}

func verticalLabel(code int, name string) string {
	if code = cmp.Or(code, epsg.Vertical.Titled(name)); code != 0 {
		return fmt.Sprint("EPSG:", code)
	}
	return name
}

// Resolve finds the CRS among the texts of a file. A projected system in any of them wins over a geographic one, which
// is often just its datum. The vertical CRS is returned even with an error.
func Resolve(name alignment.CRSName) (Named, error) {
	if at := strings.Index(strings.ToUpper(name.Description), "EPSG"); at > 0 && !isWKT(name.Description) && !strings.HasSuffix(name.Description[:at], "(") {
		name.Description = "" // prose that merely mentions a code
	}
	candidates := []string{name.Name, name.WKT, name.Description}
	if len(codesIn(name.Name)) == 0 { // a definition says more than a title
		candidates[0], candidates[1] = name.WKT, name.Name
	}
	// GeodeticDatum may hold the code of the CRS, or that of a datum which some unrelated CRS shares.
	if codes := codesIn(name.GeodeticDatum); len(codes) > 0 && epsg.Datums.Find(codes[0]) == nil && epsg.Geographic.Find(codes[0]) == nil {
		candidates = []string{candidates[0], candidates[1], name.GeodeticDatum, name.Description}
	}
	var found Named
	var failure error
	for i, text := range candidates {
		named, err := Parse(text)
		if err != nil && !errors.Is(err, ErrUnnamed) {
			failure = cmp.Or(failure, err)
		}
		if found.Vertical = cmp.Or(found.Vertical, named.Vertical); named.CRS == nil || found.CRS != nil && !found.CRS.Geographic() {
			continue
		}
		if !named.CRS.Geographic() || found.CRS == nil && (i < 2 || isWKT(text)) {
			found.CRS = named.CRS
		}
	}
	found.Vertical = cmp.Or(found.Vertical, verticalNamed(strings.TrimSpace(name.VerticalDatum)))
	if defined, _ := Parse(name.WKT); defined.CRS != nil && found.CRS != nil && found.CRS.Code != 0 && contradicts(defined.CRS, found.CRS) {
		return Named{Vertical: found.Vertical}, fmt.Errorf("its WKT defines another grid, %s", defined.CRS)
	}
	if found.CRS == nil {
		return found, cmp.Or(failure, ErrUnnamed)
	}
	return found, nil
}

func contradicts(defined, named *CRS) bool {
	return defined != named && defined.plane != nil && named.plane != nil && !sameGrid(defined, named)
}

// verticalNamed reads EPSG:5728, 5776:NN54 height, a title or a free text.
func verticalNamed(text string) string {
	before, _, _ := strings.Cut(text, ":")
	for _, code := range append(codesIn(text), codesIn(before)...) {
		if epsg.Vertical.Find(code) != nil {
			return verticalLabel(code, text)
		}
	}
	if text == "" {
		return ""
	}
	return verticalLabel(0, text)
}
