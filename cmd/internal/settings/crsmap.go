package settings

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
)

// readCRSMap reads lines of a path pattern, a CRS and perhaps flags. Blank lines and those that begin with # are
// skipped, and so is a first line that is a spreadsheet's header.
func readCRSMap(path string) (rules []readers.CRSRule, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("the CRS map cannot be read: %w", err)
	}
	lineEnds := strings.NewReplacer("\r\n", "\n", "\r", "\n")
	text := lineEnds.Replace(readers.DecodeText(data))
	for i, line := range strings.Split(text, "\n") {
		line = strings.Trim(line, separators)
		if line == "" || line[0] == '#' {
			continue
		}
		rule, err := parseRule(line, filepath.Dir(path))
		switch {
		case err == nil:
			rules = append(rules, rule)
		case len(rules) == 0 && looksLikeHeader(line):
		default:
			return nil, fmt.Errorf("%s, line %d: %w", path, i+1, err)
		}
	}
	return rules, nil
}

func looksLikeHeader(line string) bool {
	unquoted := strings.TrimRight(line, `"`)
	return strings.HasSuffix(strings.ToLower(unquoted), "crs")
}

const separators = " \t,;="

// parseRule splits a line at the first separator after which a CRS stands, so that patterns and titles may both hold
// blanks. A CRS file is looked for beside the map.
func parseRule(line, folder string) (rule readers.CRSRule, failure error) {
	line = strings.Trim(withoutComment(line), separators)
	line = takeFlags(line, &rule)
	lastWord := line[strings.LastIndexAny(line, separators)+1:]
	if strings.HasPrefix(lastWord, "--") {
		return rule, fmt.Errorf("%s is no flag of a CRS map; a line may end in --swap-axes and --force-crs", lastWord)
	}
	failure = fmt.Errorf("%q is not a pattern followed by a CRS", line)
	for i, c := range line {
		isInQuotes := i < len(line)-len(afterQuoted(line))
		if isInQuotes || !strings.ContainsRune(separators, c) {
			continue
		}
		rule.Pattern = unquote(strings.TrimRight(line[:i], separators))
		rule.CRS = unquote(strings.TrimLeft(line[i:], separators))
		// A code is found in any text, so the rest of a pattern must not be taken for part of the CRS.
		if hasWordsBeforeCode(rule.CRS) {
			continue
		}
		var err error
		rule.CRS, err = crsText(rule.CRS, folder)
		if err == nil {
			_, err = transforms.New(transforms.Options{InputCRS: rule.CRS, OutputCRS: "local"})
		}
		if err != nil {
			failure = err
			continue
		}
		if rule.CRS != "" {
			rule.Pattern = strings.ReplaceAll(rule.Pattern, `\`, "/") // as Windows writes paths
			return rule, nil
		}
	}
	return rule, failure
}

// withoutComment cuts a line at the first # that follows a blank and is not in quotes.
func withoutComment(line string) string {
	isInQuotes := false
	for i, c := range line {
		switch {
		case c == '"':
			isInQuotes = !isInQuotes
		case c == '#' && i > 0 && !isInQuotes && strings.ContainsRune(" \t", rune(line[i-1])):
			return line[:i]
		}
	}
	return line
}

// afterQuoted returns a line without its first field, if that is in quotes.
func afterQuoted(line string) string {
	inner, isQuoted := strings.CutPrefix(line, `"`)
	_, rest, isClosed := strings.Cut(inner, `"`)
	if isQuoted && isClosed {
		return rest
	}
	return line
}

// takeFlags notes the flags with which a line ends, and returns the line without them.
func takeFlags(line string, rule *readers.CRSRule) string {
	for {
		last := strings.LastIndexAny(line, separators)
		word := strings.ToLower(strings.TrimLeft(unquote(line[last+1:]), "-"))
		switch strings.ReplaceAll(word, "_", "-") {
		case "swap-axes", "swapaxes", "swap", "swapped":
			rule.SwapAxes = true
		case "force-crs", "force":
			rule.Force = true
		default:
			return line
		}
		line = strings.TrimRight(line[:last+1], separators)
	}
}

func looksLikeWKT(text string) bool { return strings.Contains(text, "[") }

func hasWordsBeforeCode(crs string) bool {
	at := strings.Index(strings.ToUpper(crs), "EPSG")
	return at > 0 && !looksLikeWKT(crs) && strings.ContainsAny(crs[:at], separators)
}

func unquote(field string) string {
	isQuoted := len(field) >= 2 && field[0] == '"' && field[len(field)-1] == '"'
	if isQuoted {
		return strings.ReplaceAll(field[1:len(field)-1], `""`, `"`)
	}
	return field
}
