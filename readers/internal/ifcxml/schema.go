package ifcxml

import (
	"strings"

	"github.com/chainage/chainage/readers/internal/schema"
)

// attributesOf returns the attributes to write for an element, in STEP's order: those of the generation that has most
// of the ones that it names. An unknown type is taken for a type object or a product if it has what tells one.
func attributesOf(kind string, values fields) []schema.Attribute {
	entity := schema.Named(strings.ToUpper(kind))
	switch {
	case entity != nil:
	case values.of(schema.HasPropertySets) != nil:
		return schema.TypeObject.Attributes
	case values.of(schema.ObjectPlacement) != nil || values.of(schema.GlobalID) != nil:
		return schema.Product.Attributes
	default:
		return nil
	}
	best, most := entity[0], 0
	for _, order := range entity {
		named := 0
		for _, a := range order.Attributes {
			if values.of(a) != nil {
				named++
			}
		}
		if named > most {
			best, most = order, named
		}
	}
	return best.Attributes
}

// inverses maps the elements that hold a relation from its other side to the attribute that the enclosing entity
// fills.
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
	"unitsincontext":        "IfcUnitAssignment",
	"conversionfactor":      "IfcMeasureWithUnit",
	"istypedby":             "IfcRelDefinesByType",
	"representation":        "IfcProductDefinitionShape",
	"wellknowntext":         "IfcWellKnownText",
	"startpoint":            "IfcCartesianPoint",
	"location":              "IfcCartesianPoint",
	"pnt":                   "IfcCartesianPoint",
	"refdirection":          "IfcDirection",
	"axis":                  "IfcDirection",
	"truenorth":             "IfcDirection",
	"orientation":           "IfcDirection",
	"lateralaxisdirection":  "IfcDirection",
	"verticalaxisdirection": "IfcDirection",
	"theperson":             "IfcPerson",
	"theorganization":       "IfcOrganization",
	"dir":                   "IfcVector",
	"horizontal":            "IfcAlignment2DHorizontal",
	"vertical":              "IfcAlignment2DVertical",
	"distance":              "IfcDistanceExpression",
	"cartesianposition":     "IfcAxis2Placement3D",

	"ifclinearplacement.orientation":       "IfcOrientationExpression",
	"ifclinearplacement.relativeplacement": "IfcAxis2PlacementLinear",
}
