package suggest

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// mentions holds what a file's texts may say of a CRS.
type mentions struct {
	codes map[int]bool
	// phrases holds every run of a few words, without the blanks, since "LV 95", "LV95" and "lv_95" are the same.
	phrases map[string]bool
}

// codeForms are a code after its authority, in any spelling, and a horizontal and a vertical code by themselves.
const codeForms = `(?i)(?:EPSG|SRID)(?:[ _-]?code)?(?::[\d.]*:|/0/|[\s:_=,"'-]*)(\d{4,5})|^(\d{4,5});\d{4}$`

func mentionsIn(texts []string) mentions {
	const longestPhrase = 9 // words
	m := mentions{codes: map[int]bool{}, phrases: map[string]bool{}}
	codePattern := regexp.MustCompile(codeForms)
	for _, text := range texts {
		for _, match := range codePattern.FindAllStringSubmatch(text, -1) {
			code, _ := strconv.Atoi(match[1] + match[2])
			m.codes[code] = true
		}
		words := wordsOf(text)
		for first := range words {
			phrase := ""
			for _, word := range words[first:min(first+longestPhrase, len(words))] {
				phrase += word
				m.phrases[phrase] = true
			}
		}
	}
	return m
}

// wordsOf parts a text into runs of letters and runs of digits, in lower case. Words that titles may or may not have
// are left out, and the long name of a Gauss-Krüger zone becomes the short one.
func wordsOf(text string) (words []string) {
	var spaced strings.Builder
	wasDigit := false
	for _, r := range strings.ToLower(text) {
		isDigit := unicode.IsDigit(r)
		if isDigit != wasDigit {
			spaced.WriteByte(' ')
		}
		wasDigit = isDigit
		if !isDigit && !unicode.IsLetter(r) {
			r = ' '
		}
		spaced.WriteRune(r)
	}
	for word := range strings.FieldsSeq(spaced.String()) {
		switch word {
		case "zone", "zona", "fuseau", "fuso", "sone":
		case "degree":
			words = words[:max(len(words)-1, 0)]
		case "gauss", "gauß":
			words = append(words, "g")
		case "kruger", "krüger", "krueger":
			words = append(words, "k")
		default:
			words = append(words, word)
		}
	}
	return words
}

func keyOf(title string) string { return strings.Join(wordsOf(title), "") }

func (m mentions) hasCode(code int) bool { return m.codes[code] }

func (m mentions) hasTitle(title string) bool {
	const shortest = 4
	key := keyOf(title)
	return len(key) >= shortest && m.phrases[key]
}

// hasZone looks for the part of a title after its datum. One that is a plain name, such as "Florida East" or
// "London", may be in a file for any reason.
func (m mentions) hasZone(zone string) bool {
	const shortestName = 14
	key := keyOf(zone)
	hasDigit := strings.ContainsFunc(key, unicode.IsDigit)
	hasLetter := strings.ContainsFunc(key, unicode.IsLetter)
	if len(key) < 3 || !hasLetter || !hasDigit && len(key) < shortestName {
		return false
	}
	if strings.HasPrefix(key, "utm") { // its hemisphere is often left out
		return m.phrases[strings.TrimRight(key, "ns")]
	}
	return m.phrases[key] || m.phrases[strings.TrimSuffix(key, "fin")] || m.phrases[strings.TrimSuffix(key, "ftus")]
}
