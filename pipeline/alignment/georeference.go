package alignment

// Georeference is what a source says about its place on the earth, uninterpreted.
type Georeference struct {
	CRS *CRSName // nil if the source names none

	// World is the origin of the source's world coordinate system, if that is not the local origin.
	World *Frame

	// Conversion takes local coordinates to the map. Nil means that they are on it already.
	Conversion *MapConversion

	// Hint is a text from elsewhere in the source that may name its CRS. It is offered to the user, never applied.
	Hint string

	// Fault, if not empty, says why the georeference could not be read. Such a file must stay off the map.
	Fault string
}

// CRSName holds the free texts by which a source names its coordinate reference system.
type CRSName struct {
	Entity                       int64
	Name, Description            string
	GeodeticDatum, VerticalDatum string
	WKT                          string
	MapUnit                      float64 // metres; 0 if not stated
	// MapUnitByName is the metres that the name of that unit means, if it is defined otherwise; or else 0.
	MapUnitByName float64
}

// MapConversion scales, rotates and then shifts local coordinates. Its values are as written, because their unit
// depends on the CRS.
type MapConversion struct {
	Entity   int64
	Offset   Vector  // in the map unit, or else the file's
	Rotation float64 // of the local x axis, anticlockwise from east
	Scale    float64 // from the file's unit to the map unit; 0 if not stated
	Factor   Vector  // further scale by axis; a component of 0 means 1

	// Angular says that Offset.X and Offset.Y are the longitude and latitude of the local origin, in radians.
	Angular bool
}

// Clues are what else in a source may hint at its place. They help to find a CRS, and never place anything.
type Clues struct {
	Texts []string // its distinct names, descriptions and comments
	Site  *Vector  // the longitude and the latitude that it gives its site, in degrees, or nil
}
