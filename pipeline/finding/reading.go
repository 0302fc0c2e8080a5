package finding

import "github.com/chainage/chainage/pipeline/alignment"

// What reading a file can find.
var (
	BadEntity = declare(Kind{
		Code:      "bad-entity",
		Severity:  alignment.Error,
		Exception: "warning if only a detail is lost, info if nothing is",
		Meaning:   "An entity is missing, malformed, cyclic or not finite. The message says what was left out.",
		Remedy:    "Export again.",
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
		Meaning:  "An alignment has neither segments nor a curve.",
		Remedy:   "Export it with its geometry.",
	})
	ExtraLayout = declare(Kind{
		Code:     "extra-layout",
		Severity: alignment.Warning,
		Meaning:  "An alignment has a further layout or curve that is not drawn.",
		Remedy:   "Give each its own alignment.",
	})
	NoUnit = declare(Kind{
		Code:     "no-unit",
		Severity: alignment.Info,
		Meaning:  "The file assigns no length unit, so metres are assumed.",
		Remedy:   "Export it with an IfcUnitAssignment.",
	})
)
