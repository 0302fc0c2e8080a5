package crs

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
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
	Area     Area   // of use: a compound system's own, if one was named, and else the CRS's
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
		title := strings.Join(strings.Fields(text), " ")
		codes = codesOfTitle(title)
	}
	if len(codes) == 0 {
		return Named{}, ErrUnnamed
	}
	var named Named
	for _, code := range codes {
		named.Vertical = cmp.Or(named.Vertical, verticalOf(code))
		if c := Lookup(code); c != nil && outranks(c, named.CRS) {
			named.CRS = c
			named.Area = areaNamed(code, c)
		}
	}
	if named.CRS == nil {
		return named, unknownCode(codes[0])
	}
	return named, nil
}

// areaNamed returns the area of use of a compound system, or for any other code that of the CRS.
func areaNamed(code int, c *CRS) Area {
	if compound := epsg.Compound.Find(code); compound != nil {
		if own := areaOf(compound[epsg.CompoundExtents]); len(own) > 0 {
			return own
		}
	}
	return c.Area
}

// outranks reports whether a system is the first to be found, or the first projected one.
func outranks(c, found *CRS) bool {
	return found == nil || found.Geographic() && !c.Geographic()
}

// verticalOf returns the label of a vertical system, or of the vertical part of a compound one, or "".
func verticalOf(code int) string {
	if compound := epsg.Compound.Find(code); compound != nil {
		return "EPSG:" + compound[epsg.CompoundVertical]
	}
	if epsg.Vertical.Find(code) != nil {
		return fmt.Sprint("EPSG:", code)
	}
	return ""
}

// codePattern matches EPSG:3065, EPSG:3010;5613, urn:ogc:def:crs:EPSG::2056, …/def/crs/EPSG/0/2056 and a bare 2056.
var codePattern = sync.OnceValue(func() *regexp.Regexp {
	const (
		prefix    = `EPSG(?:[ _-]?code)?`
		separator = `(?::[\d.]*:|/0/|[\s:_="'-]*)`
		codes     = `(\d{4,6}(?:\s*[;,+_]\s*\d{4,5}\b)?)`
		prefixed  = prefix + separator + codes + `(?:\b|_)`
		bare      = `^(\d{4,6}(?:\s*[;,+]\s*\d{4,5})?)$`
	)
	return regexp.MustCompile(`(?i)(?:` + prefixed + `|` + bare + `)`)
})

func codesIn(text string) (codes []int) {
	const mostMatches = 4
	isSeparator := func(r rune) bool { return r < '0' || r > '9' }
	for _, match := range codePattern().FindAllStringSubmatch(text, mostMatches) {
		prefixed, bare := match[1], match[2]
		for digits := range strings.FieldsFuncSeq(prefixed+bare, isSeparator) {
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
	code := cmp.Or(titled(epsg.Projected, title), titled(epsg.Compound, title), geographicTitled(title))
	if code != 0 {
		return []int{code}
	}
	horizontal, vertical, _ := strings.Cut(title, " + ")
	if code := titled(epsg.Projected, horizontal); code != 0 {
		return []int{code, titled(epsg.Vertical, vertical)}
	}
	return nil
}

// titled returns the code of the system in a table that has a title or had it, or 0.
func titled(table epsg.Table, title string) int {
	return cmp.Or(formerlyTitled(table, title), table.Titled(title))
}

func formerlyTitled(table epsg.Table, title string) int {
	code := epsg.Former.Titled(title)
	if code == 0 || table.Find(code) == nil {
		return 0
	}
	return code
}

// geographicTitled prefers the 2D system of a name to the 3D one.
func geographicTitled(title string) int {
	for row := range epsg.Geographic.Rows("") {
		if !strings.EqualFold(row[epsg.Name], title) {
			continue
		}
		if row.Int(epsg.Deprecated) == 0 && row.Int(epsg.GeographicIs2D) == 1 {
			return row.Int(epsg.Code)
		}
	}
	return formerlyTitled(epsg.Geographic, title)
}

func verticalLabel(code int, name string) string {
	code = cmp.Or(code, titled(epsg.Vertical, name))
	if code != 0 {
		return fmt.Sprint("EPSG:", code)
	}
	return name
}

// Resolve finds the CRS among the texts of a file. A projected system in any of them wins over a geographic one, which
// is often just its datum. The vertical CRS is returned even with an error.
func Resolve(name alignment.CRSName) (Named, error) {
	found, failure := bestOf(textsOf(name))
	vertical := verticalNamed(strings.TrimSpace(name.VerticalDatum))
	found.Vertical = cmp.Or(found.Vertical, vertical)
	if found.CRS == nil {
		return found, cmp.Or(failure, ErrUnnamed)
	}
	defined, _ := Parse(name.WKT)
	if defined.CRS != nil && found.CRS.Code != 0 && contradicts(defined.CRS, found.CRS) {
		return Named{Vertical: found.Vertical}, fmt.Errorf("its WKT defines another grid, %s", defined.CRS)
	}
	return found, nil
}

// mainTexts is how many of the texts from textsOf are meant to give the CRS: the name and the WKT.
const mainTexts = 2

// textsOf returns the texts that may give the CRS, the most trusted first.
func textsOf(name alignment.CRSName) []string {
	candidates := []string{name.Name, name.WKT}
	if len(codesIn(name.Name)) == 0 { // a definition says more than a title
		slices.Reverse(candidates)
	}
	if holdsSystemCode(name.GeodeticDatum) {
		candidates = append(candidates, name.GeodeticDatum)
	}
	if !merelyMentionsCode(name.Description) {
		candidates = append(candidates, name.Description)
	}
	return candidates
}

// holdsSystemCode tells a GeodeticDatum with the code of the CRS from one with that of a datum, which some unrelated
// CRS may share.
func holdsSystemCode(geodeticDatum string) bool {
	codes := codesIn(geodeticDatum)
	return len(codes) > 0 && epsg.Datums.Find(codes[0]) == nil && epsg.Geographic.Find(codes[0]) == nil
}

// merelyMentionsCode reports whether a description is prose with a code in it, other than in brackets.
func merelyMentionsCode(description string) bool {
	before, _, mentions := strings.Cut(strings.ToUpper(description), "EPSG")
	return mentions && before != "" && !isWKT(description) && !strings.HasSuffix(before, "(")
}

// bestOf returns what some texts stand for, and the first error from one that names something.
func bestOf(candidates []string) (found Named, failure error) {
	for i, text := range candidates {
		named, err := Parse(text)
		if err != nil && !errors.Is(err, ErrUnnamed) {
			failure = cmp.Or(failure, err)
		}
		found.Vertical = cmp.Or(found.Vertical, named.Vertical)
		if named.CRS == nil || !outranks(named.CRS, found.CRS) {
			continue
		}
		isJustTheDatum := named.CRS.Geographic() && i >= mainTexts && !isWKT(text)
		if !isJustTheDatum {
			found.CRS = named.CRS
			found.Area = named.Area
		}
	}
	return found, failure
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
