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

// patterns returns Include and Exclude without the two that rsync needs to say "only these": "*/" to enter every
// folder, and "*" to drop the rest.
func (f Finder) patterns() (include, exclude []string) {
	include = slices.DeleteFunc(slices.Clone(f.Include), func(pattern string) bool { return pattern == "*/" })
	if len(include) == 0 {
		return f.Include, f.Exclude
	}
	dropsTheRest := func(pattern string) bool { return pattern == "*" || pattern == "**" }
	exclude = slices.DeleteFunc(slices.Clone(f.Exclude), dropsTheRest)
	return include, exclude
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
	if !onlyFolders && doublestar.MatchUnvalidated(pattern, name) {
		return true
	}
	return doublestar.MatchUnvalidated(pattern+"/**/*", name)
}
