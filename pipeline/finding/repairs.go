package finding

import "github.com/chainage/chainage/pipeline/alignment"

const correctTheExport = "Have the export corrected."

// The repairs: a file misstates something in a known way, and is read as it was meant.
var (
	AngleUnit = declare(Kind{
		Code:     "angle-unit",
		Severity: alignment.Warning,
		Meaning:  "Holds directions in another unit than it declares.",
		Remedy:   correctTheExport,
		Value:    "Radians in the unit used",
	})
	RadiusSign = declare(Kind{
		Code:     "radius-sign",
		Severity: alignment.Warning,
		Meaning:  "Gives right-hand curves a positive radius.",
		Remedy:   correctTheExport,
	})
	CubicVariant = declare(Kind{
		Code:     "cubic-variant",
		Severity: alignment.Warning,
		Meaning:  "Defines cubic parabolas by a national rule. They are fitted to the next direction.",
		Remedy:   correctTheExport,
	})
	ConvexFlag = declare(Kind{
		Code:     "convex-flag",
		Severity: alignment.Warning,
		Meaning:  "Inverts IsConvex.",
		Remedy:   correctTheExport,
	})
	VerticalRadius = declare(Kind{
		Code:     "vertical-radius",
		Severity: alignment.Warning,
		Meaning:  "Gives a hundredth of the radius as ParabolaConstant.",
		Remedy:   correctTheExport,
	})
	CantType = declare(Kind{
		Code:     "cant-type",
		Severity: alignment.Warning,
		Meaning:  "Calls a ramp CONSTANTCANT.",
		Remedy:   correctTheExport,
	})
	LengthUnit = declare(Kind{
		Code:     "length-unit",
		Severity: alignment.Warning,
		Meaning:  "Defines the foot or the inch by its count per metre. The unit's name is the evidence.",
		Remedy:   correctTheExport,
		Value:    "Metres in the unit used",
	})
	CantUnit = declare(Kind{
		Code:     "cant-unit",
		Severity: alignment.Warning,
		Meaning:  "Gives cant in millimetres. A value above the rail head distance is the evidence.",
		Remedy:   correctTheExport,
	})
	ProfileOrigin = declare(Kind{
		Code:     "profile-origin",
		Severity: alignment.Warning,
		Meaning: "Counts the distances of a profile or of cant from a station. If it states one, they overlap the " +
			"plan better that way. If not, the profile is exactly as long as the plan, or all cant joints " +
			"then meet plan joints. In LandXML, counts them from 0 and not from `staStart`: more cant joints " +
			"then meet plan joints, or the profile otherwise misses the plan.",
		Remedy: "Have the export corrected.",
		Value:  "That station, m",
	})
	HeightOffset = declare(Kind{
		Code:     "height-offset",
		Severity: alignment.Warning,
		Meaning: "Has OrthogonalHeight both in the map conversion and in the profiles. They lie just that much " +
			"above the file's own curves.",
		Remedy: correctTheExport,
		Value:  "The height, m",
	})
)
