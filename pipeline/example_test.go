package pipeline_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/chainage/chainage/pipeline"
	"github.com/chainage/chainage/pipeline/feature"
	"github.com/chainage/chainage/readers"
	"github.com/chainage/chainage/transforms"
	"github.com/chainage/chainage/writers/gpkg"
	"github.com/chainage/chainage/writers/parquet"
)

// This composes the stages as the command does.
func Example() {
	ctx := context.Background()
	output, _ := os.MkdirTemp("", "example")
	defer os.RemoveAll(output)

	sources, err := readers.Finder{}.Find(ctx, "../testdata/archive")
	if err != nil {
		log.Fatal(err)
	}
	transform, err := transforms.New(transforms.Options{Tolerance: 0.005, OutputCRS: "EPSG:3035"})
	if err != nil {
		log.Fatal(err)
	}
	job := pipeline.Job{
		Sources: sources, Reader: readers.IFC{}, Transform: transform,
		Writers: []pipeline.Writer{gpkg.Writer{}, parquet.Writer{}},
		Layers:  []*feature.Layer{feature.Alignments, feature.Rails},
		Output:  output,
	}
	report, err := job.Run(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range report.Files {
		fmt.Println(file.Source, file.Status, file.Alignments)
	}
	for _, file := range report.Outputs {
		fmt.Println(file.Path)
	}
	// Output:
	// rail/valley-line.ifc converted 2
	// road/ring-road.ifc converted 1
	// alignments.parquet
	// chainage.gpkg
	// rails.parquet
}
