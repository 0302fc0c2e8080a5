// Package epsg holds the part of the EPSG Geodetic Parameter Dataset that placing needs, as embedded text.
//
// Nothing is parsed at start-up: a look-up searches the text for its line. The first line of each table names its
// columns, and tables/version.tsv gives the version. The data is © IOGP and used under the EPSG terms of use
// (https://epsg.org/terms-of-use.html); it is taken from PROJ's proj.db, which also supplies Esri's names for datums.
package epsg

import (
	_ "embed"
	"iter"
	"strconv"
	"strings"
)

// PROJ_DB is the absolute path of share/proj/proj.db of the PROJ release that tables/version.tsv names, or a later one.
//go:generate go run ./generate $PROJ_DB tables

// Table is lines of tab-separated values, keyed by the first.
type Table string

// The tables.
var (
	//go:embed tables/version.tsv
	Version Table
	//go:embed tables/projected.tsv
	Projected Table
	//go:embed tables/geographic.tsv
	Geographic Table
	//go:embed tables/compound.tsv
	Compound Table
	//go:embed tables/vertical.tsv
	Vertical Table
	//go:embed tables/conversions.tsv
	Conversions Table
	//go:embed tables/methods.tsv
	Methods Table
	//go:embed tables/parameters.tsv
	Parameters Table
	//go:embed tables/units.tsv
	Units Table
	//go:embed tables/axes.tsv
	Axes Table
	//go:embed tables/ellipsoids.tsv
	Ellipsoids Table
	//go:embed tables/meridians.tsv
	Meridians Table
	//go:embed tables/extents.tsv
	Extents Table
	//go:embed tables/datums.tsv
	Datums Table
	//go:embed tables/shifts.tsv
	Shifts Table
	//go:embed tables/grids.tsv
	Grids Table
	// Former has the titles that systems of all kinds had in earlier versions.
	//go:embed tables/former.tsv
	Former Table
)

// Row is the values of one line.
type Row []string

// Int returns a value as an integer, or 0.
func (r Row) Int(i int) int {
	value, _ := strconv.Atoi(r[i])
	return value
}

// Float returns a value as a number, or 0.
func (r Row) Float(i int) float64 {
	value, _ := strconv.ParseFloat(r[i], 64)
	return value
}

// Find returns the row with a code, or nil.
func (t Table) Find(code int) Row { return t.Row(strconv.Itoa(code)) }

// Row returns the row with a key, or nil.
func (t Table) Row(key string) Row {
	start := strings.Index(string(t), "\n"+key+"\t")
	if start < 0 {
		return nil
	}
	line, _, _ := strings.Cut(string(t[start+1:]), "\n")
	return strings.Split(line, "\t")
}

// Rows yields the rows that contain a text, which may be empty, in the order of their codes.
func (t Table) Rows(containing string) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		_, body, _ := strings.Cut(string(t), "\n")
		for line := range strings.Lines(body) {
			if !strings.Contains(line, containing) {
				continue
			}
			row := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
			if !yield(row) {
				return
			}
		}
	}
}

// Titled returns the code of the row whose name is the title in any letter case, or 0. It prefers one that is not
// deprecated, which the third column must tell.
func (t Table) Titled(title string) (code int) {
	for line := range strings.Lines(string(t)) {
		key, rest, _ := strings.Cut(line, "\t")
		name, rest, _ := strings.Cut(rest, "\t")
		if !strings.EqualFold(name, title) {
			continue
		}
		code, _ = strconv.Atoi(key)
		isCurrent := strings.HasPrefix(rest, "0")
		if isCurrent {
			break
		}
	}
	return code
}

// Release names the version of the dataset, such as "v12.029".
func Release() string { return Version.Row("EPSG.VERSION")[1] }
