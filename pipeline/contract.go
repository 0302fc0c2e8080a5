package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/chainage/chainage/pipeline/alignment"
	"github.com/chainage/chainage/pipeline/feature"
)

// Source is one input file, or one member of an archive.
type Source struct {
	// Name is unique within a job. It fills the column "source".
	Name string
	Size int64
	// Version changes whenever the content does. A source with none is never taken from a cache.
	Version string

	// SidecarCRS is the text of a .prj file beside the source, and AssignedCRS a CRS that the user gave it.
	SidecarCRS, AssignedCRS string
	// ForceCRS makes those override the source's own. SwapAxes says that it has northings where eastings belong.
	ForceCRS, SwapAxes bool
	// ControlPoints is the text of a .wld3 or .wld file beside the source. FolderControlPoints and FolderCRS are those of
	// its folder's esri_cad.wld3 and esri_cad.prj. All three serve only if nothing else places it.
	ControlPoints, FolderControlPoints, FolderCRS string

	// Open returns the content, which the caller closes. An *os.File is read in place; anything else once, in order.
	Open func(context.Context) (io.ReadCloser, error)

	// Err, if set, says why this file, folder or archive could not be listed. The source then fails.
	Err error
}

// Reader maps a source to the model. It must be safe for concurrent use.
type Reader interface {
	Read(context.Context, Source) (*alignment.File, error)
}

// Transform turns the model of one source into rows. It must be safe for concurrent use.
type Transform interface {
	// CRS describes the main output. It is nil if each source brings its own.
	CRS() *feature.CRS
	// Apply returns the source's rows in the given layers. The job fills in the report's Source and Status.
	Apply(context.Context, Source, *alignment.File, []*feature.Layer) (*Result, error)
}

// Comparer is a [Transform] that can tell how a source's design has changed between two runs.
type Comparer interface {
	// Snapshot returns what the cache is to keep of a source. A later release must be able to read it.
	Snapshot(Source, *alignment.File) ([]byte, error)
	// Changes returns the rows of [feature.Changes] between two snapshots. An empty one has no alignments.
	Changes(before, after []byte) ([]*feature.Table, error)
}

// Result is what became of one source.
type Result struct {
	Report FileReport
	Tables []*feature.Table
}

// Writer is an output format. A writer that needs layers of its own, whichever were asked for, also has the method
//
//	Needs() []*feature.Layer
type Writer interface {
	Open(Target) (Sink, error)
}

// Target tells a writer what to write and where.
type Target struct {
	// Layers are those to write, even if they stay empty. A result may hold tables of others.
	Layers []*feature.Layer
	// CRS is that of the main output, or nil if there is none. For the empty parts of a partitioned output, it is
	// that of the folder that they are for.
	CRS *feature.CRS
	// Shape is what the geometries of layers are to be like.
	Shape Shape
	// Sparse asks a writer to leave out the files that would hold no rows.
	Sparse bool
	// Path returns the local path at which to create an output, given its name with "/" below the output folder.
	// It is safe for concurrent use.
	Path func(name string) (string, error)
}

// Shape says how geometries are to differ from those that the transform makes.
type Shape struct {
	NoZ, NoM bool // leave out heights, and stations
	// SplitAntimeridian cuts a line in degrees where it crosses 180°, which makes it a MultiLineString.
	SplitAntimeridian bool
}

// Sink receives the results of one run.
type Sink interface {
	// Encode does the work on a result that needs no order; workers call it concurrently. The job then calls the
	// functions returned one at a time, in input order, to append what was encoded.
	Encode(*Result) (write func() error, err error)
	// Close finishes the files.
	Close() error
	// Abort releases the files of a run that will not be published. It may follow a Close that failed.
	Abort()
}

// ErrNoRoom, wrapped in a reader's error, says that this machine is at fault and not the source. It ends the run, so
// that a full disk cannot drop sound sources from the output.
var ErrNoRoom = errors.New("there is no room for temporary files")

// InputError is a fault in a source's content: reading the same bytes again would fail again.
type InputError struct {
	Entity        int64 // 0 if no single entity is at fault
	Cause, Remedy string
}

func (e *InputError) Error() string {
	if e.Entity != 0 {
		return fmt.Sprintf("#%d %s; %s", e.Entity, e.Cause, e.Remedy)
	}
	return e.Cause + "; " + e.Remedy
}
