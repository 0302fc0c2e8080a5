// Package publish takes finished files to where users read them, so that a run that fails or is killed leaves the
// earlier output whole.
//
// Writers fill a [Draft] in a local folder. Its files are staged in a [Destination], which publishes them together.
package publish

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/chainage/chainage/pipeline/internal/history"
	"github.com/chainage/chainage/pipeline/internal/naming"
	"github.com/chainage/chainage/pipeline/internal/store"
)

// Destination is one run's hold on the place where its output goes.
type Destination interface {
	// Reserve keeps other runs out, and clears what killed ones left.
	Reserve(context.Context) error
	// Survey finds out what is published. It comes before Publish.
	Survey(context.Context) (*Earlier, error)
	// Scratch makes a local folder for this process alone, from which staging is cheap. The caller removes it.
	Scratch() (string, error)
	// Stage takes a finished local file, and holds it ready to be published. It is safe for concurrent use.
	Stage(ctx context.Context, output Output, local string) error
	// Flush makes what this process has staged durable, for another to publish.
	Flush() error
	// Stamps returns, for each of some paths, a text that changes with the file's size or time, or "" if there is none.
	Stamps(ctx context.Context, paths []string) ([]string, error)
	// Measure returns a published output with its present size and hash, or fs.ErrNotExist.
	Measure(context.Context, Output) (Output, error)
	// Publish makes a delivery the output.
	Publish(context.Context, Delivery) error
	// Release undoes Reserve, also one that failed.
	Release()
}

// Options say where and how to publish.
type Options struct {
	Location string    // a folder or an s3:// prefix
	File     string    // the name there of the one output, if there is only one
	Stream   io.Writer // takes the one output instead

	Partition bool
	Shard     naming.Shard
	// IsLayer tells the folders of parts from those of the user's.
	IsLayer func(name string) bool

	DryRun   bool // change nothing, but fail where that could not be done
	Checksum bool // read a published file for its hash, even where one is recorded

	Timeout time.Duration // of requests to S3
}

// Open returns the destination that the options name. It changes nothing there.
func Open(o Options) (Destination, error) {
	switch {
	case o.Stream != nil && !o.DryRun:
		return &stream{to: o.Stream}, nil
	case o.Stream != nil || o.Location == "":
		return nowhere{}, nil
	}
	files, err := store.Open(o.Location, o.Timeout)
	if err != nil {
		return nil, err
	}
	h := &hold{Options: o, store: files, id: idOf(o), inPlace: map[string]bool{}}
	h.flusher.flush = files.Flush
	if o.File != "" {
		return &single{h}, nil
	}
	return &tree{hold: h}, nil
}

// Output is one published file, as the report lists it.
type Output struct {
	Path   string `json:"path"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
	Source string `json:"source,omitempty"`
	CRS    string `json:"crs,omitempty"`
	Extra  string `json:"extra_columns,omitempty"`
}

// Earlier is what a run finds in its destination, as far as it is the run's to replace.
type Earlier struct {
	Exists bool              // some run has published here
	Owned  map[string]Output // the files that chainage wrote, by path
	Past   history.Past      // nil if no report or journal tells of it
	// Altered holds the paths of files that were touched after they were published. The caller may fill it.
	Altered map[string]bool
}

// OnlyParts reports whether all that is owned belongs to a partitioned output.
func (e *Earlier) OnlyParts() bool {
	for name := range e.Owned {
		if _, isPart := naming.ParsePart(name); !isPart {
			return false
		}
	}
	return true
}

// Delivery is all that one run publishes.
type Delivery struct {
	Staged []Output
	Kept   []Output // of the earlier output, and to stay as they are
	// Past is what the run was compared with, and what the next must be if this one is cut short.
	Past history.Past
	// Report writes the report, which marks the output as complete.
	Report func(io.Writer) error
}

// ErrOneFile says that a second file was asked of an output that is a single one.
var ErrOneFile = errors.New("can hold only one CRS, and one layer unless it is a GeoPackage; " +
	"pass --output-crs EPSG:n, or write to a folder")

// WriteFailure says what an error in writing means for the user. It returns nil for nil.
func WriteFailure(err error) error {
	if err == nil || errors.Is(err, ErrOneFile) {
		return err
	}
	return fmt.Errorf("the output could not be written: %w; "+
		"the earlier one is untouched, so check the disk and run again", err)
}

// InParallel runs count steps that mostly wait for a disk or a network.
func InParallel(count int, step func(i int) error) error {
	const atOnce = 24
	var group errgroup.Group
	group.SetLimit(atOnce)
	for i := range count {
		group.Go(func() error { return step(i) })
	}
	return group.Wait()
}
