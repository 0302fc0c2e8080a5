// Package styles holds the QGIS styles of the layers.
package styles

import "github.com/chainage/chainage/pipeline/feature"

// Of returns a layer's style as QML, or "" if it has none.
func Of(*feature.Layer) string { return "" }
