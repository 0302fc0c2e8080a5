package ifcxml

import "strings"

// An attribute is one position of an entity in STEP.
type attribute struct {
	name string // in lower case
	form byte
}

// The forms in which an attribute's text is written. In the table below they follow the name; a name with none is a
// number or a single element.
const (
	text        = '\''
	enumeration = '.'
	list        = '*' // of numbers or elements
	pairs       = '2'
	triples     = '3'
)

const (
	root      = "GlobalId' OwnerHistory Name' Description' "
	product   = root + "ObjectType' ObjectPlacement Representation "
	tags      = "StartTag' EndTag' "
	segment2D = "TangentialContinuity. " + tags
	vertical  = "StartDistAlong HorizontalLength StartHeight StartGradient "
	curve2D   = "StartPoint StartDirection SegmentLength "
	composite = "Segments* SelfIntersect. "
	crs       = "Name' Description' GeodeticDatum' "
	toMap     = "SourceCRS TargetCRS Eastings Northings OrthogonalHeight XAxisAbscissa XAxisOrdinate Scale "
	unit      = "Dimensions UnitType. "
	context   = "ContextIdentifier' ContextType' CoordinateSpaceDimension Precision WorldCoordinateSystem TrueNorth "
	property  = "Name' Description' "
	offsets   = "DistanceAlong OffsetLateral OffsetVertical OffsetLongitudinal "
	spiral    = "CubicTerm QuadraticTerm LinearTerm ConstantTerm"
)

// orders gives the STEP order of the attributes of every type that the IFC mapping reads. Where releases differ, the
// part after "|" is used for an element that has the attribute named first in it.
var orders = map[string]string{
	"IfcProject":                           root + "ObjectType' LongName' Phase' RepresentationContexts* UnitsInContext",
	"IfcUnitAssignment":                    "Units*",
	"IfcSIUnit":                            unit + "Prefix. Name.",
	"IfcConversionBasedUnit":               unit + "Name' ConversionFactor",
	"IfcConversionBasedUnitWithOffset":     unit + "Name' ConversionFactor",
	"IfcMeasureWithUnit":                   "ValueComponent UnitComponent",
	"IfcGeometricRepresentationContext":    context,
	"IfcGeometricRepresentationSubContext": context + "ParentContext",
	"IfcProjectedCRS":                      crs + "VerticalDatum' MapProjection' MapZone' MapUnit",
	"IfcGeographicCRS":                     crs + "PrimeMeridian' AngleUnit HeightUnit |Unit " + crs + "PrimeMeridian' Unit",
	"IfcWellKnownText":                     "WellKnownText' CoordinateReferenceSystem",
	"IfcMapConversion":                     toMap + "ScaleY ScaleZ",
	"IfcMapConversionScaled":               toMap + "FactorX FactorY FactorZ |ScaleX " + toMap + "ScaleX ScaleY ScaleZ",
	"IfcRigidOperation":                    "SourceCRS TargetCRS FirstCoordinate SecondCoordinate Height",

	"IfcRelNests":                root + "RelatingObject RelatedObjects*",
	"IfcRelAggregates":           root + "RelatingObject RelatedObjects*",
	"IfcRelDefinesByProperties":  root + "RelatedObjects* RelatingPropertyDefinition",
	"IfcRelDefinesByType":        root + "RelatedObjects* RelatingType",
	"IfcPropertySet":             root + "HasProperties*",
	"IfcElementQuantity":         root + "MethodOfMeasurement' Quantities*",
	"IfcPropertySingleValue":     property + "NominalValue Unit",
	"IfcPropertyEnumeratedValue": property + "EnumerationValues*",
	"IfcPropertyListValue":       property + "ListValues*",
	"IfcPropertyBoundedValue":    property + "UpperBoundValue LowerBoundValue Unit SetPointValue",
	"IfcPropertyTableValue":      property + "DefiningValues* DefinedValues*",
	"IfcComplexProperty":         property + "UsageName' HasProperties*",
	"IfcQuantityLength":          property + "Unit LengthValue",
	"IfcQuantityArea":            property + "Unit AreaValue",
	"IfcQuantityVolume":          property + "Unit VolumeValue",
	"IfcQuantityCount":           property + "Unit CountValue",
	"IfcQuantityWeight":          property + "Unit WeightValue",
	"IfcQuantityTime":            property + "Unit TimeValue",
	"IfcQuantityNumber":          property + "Unit NumberValue",

	"IfcAlignment":                  product + "PredefinedType. |Axis " + product + "Axis PredefinedType.",
	"IfcAlignmentHorizontal":        product + "StartDistAlong",
	"IfcAlignmentCant":              product + "RailHeadDistance",
	"IfcAlignmentSegment":           product + "DesignParameters",
	"IfcAlignmentHorizontalSegment": tags + "StartPoint StartDirection StartRadiusOfCurvature EndRadiusOfCurvature SegmentLength GravityCenterLineHeight PredefinedType.",
	"IfcAlignmentVerticalSegment":   tags + vertical + "EndGradient RadiusOfCurvature PredefinedType.",
	"IfcAlignmentCantSegment":       tags + "StartDistAlong HorizontalLength StartCantLeft EndCantLeft StartCantRight EndCantRight PredefinedType.",
	"IfcReferent":                   product + "PredefinedType. RestartDistance",

	"IfcAlignmentCurve":                "Horizontal Vertical Tag'",
	"IfcAlignment2DHorizontal":         "StartDistAlong Segments*",
	"IfcAlignment2DHorizontalSegment":  segment2D + "CurveGeometry",
	"IfcLineSegment2D":                 curve2D,
	"IfcCircularArcSegment2D":          curve2D + "Radius IsCCW.",
	"IfcClothoidalArcSegment2D":        curve2D + "StartRadius IsCCW. IsEntry. ClothoidConstant",
	"IfcTransitionCurveSegment2D":      curve2D + "StartRadius EndRadius IsStartRadiusCCW. IsEndRadiusCCW. TransitionCurveType.",
	"IfcAlignment2DVertical":           "Segments*",
	"IfcAlignment2DVerSegLine":         segment2D + vertical,
	"IfcAlignment2DVerSegCircularArc":  segment2D + vertical + "Radius IsConvex.",
	"IfcAlignment2DVerSegParabolicArc": segment2D + vertical + "ParabolaConstant IsConvex.",

	"IfcCartesianPoint":            "Coordinates*",
	"IfcCartesianPointList2D":      "CoordList2",
	"IfcCartesianPointList3D":      "CoordList3",
	"IfcDirection":                 "DirectionRatios*",
	"IfcVector":                    "Orientation Magnitude",
	"IfcAxis2Placement2D":          "Location RefDirection",
	"IfcAxis2Placement3D":          "Location Axis RefDirection",
	"IfcAxis2PlacementLinear":      "Location Axis RefDirection",
	"IfcLocalPlacement":            "PlacementRelTo RelativePlacement",
	"IfcDistanceExpression":        offsets + "AlongHorizontal.",
	"IfcPointByDistanceExpression": offsets + "BasisCurve",
	"IfcOrientationExpression":     "LateralAxisDirection VerticalAxisDirection",
	"IfcLinearPlacement": "PlacementRelTo RelativePlacement CartesianPosition" +
		"|PlacementMeasuredAlong PlacementRelTo PlacementMeasuredAlong Distance Orientation CartesianPosition" +
		"|Distance PlacementRelTo Distance Orientation CartesianPosition",

	"IfcProductDefinitionShape":              "Name' Description' Representations*",
	"IfcShapeRepresentation":                 "ContextOfItems RepresentationIdentifier' RepresentationType' Items*",
	"IfcCompositeCurve":                      composite,
	"IfcGradientCurve":                       composite + "BaseCurve EndPoint",
	"IfcSegmentedReferenceCurve":             composite + "BaseCurve EndPoint",
	"IfcCompositeCurveSegment":               "Transition. SameSense. ParentCurve",
	"IfcReparametrisedCompositeCurveSegment": "Transition. SameSense. ParentCurve",
	"IfcCurveSegment":                        "Transition. Placement SegmentStart SegmentLength ParentCurve",
	"IfcOffsetCurveByDistances":              "BasisCurve OffsetValues* Tag'",
	"IfcPolyline":                            "Points*",
	"IfcIndexedPolyCurve":                    "Points Segments* SelfIntersect.",
	"IfcTrimmedCurve":                        "BasisCurve Trim1* Trim2* SenseAgreement. MasterRepresentation.",
	"IfcLine":                                "Pnt Dir",
	"IfcCircle":                              "Position Radius",
	"IfcClothoid":                            "Position ClothoidConstant",
	"IfcPolynomialCurve":                     "Position CoefficientsX* CoefficientsY* CoefficientsZ*",
	"IfcCosineSpiral":                        "Position CosineTerm ConstantTerm",
	"IfcSineSpiral":                          "Position SineTerm LinearTerm ConstantTerm",
	"IfcSecondOrderPolynomialSpiral":         "Position QuadraticTerm LinearTerm ConstantTerm",
	"IfcThirdOrderPolynomialSpiral":          "Position " + spiral,
	"IfcSeventhOrderPolynomialSpiral":        "Position SepticTerm SexticTerm QuinticTerm QuarticTerm " + spiral,

	// Any other type is taken for a product or a type object if it has the attribute that tells it.
	"": "|HasPropertySets " + root + "ApplicableOccurrence' HasPropertySets* |ObjectPlacement " + product + "|GlobalId " + product,
}

// inverses maps the elements that hold a relation from its other side to the attribute that the enclosing entity fills.
var inverses = map[string]string{
	"isnestedby":             "relatingobject",
	"isdecomposedby":         "relatingobject",
	"isdefinedby":            "relatedobjects",
	"istypedby":              "relatedobjects",
	"hascoordinateoperation": "sourcecrs",
	"hassubcontexts":         "parentcontext",
	"wellknowntext":          "coordinatereferencesystem",
}

// declared gives the type of an element that is named after its attribute and has no xsi:type, by "attribute" or by
// "entity.attribute". Such an element has exactly the type that the schema declares.
var declared = map[string]string{
	"unitsincontext": "IfcUnitAssignment", "conversionfactor": "IfcMeasureWithUnit", "istypedby": "IfcRelDefinesByType",
	"startpoint": "IfcCartesianPoint", "location": "IfcCartesianPoint", "pnt": "IfcCartesianPoint",
	"refdirection": "IfcDirection", "axis": "IfcDirection", "truenorth": "IfcDirection", "orientation": "IfcDirection",
	"lateralaxisdirection": "IfcDirection", "verticalaxisdirection": "IfcDirection", "dir": "IfcVector",
	"horizontal": "IfcAlignment2DHorizontal", "vertical": "IfcAlignment2DVertical", "distance": "IfcDistanceExpression",
	"cartesianposition": "IfcAxis2Placement3D", "wellknowntext": "IfcWellKnownText",
	"ifclinearplacement.orientation":       "IfcOrientationExpression",
	"ifclinearplacement.relativeplacement": "IfcAxis2PlacementLinear",
	"representation":                       "IfcProductDefinitionShape",
}

// A variant is one order of a type's attributes, for the elements that have the attribute when (or all, if it is "").
type variant struct {
	when       string
	attributes []attribute
}

// parseOrders returns the variants of each type by its name in lower case, the default one last.
func parseOrders() map[string][]variant {
	types := make(map[string][]variant, len(orders))
	for name, order := range orders {
		var variants []variant
		for i, part := range strings.Split(strings.ToLower(order), "|") {
			var v variant
			words := strings.Fields(part)
			if i > 0 {
				v.when, words = words[0], words[1:]
			}
			for _, word := range words {
				a := attribute{name: word}
				if last := word[len(word)-1]; last < 'a' {
					a = attribute{word[:len(word)-1], last}
				}
				v.attributes = append(v.attributes, a)
			}
			variants = append(variants, v)
		}
		types[strings.ToLower(name)] = append(variants[1:], variants[0])
	}
	return types
}
