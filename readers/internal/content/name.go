package content

import (
	"path"
	"strings"
)

// IsModel reports whether a file's name is that of one IFC model.
func IsModel(name string) bool { return hasSuffix(name, ".ifc", ".ifcxml", ".ifc.gz", ".ifcxml.gz") }

// IsArchive reports whether a file's name is that of a zip archive.
func IsArchive(name string) bool { return hasSuffix(name, ".zip", ".ifczip") }

func hasSuffix(name string, suffixes ...string) bool {
	name = strings.ToLower(name)
	for _, suffix := range suffixes {
		if strings.HasSuffix(name, suffix) {
			return true
		}
	}
	return false
}

// IsLitter reports whether a path, with "/", is one of the side files that macOS adds.
func IsLitter(name string) bool {
	return strings.HasPrefix(path.Base(name), "._") || strings.Contains("/"+name+"/", "/__MACOSX/")
}
