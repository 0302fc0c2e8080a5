// Package curve maps IFC's geometric curves to the layouts of the model, and reads the placements that hang on them.
// The two belong together, since each may be built on the other.
package curve

import (
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/readers/internal/ifc/graph"
	"github.com/chainage/chainage/readers/internal/ifc/layout"
	"github.com/chainage/chainage/readers/internal/schema"
)

// Reader reads the curves and placements of one file, and remembers those that may be shared.
type Reader struct {
	// UsedLayouts says that a curve was made of layouts, and is out of date if those are repaired.
	UsedLayouts bool
	// ParametersAreLengths makes a DistanceAlong that is given as a parameter count as plain length.
	ParametersAreLengths bool

	graph   *graph.Graph
	layouts layout.Reader
	curves  map[int64]*alignment.Alignment
	chains  map[int64]Chain
	slopes  map[int64]*slope
	rulers  map[int64]ruler
	habits  map[string]bool // by the type of parent curve: whether the parameters of segments have proved plain lengths
}

// NewReader returns a reader for the file that layouts reads.
func NewReader(layouts layout.Reader) *Reader {
	return &Reader{
		graph: layouts.Graph, layouts: layouts,
		curves: map[int64]*alignment.Alignment{}, chains: map[int64]Chain{},
		slopes: map[int64]*slope{}, rulers: map[int64]ruler{}, habits: map[string]bool{},
	}
}

// Forget drops the curves that have been read, and takes the given ones in their place.
func (r *Reader) Forget(known map[int64]*alignment.Alignment) {
	r.curves = known
	clear(r.slopes)
	clear(r.rulers)
}

// Read maps a curve of any kind to the layouts of an alignment. Results are shared, and must not be modified.
func (r *Reader) Read(n graph.Node) *alignment.Alignment {
	if known := r.curves[n.ID]; known != nil {
		return known
	}
	a := &alignment.Alignment{}
	if !r.graph.Descend(n) {
		return a
	}
	defer r.graph.Ascend()
	switch n.Type {
	case "IFCGRADIENTCURVE":
		a.Plan = r.Read(n.Ref(schema.BaseCurve)).Plan
		a.Profile = r.profile(n, layout.Length(a.Plan))
	case "IFCSEGMENTEDREFERENCECURVE":
		*a = *r.Read(n.Ref(schema.BaseCurve))
		a.RailHeadDistance = r.layouts.RailHeadDistance
		a.Cant = r.cant(n, a.RailHeadDistance)
	case "IFCALIGNMENTCURVE", "IFCLINEARAXISWITHINCLINATION":
		r.UsedLayouts = true
		r.layouts.Read(r.layouts.PartsOfCurve(n), a)
	default:
		t := &tracer{Reader: r, out: a}
		t.trace(n)
		a.Plan = layout.TrimPlan(a.Plan)
	}
	if r.graph.OK() {
		r.curves[n.ID] = a
	}
	return a
}

// BaseOf returns the curve that another is built on, if any.
func BaseOf(curve graph.Node) graph.Node {
	switch curve.Type {
	case "IFCOFFSETCURVEBYDISTANCES":
		return curve.Maybe(schema.BasisCurve)
	case "IFCLINEARAXISWITHINCLINATION":
		return curve.Maybe(schema.Directrix)
	}
	return curve.Maybe(schema.BaseCurve)
}

// HasHeights reports whether a curve is a polyline or an indexed curve with three coordinates.
func HasHeights(curve graph.Node) bool {
	if points := curve.Targets(schema.Points); len(points) > 0 {
		_, is3D := curve.Follow(points[0]).Point3D()
		return is3D
	}
	return curve.Maybe(schema.PointList).Is("IFCCARTESIANPOINTLIST3D")
}
