package finding

import "github.com/chainage/chainage/pipeline/alignment"

// What placing a file on the map can find.
var (
	NoCRS = declare(Kind{
		Code:      "no-crs",
		Severity:  alignment.Warning,
		Exception: "info if the file names none",
		Meaning:   "The file has no usable CRS.",
		Remedy:    "Run `chainage crs`. A local file needs control points.",
	})
	OutsideCRSArea = declare(Kind{
		Code:     "outside-crs-area",
		Severity: alignment.Warning,
		Meaning: "The coordinates are more than 1° outside the CRS's area of use, and not in its country. The " +
			"message says if swapped axes, a doubled offset or a wrong Scale would explain it.",
		Remedy: "Run `chainage crs`.",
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
		Remedy:   "Put the NTv2 grid in a folder and pass `--grids DIR`. For grids in other formats, use the PROJ build.",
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
		Meaning:  "The coordinates are local: they lie at a zero of their own, so no CRS alone can place them.",
		Remedy: "Export the file with its map conversion, or give control points: beside NAME.ifc, write NAME.prj with " +
			"a CRS such as `EPSG:25832`, and NAME.wld3 with one or two lines of `x,y,z easting,northing,height`, each " +
			"a point in the file and the same point in that CRS.",
		Value: "Distance from the zero, m",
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
	OutsideRegion = declare(Kind{
		Code:     "outside-region",
		Severity: alignment.Warning,
		Meaning:  "The line does not lie in the `--region`.",
		Remedy:   "Run `chainage crs`, or widen the region.",
	})
	BeyondCRSArea = declare(Kind{
		Code:     "beyond-crs-area",
		Severity: alignment.Warning,
		Meaning:  "The line is more than 1° outside the CRS's area of use but in the same country, and is placed.",
		Remedy:   "Check the position; `--region` accepts it.",
		Value:    "Degrees",
	})
	OutAtSea = declare(Kind{
		Code:     "out-at-sea",
		Severity: alignment.Warning,
		Meaning:  "The whole line is more than 25 km out at sea, and is placed.",
		Remedy:   "Run `chainage crs`; `--region` with a box accepts it.",
	})
	ControlPoints = declare(Kind{
		Code:      "control-points",
		Severity:  alignment.Info,
		Exception: "warning if the scale is 0.2 % off, the heights disagree or the file is unusable",
		Meaning:   "A world file places the file. The message gives the scale and the rotation.",
		Remedy:    "Check the points if the scale is not near 1.",
		Value:     "Scale",
	})
)
