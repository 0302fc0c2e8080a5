package settings

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
)

// readCRSMap reads lines of a path pattern and a CRS. Blank lines and those that begin with # are skipped, and so is a
// first line that is a spreadsheet's header.
func readCRSMap(path string) (rules []readers.CRSRule, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("the CRS map cannot be read: %w", err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(readers.DecodeText(data))
	for i, line := range strings.Split(text, "\n") {
		if line = strings.Trim(line, separators); line == "" || line[0] == '#' {
			continue
		}
		rule, err := parseRule(line, filepath.Dir(path))
		if isHeader := len(rules) == 0 && strings.HasSuffix(strings.ToLower(strings.TrimRight(line, `"`)), "crs"); err != nil && !isHeader {
			return nil, fmt.Errorf("%s, line %d: %w", path, i+1, err)
		} else if err == nil {
			rules = append(rules, rule)
		}
	}
	return rules, nil
}

const separators = " \t,;="

// parseRule splits a line at the first separator after which a CRS stands, so that patterns and titles may both hold
// blanks. A CRS file is looked for beside the map.
func parseRule(line, folder string) (rule readers.CRSRule, failure error) {
	if before, _, found := strings.Cut(line, " #"); found && !strings.Contains(line, "[") {
		line = strings.Trim(before, separators)
	}
	failure = fmt.Errorf("%q is not a pattern followed by a CRS", line)
	for i, c := range line {
		if !strings.ContainsRune(separators, c) {
			continue
		}
		rule = readers.CRSRule{Pattern: unquote(strings.TrimRight(line[:i], separators)), CRS: unquote(strings.TrimLeft(line[i:], separators))}
		// A code is found in any text, so the rest of a pattern must not be taken for part of the CRS.
		if at := strings.Index(strings.ToUpper(rule.CRS), "EPSG"); at > 0 && !strings.Contains(rule.CRS, "[") && strings.ContainsAny(rule.CRS[:at], separators) {
			continue
		}
		var err error
		if rule.CRS, err = crsText(rule.CRS, folder); err == nil {
			_, err = transforms.New(transforms.Options{InputCRS: rule.CRS, OutputCRS: "local"})
		}
		if err == nil && rule.CRS != "" {
			rule.Pattern = strings.ReplaceAll(rule.Pattern, `\`, "/") // as Windows writes paths
			return rule, nil
		} else if err != nil {
			failure = err
		}
	}
	return rule, failure
}

func unquote(field string) string {
	if len(field) >= 2 && field[0] == '"' && field[len(field)-1] == '"' {
		return strings.ReplaceAll(field[1:len(field)-1], `""`, `"`)
	}
	return field
}
