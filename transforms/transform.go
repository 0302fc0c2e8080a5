package transforms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/transforms/internal/atlas"
	"github.com/chainage/chainage/transforms/internal/crs"
	"github.com/chainage/chainage/transforms/internal/place"
)

// Options are the choices of a conversion. The zero value has the command's defaults. Lengths are metres.
type Options struct {
	// Tolerance is the most that a chord may leave the true curve, in plan and in height. 0 means 0.001; the
	// least is 1e-7.
	Tolerance float64
	// MaxSegment is the longest chord in plan. 0 means no limit.
	MaxSegment float64
	// GapTolerance is the size from which a gap is a finding. 0 means 0.005.
	GapTolerance float64
	// Threshold is the size from which a difference between two designs is a change. 0 means 0.005.
	Threshold float64

	// StationInterval is the spacing of the layer stations, in feet if IntervalInFeet is set. 0 means 100 m, or 100 ft
	// for a file in feet or inches.
	StationInterval float64
	IntervalInFeet  bool

	// OutputCRS is an EPSG code, WKT, "source" or "local". Empty means EPSG:4326.
	OutputCRS string
	// InputCRS is an EPSG code or WKT for files that name no usable CRS.
	InputCRS string
	// ForceCRS makes a CRS that the user gives override the file's own.
	ForceCRS bool
	// NoAreaCheck places alignments even far outside their CRS's area of use.
	NoAreaCheck bool
	// Region is where the work is: a country's ISO 3166 code or English name, "lon,lat" for the 100 km around a point,
	// or "west,south,east,north". It replaces the check of the CRS's area: what lies in it is placed, and nothing else.
	Region string
	// SwapAxes takes x for the northing and y for the easting, after any map conversion.
	SwapAxes bool
	// Grids is a folder of NTv2 files, with which datums are shifted where one covers an alignment.
	Grids string
}

// Transform is the standard [pipeline.Transform].
type Transform struct {
	options Options
	policy  *place.Policy
}

var _ pipeline.Transform = (*Transform)(nil)

// New checks the options.
func New(o Options) (*Transform, error) {
	o.Tolerance = cmp.Or(o.Tolerance, 0.001)
	o.GapTolerance = cmp.Or(o.GapTolerance, 0.005)
	o.Threshold = cmp.Or(o.Threshold, 0.005)
	for _, length := range []float64{o.Tolerance, o.MaxSegment, o.GapTolerance, o.Threshold, o.StationInterval} {
		if !(length >= 0) || math.IsInf(length, 0) {
			return nil, fmt.Errorf("%g is no length; "+
				"tolerances, the longest segment and the station interval must be positive", length)
		}
	}
	if o.Tolerance < 1e-7 {
		return nil, errors.New("the tolerance must be at least 1e-7 m")
	}
	policy, err := o.newPolicy()
	if err != nil {
		return nil, err
	}
	return &Transform{options: o, policy: policy}, nil
}

func (o Options) choices() place.Choices {
	return place.Choices{
		OutputCRS: cmp.Or(o.OutputCRS, "EPSG:4326"),
		InputCRS:  o.InputCRS,
		Force:     o.ForceCRS,
		SwapAxes:  o.SwapAxes,
		Unguarded: o.NoAreaCheck,
	}
}

func (o Options) newPolicy() (policy *place.Policy, err error) {
	choices := o.choices()
	if o.Region != "" {
		choices.Region, err = atlas.ParseRegion(o.Region)
	}
	if err == nil && o.Grids != "" {
		choices.Grids, err = crs.OpenGrids(o.Grids)
	}
	if err != nil {
		return nil, err
	}
	return place.NewPolicy(choices)
}

// CRS describes the main output. It is nil with the output CRS "source".
func (t *Transform) CRS() *feature.CRS { return t.policy.Main }

// Grids tells of the folder of grids. Its identity changes when a grid does, and so belongs in a job's cache key.
// Unused describes the files whose datums are not known.
func (t *Transform) Grids() (identity string, unused []string) {
	return t.policy.Grids.Identity(), t.policy.Grids.Unused()
}

// SourceCRS returns the horizontal and the vertical CRS that a file is taken to be in, as the layer alignments gives
// them. Either may be empty.
func (t *Transform) SourceCRS(source pipeline.Source, file *alignment.File) (horizontal, vertical string) {
	site := t.policy.Site(source, file)
	return site.SourceCRS, site.VerticalCRS
}

// Apply returns the rows of a file, in those of the layers that have the name of one in the package feature. An
// alignment that cannot be drawn is a finding, and costs only itself.
func (t *Transform) Apply(
	ctx context.Context, source pipeline.Source, file *alignment.File, layers []*feature.Layer,
) (*pipeline.Result, error) {
	b := &batch{
		Options: t.options, file: file, site: t.policy.Site(source, file),
		rows:   newRows(source.Name, layers),
		budget: maxFileVertices, routes: map[int64]*route{},
		report: pipeline.FileReport{Schema: file.Schema, Unread: file.Unread},
	}
	for _, a := range file.Alignments {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := b.convert(a); err != nil {
			b.reportLoss(a, err)
		}
	}
	b.addFindings(t.policy.Main)
	return &pipeline.Result{Report: b.report, Tables: b.rows.tables}, nil
}
