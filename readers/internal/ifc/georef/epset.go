package georef

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/property"
	"github.com/chainage/chainage/readers/internal/step"
)

// readPropertySets reads the property sets that stand in for the entities in files before IFC4.
func (r Reader) readPropertySets(g *alignment.Georeference) {
	holders := r.holders()
	wanted := map[int64]bool{}
	for _, id := range holders {
		wanted[id] = !slices.ContainsFunc(r.Alignments, func(n graph.Node) bool { return n.ID == id })
	}
	var sets []property.Set
	byHolder := r.Properties.WithPrefix(wanted, "epset_")
	for _, id := range slices.Backward(holders) { // so that the project's override the site's
		sets = append(sets, byHolder[id]...)
	}

	conversion := property.Named(sets, "ePSet_MapConversion")
	if conversion != nil {
		g.Conversion = r.conversionOf(conversion)
	}
	crs := property.Named(sets, "ePSet_ProjectedCRS")
	name := cmp.Or(crs["name"].Text(), conversion["targetcrs"].Text())
	if g.CRS == nil && (name != "" || crs != nil) {
		g.CRS = &alignment.CRSName{
			Name: name, Description: crs["description"].Text(),
			GeodeticDatum: crs["geodeticdatum"].Text(), VerticalDatum: crs["verticaldatum"].Text(),
			MapUnit: unitNamed(crs["mapunit"].Text()),
		}
	}
}

// holders returns the objects that may have such sets: the project, its sites, and their parts.
func (r Reader) holders() []int64 {
	holders := r.Graph.File.OfType("IFCPROJECT")
	if len(holders) == 0 {
		return nil
	}
	_, sites := r.Graph.Children(holders[0])
	for _, site := range sites {
		_, parts := r.Graph.Children(site)
		holders = append(holders, site)
		holders = append(holders, parts...)
	}
	return holders
}

func (r Reader) conversionOf(values map[string]property.Single) *alignment.MapConversion {
	number := func(name string) float64 {
		value, ok := values[name].AsNumber()
		isRequired := name == "eastings" || name == "northings"
		if !ok && (isRequired || values[name].Kind() != step.Unset) {
			r.Graph.Fail(0, "ePSet_MapConversion has no number for "+name)
		}
		return value
	}
	return &alignment.MapConversion{
		Offset:   alignment.Vector{X: number("eastings"), Y: number("northings"), Z: number("orthogonalheight")},
		Rotation: rotation(number("xaxisabscissa"), number("xaxisordinate")),
		Scale:    number("scale"),
	}
}

// unitNamed returns the size of a length unit that is given only as text, or 0.
func unitNamed(name string) float64 {
	name = strings.ToLower(strings.Trim(name, ". "))
	switch {
	case strings.Contains(name, "survey") || strings.HasPrefix(name, "us"):
		return 1200.0 / 3937
	case name == "foot" || name == "feet" || name == "ft":
		return 0.3048
	case name == "mm" || strings.HasPrefix(name, "milli"):
		return 0.001
	case name == "m" || strings.HasPrefix(name, "met"):
		return 1
	}
	return 0
}
