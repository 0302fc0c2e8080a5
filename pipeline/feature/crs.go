package feature

// CRS describes the coordinates of a table as writers need it. X is always the easting or longitude.
type CRS struct {
	// Folder is where the table goes below the output: "" for the main output, [Unplaced], or a name such as
	// "epsg-2056". One folder has one CRS.
	Folder string

	Name       string
	EPSG       int  // 0 if it has no code
	Geographic bool // coordinates are degrees
	// Unit is the size in metres of the unit of X and Y, unless Geographic is set.
	Unit float64

	// WKT (version 1) and PROJJSON define the CRS. Both are empty for local coordinates.
	WKT, PROJJSON string
}

// Unplaced is the folder of alignments that could not be put on the map.
const Unplaced = "unplaced"

// Local reports whether the coordinates are a file's own, in metres, with no place on the earth.
func (c *CRS) Local() bool { return c.WKT == "" }
