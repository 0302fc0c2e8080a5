package epsg

// Every table begins with a code. A name follows in all but Axes and Extents, and then, in the tables of systems and
// of datums, a 1 if the row is deprecated.
const (
	Code = iota
	Name
	Deprecated
)

// The further columns of Projected.
const (
	ProjectedBase = iota + 3
	ProjectedConversion
	ProjectedAxes
	ProjectedLaterBase // the base that EPSG has moved the system to, if it has
	ProjectedExtents
)

// The further columns of Geographic.
const (
	GeographicDatum = iota + 3
	GeographicAxes
	GeographicExtents
	GeographicIs2D
)

// The further columns of Compound.
const (
	CompoundHorizontal = iota + 3
	CompoundVertical
	CompoundExtents
)

// The further columns of Conversions.
const (
	ConversionMethod = iota + 2
	ConversionFirstParameter
)

// The columns of each parameter of a conversion, counted from its first, and their number.
const (
	ParameterCode = iota
	ParameterValue
	ParameterUnit
	ParameterColumns
)

// The further columns of Units.
const (
	UnitKind = iota + 2
	UnitSize
)

// The further columns of Axes.
const (
	AxesUnit = iota + 1
	AxesFirstName
	AxesFirstAbbreviation
	AxesFirstDirection
	AxesSecondName
	AxesSecondAbbreviation
	AxesSecondDirection
)

// The further columns of Ellipsoids.
const (
	EllipsoidSemiMajor = iota + 2
	EllipsoidUnit
	EllipsoidInverseFlattening
	EllipsoidSemiMinor
)

// The further columns of Meridians.
const (
	MeridianLongitude = iota + 2
	MeridianUnit
)

// The further columns of Extents.
const (
	ExtentWest = iota + 1
	ExtentSouth
	ExtentEast
	ExtentNorth
	ExtentName
)

// The further columns of Datums.
const (
	DatumEllipsoid = iota + 3
	DatumMeridian
	DatumOnGreenwich
	DatumGeocentric
	DatumHasGrid
	DatumAliases
	DatumParent // the datum that EPSG has split this one off from, if any
)

// The further columns of Grids.
const (
	GridSource = iota + 2
	GridTarget
	GridAccuracy
	GridFile
	GridOldPROJFile
	GridPROJFile
	GridPROJReversed // 1 if PROJ's files lead from the target to the source
)

// The further columns of Shifts. The translation, the rotation and the pivot each take three, for x, y and z.
const (
	ShiftSource          = 2
	ShiftTarget          = 3
	ShiftAccuracy        = 4
	ShiftExtents         = 5
	ShiftTranslation     = 6
	ShiftTranslationUnit = 9
	ShiftRotation        = 10
	ShiftRotationUnit    = 13
	ShiftCoordinateFrame = 14
	ShiftScale           = 15
	ShiftScaleUnit       = 16
	ShiftPivot           = 17
)
