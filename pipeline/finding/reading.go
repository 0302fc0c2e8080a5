package finding

import "github.com/chainage/chainage/pipeline/alignment"

// What reading a file can find.
var (
	BadEntity = declare(Kind{
		Code:      "bad-entity",
		Severity:  alignment.Error,
		Exception: "warning if only a detail is lost, info if nothing is",
		Meaning: "An entity or element is missing, malformed, cyclic or not finite. " +
			"The message says what was left out.",
		Remedy: "Export again.",
	})
	Limit = declare(Kind{
		Code:     "limit",
		Severity: alignment.Error,
		Meaning:  "An alignment is past a limit of size.",
		Remedy:   "Check its length, or raise `--tolerance`, `--max-segment` or `--station-interval`.",
	})
	NoGeometry = declare(Kind{
		Code:     "no-geometry",
		Severity: alignment.Warning,
		Meaning:  "An alignment has neither segments nor a curve, or a LandXML file has no alignment.",
		Remedy:   "Export it with its geometry.",
	})
	ExtraLayout = declare(Kind{
		Code:     "extra-layout",
		Severity: alignment.Warning,
		Meaning:  "An alignment has a further layout, profile or curve that is not drawn.",
		Remedy:   "Give each its own alignment.",
	})
	NoUnit = declare(Kind{
		Code:     "no-unit",
		Severity: alignment.Info,
		Meaning:  "The file assigns no length unit, so metres are assumed.",
		Remedy:   "Export it with an IfcUnitAssignment, or in LandXML with Units.",
	})
	Syntax = declare(Kind{
		Code:     "syntax",
		Severity: alignment.Warning,
		Meaning: "The text is no valid STEP, but could be read: it has `//` remarks, or entities with attributes " +
			"to spare.",
		Remedy: "Export again.",
	})
	NotApplied = declare(Kind{
		Code:     "not-applied",
		Severity: alignment.Warning,
		Meaning:  "A value that could move a line or a height is not applied. The message names it.",
		Remedy:   "Check the result there, or export without it.",
	})
	ParameterReading = declare(Kind{
		Code:     "parameter-reading",
		Severity: alignment.Info,
		Meaning: "Distances along a curve are given as parameters, which exporters mean in two ways. The message " +
			"says which was taken.",
		Remedy: "Export them as IfcLengthMeasure.",
	})
	UnitName = declare(Kind{
		Code:     "unit-name",
		Severity: alignment.Warning,
		Meaning:  "A unit is not defined as the size that its name means. The message says which is used.",
		Remedy:   "Check lengths and position, and have the export corrected.",
		Value:    "Metres or radians in the unit used",
	})
)
