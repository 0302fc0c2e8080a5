package readers

import (
	"fmt"
	"path"
	"path/filepath"
	"strings"

	"github.com/chainage/chainage/pipeline/s3"
)

// prefixOf returns what comes before the names of an input's sources: its path from the base, or what sets it apart
// from other inputs.
func (f Finder) prefixOf(input string, isFile, hasOthers bool) (string, error) {
	label := input
	switch {
	case f.Base != "" && input != "-":
		var isInside bool
		label, isInside = below(f.Base, input)
		if !isInside {
			return "", fmt.Errorf("%w: %s is not in %s; give a --base that holds every input", ErrOutsideBase, input, f.Base)
		}
	case !hasOthers:
		return "", nil
	case !s3.IsURL(input):
		label = filepath.ToSlash(filepath.Clean(input))
	}
	label = strings.TrimSuffix(label, "/")
	if isFile || f.Base != "" && label == "" {
		folder, _ := path.Split(label)
		return folder, nil
	}
	return label + "/", nil
}

// below returns the path of an input from a base, with "/". It is empty for the base itself.
func below(base, input string) (relative string, isInside bool) {
	if s3.IsURL(base) || s3.IsURL(input) {
		return strings.CutPrefix(strings.TrimSuffix(input, "/")+"/", strings.TrimSuffix(base, "/")+"/")
	}
	asWritten := func(name string) (string, error) { return name, nil }
	for _, resolve := range []func(string) (string, error){asWritten, filepath.EvalSymlinks} {
		absolute := func(name string) string {
			name, _ = filepath.Abs(name)
			name, _ = resolve(name)
			return name
		}
		relative, err := filepath.Rel(absolute(base), absolute(input))
		if err == nil && relative == "." {
			return "", true
		}
		if err == nil && filepath.IsLocal(relative) {
			return filepath.ToSlash(relative), true
		}
	}
	return "", false
}
