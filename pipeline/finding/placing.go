package finding

import "github.com/chainage/chainage/pipeline/alignment"

// What placing a file on the map can find.
var (
	NoCRS = declare(Kind{
		Code:      "no-crs",
		Severity:  alignment.Warning,
		Exception: "info if the file names none",
		Meaning:   "The file has no usable CRS.",
		Remedy:    "Give `--input-crs`, `--crs-map` or a `.prj` file.",
	})
	OutsideCRSArea = declare(Kind{
		Code:     "outside-crs-area",
		Severity: alignment.Warning,
		Meaning: "The coordinates are more than 1° outside the CRS's area of use. The message says if swapped " +
			"axes, a doubled offset or a wrong Scale would explain it.",
		Remedy: "Give the right CRS with `--force-crs`, or pass `--no-area-check`.",
		Value:  "Degrees",
	})
	NoTransformation = declare(Kind{
		Code:     "no-transformation",
		Severity: alignment.Warning,
		Meaning:  "No datum shift or projection leads to the output CRS.",
		Remedy:   "Use `--output-crs source`, or the PROJ build.",
	})
	DatumAssumed = declare(Kind{
		Code:     "datum-assumed",
		Severity: alignment.Warning,
		Meaning:  "The datum shift has no published accuracy, or is used outside its area.",
		Remedy:   "Use `--output-crs source`.",
	})
	GridAvailable = declare(Kind{
		Code:     "grid-available",
		Severity: alignment.Info,
		Meaning:  "A grid would be more accurate than the shift used.",
		Remedy:   "Use the PROJ build.",
	})
	MapScale = declare(Kind{
		Code:     "map-scale",
		Severity: alignment.Warning,
		Meaning:  "The map conversion's scale and the units contradict each other. The message says how it was read.",
		Remedy:   "Check the position, and have the export corrected.",
	})
	WorldOrigin = declare(Kind{
		Code:     "world-origin",
		Severity: alignment.Warning,
		Meaning:  "The world coordinate system is not at the origin. Its inverse is applied; tools disagree on that.",
		Remedy:   "Check the position.",
		Value:    "m",
	})
	GeographicOrigin = declare(Kind{
		Code:     "geographic-origin",
		Severity: alignment.Warning,
		Meaning: "The file gives only an origin, read as longitude and then latitude. It is laid out from there " +
			"with y to the north.",
		Remedy: "Check the position.",
	})
	OutsideOutputArea = declare(Kind{
		Code:     "outside-output-area",
		Severity: alignment.Warning,
		Meaning:  "The file lies outside the area of the output CRS, which is distorted there.",
		Remedy:   "Choose another `--output-crs`.",
	})
	HeightsUnconverted = declare(Kind{
		Code:     "heights-unconverted",
		Severity: alignment.Warning,
		Meaning:  "The output CRS names a vertical CRS that is not the file's. Heights stay as they are.",
		Remedy:   "Convert them afterwards if the two differ.",
	})
	AreaUnchecked = declare(Kind{
		Code:     "area-unchecked",
		Severity: alignment.Info,
		Meaning:  "The area of use was not checked, because the projection is not built in.",
		Remedy:   "Use the PROJ build.",
	})
	LocalCoordinates = declare(Kind{
		Code:     "local-coordinates",
		Severity: alignment.Warning,
		Meaning:  "The coordinates lie at the grid's zero, where no work is, so they are local.",
		Remedy:   "Export the file with its map conversion.",
		Value:    "Distance from the zero, m",
	})
	DoubledOffset = declare(Kind{
		Code:     "doubled-offset",
		Severity: alignment.Warning,
		Meaning:  "The coordinates already hold the offset that the map conversion adds.",
		Remedy:   "Have the export corrected.",
	})
	MapContext = declare(Kind{
		Code:     "map-context",
		Severity: alignment.Warning,
		Meaning:  "Two contexts have different map conversions. That of the 3D Model context is used.",
		Remedy:   "Check the position, and have the export corrected.",
	})
)
