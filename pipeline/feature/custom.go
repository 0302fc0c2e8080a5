package feature

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// maxColumns leaves a layer's table of slots one that is free.
const maxColumns = math.MaxUint8

// The names that some format uses for things of its own.
var (
	reservedColumns  = []string{"fid", "geom", "geometry", "bbox"}
	reservedLayers   = []string{Unplaced, "report", "layer_styles"}
	reservedPrefixes = []string{"chainage", "gpkg_", "rtree_", "sqlite_"}
)

// NewLayer declares a layer of your own, of line strings or of points. To have it written, list it in the job's Layers,
// and let a transform add tables of it to its results.
//
// Names become those of files, tables and columns in every format. So they begin with a letter, have only lower-case
// letters, digits and underscores, and are at most 63 long.
func NewLayer(name string, lines bool, doc string, columns ...Column) (*Layer, error) {
	hasPrefix := func(prefix string) bool { return strings.HasPrefix(name, prefix) }
	isReserved := slices.Contains(reservedLayers, name) || slices.ContainsFunc(reservedPrefixes, hasPrefix)
	if !isIdentifier(name) || isReserved || Named(name) != nil {
		return nil, fmt.Errorf("a layer cannot be named %q; %s", name, nameRemedy)
	}
	empty := &Layer{Name: name, Lines: lines, Doc: doc}
	return empty.With(columns...)
}

// With returns a layer of the same name with further columns, named as for [NewLayer]. List it in the job's Layers in
// this one's place. The standard transform then fills the columns that it knows, and leaves the others null.
func (l *Layer) With(columns ...Column) (*Layer, error) {
	all := slices.Concat(l.Columns, columns)
	if len(all) > maxColumns {
		return nil, fmt.Errorf("the layer %s would have more than %d columns; split it", l.Name, maxColumns)
	}
	taken := slices.Clone(reservedColumns)
	for _, column := range all {
		if !isIdentifier(column.Name) || slices.Contains(taken, column.Name) {
			return nil, fmt.Errorf("the layer %s cannot gain a column %q; %s", l.Name, column.Name, nameRemedy)
		}
		if column.Type > JSON {
			return nil, fmt.Errorf("the column %s has an unknown type; use one of this package's", column.Name)
		}
		taken = append(taken, column.Name)
	}
	return declare(l.Name, l.Lines, l.Doc, all), nil
}

const nameRemedy = "choose a name that is not taken, of lower-case letters, digits and underscores"

func isIdentifier(name string) bool {
	const letters, longest = "abcdefghijklmnopqrstuvwxyz", 63
	startsWithLetter := name != "" && strings.Contains(letters, name[:1])
	return startsWithLetter && len(name) <= longest && strings.Trim(name, letters+"0123456789_") == ""
}
