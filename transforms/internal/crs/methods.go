package crs

import (
	"slices"
	"strings"
	"unicode"

	"github.com/chainage/chainage/transforms/internal/projection"
)

// A role is what a parameter does. Methods give one role several codes, and WKT dialects give it several names.
type role string

const (
	latitude  role = "latitude_of_origin" // the values are the names that WKT 1 mostly uses
	longitude role = "central_meridian"
	parallel1 role = "standard_parallel_1"
	parallel2 role = "standard_parallel_2"
	scale     role = "scale_factor"
	azimuth   role = "azimuth"
	skew      role = "rectified_grid_angle"
	easting   role = "false_easting"
	northing  role = "false_northing"
	height    role = "projection_plane_origin_height"
)

var roleOfCode = map[int]role{
	8801: latitude, 8811: latitude, 8821: latitude,
	8802: longitude, 8812: longitude, 8822: longitude, 8833: longitude,
	8823: parallel1, 8832: parallel1, 8818: parallel1,
	8824: parallel2,
	8805: scale, 8815: scale, 8819: scale, 1038: scale,
	8813: azimuth, 1036: azimuth,
	8814: skew,
	8806: easting, 8816: easting, 8826: easting,
	8807: northing, 8817: northing, 8827: northing,
	1039: height,
}

// otherNames are the names of roles, folded, that are neither the role's own nor EPSG's.
var otherNames = map[string]role{
	"latitudeofcenter":              latitude,
	"longitudeofcenter":             longitude,
	"pseudostandardparallel1":       parallel1,
	"azimuthatprojectioncentre":     azimuth,
	"scalefactoratprojectioncentre": scale,
	"xyplanerotation":               skew,
}

// roleNamed returns the role of a parameter's name in any dialect, or "".
func roleNamed(name string) role {
	name = fold(name)
	for code, r := range roleOfCode {
		if name == fold(string(r)) || name == fold(parameterTitle(code)) {
			return r
		}
	}
	return otherNames[name]
}

func (r role) kind() string {
	switch r {
	case easting, northing, height:
		return "length"
	case scale:
		return "scale"
	}
	return "angle"
}

// fold reduces a name to its letters and digits, in lower case.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		isLetter := r >= 'a' && r <= 'z' || r > unicode.MaxASCII
		isDigit := r >= '0' && r <= '9'
		if isLetter || isDigit {
			return r
		}
		return -1
	}, strings.ToLower(name))
}

// A method is a built-in projection as WKT knows it.
type method struct {
	code       int
	parameters []int
	// names are those of WKT 1, the one to write first. The EPSG name is understood too.
	names []string
	// renames are the roles that WKT 1 calls by another name for this method.
	renames map[role]string
	// epsgNames says that WKT 1 has no names of its own for the method, so that its parameters keep EPSG's.
	epsgNames bool
}

// The EPSG codes of the parameters that several methods share; roleOfCode says what each does.
var (
	natural  = []int{8801, 8802, 8805, 8806, 8807}
	unscaled = []int{8801, 8802, 8806, 8807}
	secant   = []int{8821, 8822, 8823, 8824, 8826, 8827}
	krovak   = []int{8811, 8833, 1036, 8818, 8819, 8806, 8807}
)

var (
	centreNames = map[role]string{latitude: "latitude_of_center", longitude: "longitude_of_center"}
	krovakNames = map[role]string{
		latitude:  "latitude_of_center",
		longitude: "longitude_of_center",
		parallel1: "pseudo_standard_parallel_1",
	}
)

// methods lists the more usual of two with the same name first; refine tells them apart.
var methods = []method{
	{
		code:       projection.TransverseMercator,
		parameters: natural,
		names:      []string{"Transverse_Mercator", "Gauss_Kruger"},
	},
	{
		code:       projection.TransverseSouth,
		parameters: natural,
		names:      []string{"Transverse_Mercator_South_Orientated"},
	},
	{
		code:       projection.Lambert2SP,
		parameters: secant,
		names:      []string{"Lambert_Conformal_Conic_2SP", "Lambert_Conformal_Conic"},
	},
	{
		code:       projection.Lambert1SP,
		parameters: natural,
		names:      []string{"Lambert_Conformal_Conic_1SP"},
	},
	{
		code:       projection.LambertMichigan,
		parameters: append(slices.Clone(secant), 1038),
		names:      []string{"Lambert_Conic_Conformal_(2SP_Michigan)"},
		epsgNames:  true,
	},
	{
		code:       projection.HotineA,
		parameters: []int{8811, 8812, 8813, 8814, 8815, 8806, 8807},
		names: []string{
			"Hotine_Oblique_Mercator",
			"Hotine_Oblique_Mercator_Azimuth_Natural_Origin",
			"Rectified_Skew_Orthomorphic_Natural_Origin",
		},
		renames: centreNames,
	},
	{
		code:       projection.HotineB,
		parameters: []int{8811, 8812, 8813, 8814, 8815, 8816, 8817},
		names: []string{
			"Hotine_Oblique_Mercator_Azimuth_Center",
			"Oblique_Mercator",
			"Rectified_Skew_Orthomorphic_Center",
			"Swiss_Oblique_Cylindrical",
		},
		renames: centreNames,
	},
	{
		code:       projection.ObliqueStereographic,
		parameters: natural,
		names:      []string{"Oblique_Stereographic", "Double_Stereographic"},
	},
	{
		code:       projection.PolarStereographicA,
		parameters: natural,
		names:      []string{"Polar_Stereographic"},
	},
	{
		code:       projection.PolarStereographicB,
		parameters: []int{8832, 8833, 8806, 8807},
		names:      []string{"Polar_Stereographic", "Stereographic_North_Pole", "Stereographic_South_Pole"},
		renames:    map[role]string{parallel1: string(latitude)},
	},
	{
		code:       projection.Krovak,
		parameters: krovak,
		names:      []string{"Krovak"},
		renames:    krovakNames,
	},
	{
		code:       projection.KrovakNorth,
		parameters: krovak,
		names:      []string{"Krovak"},
		renames:    krovakNames,
	},
	{
		code:       projection.Cassini,
		parameters: unscaled,
		names:      []string{"Cassini_Soldner", "Cassini"},
	},
	{
		code:       projection.Albers,
		parameters: secant,
		names:      []string{"Albers_Conic_Equal_Area", "Albers"},
		renames:    centreNames,
	},
	{
		code:       projection.LambertAzimuthal,
		parameters: unscaled,
		names:      []string{"Lambert_Azimuthal_Equal_Area"},
		renames:    centreNames,
	},
	{
		code:       projection.MercatorA,
		parameters: natural,
		names:      []string{"Mercator_1SP", "Mercator"},
	},
	{
		code:       projection.MercatorB,
		parameters: []int{8823, 8802, 8806, 8807},
		names:      []string{"Mercator_2SP"},
	},
	{
		code:       projection.WebMercator,
		parameters: unscaled,
		names:      []string{"Popular_Visualisation_Pseudo_Mercator", "Mercator_Auxiliary_Sphere"},
	},
	{
		code:       projection.ColombiaUrban,
		parameters: append(slices.Clone(unscaled), 1039),
		names:      []string{"Colombia_Urban", "IGAC_Plano_Cartesiano"},
		epsgNames:  true,
	},
	{
		code:       projection.NewZealandMapGrid,
		parameters: unscaled,
		names:      []string{"New_Zealand_Map_Grid"},
	},
}

func findMethod(is func(method) bool) *method {
	if i := slices.IndexFunc(methods, is); i >= 0 {
		return &methods[i]
	}
	return nil
}

func methodByCode(code int) *method {
	return findMethod(func(m method) bool { return m.code == code })
}

func methodNamed(name string) *method {
	name = fold(name)
	matches := func(known string) bool { return fold(known) == name }
	return findMethod(func(m method) bool {
		return matches(methodTitle(m.code)) || slices.ContainsFunc(m.names, matches)
	})
}

// newConversion gives a method its parameters. One that is not given is 0, or 1 for a scale.
func newConversion(m *method, values map[role]float64) conversion {
	c := conversion{name: "unnamed", method: m.code, methodName: methodTitle(m.code)}
	for _, code := range m.parameters {
		r := roleOfCode[code]
		value, given := values[r]
		if !given && r == scale {
			value = 1
		}
		p := parameter{code: code, name: parameterTitle(code), kind: r.kind(), value: value}
		c.parameters = append(c.parameters, p)
	}
	return c
}
