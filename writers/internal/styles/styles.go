// Package styles holds the QGIS styles of the layers. This file says how each layer looks, and style.qml.tmpl how QGIS
// spells that.
package styles

import (
	_ "embed"
	"fmt"
	"strings"
	"sync"
	"text/template"

	"github.com/chainage/chainage/pipeline/feature"
)

// A style draws a feature by each of its rules that matches.
type style struct {
	Lines bool
	Rules []rule
	Label *label
}

// A rule is an entry in the legend. Sizes are millimetres on the screen.
type rule struct {
	Name   string
	Filter string // an expression; "" matches all
	Scale  int    // it is drawn at 1:Scale and closer, or always if 0
	Colour string
	Size   float64 // a line's width, or a marker's diameter
	Shape  string  // of a marker, or the dashes of a line
	Angle  string  // an expression for a marker's turn, clockwise in degrees
}

// A label lies along a line, or beside a point.
type label struct {
	Text   string // an expression
	Scale  int
	Colour string
	Angle  string // an expression for the turn of a point's label, clockwise in degrees
}

// otherwise is the filter for what no other rule matches.
const otherwise = "ELSE"

// The hues are Okabe and Ito's, which stay apart for the colour-blind.
const (
	ink       = "#222222"
	grey      = "#808080"
	orange    = "#e69f00"
	sky       = "#56b4e9"
	green     = "#009e73"
	blue      = "#0072b2"
	vermilion = "#d55e00"
	purple    = "#cc79a7"
)

const (
	// heading is the line's azimuth on the screen. A map in degrees is stretched from west to east.
	heading = `degrees(atan2(sin(radians("azimuth_deg")), cos(radians("azimuth_deg")) * ` + squeeze + `))`
	squeeze = `if(@map_units = 'degrees', cos(radians(y(@map_extent_center))), 1)`
	// labelAngle lays a label across the line, never upside down.
	labelAngle = "(" + heading + " + 450) % 180 - 90"
	// isMajor holds at each kilometre, or each 1,000 feet.
	isMajor = `("label" LIKE '%+000.000' OR "label" LIKE '%0+00.00')`
	// Stations are drawn at 1:minorScale and closer, and the major ones from 1:majorScale.
	minorScale, majorScale = 25_000, 250_000
)

var byLayer = map[string]style{
	feature.Alignments.Name: {
		Rules: []rule{{Name: "alignment", Colour: ink, Size: 0.2}},
		Label: &label{Text: `"name"`, Scale: 500_000, Colour: ink},
	},
	feature.Rails.Name: {Rules: []rule{{Name: "rail", Scale: 1_000, Colour: "#555555", Size: 0.2}}},
	feature.HorizontalSegments.Name: {Label: &radius, Rules: []rule{
		kind("line", "#b4bdc7"),
		kind("arc", vermilion),
		kind("clothoid", green),
		kind("cubic", sky),
		kind("cubic_spiral", blue),
		kind("helmert", purple),
		kind("biquadratic_parabola", purple),
		kind("bloss", orange),
		kind("cosine", "#7b52ab"),
		kind("sine", "#a6b830"),
		kind("viennese", "#8c5a2b"),
		kind("freeform", "#d6248c"),
		{Name: "other", Filter: otherwise, Colour: ink, Size: segmentWidth, Shape: "dot"},
	}},
	feature.VerticalSegments.Name: {Rules: []rule{
		{Name: "profile segment", Scale: 10_000, Colour: grey, Size: 0.2, Shape: "dash"},
	}},
	feature.CantSegments.Name: {Rules: []rule{
		{Name: "cant segment", Scale: 10_000, Colour: grey, Size: 0.2, Shape: "dot"},
	}},
	feature.Stations.Name: {
		Rules: []rule{
			tick("km, or 1,000 ft", isMajor, majorScale, 6),
			tick("station", "NOT "+isMajor, minorScale, 3.5),
		},
		Label: &label{Text: stationText, Scale: majorScale, Colour: ink, Angle: labelAngle},
	},
	feature.Referents.Name: {Rules: []rule{
		{Name: "referent", Scale: 10_000, Colour: grey, Size: 2, Shape: "diamond"},
	}},
	feature.Products.Name: {
		Rules: []rule{{Name: "product", Scale: 10_000, Colour: "#555555", Size: 1.8, Shape: "square"}},
		Label: &label{Text: `"name"`, Scale: 2_500, Colour: "#555555"},
	},
	feature.Findings.Name: {
		Rules: []rule{
			{Name: "error", Filter: `"severity" = 'error'`, Colour: "#cc1f1f", Size: 3.6, Shape: "circle"},
			{Name: "warning", Filter: `"severity" = 'warning'`, Colour: orange, Size: 3.8, Shape: "triangle"},
			{Name: "info", Filter: otherwise, Colour: sky, Size: 2.2, Shape: "circle"},
		},
		Label: &label{Text: `"code"`, Scale: 5_000, Colour: ink},
	},
	feature.Changes.Name: {Rules: []rule{
		{Name: "added or extended", Filter: `"kind" IN ('added', 'extended')`, Colour: "#66009e73", Size: 3},
		{Name: "removed or shortened", Filter: `"kind" IN ('removed', 'shortened')`, Colour: "#66cc1f1f", Size: 3},
		{Name: "moved or restationed", Filter: otherwise, Colour: "#66e69f00", Size: 3},
	}},
}

const segmentWidth = 1.3

var radius = label{
	Text:   `if("kind" = 'arc', 'R ' || round(abs("radius_start_m"), 1) || ' m', NULL)`,
	Scale:  minorScale,
	Colour: "#a04600",
}

// stationText has no decimals where they are zeros, and is null where the tick is not drawn. Its spaces clear the
// tick.
var stationText = fmt.Sprintf(
	`if(@map_scale <= %d OR %s, '    ' || regexp_replace("label", '[.]0+$', ''), NULL)`, minorScale, isMajor)

func kind(name, colour string) rule {
	return rule{Name: name, Filter: `"kind" = '` + name + `'`, Colour: colour, Size: segmentWidth}
}

// tick turns the marker "line", which stands upright, to lie across the alignment.
func tick(name, filter string, scale int, length float64) rule {
	across := heading + " + 90"
	return rule{Name: name, Filter: filter, Scale: scale, Colour: ink, Size: length, Shape: "line", Angle: across}
}

//go:embed style.qml.tmpl
var source string

// Git may check the template out with other line ends, which must not change the output.
var qml = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("style").Parse(strings.ReplaceAll(source, "\r\n", "\n")))
})

// Of returns a layer's style as QML, or "" if it has none.
func Of(layer *feature.Layer) string {
	s, exists := byLayer[layer.Name]
	if !exists {
		return ""
	}
	s.Lines = layer.Lines
	var text strings.Builder
	qml().Execute(&text, s) // the template and its data are fixed, and a builder takes every write
	return text.String()
}
