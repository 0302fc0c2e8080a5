package transforms

import (
	"slices"

	"github.com/twpayne/go-geom"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
)

// rows holds the tables of one source. Layers are named by their standard form; the tables have the form that was
// asked for, which may have more columns.
type rows struct {
	source   string
	asked    map[*feature.Layer]*feature.Layer
	tables   []*feature.Table
	standard []*feature.Layer // of each table
}

func newRows(source string, layers []*feature.Layer) *rows {
	r := &rows{source: source, asked: map[*feature.Layer]*feature.Layer{}}
	for _, layer := range slices.Backward(layers) { // so that the first of a name counts
		r.asked[feature.Named(layer.Name)] = layer
	}
	return r
}

// wants reports whether any of some layers was asked for.
func (r *rows) wants(layers ...*feature.Layer) bool {
	return slices.ContainsFunc(layers, func(layer *feature.Layer) bool { return r.asked[layer] != nil })
}

// hasProperties reports whether a layer was asked for with a column for property sets.
func (r *rows) hasProperties(layer *feature.Layer) bool {
	isProperties := func(c feature.Column) bool { return c.Name == "properties" && c.Type == feature.JSON }
	return r.wants(layer) && slices.ContainsFunc(r.asked[layer].Columns, isProperties)
}

func (r *rows) table(layer *feature.Layer, crs *feature.CRS) *feature.Table {
	for i, table := range r.tables {
		if r.standard[i] == layer && table.CRS == crs {
			return table
		}
	}
	table := &feature.Table{Layer: r.asked[layer], CRS: crs}
	r.tables = append(r.tables, table)
	r.standard = append(r.standard, layer)
	return table
}

// reserve makes room for so many more rows of an alignment, so that their table need not guess.
func (r *rows) reserve(layer *feature.Layer, owner *route, count int) {
	if count > 0 {
		table := r.table(layer, owner.mapping.CRS)
		table.Features = slices.Grow(table.Features, count)
	}
}

// addLoose adds a row about an object that belongs to no alignment.
func (r *rows) addLoose(layer *feature.Layer, crs *feature.CRS, object alignment.Identity, g geom.T) feature.Feature {
	row := r.table(layer, crs).Add(g)
	row.SetText("source", r.source)
	row.SetText("global_id", object.GlobalID)
	row.SetText("name", object.Name)
	if object.Entity != 0 {
		row.SetInteger("entity", object.Entity)
	}
	return row
}

// add adds a row about an object of an alignment.
func (r *rows) add(layer *feature.Layer, owner *route, object alignment.Identity, g geom.T) feature.Feature {
	row := r.addLoose(layer, owner.mapping.CRS, object, g)
	row.SetInteger("alignment_entity", owner.Entity)
	row.SetText("alignment_id", owner.GlobalID)
	row.SetText("alignment_name", owner.Name)
	return row
}

func (b *batch) addLines(r *route, l *lines) {
	if b.rows.wants(feature.Alignments) {
		b.addAlignment(r, geom.NewLineStringFlat(l.layout, l.centre))
	}
	addRail := func(side string, vertices []float64) {
		row := b.rows.add(feature.Rails, r, r.Identity, geom.NewLineStringFlat(l.railLayout, vertices))
		row.SetText("side", side)
	}
	if len(l.left) > 0 {
		addRail("left", l.left)
		addRail("right", l.right)
	}
}

func (b *batch) addAlignment(r *route, line geom.T) {
	row := b.rows.addLoose(feature.Alignments, r.mapping.CRS, r.Identity, line)
	row.SetText("description", r.Description)
	row.SetText("type", r.Type)
	row.SetText("tag", r.Tag)
	if r.Parent != 0 {
		row.SetInteger("parent_entity", r.Parent)
	}
	row.SetText("ifc_schema", b.file.Schema)
	row.SetText("source_crs", b.site.SourceCRS)
	row.SetText("vertical_crs", b.site.VerticalCRS)
	row.SetReal("crs_accuracy_m", r.mapping.Accuracy)
	row.SetReal("length_m", r.track.Length())
	row.SetReal("station_start_m", r.stationing.At(0))
	row.SetReal("station_end_m", r.stationing.Before(r.track.Length()))
	if from, to, ok := r.track.ProfileRange(); ok {
		row.SetReal("length_3d_m", r.track.Length3D())
		row.SetReal("z_from_m", from)
		row.SetReal("z_to_m", to)
	}
	if len(r.Cant) > 0 {
		row.SetReal("rail_head_distance_m", r.RailHeadDistance)
	}
	row.SetText("properties", r.Properties)
}
