package finding

import "github.com/chainage/chainage/pipeline/alignment"

// The checks: a file contradicts itself, or is odd, and is drawn as it stands.
var (
	HorizontalGap = declare(Kind{
		Code:     "horizontal-gap",
		Severity: alignment.Warning,
		Meaning:  "A plan segment does not start where the one before it ends. The gap is bridged.",
		Remedy:   "Check the design or the export.",
		Value:    "m",
	})
	HorizontalKink = declare(Kind{
		Code:      "horizontal-kink",
		Severity:  alignment.Info,
		Exception: "warning if the joint is declared tangential",
		Meaning: "The direction changes at a joint. A declared corner is no finding. After 20 of severity info in " +
			"a layout, the rest are only counted.",
		Remedy: "Check that it is intended.",
		Value:  "rad, positive to the left",
	})
	VerticalGap = declare(Kind{
		Code:     "vertical-gap",
		Severity: alignment.Warning,
		Meaning:  "Two profile segments do not meet, in distance or in height.",
		Remedy:   "Check the design or the export.",
		Value:    "m",
	})
	VerticalKink = declare(Kind{
		Code:      "vertical-kink",
		Severity:  alignment.Info,
		Exception: "warning if the joint is declared tangential",
		Meaning:   "The gradient changes at a joint.",
		Remedy:    "Check that it is intended.",
		Value:     "Change of gradient",
	})
	CantJump = declare(Kind{
		Code:     "cant-jump",
		Severity: alignment.Warning,
		Meaning:  "A rail steps at a joint, or two cant segments do not meet.",
		Remedy:   "Check the design or the export.",
		Value:    "m",
	})
	CantRange = declare(Kind{
		Code:     "cant-range",
		Severity: alignment.Warning,
		Meaning: "The cant or the rail head distance is too large or too small for any track, or the latter is " +
			"missing.",
		Remedy: "Check the unit, or give `--rail-head-distance`.",
		Value:  "m",
	})
	ProfileCoverage = declare(Kind{
		Code:      "profile-coverage",
		Severity:  alignment.Warning,
		Exception: "info if the profile is too long",
		Meaning:   "The profile does not span the plan, or runs beyond it.",
		Remedy:    "Extend it if those heights matter.",
		Value:     "m",
	})
	CantCoverage = declare(Kind{
		Code:      "cant-coverage",
		Severity:  alignment.Info,
		Exception: "warning if a rail has to step",
		Meaning:   "The cant layout does not span the plan, or runs beyond it.",
		Remedy:    "Extend it.",
		Value:     "m",
	})
	CurveMismatch = declare(Kind{
		Code:     "curve-mismatch",
		Severity: alignment.Warning,
		Meaning:  "The file gives both layouts and a curve, and they differ. The layouts are used.",
		Remedy:   "Export again: other programs may show the curve.",
		Value:    "m",
	})
	StationMismatch = declare(Kind{
		Code:     "station-mismatch",
		Severity: alignment.Warning,
		Meaning: "A referent's station disagrees with the running count, stands alone among others that agree, or " +
			"falls with no flag.",
		Remedy: "Check the stationing in the design.",
		Value:  "m",
	})
	PlacementMismatch = declare(Kind{
		Code:      "placement-mismatch",
		Severity:  alignment.Warning,
		Exception: "info if the cached positions are placeholders",
		Meaning: "A product differs from its cached position, lies beyond its curve, is relative to another " +
			"placement than its alignment, or cannot be placed.",
		Remedy: "Export again: other programs may show it elsewhere.",
		Value:  "m",
	})
	CantPosition = declare(Kind{
		Code:     "cant-position",
		Severity: alignment.Warning,
		Meaning: "The cant does not sit on its curves: a run of its ramps would meet the plan only if shifted, or " +
			"it rises and falls on a straight while a curve has none. It is drawn as stated.",
		Remedy: "Check the cant's distances in the design.",
		Value:  "The shift, or the cant, m",
	})
	CantSide = declare(Kind{
		Code:     "cant-side",
		Severity: alignment.Warning,
		Meaning:  "The inner rail is the raised one throughout. It is drawn as stated.",
		Remedy:   "Check whether left and right, or the axes, are swapped.",
		Value:    "The largest cant, m",
	})
	SegmentMismatch = declare(Kind{
		Code:     "segment-mismatch",
		Severity: alignment.Warning,
		Meaning: "A segment's values contradict each other, as a radius that does not fit its gradients does. The " +
			"message says which are used.",
		Remedy: "Check the design or the export.",
	})
	Uncompared = declare(Kind{
		Code:     "uncompared",
		Severity: alignment.Warning,
		Meaning:  "With `--changes`, the file could not be compared with its earlier design, so its changes are missing.",
		Remedy:   "Compare the two files with `chainage diff`.",
	})
)
