package schema

// RC1 to RC4 are the release candidates of IFC 4.3, and TC1, ADD1 and ADD2 its published forms. An order with no
// remark holds for every release that the entity's other orders do not name.

// Orders that serve for any entity of a family, whatever its type.
var (
	root = order(GlobalID, OwnerHistory, Name, Description)

	Product             = root.and(ObjectType, ObjectPlacement, Representation)
	AnyProduct          = Product.andOthers()
	Site                = Product.and(LongName, CompositionType, RefLatitude, RefLongitude)
	TypeObject          = root.and(ApplicableOccurrence, HasPropertySets)
	NamedUnit           = order(Dimensions, UnitType)
	Property            = order(Name, Description)
	Direction           = order(DirectionRatios)
	ProductShape        = order(Name, Description, Representations)
	ShapeRepresentation = order(ContextOfItems, RepresentationIdentifier, RepresentationType, Items)
)

func projects() map[string]Entity {
	converted := NamedUnit.and(Name, ConversionFactor)
	context := order(ContextIdentifier, ContextType, CoordinateSpaceDimension, Precision).
		and(WorldCoordinateSystem, TrueNorth)
	subContext := context.and(ParentContext, TargetScale, TargetView, UserDefinedTargetView)
	crs := order(Name, Description, GeodeticDatum)
	operation := order(SourceCRS, TargetCRS)
	conversion := operation.and(Eastings, Northings, OrthogonalHeight, XAxisAbscissa, XAxisOrdinate, Scale)
	return map[string]Entity{
		"IfcProject":       {root.and(ObjectType, LongName, Phase, RepresentationContexts, UnitsInContext)},
		"IfcRelNests":      {root.and(RelatingObject, RelatedObjects)},
		"IfcRelAggregates": {root.and(RelatingObject, RelatedObjects)},
		// No entity of IFC: the package ifcxml makes one for a relation that is stated from its other side.
		"InverseLink": {order(Relation, Filler)},

		"IfcUnitAssignment":                {order(Units)},
		"IfcSIUnit":                        {NamedUnit.and(Prefix, UnitName)},
		"IfcConversionBasedUnit":           {converted},
		"IfcConversionBasedUnitWithOffset": {converted.and(ConversionOffset)},
		"IfcMeasureWithUnit":               {order(ValueComponent, UnitComponent)},

		"IfcGeometricRepresentationContext":    {context},
		"IfcGeometricRepresentationSubContext": {subContext},
		"IfcWellKnownText":                     {order(WellKnownText, CoordinateReferenceSystem)},
		"IfcProjectedCRS":                      {crs.and(VerticalDatum, MapProjection, MapZone, MapUnit)},
		"IfcGeographicCRS": {
			crs.and(PrimeMeridian, AngleUnit, HeightUnit),
			crs.and(PrimeMeridian, Unit), // ADD1
		},
		"IfcMapConversion": {
			conversion,
			conversion.and(ScaleY, ScaleZ), // RC3 to TC1
		},
		"IfcMapConversionScaled": {
			conversion.and(FactorX, FactorY, FactorZ),
			conversion.and(ScaleX, ScaleY, ScaleZ), // ADD1; in STEP it reads as the order above
		},
		"IfcRigidOperation": {operation.and(FirstCoordinate, SecondCoordinate, Height)},
	}
}

func properties() map[string]Entity {
	quantity := func(value Attribute) Entity { return Entity{Property.and(Unit, value, Formula)} }
	table := Property.and(DefiningValues, DefinedValues, Expression, DefiningUnit, DefinedUnit, CurveInterpolation)
	return map[string]Entity{
		"IfcRelDefinesByProperties": {root.and(RelatedObjects, RelatingPropertyDefinition)},
		"IfcRelDefinesByType":       {root.and(RelatedObjects, RelatingType)},
		"IfcPropertySet":            {root.and(HasProperties)},
		"IfcElementQuantity":        {root.and(MethodOfMeasurement, Quantities)},

		"IfcPropertySingleValue":     {Property.and(NominalValue, Unit)},
		"IfcPropertyEnumeratedValue": {Property.and(EnumerationValues, EnumerationReference)},
		"IfcPropertyListValue":       {Property.and(ListValues, Unit)},
		"IfcPropertyBoundedValue":    {Property.and(UpperBoundValue, LowerBoundValue, Unit, SetPointValue)},
		"IfcPropertyTableValue":      {table},
		"IfcPropertyReferenceValue":  {Property.and(UsageName, PropertyReference)},
		"IfcPhysicalComplexQuantity": {Property.and(HasQuantities, Discrimination, Quality, Usage)},
		"IfcComplexProperty":         {Property.and(UsageName, HasProperties)},

		"IfcQuantityLength": quantity(LengthValue),
		"IfcQuantityArea":   quantity(AreaValue),
		"IfcQuantityVolume": quantity(VolumeValue),
		"IfcQuantityCount":  quantity(CountValue),
		"IfcQuantityWeight": quantity(WeightValue),
		"IfcQuantityTime":   quantity(TimeValue),
		"IfcQuantityNumber": quantity(NumberValue),
	}
}

// referred are the things that a property may have as its value, as far as their names.
func referred() map[string]Entity {
	named := Entity{order(Name).andOthers()}
	external := Entity{order(Address, Identification, Name).andOthers()}
	return map[string]Entity{
		"IfcOrganization":          {order(Identification, Name).andOthers()},
		"IfcPerson":                {order(Identification, FamilyName, GivenName).andOthers()},
		"IfcPersonAndOrganization": {order(ThePerson, TheOrganization).andOthers()},

		"IfcClassificationReference": external,
		"IfcDocumentReference":       external,
		"IfcLibraryReference":        external,

		"IfcMaterial":               named,
		"IfcMaterialConstituent":    named,
		"IfcMaterialConstituentSet": named,
		"IfcMaterialProfile":        named,
		"IfcMaterialProfileSet":     named,
		"IfcAppliedValue":           named,
		"IfcCostValue":              named,
		"IfcTable":                  named,
		"IfcRegularTimeSeries":      named,
		"IfcIrregularTimeSeries":    named,
	}
}

// layouts are those from RC2 on. In RC2 a layout may also have the order of the older entity that it replaced.
func layouts() map[string]Entity {
	tags := order(StartTag, EndTag)
	horizontal := tags.and(StartPoint, StartDirection, StartRadiusOfCurvature, EndRadiusOfCurvature, SegmentLength).
		and(GravityCenterLineHeight, PredefinedType)
	vertical := tags.and(StartDistAlong, HorizontalLength, StartHeight, StartGradient).
		and(EndGradient, RadiusOfCurvature, PredefinedType)
	cant := tags.and(StartDistAlong, HorizontalLength, StartCantLeft, EndCantLeft, StartCantRight, EndCantRight)
	return map[string]Entity{
		"IfcAlignment": {
			Product.and(PredefinedType),
			Product.and(Axis, PredefinedType),                                  // 4x1 to RC2
			Product.and(PredefinedType, Horizontal, Vertical, LinearRefMethod), // IfcAlignment 1.0
		},
		"IfcAlignmentHorizontal": {
			Product,
			Product.and(StartDistAlong),           // RC3
			Product.and(StartDistAlong, Segments), // RC2
			order(StartDistAlong, Segments),
		},
		"IfcAlignmentVertical": {
			Product,
			Product.and(Segments), // RC2
			order(Segments),
		},
		"IfcAlignmentCant": {
			Product.and(RailHeadDistance),
			Product.and(RailHeadDistance, Segments), // RC2
			order(Segments, RailHeadDistance),
		},
		"IfcAlignmentSegment":           {Product.and(DesignParameters)},
		"IfcAlignmentHorizontalSegment": {horizontal},
		"IfcAlignmentVerticalSegment":   {vertical},
		"IfcAlignmentCantSegment": {
			cant.and(PredefinedType),
			cant.and(SmoothingLength, PredefinedType), // RC2 and RC3
		},
		"IfcReferent": {
			Product.and(PredefinedType),
			Product.and(PredefinedType, RestartDistance), // 4x1 to RC4
		},
	}
}

// olderLayouts are those up to RC1. RC2 kept the names of the vertical segments, but gave them a second order.
func olderLayouts() map[string]Entity {
	segment := order(TangentialContinuity, StartTag, EndTag)
	curve := order(StartPoint, StartDirection, SegmentLength)
	radii := []Attribute{StartRadius, EndRadius, IsStartRadiusCCW, IsEndRadiusCCW, TransitionCurveType}
	vertical := segment.and(StartDistAlong, HorizontalLength, StartHeight, StartGradient)
	verticalRC2 := order(StartTag, EndTag, StartDistAlong, HorizontalLength, StartHeight, StartGradient).
		and(EndGradient, RadiusOfCurvature, PredefinedType)
	cant := segment.and(StartDistAlong, HorizontalLength, StartCantLeft, EndCantLeft, StartCantRight, EndCantRight)
	return map[string]Entity{
		"IfcAlignmentCurve":            {order(Horizontal, Vertical, Tag)},
		"IfcLinearAxisWithInclination": {order(Directrix, Inclinating)},

		"IfcAlignment2DHorizontal":        {order(StartDistAlong, Segments)},
		"IfcAlignment2DHorizontalSegment": {segment.and(CurveGeometry)},
		"IfcLineSegment2D":                {curve},
		"IfcCircularArcSegment2D":         {curve.and(Radius, IsCCW)},
		"IfcClothoidalArcSegment2D":       {curve.and(StartRadius, IsCCW, IsEntry, ClothoidConstant)},
		"IfcTransitionCurveSegment2D":     {curve.and(radii...)},

		"IfcAlignment2DVertical":          {order(Segments)},
		"IfcAlignment2DVerSegLine":        {vertical, verticalRC2},
		"IfcAlignment2DVerSegCircularArc": {vertical.and(Radius, IsConvex), verticalRC2.and(Radius, IsConvex)},
		"IfcAlignment2DVerSegParabolicArc": {
			vertical.and(ParabolaConstant, IsConvex),
			verticalRC2.and(ParabolaConstant, IsConvex),
		},
		"IfcAlignment2DVerSegTransition": {vertical.and(radii...)},

		"IfcAlignment2DCant":              {order(Segments, RailHeadDistance)},
		"IfcAlignment2DCantSegment":       {cant},
		"IfcAlignment2DCantSegLine":       {cant},
		"IfcAlignment2DCantSegTransition": {cant.and(radii...)},
	}
}

func placements() map[string]Entity {
	offsets := order(DistanceAlong, OffsetLateral, OffsetVertical, OffsetLongitudinal)
	measured := order(PlacementRelTo, PlacementMeasuredAlong, Distance)
	linearRC1 := measured.and(Orientation, CartesianPosition)
	linearRC2 := measured.and(RelativePlacement, CartesianPosition)
	return map[string]Entity{
		"IfcCartesianPoint":       {order(Coordinates)},
		"IfcCartesianPointList2D": {order(CoordPairs, TagList)},
		"IfcCartesianPointList3D": {order(CoordTriples, TagList)},
		"IfcDirection":            {Direction},
		"IfcVector":               {order(Orientation, Magnitude)},

		"IfcAxis2Placement2D":     {order(Location, RefDirection)},
		"IfcAxis2Placement3D":     {order(Location, Axis, RefDirection)},
		"IfcAxis2PlacementLinear": {order(Location, Axis, RefDirection)},
		"IfcLocalPlacement":       {order(PlacementRelTo, RelativePlacement)},

		"IfcDistanceExpression":        {offsets.and(AlongHorizontal)},
		"IfcPointByDistanceExpression": {offsets.and(BasisCurve)},
		"IfcOrientationExpression":     {order(LateralAxisDirection, VerticalAxisDirection)},
		"IfcLinearPlacement": {
			order(PlacementRelTo, RelativePlacement, CartesianPosition),
			order(PlacementRelTo, Distance, Orientation, CartesianPosition), // 4x1, where the first is the curve
			linearRC1, // and 4x2
			linearRC2,
		},
		"IfcLinearSpanPlacement":            {linearRC1.and(Span), linearRC2.and(Span)},
		"IfcLinearPlacementWithInclination": {linearRC1.and(Inclinating), linearRC2.and(Inclinating)},
	}
}

func curves() map[string]Entity {
	composite := order(Segments, SelfIntersect)
	layered := Entity{
		composite.and(BaseCurve, EndPoint),
		order(BaseCurve, Segments, EndPoint), // RC2
	}
	piece := order(Transition, SameSense, ParentCurve)
	positioned := order(Position)
	cosine := Entity{positioned.and(CosineTerm, ConstantTerm)}
	sine := Entity{positioned.and(SineTerm, LinearTerm, ConstantTerm)}
	cubicTerms := []Attribute{CubicTerm, QuadraticTerm, LinearTerm, ConstantTerm}
	septic := positioned.and(SepticTerm, SexticTerm, QuinticTerm, QuarticTerm).and(cubicTerms...)
	return map[string]Entity{
		"IfcProductDefinitionShape": {ProductShape},
		"IfcShapeRepresentation":    {ShapeRepresentation},

		"IfcCompositeCurve":                      {composite},
		"IfcGradientCurve":                       layered,
		"IfcSegmentedReferenceCurve":             layered,
		"IfcCompositeCurveSegment":               {piece},
		"IfcReparametrisedCompositeCurveSegment": {piece.and(ParamLength)},
		"IfcCurveSegment": {
			order(Transition, Placement, SegmentStart, SegmentLength, ParentCurve),
			order(Transition, Placement, SegmentLength, ParentCurve), // RC2, which calls it StartPlacement
		},

		"IfcOffsetCurveByDistances": {order(BasisCurve, OffsetValues, Tag)},
		"IfcPolyline":               {order(Points)},
		"IfcIndexedPolyCurve":       {order(PointList, Segments, SelfIntersect)},
		"IfcTrimmedCurve":           {order(BasisCurve, Trim1, Trim2, SenseAgreement, MasterRepresentation)},
		"IfcLine":                   {order(Pnt, Dir)},
		"IfcCircle":                 {positioned.and(Radius)},
		"IfcPolynomialCurve":        {positioned.and(CoefficientsX, CoefficientsY, CoefficientsZ)},

		"IfcClothoid":                     {positioned.and(ClothoidConstant)},
		"IfcCosineSpiral":                 cosine,
		"IfcCosine":                       cosine, // RC3 and RC4
		"IfcSineSpiral":                   sine,
		"IfcSine":                         sine, // RC3 and RC4
		"IfcSecondOrderPolynomialSpiral":  {positioned.and(QuadraticTerm, LinearTerm, ConstantTerm)},
		"IfcThirdOrderPolynomialSpiral":   {positioned.and(cubicTerms...)},
		"IfcSeventhOrderPolynomialSpiral": {septic},
	}
}
