package landxml

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
)

// propertiesOf returns an element's features as the JSON of property sets, or "" if it has none. A feature is named by
// its code, or else its name, and one within another by the path to it.
func propertiesOf(e *element) string {
	sets := map[string]map[string]string{}
	addFeatures(sets, "", e)
	if len(sets) == 0 {
		return ""
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.Encode(sets) // texts always can be
	return strings.TrimSpace(text.String())
}

func addFeatures(sets map[string]map[string]string, path string, e *element) {
	const longestPath = 1000
	repeats := map[string]int{}
	for _, feature := range e.all("Feature") {
		name := path + numbered(repeats, cmp.Or(feature.text("code"), feature.text("name"), "Feature"))
		labels := map[string]int{}
		for _, property := range feature.all("Property") {
			if sets[name] == nil {
				sets[name] = map[string]string{}
			}
			sets[name][numbered(labels, property.text("label"))] = property.text("value")
		}
		if len(name) < longestPath {
			addFeatures(sets, name+"/", feature)
		}
	}
}

// numbered tells the repeats of a name apart.
func numbered(counts map[string]int, name string) string {
	counts[name]++
	if counts[name] == 1 {
		return name
	}
	return fmt.Sprintf("%s (%d)", name, counts[name])
}
