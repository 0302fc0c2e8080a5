package feature

import "slices"

// Layers returns the layers that a job writes by default, in the order in which outputs list them.
func Layers() []*Layer {
	return []*Layer{
		Alignments, Rails, HorizontalSegments, VerticalSegments, CantSegments,
		Stations, Referents, Products, Findings,
	}
}

// Named returns the one of [Layers] with a name, or nil.
func Named(name string) *Layer {
	for _, layer := range Layers() {
		if layer.Name == name {
			return layer
		}
	}
	return nil
}

func declare(name string, lines bool, doc string, groups ...[]Column) *Layer {
	layer := &Layer{Name: name, Lines: lines, Doc: doc, Columns: slices.Concat(groups...)}
	for i, column := range layer.Columns {
		layer.slots[layer.slot(column.Name)] = uint8(i + 1)
	}
	return layer
}

const (
	lines  = true
	points = false
)

// Groups of columns that several layers share.
var (
	identity = []Column{
		{"source", Text, "Path of the file below its input, with `/`."},
		{"entity", Integer, "Number of the object in its file, or of the alignment for rails and stations. " +
			"In IFC it is the STEP number; [LandXML](inputs.md#landxml) elements are counted."},
		{"global_id", Text, "GlobalId of the object. May be missing or repeated; LandXML has none."},
		{"name", Text, "Name of the object. An alignment with none goes by its tag."},
	}
	owner = []Column{
		{"alignment_entity", Integer, "The alignment's `entity`. With `source`, the key to `alignments`."},
		{"alignment_id", Text, "GlobalId of the alignment."},
		{"alignment_name", Text, "Name of the alignment."},
	}
	along = []Column{
		{"distance_m", Real, "Distance in plan from the start of the alignment."},
		{"station_m", Real, "Station there."},
	}
	segment = slices.Concat([]Column{
		{"index", Integer, "Position in the layout, from 0. Segments of no length are not counted."},
		{"kind", Text, "Shape of the segment."},
		{"start_tag", Text, "Designer's name for the start."},
		{"end_tag", Text, "Designer's name for the end."},
	}, along, []Column{
		{"length_m", Real, "Length in plan."},
		{"distance_end_m", Real, "Distance at the end."},
		{"station_end_m", Real, "Station at the end."},
	})
	properties = []Column{
		{"properties", JSON, "Property sets or LandXML features, as `{set: {property: value}}`. " +
			"Values keep the file's units."},
	}
)

// The layers. docs/layers.md is generated from these declarations.
var (
	Alignments = declare("alignments", lines,
		"One line on the profile for each alignment.",
		identity, []Column{
			{"description", Text, "Description of the alignment."},
			{"type", Text, "Its object type, or else its predefined type."},
			{"tag", Text, "Tag of its curve."},
			{"parent_entity", Integer, "The `entity` of the alignment that it is part of."},
			{"ifc_schema", Text, "Schema that the file declares, such as `IFC4X3_ADD2` or `LandXML-1.2`."},
			{"source_crs", Text, "Horizontal CRS that it was placed by: `EPSG:n`, or the name of a grid with no code."},
			{"vertical_crs", Text, "Vertical CRS that the file names: `EPSG:n`, or its text."},
			{"crs_accuracy_m", Real, "Stated accuracy of the datum shift; 0 if none was needed."},
			{"length_m", Real, "Length in plan."},
			{"length_3d_m", Real, "Length along the profile."},
			{"station_start_m", Real, "Station at the start."},
			{"station_end_m", Real, "Station at the end."},
			{"z_from_m", Real, "Distance from which the profile gives heights."},
			{"z_to_m", Real, "Distance up to which the profile gives heights."},
			{"rail_head_distance_m", Real, "Distance between the rail heads, if there is a cant layout."},
		}, properties)

	Rails = declare("rails", lines,
		"Both rail heads, over the whole length of each alignment that has a cant layout.",
		identity, owner, []Column{
			{"side", Text, "`left` or `right`, looking towards growing distance."},
		})

	HorizontalSegments = declare("horizontal_segments", lines,
		"The segments of the plan.",
		identity, owner, segment, []Column{
			{"radius_start_m", Real, "Radius at the start: positive to the left, null where straight."},
			{"radius_end_m", Real, "Radius at the end."},
			{"azimuth_start_deg", Real, "Azimuth at the start."},
			{"azimuth_end_deg", Real, "Azimuth at the end."},
			{"end_x", Real, "X of the computed end, in the coordinates of the geometry."},
			{"end_y", Real, "Y of the computed end."},
			{"pi_x", Real, "X of the point where the end tangents meet. Null for a line, or a turn of 180° or more."},
			{"pi_y", Real, "Y of that point."},
			{"tangential", Boolean, "Whether it leaves in the direction in which the segment before it ends: " +
				"as the file declares, or else as measured."},
			{"gap_m", Real, "Distance from its computed end to the next stated start."},
		})

	VerticalSegments = declare("vertical_segments", lines,
		"The segments of the profile. The geometry is null for one that lies beyond the plan.",
		identity, owner, segment, []Column{
			{"height_start_m", Real, "Height at the start."},
			{"height_end_m", Real, "Computed height at the end."},
			{"gradient_start", Real, "Rise over run at the start."},
			{"gradient_end", Real, "Rise over run at the end."},
			{"radius_m", Real, "Radius: positive in a sag, negative on a crest. " +
				"At the apex for a parabola, at the sharper end for a clothoid."},
			{"pvi_distance_m", Real, "Distance of the point of vertical intersection, where the end tangents meet."},
			{"pvi_station_m", Real, "Station of that point."},
			{"pvi_height_m", Real, "Height of that point."},
		})

	CantSegments = declare("cant_segments", lines,
		"The segments of the cant layout. The geometry is null for one that lies beyond the plan.",
		identity, owner, segment, []Column{
			{"cant_left_start_m", Real, "Height of the left rail above the profile at the start."},
			{"cant_left_end_m", Real, "The same at the end."},
			{"cant_right_start_m", Real, "Height of the right rail above the profile at the start."},
			{"cant_right_end_m", Real, "The same at the end."},
		})

	Stations = declare("stations", points,
		"A point at each round station, and at both ends.",
		identity, owner, along, []Column{
			{"label", Text, "The station as `12+340.000`, or as `123+40.00` in feet."},
			{"height_m", Real, "Height of the profile; null outside it."},
			{"azimuth_deg", Real, "Azimuth of the line."},
			{"curvature", Real, "One over the radius in metres; positive to the left."},
			{"gradient", Real, "Rise over run; null outside the profile."},
			{"cant_left_m", Real, "Height of the left rail above the profile; null with no cant layout."},
			{"cant_right_m", Real, "Height of the right rail above the profile."},
			{"cant_m", Real, "Right minus left."},
			{"bank_deg", Real, "Angle of the rail plane; positive where the right rail is higher."},
		})

	Referents = declare("referents", points,
		"Station marks and equations.",
		identity, owner, []Column{
			{"type", Text, "Predefined type of the referent, such as `STATION`."},
		}, along, []Column{
			{"incoming_station_m", Real, "At an equation, the station at which the count before it ends."},
			{"offset_lateral_m", Real, "Offset to the left."},
			{"offset_vertical_m", Real, "Offset upwards."},
		})

	Products = declare("products", points,
		"A point for each product placed along an alignment.",
		identity, owner, []Column{
			{"ifc_class", Text, "IFC class, such as `IfcSignal`."},
		}, along, []Column{
			{"offset_lateral_m", Real, "Offset to the left."},
			{"offset_vertical_m", Real, "Offset upwards."},
		}, properties)

	Findings = declare("findings", points,
		"What checks and repairs found, as a point where it happens, or with no geometry.",
		identity, owner, []Column{
			{"code", Text, "Code of the finding."},
			{"severity", Text, "`info`, `warning` or `error`."},
			{"message", Text, "The cause and the remedy."},
			{"distance_m", Real, "Distance along the alignment."},
			{"value", Real, "Size of the finding, in the unit that its code has."},
		})

	// Changes is written only when it is asked for, and so is not among [Layers].
	Changes = declare("changes", lines,
		"The stretches in which a design differs from an earlier one. Written only by `diff -o` and with `--changes`.",
		identity, []Column{
			{"state", Text, "`added`, `removed` or `changed`, of the alignment."},
			{"kind", Text, "`moved`, `restationed`, `extended`, `shortened`, `added` or `removed`, of the stretch. " +
				"One that is `shortened` or `removed` lies on the earlier line."},
			{"from_m", Real, "Distance along the line at which the stretch starts."},
			{"to_m", Real, "Distance at which it ends."},
			{"station_from_m", Real, "Station at its start."},
			{"station_to_m", Real, "Station at its end."},
			{"plan_m", Real, "Largest move in plan within it."},
			{"height_m", Real, "Largest change of height."},
			{"cant_m", Real, "Largest change of the cant, or of either rail's share of it."},
			{"station_m", Real, "Largest change of the station of a place."},
			{"message", Text, "The change in words."},
		})
)
