package readers

import (
	"context"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/alignment"
)

// IFC reads IFC of any generation, as STEP or ifcXML, compressed or not. The zero value has the command's defaults.
type IFC struct {
	// NoRepair reads every value literally.
	NoRepair bool
	// RailHeadDistance is used, in metres, for cant that states none. 0 means 1.5.
	RailHeadDistance float64
	// AllProperties reads the property sets of segments and referents too. The standard transform writes them to
	// a JSON column "properties", if their layers were given one with [feature.Layer.With].
	AllProperties bool
	// Clues fills in [alignment.File.Clues], for which the text is read twice.
	Clues bool
}

const defaultRailHeadDistance = 1.5 // metres

var _ pipeline.Reader = IFC{}

// Read maps one source. A fault in one alignment is a finding of the file; an error means that none of it is usable.
func (r IFC) Read(ctx context.Context, source pipeline.Source) (*alignment.File, error) {
	return Reader{IFC: r}.read(ctx, source, false)
}
