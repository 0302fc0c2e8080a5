package readers

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

func (f Finder) checkPatterns() error {
	patterns := slices.Concat(f.Include, f.Exclude)
	for _, rule := range f.CRSMap {
		patterns = append(patterns, rule.Pattern)
	}
	for _, pattern := range patterns {
		if !doublestar.ValidatePattern(pattern) {
			return fmt.Errorf("%w %q; close its brackets, or put \\ before them", doublestar.ErrBadPattern, pattern)
		}
	}
	return nil
}

// match reports whether a pattern matches a path or a folder above it.
func match(pattern, name string) bool {
	pattern, onlyFolders := strings.CutSuffix(pattern, "/")
	if strings.HasPrefix(pattern, "./") {
		pattern = pattern[1:]
	}
	pattern, anchored := strings.CutPrefix(pattern, "/")
	if !anchored {
		pattern = "**/" + pattern
	}
	name = strings.TrimPrefix(name, "/")
	return !onlyFolders && doublestar.MatchUnvalidated(pattern, name) || doublestar.MatchUnvalidated(pattern+"/**/*", name)
}
